format: 1
rules:
  target-tracks: {}
tracks:
  - {name: M, function: marshalling}
  - {name: E, function: emergency}
  - {name: P, function: parking}
  - {name: L, function: loading}
  - {name: U, function: unloading}

tests:
  each kind forms on a track of its own function:
    wagons: [{track: M, load: 9}, {track: E}, {track: P}, {track: L}, {track: U, load: 9}]
    orders:
      - {order: D, kind: delivery}
      - {order: R, kind: return}
      - {order: F, kind: form}
      - {order: L, kind: load}
      - {order: U, kind: unload}
    steps: [complete D on M, complete R on E, complete F on P, complete L on L, complete U on U]

  a delivery does not form on a parking track:
    wagons: [{track: P, load: 9}]
    orders: [{order: D, kind: delivery}]
    steps: [complete D on P]
    refused: {by: target-tracks, because: marshalling or emergency}

  a group that stays does not form on an emergency track:
    wagons: [{track: E}]
    orders: [{order: F, kind: form}]
    steps: [complete F on E]
    refused: E is for emergency

  an order's own track overrides the rule:
    wagons: [{track: L, load: 9}]
    orders: [{order: D, kind: delivery, track: L}]
    steps: [complete D on L]

  an option changes one kind, and takes a function's number:
    rules: {target-tracks: {return: [3]}}
    wagons: [{track: P}, {track: M, load: 9}]
    orders: [{order: R, kind: return}, {order: D, kind: delivery}]
    steps: [complete R on P, complete D on M]

  empty wagons are taken to the rack:
    wagons: [{track: P, repeat: 2}]
    orders: [{order: X, kind: load, wagons: 2}]
    plan: {steps: [P+2, L-2, complete X on L]}
    without:
      target-tracks: {steps: [complete X on P]}
