format: 1
rules:
  train-waits: {weight: 5}
tracks: [R, A, B, P]

tests:
  a train comes in only when its track is empty:
    wagons: [{track: R, to: P}, {track: T}]
    arrivals: [{train: T, time: 0, track: R}]
    steps: [R+1, P-1, arrive T on R]
    plan: {minutes: 3, standing: {R: [2]}}

  the planner clears the reception track first, though that takes longer:
    rules: {load-limits: {max_wagons: 1}, train-waits: {weight: 10}}
    wagons: [{track: A, to: B}, {track: R, to: P}, {track: T}]
    arrivals: [{train: T, time: 0, track: R}]
    station: {minutes: {couple: 2}, links: [[lead, A, 1], [A, B, 1], [B, R, 4], [R, P, 1]]}
    plan: {minutes: 18}
    without:
      train-waits: {minutes: 11}
