# Invented wagons.
format: 1
rules:
  zone-limits: {zones: {east: {wagons: {loaded: true}, max_wagons: 1}}}
tracks: [A, {name: B, zone: east}, {name: C, zone: east}, D]
wagons: [{load: 40}, {}, {track: C, load: 40}]

tests:
  the tracks of a zone count together:
    steps: [A+1, B-1]
    refused: 2 such wagons in the zone east are more than 1

  other wagons do not count:
    steps: [A+2, B-1, D-1]

  a zone may list its tracks and limit the cargo:
    rules: {zone-limits: {zones: {west: {tracks: [C, D], max_load_tonnes: 70}}}}
    steps: [A+1, D-1]
    refused: 80 t of cargo in the zone west

  the planner makes room:
    wagons: [{load: 40, to: B}, {track: C, load: 40}]
    plan: {standing: {B: [1], C: []}}
    without:
      zone-limits: {hooks: 2}
