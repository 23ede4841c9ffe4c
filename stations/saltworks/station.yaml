# An invented salt works that is surveyed: it says how its switches lie. docs/layout.md explains it.
# The coordinates are in the open sea.
format: 1
kind: yard
name: Salt works (invented)
ruleset: standard
start: "06:00"
kmh: 10
engine: {at: S1, length_m: 12}
minutes: {couple: 3, uncouple: 2, per_wagon: 0.05, reverse: 1}
junctions:
  - {name: S1, toe: H, at: [0.000989, 0.000899]}
  - {name: S2, toe: S1, at: [0.001259, 0.000899]}
  - {name: S3, toe: crossing, at: [0.003597, 0.000899]}
  - {name: crossing, at: [0.003867, 0.000899]}
  - {name: S4, toe: gate, at: [0.004227, 0.000899]}
  - {name: gate, at: [0.005396, 0.000899]}
  - {name: S5, toe: S1, at: [0.001304, 0.000791]}
  - {name: S6, toe: S5, at: [0.001574, 0.000701]}
  - {name: S7, toe: S6, at: [0.001844, 0.000612]}
tracks:
  - {name: H, function: running, ends: [right], length_m: 85,
     line: [[0.000090, 0.000899], [0.000854, 0.000899]]}
  - {name: loop, function: running, length_m: 200,
     line: [[0.001529, 0.000899], [0.003327, 0.000899]]}
  - {name: R1, function: marshalling, ends: [left, right], length_m: 200,
     line: [[0.001529, 0.000971], [0.003327, 0.000971]]}
  - {name: M1, function: marshalling, length_m: 160,
     line: [[0.001619, 0.000773], [0.003058, 0.000773]]}
  - {name: M2, function: marshalling, length_m: 130,
     line: [[0.001888, 0.000683], [0.003058, 0.000683]]}
  - {name: P1, function: parking, length_m: 100,
     line: [[0.002158, 0.000594], [0.003058, 0.000594]]}
  - {name: P2, function: parking, length_m: 100,
     line: [[0.002158, 0.000504], [0.003058, 0.000504]]}
  - {name: K1, function: loading, ends: [right], kmh: 5, length_m: 100,
     line: [[0.002923, 0.001169], [0.003822, 0.001079]]}
links:
  - [H.right, S1, 15 m]
  - [S1, S2, 30 m]
  - [S2, loop.left, 30 m]
  - [S2, R1.left, 31 m]
  - [loop.right, S3, 30 m]
  - [R1.right, S3, 31 m]
  - [S3, crossing, 30 m]
  - [crossing, S4, 40 m]
  - [S4, gate, 130 m]
  - [S4, K1.right, 49 m]
  - [S1, S5, 37 m]
  - [S5, M1.left, 35 m]
  - [S5, S6, 32 m]
  - [S6, M2.left, 35 m]
  - [S6, S7, 32 m]
  - [S7, P1.left, 35 m]
  - [S7, P2.left, 37 m]
