"""A works yard: its model, its moves and its plans."""
