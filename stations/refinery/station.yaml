# An invented refinery, for a whole shift. Trains come in; wagons are washed, loaded, weighed and sent; two engines work.
format: 1
kind: yard
name: Saltmarsh refinery (invented)
ruleset: ruleset.yaml
start: "06:00"
shifts: {early: "06:00", late: "14:00", night: "22:00"}
engines:
  - {name: yard, at: throat}
  - {name: works, at: gantries}
minutes: {couple: 3, uncouple: 2, per_wagon: 0.05, departure: 8}
spread: {travel: 0.2, work: 0.3, service: 0.25, late_minutes: 15}
junctions: [throat, crossing, gantries]
tracks:
  - {name: R1, function: reception, capacity: 8, minutes: 1}
  - {name: M1, function: marshalling, capacity: 8, minutes: 1}
  - {name: M2, function: marshalling, capacity: 8, minutes: 1}
  - {name: P1, function: parking, capacity: 8, minutes: 0.5}
  - {name: P2, function: parking, capacity: 8, minutes: 0.5}
  - {name: W1, function: weighbridge, capacity: 8, minutes: 0.5}
  - {name: S1, function: workshop, capacity: 2, minutes: 1}
  - {name: C1, function: washing, capacity: 4, minutes: 1}
  - {name: L1, function: loading, capacity: 4, minutes: 1, commodities: [diesel, kerosene]}
  - {name: L2, function: loading, capacity: 4, minutes: 1, commodities: [petrol]}
  - {name: U1, function: unloading, capacity: 4, minutes: 1, commodities: [ethanol]}
links:
  - [throat, R1, 0.5]
  - [throat, M1, 0.5]
  - [throat, M2, 0.5]
  - [throat, crossing, 2]
  - [crossing, P1, 0.5]
  - [crossing, P2, 0.5]
  - [crossing, W1, 0.5]
  - [crossing, S1, 0.5]
  - [crossing, gantries, 2]
  - [gantries, C1, 0.5]
  - [gantries, L1, 0.5]
  - [gantries, L2, 0.5]
  - [gantries, U1, 0.5]
services:
  wash: {tracks: [C1], minutes: 25, effect: clean}
  load: {tracks: [L1, L2], minutes: 10, per_wagon: 6, effect: load, crews: 1}
  unload: {tracks: [U1], minutes: 15, per_wagon: 6, effect: unload}
  weigh: {tracks: [W1], per_wagon: 0.5, coupled: true}
  repair: {tracks: [S1], minutes: 60}
wagon_types:
  Zacns: {length: 15, tare: 24, payload: 64}
