format: 1
rules:
  carriage-selection: {}
tracks: [A, B, C]
wagons:
  - {number: R, track: A, load: 50, reserved: yes}
  - {number: F, track: B, load: 50}
  - {track: B}

tests:
  a free wagon is fetched although a reserved one stands ready:
    orders: [{order: D, kind: delivery, wagons: 1}]
    plan: {hooks: 2, orders: {D: {wagons: [F]}}}
    without:
      carriage-selection: {hooks: 0, orders: {D: {wagons: [R]}}}

  a reserved wagon is used rather than leave an order unfilled:
    orders: [{order: D, kind: delivery, wagons: 2}]
    plan: {unfilled: []}
