# An invented tank farm, for a whole shift.
format: 1
kind: yard
name: Heron Point tank farm (invented)
ruleset: ruleset.yaml
start: "22:00"
engines:
  - {name: east, at: gate, length_m: 12}
  - {name: west, at: racks}
minutes: {couple: 2, uncouple: 1, per_wagon: 0.1, departure: 6}
junctions: [gate, racks]
tracks:
  - {name: R1, function: reception, capacity: 5}
  - {name: M1, function: marshalling, capacity: 5}
  - {name: P1, function: parking, capacity: 5}
  - {name: P2, function: parking, capacity: 5}
  - {name: W1, function: weighbridge, capacity: 5}
  - {name: L1, function: loading, capacity: 3, commodities: [diesel]}
  - {name: U1, function: unloading, capacity: 3, commodities: [methanol]}
links:
  - [gate, R1, 1]
  - [gate, M1, 1]
  - [gate, P1, 1]
  - [gate, W1, 1]
  - [gate, racks, 3]
  - [racks, P2, 1]
  - [racks, L1, 1]
  - [racks, U1, 1]
services:
  load: {tracks: [L1], minutes: 12, per_wagon: 5, effect: load, crews: 1}
  unload: {tracks: [U1], minutes: 20, effect: unload}
  weigh: {tracks: [W1], per_wagon: 1, coupled: true}
wagon_types:
  Z60: {length: 14, tare: 22, payload: 60}
