# Invented wagons.
format: 1
rules:
  train-order: {first: {load: {above: 55}}, last: {loaded: false}, orders: {}}
orders: [{order: T, kind: form, wagons: all}]
steps: [complete T on A]

tests:
  heavy, then the others, then empty:
    wagons: [{load: 60}, {load: 20}, {load: 30}, {}]

  an empty wagon may not lead a loaded one:
    wagons: [{load: 60}, {}, {load: 20}]
    refused: 3 must stand ahead of 2

  several patterns keep their order:
    rules: {train-order: {first: [{block: X}, {block: Y}], last: []}}
    wagons: [{block: Y}, {block: X}, {}]
    refused: 2 must stand ahead of 1

  a column of numbers is not sorted as text:
    rules: {train-order: {by: stop}}
    wagons: [{stop: 9}, {stop: "-"}, {stop: 10}]

  it may fall:
    rules: {train-order: {by: load, descending: true}}
    wagons: [{load: 20}, {load: 30}]
    refused: by `load`, 2 must stand ahead of 1

  other orders are free:
    rules: {train-order: {orders: {kind: delivery}}}
    wagons: [{}, {load: 60}]

  the planner sorts the train:
    steps: null
    wagons: [{}, {track: B, load: 60}]
    orders: [{order: T, kind: form, wagons: all, track: B}]
    plan: {orders: {T: {wagons: [2, 1]}}}
    without:
      train-order: {orders: {T: {wagons: [1, 2]}}}
