# Invented trains. Unless a test says otherwise, all the cars stand on A and are checked as one train.
format: 1
rules:
  cfr-placement: {}
orders: [{order: T, kind: form, wagons: all}]
steps: [complete T on A]

tests:
  a loaded tank car may be sixth:
    wagons: [{repeat: 5}, {placard: 3, load: 60}]

  it may not be fifth:
    wagons: [{repeat: 4}, {placard: 3, load: 60}, {}]
    refused: no nearer than sixth

  nor may a box car of explosives:
    wagons: [{repeat: 4}, {placard: 1.1, tank: no, load: 9}, {}]
    refused: no nearer than sixth

  a box car of group 2 may be first:
    wagons: [{placard: 3, tank: no, load: 9}, {repeat: 5}]

  class 9 is in no group:
    wagons: [{placard: 9, load: 9}, {placard: 3, tank: no, load: 9}]

  in a short train it stands in the middle:
    wagons: [{repeat: 2}, {placard: 3, load: 60}, {repeat: 2}]

  several stand there together:
    wagons: [{repeat: 2}, {placard: 3, load: 60, repeat: 2}, {repeat: 2}]

  and not one at each end:
    wagons: [{}, {placard: 3, load: 60}, {repeat: 2}, {placard: 3, load: 60}, {}]
    refused: near the middle

  not ahead of the middle:
    wagons: [{}, {placard: 3, load: 60}, {repeat: 3}]
    refused: near the middle

  and never first:
    wagons: [{placard: 3, load: 60}, {}]
    refused: no nearer than second

  one buffer car serves a train of tanks:
    wagons: [{}, {placard: 3, load: 60, repeat: 9}]

  the engine may be at the tail:
    rules: {cfr-placement: {engine_at: tail}}
    wagons: [{placard: 3, load: 60}, {repeat: 5}]

  groups 1 and 2 are not neighbours:
    wagons: [{repeat: 5}, {placard: 1.2, load: 9}, {placard: 3, load: 60}]
    refused: different placard groups

  one car between them is enough:
    wagons: [{repeat: 5}, {placard: 1.2, load: 9}, {}, {placard: 3, load: 60}]

  zone A is a group of its own:
    wagons: [{repeat: 5}, {placard: 2.3|8, hazard_zone: A, load: 9}, {placard: 3, load: 60}]
    refused: different placard groups

  zone B is in group 2:
    wagons: [{repeat: 5}, {placard: 2.3, hazard_zone: B, load: 9}, {placard: 3, load: 60}]

  a residue tank car is not next to the engine:
    wagons: [{placard: 3}, {}]
    refused: residue tank car 1

  an empty class 9 tank car may be:
    wagons: [{placard: 9, load: 0}, {}]

  nor are combustible liquids or packing group III bound:
    wagons: [{placard: combustible, load: 60}, {placard: 6.1, packing_group: III, load: 60}, {repeat: 5}]

  packing group II is:
    wagons: [{}, {placard: 6.1, packing_group: II, load: 60}, {repeat: 5}]
    refused: no nearer than sixth

  empty cars of different groups may be neighbours:
    wagons: [{load: 0}, {placard: 2.3, hazard_zone: A}, {placard: 3}]

  where the list has no loads, a placarded car may be loaded:
    wagons: [{}, {placard: 3}, {repeat: 4}]
    refused: no nearer than sixth

  cells are read as elsewhere:
    wagons: [{placard: "3.0", tank: N, load: 9}, {placard: "-"}, {placard: ８, tank: 否, load: 9}]

  a placarded box car may shield it:
    wagons: [{placard: 8, tank: no, load: 9}, {placard: 3}]

  a placarded car does not shield class 7:
    wagons: [{placard: 9, tank: no, load: 9}, {placard: 7, tank: no, load: 9}]
    refused: 2 needs a car with no placard

  a plain car does:
    wagons: [{}, {placard: 7, tank: no, load: 9}]

  explosives are not shunted next to the engine:
    steps: [A+1]
    wagons: [{placard: 1.1, load: 9}]
    refused: 49 CFR 174.83

  a site may switch that off:
    rules: {cfr-placement: {while_shunting: false}}
    orders: []
    steps: [A+1, B-1]
    wagons: [{placard: 1.1, load: 9}]

  the planner fetches a buffer car to shunt explosives:
    wagons: [{placard: 1.1, load: 9, to: B}, {track: C}]
    orders: []
    steps: null
    station: {minutes: {couple: 3, uncouple: 2}}
    plan: {steps: [C+1, A+1, B-2]}
    without:
      cfr-placement: {steps: [A+1, B-1]}
