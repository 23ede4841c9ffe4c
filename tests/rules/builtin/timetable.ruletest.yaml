format: 1
rules:
  timetable: {}
tracks: [A, B, C]
station: {minutes: {departure: 5}}
wagons: [{track: A}, {track: A}]
orders: [{order: R1, kind: return, number: "1", due: 30}, {order: R2, kind: return, number: "2"}]

tests:
  the next train cannot be formed on the track until the first has left:
    steps: [A+1, B-1, complete R1 on B, A+1, B-1, complete R2 on B]
    plan: {minutes: 35}

  a late train leaves at once:
    orders: [{order: R1, kind: return, number: "1", due: 1}, {order: R2, kind: return, number: "2"}]
    steps: [A+1, B-1, complete R1 on B, A+1, B-1, complete R2 on B]
    plan: {minutes: 8}

  no train arrives on the track meanwhile:
    wagons: [{track: B}, {track: T}]
    orders: [{order: R1, kind: return, number: "1", due: 30}]
    arrivals: [{train: T, time: 5, track: B}]
    steps: [complete R1 on B, arrive T on B]
    plan: {minutes: 35}

  the planner forms the train that must stand last:
    orders:
      - {order: R1, kind: return, number: "1", due: 60, track: B}
      - {order: R2, kind: return, number: "2", track: B}
    station: {minutes: {couple: 1, uncouple: 1}}
    wagons: [{track: A}, {track: C}]
    plan: {orders: {R2: {finish: 8}, R1: {finish: 9}}}

  or on another track:
    station: {links: [[lead, A, 1], [lead, B, 1], [lead, C, 3]]}
    orders:
      - {order: R1, kind: return, number: "1", due: 60, track: B}
      - {order: R2, kind: return, number: "2", due: 60, track: [B, C]}
    plan: {orders: {R2: {track: C}}}
    without:
      timetable: {orders: {R2: {track: B}}}
