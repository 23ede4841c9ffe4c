format: 1
rules:
  anti-pollution: {may_follow: {diesel: [petrol]}}
tracks: [A, B, {name: L, function: loading, commodities: [diesel]}]

tests:
  diesel goes into clean wagons, its own, and those of petrol:
    wagons: [{}, {commodity: diesel}, {commodity: petrol}]
    orders: [{order: X, kind: load, commodity: diesel, wagons: 3}]
    steps: [A+3, L-3, complete X on L]

  petrol does not follow diesel:
    wagons: [{commodity: diesel}]
    orders: [{order: X, kind: load, commodity: petrol}]
    steps: [complete X on A]
    refused: last carried diesel, which petrol may not follow

  a rack does not unload another commodity, even for an order that names it:
    wagons: [{track: L, commodity: acid, load: 9}]
    orders: [{order: X, kind: unload, commodity: acid, track: L}]
    steps: [complete X on L]
    refused: L handles only diesel, not acid

  every block of an order counts:
    wagons: [{track: L, repeat: 2}]
    orders: [{order: X, kind: load, commodity: diesel}, {order: X, commodity: acid}]
    steps: [complete X on L]
    refused: not acid

  a train of another commodity may leave from a rack:
    wagons: [{track: L, commodity: acid, load: 9}]
    orders: [{order: D, kind: delivery, commodity: acid}]
    steps: [complete D on L]

  a rack gets no empty wagon of another commodity:
    wagons: [{commodity: acid}]
    steps: [A+1, L-1]
    refused: 1 last carried acid

  a cargo that may be followed is still refused while loaded:
    wagons: [{commodity: petrol, load: 9}]
    steps: [A+1, L-1]
    refused: 1 carries petrol

  a wagon that began at the rack may stay, and may come back:
    wagons: [{track: L, commodity: acid, load: 9}, {commodity: diesel}]
    steps: [A+1, L-1, L+2, L-2]

  the planner fetches a clean wagon:
    wagons: [{track: L, commodity: acid}, {number: clean}]
    orders: [{order: X, kind: load, commodity: diesel, track: L}]
    plan: {orders: {X: {wagons: [clean]}}}
    without:
      anti-pollution: {steps: [complete X on L]}

  a service does not load a wagon that the last cargo has fouled:
    tracks: [{name: L, function: loading}]
    station: {services: {load: {tracks: [L], effect: load}, wash: {tracks: [L], effect: clean}}}
    wagons: [{track: L, commodity: tar, payload: 50}]
    orders: [{order: D, kind: delivery, commodity: milk, services: "wash? > load"}]
    assigned: {D: [1]}
    steps: [load 1 on L]
    refused: last carried tar

  until it is washed:
    tracks: [{name: L, function: loading}]
    station: {services: {load: {tracks: [L], effect: load}, wash: {tracks: [L], effect: clean}}}
    wagons: [{track: L, commodity: tar, payload: 50}]
    orders: [{order: D, kind: delivery, commodity: milk, services: "wash? > load"}]
    assigned: {D: [1]}
    steps: [wash 1 on L, load 1 on L, complete D on L]

  a rack loads only its own commodities:
    tracks: [{name: L, function: loading, commodities: [tar]}, K]
    station: {services: {load: {tracks: [L, K], effect: load}}}
    wagons: [{track: L, payload: 50}]
    orders: [{order: D, kind: delivery, commodity: milk, services: load}]
    assigned: {D: [1]}
    steps: [load 1 on L]
    refused: handles only tar
