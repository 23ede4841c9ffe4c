# A site's own rule, in a file beside its ruleset.
format: 1
extends: [standard]
plugins: [./site_rules.py]
rules:
  tank-limit: {limit: 4}
tracks: [{name: U, function: unloading}, A, B]

tests:
  four loaded tanks may stand together, with any other wagons:
    wagons: [{type: G70, load: 50, repeat: 4}, {type: G70}, {type: C64, load: 50}]
    steps: [U+6, A-6]

  five may not:
    wagons: [{type: G70, load: 50, repeat: 5}]
    steps: [U+5, A-5]
    refused: {by: tank-limit, because: "5 loaded tanks on A, limit 4"}

  the planner shares them between two tracks:
    wagons: [{type: G70, load: 50, to: [A, B], repeat: 5}]
    plan: {hooks: 3}
    without:
      tank-limit: {hooks: 2}
