format: 1
rules:
  wagon-charges: {}
wagons: [{number: hired, track: A, charge: 10}, {number: own, track: B}, {track: B, load: 9}]
orders: [{order: R, kind: return}]

tests:
  three minutes of shunting save a charge of ten:
    plan: {orders: {R: {wagons: [own]}}, minutes: 3}
    without:
      wagon-charges: {orders: {R: {wagons: [hired]}}, minutes: 0}

  at a low rate the charge is paid:
    rules: {wagon-charges: {minutes_per_unit: 0.2}}
    plan: {orders: {R: {wagons: [hired]}}}
