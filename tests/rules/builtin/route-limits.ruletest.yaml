format: 1
rules:
  route-limits: {limits: [{via: [A, lead, B], room_m: 45}]}
station: {engine: {at: lead, length_m: 15}}
wagons: [{length: 15, repeat: 3}]

tests:
  engine and string may fill the room:
    steps: [A+2, B-2]

  they may not exceed it:
    steps: [A+3, B-3]
    refused: are 60 m, and there is room for 45 m

  the limit binds in the other direction:
    steps: [A+3, C-3, C+3, B-3, B+3, A-3]
    refused: via A, lead, B

  it binds the string on the way there, not the one that is picked:
    wagons: [{length: 15}, {track: B, length: 15, repeat: 3}]
    steps: [A+1, B+3, C-4]

  it binds a light engine:
    rules: {route-limits: {limits: [{via: [lead, A.left], room_m: 10}]}}
    steps: [A+1]
    refused: are 15 m

  it sleeps while its track is empty:
    rules: {route-limits: {limits: [{via: [lead, B], room_m: 20, while_occupied: C}]}}
    steps: [A+3, B-3]

  and wakes when wagons stand there:
    rules: {route-limits: {limits: [{via: [lead, B], room_m: 40, while_occupied: C}]}}
    steps: [A+3, C-1, B-2]
    refused: room for 40 m

  standing wagons may take up room:
    rules: {route-limits: {limits: [{via: [lead, B], room_m: 50, while_occupied: C, less_standing: true}]}}
    steps: [A+3, C-1, B-2]
    refused: room for 35 m

  the planner goes the long way round:
    tracks: [A, B]
    station: {links: [[lead, A, 1], [lead, B, 1], [A, B, 3]]}
    wagons: [{length: 15, to: B, repeat: 3}]
    plan: {hooks: 2, minutes: 4}
    without:
      route-limits: {minutes: 3}
