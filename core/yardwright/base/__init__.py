"""What every kind of station has: errors, the budget, cases, plans, planners, reports and translation."""
