format: 1
rules:
  order-value: {}
wagons: [{load: 9}]

tests:
  the only wagon goes to the dearer order:
    orders:
      - {order: cheap, kind: delivery, price: 10, track: A}
      - {order: dear, kind: delivery, price: 90, track: B}
    plan: {unfilled: [cheap]}
    without:
      order-value: {unfilled: [dear]}

  an urgent order comes before a dear one:
    orders:
      - {order: pressing, kind: urgent, price: 10, track: B}
      - {order: dear, kind: delivery, price: 90, track: A}
    plan: {unfilled: [dear]}
