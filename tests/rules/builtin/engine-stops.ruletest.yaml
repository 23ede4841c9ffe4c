format: 1
rules:
  engine-stops: {stops: [{at: lead}]}
tracks: [A, B]
wagons: [{track: A, to: B}]

tests:
  the engine ends the plan at its shed:
    plan: {hooks: 2, minutes: 4}
    without:
      engine-stops: {hooks: 2, minutes: 3}

  it stays for its meal, though the next hook would fit before it:
    rules: {engine-stops: {stops: [{at: lead, from: 2, to: 30}]}}
    plan: {hooks: 2, minutes: 33}

  a stop after the work is over binds nobody:
    rules: {engine-stops: {stops: [{at: lead, from: 60, to: 90}]}}
    plan: {hooks: 2, minutes: 3}

  the run takes the minutes of its route:
    steps: [A+1, B-1, lead light]
    plan: {minutes: 4}
