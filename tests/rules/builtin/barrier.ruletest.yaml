# Invented wagons.
format: 1
rules:
  barrier: {wagons: {commodity: petrol, loaded: true}}
station: {minutes: {couple: 3, uncouple: 2}}
wagons:
  - {track: A, commodity: petrol, load: 50, to: C}
  - {track: B}
  - {track: B, commodity: sand, load: 50}

tests:
  petrol may not be next to the engine:
    steps: [A+1]
    refused: 1 needs a barrier wagon

  one barrier is too few for a count of two:
    rules: {barrier: {count: 2}}
    steps: [B+1, A+1]
    refused: needs 2 barrier wagons

  a wagon that may not be a barrier does not count:
    rules: {barrier: {count: 2, barriers: {loaded: false}}}
    steps: [B+2, A+1]
    refused: true

  the planner fetches a barrier:
    plan: {hooks: 3}
    without:
      barrier: {hooks: 2}

  it fetches one of the right kind:
    rules: {barrier: {barriers: {commodity: sand}}}
    plan: {steps: [B+2, A+1, C-3]}
