"""Why something is left undone."""
