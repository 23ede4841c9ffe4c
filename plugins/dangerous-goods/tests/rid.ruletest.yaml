# Invented trains. Unless a test says otherwise, all the wagons stand on A and are checked as one train.
format: 1
rules:
  rid-distance: {}
orders: [{order: T, kind: form, wagons: all}]
steps: [complete T on A]

tests:
  explosives next to a flammable liquid:
    wagons: [{placard: 1}, {placard: 3}]
    refused: the explosives in 1 need 18 m

  the other way round:
    wagons: [{placard: 5.1}, {placard: 1.6}]
    refused: the explosives in 2

  a division stands for its placard:
    wagons: [{placard: 1.3}, {placard: 4.2}]
    refused: RID 7.5.3

  a second placard counts:
    wagons: [{placard: 1.5}, {placard: 6.1|3}]
    refused: RID 7.5.3

  placard 1.4 is exempt:
    wagons: [{placard: 1.4}, {placard: 3}]

  corrosives may stand beside explosives:
    wagons: [{placard: 1}, {placard: 8}]

  one short wagon is too little:
    wagons: [{placard: 1}, {axles: 2, length: 17.9}, {placard: 3}]
    refused: RID 7.5.3

  a wagon of unknown size is too little:
    wagons: [{placard: 1}, {}, {placard: 3}]
    refused: RID 7.5.3

  18 m is enough:
    wagons: [{placard: 1}, {axles: 2, length: 18}, {placard: 3}]

  four axles are enough:
    wagons: [{placard: 1}, {axles: 4, length: 12}, {placard: 3}]

  two short wagons are enough:
    wagons: [{placard: 1}, {axles: 2, length: 8, repeat: 2}, {placard: 3}]

  placards may come from commodities:
    rules: {rid-distance: {placards: {gel: [1], petrol: [3]}}}
    wagons: [{commodity: gel, load: 9}, {commodity: petrol}]
    refused: RID 7.5.3

  shunting is free by default:
    orders: []
    steps: [A+2, B-2]
    wagons: [{placard: 1}, {placard: 3}]

  a site may keep the distance while shunting:
    rules: {rid-distance: {while_shunting: true}}
    steps: [A+2]
    wagons: [{placard: 1}, {placard: 3}]
    refused: RID 7.5.3

  the planner puts a bogie wagon between them:
    wagons: [{placard: 1}, {placard: 3}, {track: B, axles: 4}]
    steps: null
    plan: {hooks: 3, standing: {A: [1, 3, 2]}}
    without:
      rid-distance: {hooks: 2}
