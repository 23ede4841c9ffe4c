"""What is printed of a plan: the dispatcher's report, the crews' switch lists and the racks' sheets."""
