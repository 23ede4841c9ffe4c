format: 1
rules:
  due-times: {}
tracks: [A, B, C, D]
station: {minutes: {couple: 1}, links: [[lead, A, 1], [A, B, 1], [B, C, 1], [C, D, 1]]}
wagons: [{track: A}, {track: C, load: 9}]
orders: [{order: R, kind: return, track: B}, {order: X, kind: delivery, track: D, due: 5}]

tests:
  a heavy weight makes the order punctual:
    rules: {due-times: {weight: 10}}
    plan: {orders: {X: {finish: 5}}, minutes: 10}
    without:
      due-times: {orders: {X: {finish: 6}}, minutes: 6}

  at the usual weight one minute late is better than four more of shunting:
    plan: {orders: {X: {finish: 6}}, minutes: 6}
