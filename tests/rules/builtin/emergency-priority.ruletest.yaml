format: 1
rules:
  emergency-priority: {}
tracks: [A, B, {name: E, function: emergency}]

tests:
  an urgent delivery does not form elsewhere:
    wagons: [{load: 9}]
    orders: [{order: D, kind: urgent}]
    steps: [complete D on A]
    refused: A is not an emergency track

  an ordinary delivery does not form there:
    wagons: [{track: E, load: 9}]
    orders: [{order: D, kind: delivery}]
    steps: [complete D on E]
    refused: kept for urgent orders

  nor does an urgent order that stays:
    wagons: [{track: E}]
    orders: [{order: F, kind: form, urgent: yes}]
    steps: [complete F on E]
    refused: kept for urgent orders that leave

  an order's own track overrides the rule:
    wagons: [{load: 9}, {track: E}]
    orders: [{order: D, kind: urgent, track: A}, {order: R, kind: return, track: E}]
    steps: [complete D on A, complete R on E]

  with no emergency track any will do:
    tracks: [A]
    wagons: [{load: 9}]
    orders: [{order: D, kind: urgent}]
    steps: [complete D on A]

  the urgent order goes first although the whole takes longer:
    tracks: [A, B, C, D]
    station: {minutes: {couple: 1}, links: [[lead, A, 1], [A, B, 1], [B, C, 1], [C, D, 1]]}
    wagons: [{track: A}, {track: C, load: 9}]
    orders: [{order: R, kind: return, track: B}, {order: U, kind: urgent, track: D}]
    plan: {orders: {U: {finish: 5}}, minutes: 10}
    without:
      emergency-priority: {orders: {U: {finish: 6}}, minutes: 6}
