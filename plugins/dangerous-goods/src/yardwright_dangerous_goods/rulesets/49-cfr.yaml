# The standard rules and 49 CFR 174.83 and 174.85. Check it against the edition in force.
format: 1
extends: [standard]
rules:
  cfr-placement: {}
