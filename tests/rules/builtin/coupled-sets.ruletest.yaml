# Invented wagons.
format: 1
rules:
  coupled-sets: {column: set}
station: {minutes: {couple: 3, uncouple: 2, per_wagon: 0.1}}
wagons: [{set: X}, {set: X}, {set: Y}, {set: Y}]

tests:
  sets may part from each other:
    steps: [A+4, B-2, C-2]

  a pick may not split one:
    steps: [A+3]
    refused: 3 and 4 stay coupled

  nor may a drop:
    steps: [A+4, B-1]
    refused: 3 and 4 stay coupled

  a pattern makes a set of neighbours:
    rules: {coupled-sets: {column: null, wagons: {type: twin}}}
    wagons: [{}, {type: twin}, {type: twin}]
    steps: [A+2]
    refused: 2 and 3 stay coupled

  the planner passes over a set for a single wagon:
    wagons: [{set: X}, {set: X}, {}]
    orders: [{order: T, kind: return, wagons: 1, track: C}]
    plan: {orders: {T: {wagons: [3]}}}
    without:
      coupled-sets: {orders: {T: {wagons: [1]}}}
