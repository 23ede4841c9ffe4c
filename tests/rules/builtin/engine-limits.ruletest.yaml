format: 1
rules:
  engine-limits: {engines: {small: {tracks: [A, B], max_wagons: 2, max_tonnes: 100}}}
station: {engines: [{name: small, at: lead}, {name: big, at: lead}]}
wagons: [{track: A, tare: 20, repeat: 3}, {track: B, tare: 20, load: 90}]

tests:
  an engine works its own tracks:
    steps: [small: A+2, small: B-2]

  and no others:
    steps: [small: A+2, small: C-2]
    refused: may not work C

  it holds only so many wagons:
    steps: [small: A+3]
    refused: would hold 3 wagons

  and so many tonnes:
    steps: [small: B+1]
    refused: would hold 110 t

  an engine that is not listed has no limits:
    steps: [big: A+3, big: B+1, big: C-4]

  the planner sends for the engine that may do the work:
    station:
      engines: [{name: small, at: lead}, {name: big, at: shed}]
      junctions: [lead, shed]
      links: [[lead, A, 1], [lead, B, 1], [lead, C, 1], [lead, shed, 5]]
    wagons: [{track: A, tare: 20, to: C}]
    plan: {steps: [big: A+1, big: C-1]}
    without:
      engine-limits: {steps: [small: A+1, small: C-1]}
