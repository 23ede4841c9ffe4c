format: 1
rules:
  target-tracks: {}
  temporary-parking: {only_empty: false}
  due-times: {}
  train-waits: {}
  engine-limits: {engines: {west: {max_wagons: 4}}}
  route-limits: {limits: [{via: [R1, gate], room_m: 90}]}
  closures:
    windows:
      - {of: [racks], from: "22:40", to: "22:45"}
