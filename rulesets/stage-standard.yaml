# The rules and strategies of a marshalling station's stage. Extend this file to add a station's own.
format: 1
rules:
  empties-first: {}
  nearest-first: {}
strategies: [local-neighbourhood, adjacent-swaps, stepping-swaps]
