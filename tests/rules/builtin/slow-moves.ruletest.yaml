# Invented wagons. A light engine takes 1 minute to A, and any move between tracks takes 2.
format: 1
rules:
  slow-moves: {wagons: {commodity: acid}, travel_factor: 1.5}
station: {minutes: {couple: 3, uncouple: 2}}
wagons: [{commodity: acid, load: 50, to: B}]

tests:
  only the travel with the wagon is slower:
    plan: {minutes: 9}

  the work may be slower too:
    rules: {slow-moves: {work_factor: 2}}
    plan: {minutes: 14}

  other cargo is as quick as ever:
    wagons: [{commodity: sand, load: 50, to: B}, {track: C, commodity: acid}]
    plan: {minutes: 8}

  the planner avoids a slow track:
    rules: {slow-moves: {tracks: [B], minutes: 5}}
    tracks: [A, B, {name: C, minutes: 1}]
    wagons: [{commodity: acid, load: 50, to: B|C}]
    plan: {steps: [A+1, C-1]}
    without:
      slow-moves: {steps: [A+1, B-1]}
