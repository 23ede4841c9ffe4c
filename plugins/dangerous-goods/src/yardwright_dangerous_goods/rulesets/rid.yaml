# The standard rules and RID 7.5.3. Check it against the edition in force.
format: 1
extends: [standard]
rules:
  rid-distance: {}
