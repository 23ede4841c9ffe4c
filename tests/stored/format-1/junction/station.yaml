# An invented marshalling station where three lines meet. Its trains and wagons are invented too.
format: 1
kind: stage
name: Junction (invented), morning stage
ruleset: stage-standard
start: "08:00"
end: "12:30"
minutes: {arrival_inspection: 30, break_up: 15, make_up: 15, departure_inspection: 25}
engines: {break_up: 1, make_up: 1}
closures:
  - {work: break_up, from: "10:00", until: "10:20"}   # the hump crew's break
  - {work: make_up, from: "10:40", until: "11:00"}
blocks: [Northam, Norwick, Easton, Port, Sutton, Mine]
