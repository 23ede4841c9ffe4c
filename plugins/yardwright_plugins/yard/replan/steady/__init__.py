"""The search for a steady list: it starts from the one that the crews have, and each change has a price.

It is a large neighbourhood search. A pass edits a list (`edits`) or has the beam plan a part of it anew (`passes`), and
the result is ranked with its changes (`old_list`).
"""
