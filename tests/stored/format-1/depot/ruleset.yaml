format: 1
extends: [depot-standard]
rules:
  standing-limit: {tracks: [G], minutes: 5}
  # S3 has no overhead line.
  keep-off: {types: [EMU-3, EMU-5], tracks: [S3]}
