format: 1
rules:
  one-engine-at-a-time: {}
tracks: [A, B, C, D]
station:
  engines: [{name: west, at: left}, {name: east, at: right}]
  minutes: {couple: 2, uncouple: 1}
  junctions: [left, right]
  links: [[left, A, 1], [left, B, 1], [right, C, 1], [right, D, 1], [left, right, 20]]
wagons: [{track: A, to: B}, {track: C, to: D}]

tests:
  a hook waits for the one before it, however far away:
    steps: [west: A+1, east: C+1, west: B-1, east: D-1]
    plan: {minutes: 12}

  the planner has the engines take turns:
    plan: {minutes: 12}
    without:
      one-engine-at-a-time: {minutes: 6}
