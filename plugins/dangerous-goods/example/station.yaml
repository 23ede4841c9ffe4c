# An invented yard, whose quickest train each of the pack's rulesets refuses.
format: 1
kind: yard
name: Quarry sidings (invented)
ruleset: standard
engine: {at: lead, length_m: 15}
minutes: {couple: 3, uncouple: 2, per_wagon: 0.05}
junctions: [lead]
tracks:
  - {name: M1, function: marshalling, capacity: 10}
  - {name: M2, function: marshalling, capacity: 10}
  - {name: P1, function: parking, capacity: 10}
  - {name: P2, function: parking, capacity: 10}
links:
  - [lead, M1, 1]
  - [lead, M2, 1]
  - [lead, P1, 2]
  - [lead, P2, 2]
