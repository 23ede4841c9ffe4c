"""The built-in rules, strategies, estimates, formats and planners."""

INTERFACE = 3
