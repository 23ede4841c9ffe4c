format: 1
rules:
  fewest-hooks: {}

tests:
  one long trip beats two short ones:
    tracks: [A, B, Far, T]
    station: {links: [[lead, A, 1], [lead, B, 1], [lead, T, 1], [lead, Far, 20]]}
    wagons: [{track: A}, {track: B}, {track: Far, repeat: 2}]
    orders: [{order: R, kind: return, wagons: 2, track: T}]
    plan: {hooks: 2, minutes: 41}
    without:
      fewest-hooks: {hooks: 3, minutes: 5}
