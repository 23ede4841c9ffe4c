# The standard rules, and one works' practice for wagons with their brakes cut out.
format: 1
extends: [standard]
rules:
  cut-out-brakes: {}
