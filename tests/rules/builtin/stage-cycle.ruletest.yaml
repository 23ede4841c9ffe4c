format: 1
rules:
  stage-cycle: {minutes: 3}
wagons: [{to: B}]

tests:
  a step may finish on the last minute:
    steps: [A+1, B-1]

  a later one is refused:
    station: {minutes: {uncouple: 0.1}}
    steps: [A+1, B-1]
    refused: finishes at minute 3.1

  waiting for a train's wagons counts:
    wagons: [{state: handling, ready: 4}]
    orders: [{order: R, kind: return}]
    steps: [complete R on A]
    refused: the stage ends at minute 3

  the planner leaves what does not fit:
    wagons: [{to: B}, {track: C, to: A, state: arriving, ready: 30}]
    plan: {steps: [A+1, B-1], unplaced: [2]}
    without:
      stage-cycle: {hooks: 4}
