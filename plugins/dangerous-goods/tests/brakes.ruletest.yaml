# Invented wagons.
format: 1
rules:
  cut-out-brakes: {}

tests:
  it may lead ten empty wagons:
    steps: [A+10, B-10]
    wagons: [{brakes_cut_out: yes}, {repeat: 9}]

  but not eleven:
    steps: [A+11]
    wagons: [{brakes_cut_out: yes}, {repeat: 10}]
    refused: more than 10 wagons

  nor a loaded one:
    steps: [A+2]
    wagons: [{关门车: 是}, {load: 40}]
    refused: a loaded wagon

  it may be second in any string:
    steps: [A+12, B-12]
    wagons: [{load: 40}, {brakes_cut_out: yes}, {repeat: 10}]

  it is not third in a departing train:
    orders: [{order: T, kind: return, wagons: all}]
    steps: [complete T on A]
    wagons: [{repeat: 2}, {brakes_cut_out: yes}]
    refused: among the first 3

  it may be fourth:
    orders: [{order: T, kind: return, wagons: all}]
    steps: [complete T on A]
    wagons: [{repeat: 3}, {brakes_cut_out: yes}]

  the planner moves it to the rear:
    wagons: [{brakes_cut_out: yes}, {track: B, repeat: 3}]
    orders: [{order: T, kind: return, wagons: 4, track: B}]
    plan: {hooks: 3, orders: {T: {wagons: [2, 3, 4, 1]}}}
    without:
      cut-out-brakes: {orders: {T: {wagons: [1, 2, 3, 4]}}}
