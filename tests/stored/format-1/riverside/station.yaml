# Invented data: a works small enough to plan by eye.
format: 1
kind: yard
name: Riverside works (invented)
ruleset: standard
start: "08:00"
engine: {at: lead, length_m: 15}
minutes: {couple: 3, uncouple: 2, per_wagon: 0.1, handling: 30}
junctions: [lead, ladder]
tracks:
  - {name: M1, function: marshalling, capacity: 8, minutes: 1}
  - {name: E1, function: emergency, capacity: 6, minutes: 1}
  - {name: P1, function: parking, capacity: 6, minutes: 1}
  - {name: P2, function: parking, capacity: 6, minutes: 1}
  - {name: L1, function: loading, spots: 4, minutes: 2, commodities: [benzene]}
links:
  - [lead, M1, 1]
  - [lead, E1, 1.5]
  - [lead, ladder, 1]
  - [ladder, P1, 0.5]
  - [ladder, P2, 1]
  - [ladder, L1, 2]
