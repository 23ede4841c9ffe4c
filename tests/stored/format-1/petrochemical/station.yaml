# Invented data: no real works has this layout, these wagons or these orders.
format: 1
kind: yard
name: Petrochemical works (invented)
ruleset: ruleset.yaml
start: "08:00"
engine: {at: lead, length_m: 15}
minutes: {couple: 3, uncouple: 2, per_wagon: 0.05, departure: 10, handling: 60}

# Four ladders fan out from the throat: A to the exchange sidings, B to the parking tracks, C to the loading racks
# and D to the unloading racks. M1 to M3 are also open at their far ends, where the engine can run round.
junctions: [lead, throat, A1, A2, A3, B1, B2, B3, C1, C2, D1, F1, F2]

tracks:
  - {name: M1, function: marshalling, capacity: 20, length_m: 280, minutes: 1.5, ends: [left, right], through_minutes: 2}
  - {name: M2, function: marshalling, capacity: 20, length_m: 280, minutes: 1.5, ends: [left, right], through_minutes: 2}
  - {name: M3, function: marshalling, capacity: 18, length_m: 250, minutes: 1.5, ends: [left, right], through_minutes: 2}
  - {name: M4, function: marshalling, capacity: 16, length_m: 220, minutes: 1}
  - {name: M5, function: marshalling, capacity: 16, length_m: 220, minutes: 1}
  - {name: E1, function: emergency, capacity: 12, length_m: 170, minutes: 1}
  - {name: E2, function: emergency, capacity: 12, length_m: 170, minutes: 1}
  - {name: P1, function: parking, capacity: 14, length_m: 200, minutes: 1}
  - {name: P2, function: parking, capacity: 14, length_m: 200, minutes: 1}
  - {name: P3, function: parking, capacity: 14, length_m: 200, minutes: 1}
  - {name: P4, function: parking, capacity: 12, length_m: 170, minutes: 1}
  - {name: P5, function: parking, capacity: 12, length_m: 170, minutes: 1}
  - {name: P6, function: parking, capacity: 12, length_m: 170, minutes: 1}
  - {name: P7, function: parking, capacity: 10, length_m: 140, minutes: 1}
  - {name: P8, function: parking, capacity: 10, length_m: 140, minutes: 1}
  - {name: P9, function: parking, capacity: 10, length_m: 140, minutes: 1, riverside: true}
  - {name: P10, function: parking, capacity: 8, length_m: 110, minutes: 1, riverside: true}
  - {name: L1, function: loading, length_m: 100, spots: 8, minutes: 2, commodities: [benzene]}
  - {name: L2, function: loading, length_m: 100, spots: 8, minutes: 2, commodities: [toluene, xylene]}
  - {name: L3, function: loading, length_m: 100, spots: 8, minutes: 2, commodities: [toluene, xylene]}
  - {name: L4, function: loading, length_m: 76, spots: 6, minutes: 2, commodities: [caustic soda]}
  - {name: L5, function: loading, length_m: 76, spots: 6, minutes: 2, commodities: [cyclohexanone]}
  - {name: L6, function: loading, length_m: 105, spots: 6, minutes: 1.5, commodities: [polypropylene]}
  - {name: U1, function: unloading, length_m: 100, spots: 8, minutes: 2, commodities: [naphtha]}
  - {name: U2, function: unloading, length_m: 100, spots: 8, minutes: 2, commodities: [methanol]}
  - {name: U3, function: unloading, length_m: 76, spots: 6, minutes: 2, commodities: [sulphuric acid]}
  - {name: U4, function: unloading, length_m: 76, spots: 6, minutes: 2, commodities: [naphtha, methanol]}

links:
  - [lead, throat, 1]
  # Exchange sidings
  - [throat, A1, 1]
  - [A1, A2, 0.5]
  - [A2, A3, 0.5]
  - [A1, M1, 0.5]
  - [A1, M2, 0.5]
  - [A2, M3, 0.5]
  - [A2, M4, 0.5]
  - [A3, M5, 0.5]
  - [A3, E1, 0.5]
  - [A3, E2, 1]
  - [M1.right, F1, 0.5]
  - [M2.right, F1, 0.5]
  - [M3.right, F2, 0.5]
  - [F1, F2, 0.5]
  # Parking tracks
  - [throat, B1, 1]
  - [B1, B2, 0.5]
  - [B2, B3, 0.5]
  - [B1, P1, 0.5]
  - [B1, P2, 0.5]
  - [B1, P3, 1]
  - [B2, P4, 0.5]
  - [B2, P5, 0.5]
  - [B2, P6, 1]
  - [B3, P7, 0.5]
  - [B3, P8, 0.5]
  - [B3, P9, 1]
  - [B3, P10, 1]
  # Loading racks
  - [throat, C1, 2]
  - [C1, C2, 1]
  - [C1, L1, 0.5]
  - [C1, L2, 0.5]
  - [C1, L3, 1]
  - [C2, L4, 0.5]
  - [C2, L5, 0.5]
  - [C2, L6, 1]
  # Unloading racks
  - [throat, D1, 2.5]
  - [D1, U1, 0.5]
  - [D1, U2, 0.5]
  - [D1, U3, 1]
  - [D1, U4, 1]
