format: 1
rules:
  temporary-parking: {}
tracks: [A, B, {name: L, function: loading}, {name: K, function: loading}]

tests:
  wagons park on an empty marshalling track:
    wagons: [{track: A}]
    steps: [A+1, B-1]

  not on one that holds wagons:
    wagons: [{track: A}, {track: B}]
    steps: [A+1, B-1]
    refused: B is not empty

  unless the site allows it:
    rules: {temporary-parking: {only_empty: false}}
    wagons: [{track: A}, {track: B}]
    steps: [A+1, B-1]

  not at a rack:
    wagons: [{track: A}]
    steps: [A+1, L-1]
    refused: L is for loading

  unless its function is listed:
    rules: {temporary-parking: {functions: [loading]}}
    wagons: [{track: A}]
    steps: [A+1, L-1]

  wagons may go back to where they began, or on to where they are bound:
    wagons: [{track: L}, {track: L}, {track: A, to: L}]
    steps: [A+1, L+1, L-2]

  but take no other wagon with them:
    wagons: [{track: A, to: L}, {track: A}]
    steps: [A+2, L-2]
    refused: L is for loading

  an order may be built up, from any of its blocks:
    wagons: [{track: A, type: X}, {track: B, type: Y}]
    orders: [{order: F, kind: form, type: X}, {order: F, type: Y}]
    steps: [A+1, B-1]

  not on top of a wagon that it does not want:
    wagons: [{track: A, type: X}, {track: B, type: Y}]
    orders: [{order: F, kind: form, type: X}, {order: G, kind: form, type: Y}]
    steps: [A+1, B-1]
    refused: B is not empty

  not on a track where it may not form:
    wagons: [{track: A}]
    orders: [{order: F, kind: form, track: K}]
    steps: [A+1, L-1]
    refused: L is for loading

  not once it is filled:
    wagons: [{track: A}, {track: B}]
    orders: [{order: R, kind: return}]
    steps: [complete R on B, A+1, L-1]
    refused: L is for loading

  the planner passes a rack to park on a siding:
    tracks: [A, {name: L, function: loading}, B]
    station: {minutes: {couple: 1}, links: [[lead, A, 1], [A, L, 1], [L, B, 1]]}
    wagons: [{track: A}, {track: A, load: 9}]
    orders: [{order: U, kind: unload, track: A}]
    plan: {standing: {B: [1]}}
    without:
      temporary-parking: {standing: {L: [1]}}

  wagons may be set where they get their next service:
    station: {services: {repair: {tracks: [L], minutes: 5}}}
    wagons: [{track: A, services: repair}]
    steps: [A+1, L-1, repair 1 on L]

  but not with one that does not need it:
    station: {services: {repair: {tracks: [L], minutes: 5}}}
    wagons: [{track: A, services: repair}, {track: A}]
    steps: [A+2, L-2]
    refused: L is for loading
