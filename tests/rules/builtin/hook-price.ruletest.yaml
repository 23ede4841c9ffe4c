format: 1
rules:
  hook-price: {minutes: 40}
tracks: [A, B, Far, T]
station: {links: [[lead, A, 1], [lead, B, 1], [lead, T, 1], [lead, Far, 20]]}
wagons: [{track: A}, {track: B}, {track: Far, repeat: 2}]
orders: [{order: R, kind: return, wagons: 2, track: T}]

tests:
  a hook is saved where that costs fewer minutes than its price:
    plan: {hooks: 2, minutes: 41}
    without:
      hook-price: {hooks: 3, minutes: 5}

  but not where it costs more:
    rules: {hook-price: {minutes: 30}}
    plan: {hooks: 3, minutes: 5}
