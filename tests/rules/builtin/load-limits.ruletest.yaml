format: 1
rules:
  load-limits: {max_wagons: 3, max_tonnes: 200, min_wagons: 2, min_tonnes: 50}
orders: [{order: T, kind: return, wagons: all}]

tests:
  a string may be at both limits:
    wagons: [{tare: 66.7, repeat: 2}, {tare: 66.6}]
    steps: [A+3, B-3, complete T on B]

  one wagon more is refused:
    wagons: [{tare: 20, repeat: 4}]
    steps: [A+2, A+2]
    refused: 4 wagons are more than the limit of 3

  tare and load both count:
    wagons: [{tare: 21, load: 80, repeat: 2}]
    steps: [A+2]
    refused: 202 t is more than the limit of 200 t

  the maxima bind a train that was never hauled, even an urgent one:
    wagons: [{load: 20, repeat: 4}]
    orders: [{order: T, kind: urgent, wagons: all}]
    steps: [complete T on A]
    refused: 4 wagons

  a train may be too short:
    wagons: [{tare: 60}]
    steps: [complete T on A]
    refused: at least 2 wagons

  or too light:
    wagons: [{tare: 20, repeat: 2}]
    steps: [complete T on A]
    refused: at least 50 t

  unless it is urgent:
    wagons: [{load: 1}]
    orders: [{order: T, kind: urgent}]
    steps: [complete T on A]

  a group that stays has no limits:
    wagons: [{tare: 90, repeat: 5}, {track: B, load: 1}]
    orders: [{order: F, kind: form, wagons: 5}, {order: U, kind: unload}]
    steps: [complete F on A, complete U on B]

  the planner makes two trips:
    wagons: [{to: B, repeat: 4}]
    orders: []
    plan: {hooks: 4}
    without:
      load-limits: {steps: [A+4, B-4]}
