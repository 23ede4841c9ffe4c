"""The search: trains are taken out of a schedule and fitted back in, each by its best way past the others."""
