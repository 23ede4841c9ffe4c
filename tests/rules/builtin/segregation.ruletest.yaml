format: 1
rules:
  segregation: {apart: [[oxygen, petrol]]}

tests:
  the string may not be brought up against a clashing wagon to pick:
    wagons: [{commodity: oxygen, load: 9}, {track: B, commodity: petrol, load: 9}]
    steps: [A+1, B+1]
    refused: 1 (oxygen) and 2 (petrol)

  nor to drop, whichever is held:
    wagons: [{commodity: oxygen, load: 9}, {track: B, commodity: petrol, load: 9}]
    steps: [B+1, A-1]
    refused: 2 (petrol) and 1 (oxygen)

  an empty wagon does not clash:
    wagons: [{commodity: oxygen, load: 9}, {track: B, commodity: petrol}]
    steps: [A+1, B-1]

  one wagon between them is enough:
    wagons: [{commodity: oxygen, load: 9}, {}, {track: B, commodity: petrol, load: 9}]
    steps: [A+2, B-2]

  a wider buffer is counted across the joint:
    rules: {segregation: {buffer: 3}}
    wagons: [{commodity: oxygen, load: 9}, {}, {track: B}, {track: B, commodity: petrol, load: 9}]
    steps: [A+2, B-1]
    refused: a buffer of 3

  the joint is at the end that is worked:
    tracks: [{name: A, ends: [right]}, {name: B, ends: [left, right]}]
    wagons: [{commodity: oxygen, load: 9}, {track: B}, {track: B, commodity: petrol, load: 9}]
    steps: [A+1, B.right-1]
    refused: 1 (oxygen) and 3 (petrol)

  neighbours at the start may be moved together:
    wagons: [{commodity: oxygen, load: 9}, {commodity: petrol, load: 9}]
    steps: [A+2, B-2]

  but they do not make an order:
    rules: {segregation: {buffer: 2}}
    wagons: [{}, {commodity: oxygen, load: 9}, {}, {commodity: petrol, load: 9}]
    orders: [{order: F, kind: form, wagons: all}]
    steps: [complete F on A]
    refused: 2 (oxygen) and 4 (petrol)

  a commodity may clash with itself:
    rules: {segregation: {apart: [[powder, powder]]}}
    wagons: [{commodity: powder, load: 9}, {track: B, commodity: powder, load: 9}]
    steps: [A+1, B-1]
    refused: 1 (powder) and 2 (powder)

  the planner fetches a buffer wagon:
    station: {minutes: {couple: 1, uncouple: 1}}
    wagons: [{commodity: oxygen, load: 9, to: B}, {track: B, commodity: petrol, load: 9, to: B}, {track: C}]
    plan: {steps: [A+1, C+1, B-2]}
    without:
      segregation: {steps: [A+1, B-1]}

  a wagon that has just been loaded is bound as well:
    rules: {segregation: {apart: [[acid, lye]]}}
    tracks: [A]
    station: {services: {load: {tracks: [A], effect: load}}}
    wagons: [{track: A, payload: 50}, {track: A, commodity: lye, load: 50}]
    orders: [{order: D, kind: delivery, commodity: acid, services: load}]
    assigned: {D: [1]}
    steps: [load 1 on A]
    refused: {by: segregation}
