# A car depot: no rules but those of the moves themselves, and every built-in repair.
# Extend this file to add a depot's own, such as `keep-off` and `standing-limit`.
format: 1
strategies: [change-track, change-route, swap-works, swap-units, reorder-moves, clear-the-way, split-train]
