format: 1
rules:
  closures: {windows: [{of: [B], from: 3, to: 20}]}
tracks: [A, B, C]
wagons: [{track: A}]

tests:
  a hook that would overlap the window sets off at its end:
    steps: [A+1, B-1]
    station: {minutes: {couple: 1}}
    plan: {minutes: 22}

  one that ends as the window begins is not held up:
    steps: [A+1, B-1]
    plan: {minutes: 3}

  a place closes every route through it:
    rules: {closures: {windows: [{of: [lead], from: 0, to: 10}]}}
    steps: [A+1, C-1]
    plan: {minutes: 13}

  one engine's meal does not stop another:
    rules: {closures: {windows: [{of: [north], from: 0, to: 30}]}}
    station: {engines: [{name: north, at: lead}, {name: south, at: lead}]}
    steps: [south: A+1, south: C-1]
    plan: {minutes: 3}

  a service waits for its crew:
    rules: {closures: {windows: [{of: [repair], from: 5, to: 30}]}}
    station: {services: {repair: {tracks: [A], minutes: 10}}}
    wagons: [{track: A, services: repair}]
    steps: [repair 1 on A]
    plan: {minutes: 40}

  a train waits for its track:
    wagons: [{track: T}]
    arrivals: [{train: T, time: 5, track: B}]
    steps: [arrive T on B]
    plan: {minutes: 20}

  the planner forms a train on a track that is open:
    rules: {closures: {windows: [{of: [B], from: 0, to: 20}]}}
    station: {links: [[lead, A, 1], [lead, B, 1], [lead, C, 3]]}
    orders: [{order: F, kind: form, track: [B, C]}]
    plan: {orders: {F: {track: C}}}
    without:
      closures: {orders: {F: {track: B}}}
