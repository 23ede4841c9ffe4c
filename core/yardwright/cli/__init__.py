"""The frame of the `yardwright` command, and the commands that every kind of station needs."""
