"""What people read of a log: the shift at a glance, a proposal, the printed list, the hand-over and the history."""
