"""What the built-in plugins use beyond `yardwright.__all__`. Any plugin may use it too.

These names are provisional: they show the core's own tables, and may change in any release. A pack that imports them
should pin the versions of Yardwright that it works with.
"""
