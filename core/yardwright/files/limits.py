"""How much input is read before it is refused. docs/files.md states each of these."""

FILE_BYTES = 20_000_000
YAML_BYTES = 2_000_000
UNPACKED_BYTES = 50_000_000
ROWS = 50_000
TITLE_ROWS = 50
COLUMNS = 256
CELLS = 2_000_000
TRACKS = 2_000
SPOTS = 1_000
NESTING = 40
VALUES = 200_000
"""In one YAML file, with every alias written out."""
NUMBER = 1e12
FAULTS = 200
