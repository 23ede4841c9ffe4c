# Invented wagons. The older one stands behind the other.
format: 1
rules:
  oldest-first: {}
station: {minutes: {couple: 3, uncouple: 2}}
wagons: [{days: 1}, {days: 4}]
orders: [{order: T, kind: return, wagons: 1, track: C}]

tests:
  the oldest is dug out:
    plan: {orders: {T: {wagons: [2]}}}
    without:
      oldest-first: {orders: {T: {wagons: [1]}}}

  not when the demurrage is worth less than the shunting:
    rules: {oldest-first: {minutes_per_day: 0.5}}
    plan: {orders: {T: {wagons: [1]}}}

  but when it is worth more:
    rules: {oldest-first: {minutes_per_day: 10}}
    plan: {orders: {T: {wagons: [2]}}}

  free days cost nothing:
    rules: {oldest-first: {free_days: 4}}
    plan: {orders: {T: {wagons: [1]}}}

  the column may hold dates:
    rules: {oldest-first: {column: came}}
    wagons: [{came: 2026-03-02}, {came: 2026-02-27}]
    plan: {orders: {T: {wagons: [2]}}}
