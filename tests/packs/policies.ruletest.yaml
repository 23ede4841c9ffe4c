# Each kind of `forbid`, and a `set`, reaches the planner.
format: 1
tracks: [A, {name: B, riverside: true}, C]
station:
  links: [[lead, A, 1], [lead, B, 1], [lead, C, 5]]

tests:
  a corrosive load goes to the farther track:
    policies:
      acids: {when: {wagon: {commodity: acid}}, then: {tag: corrosive}}
      river: {when: {wagon: {tag: corrosive}, track: {riverside: true}}, then: {forbid: standing}}
    wagons: [{commodity: acid, load: 60, to: B|C}]
    plan: {steps: [A+1, C-1]}
    without:
      river: {steps: [A+1, B-1]}

  its refusal shows the chain:
    policies:
      acids: {when: {wagon: {commodity: acid}}, then: {tag: corrosive}}
      river: {when: {wagon: {tag: corrosive}, track: {riverside: true}}, then: {forbid: standing}}
    wagons: [{commodity: acid, load: 60}]
    steps: [A+1, B-1]
    refused: {by: river, because: acids tags wagon 1 corrosive}

  a customer gets only its own wagons:
    policies:
      own: {when: {wagon: {owner: {not: {same_as: order.destination}}}}, then: {forbid: selection}}
    wagons: [{owner: Acme}, {owner: 中石化, track: C}, {owner: Acme, track: C}]
    orders: [{order: R1, kind: return, destination: 中石化}]
    plan: {orders: {R1: {wagons: [2]}}}
    without:
      own: {orders: {R1: {wagons: [1]}}}

  an order that is made urgent stays away from the river:
    policies:
      key: {when: {order: {price: {above: 100}}}, then: {set: {urgent: true}}}
      inland: {when: {order: {urgent: true}, track: {riverside: true}}, then: {forbid: target}}
    wagons: [{load: 60, track: B}]
    orders: [{order: D1, kind: delivery, price: 100.5}]
    plan: {orders: {D1: {track: A}}}
    without:
      inland: {hooks: 0}
