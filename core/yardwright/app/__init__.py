"""What the command does, for programs: load a case, plan it, check a plan."""
