# An invented depot for a suburban line. Trains come in and go out by the left end of the gateway G.
#
#                 +-- C1 --+                C1, C2   cleaning platform
#   G -- J1 -- J2 +-- C2 --+ J4 -- H        P        inspection pit
#         |       +-- W ---+                W        washer, which trains run through
#         +--- J3 +-- P                     H        headshunt
#                 +-- S1, S2, S3            S1 to S3 stabling
format: 1
kind: depot
name: Millbrook depot (invented)
ruleset: ruleset.yaml
start: "20:00"
minutes: {reverse: 3, split: 2, combine: 3}
junctions: [J1, J2, J3, J4]
tracks:
  - {name: G, length_m: 260}
  - {name: C1, length_m: 180, through_minutes: 1}
  - {name: C2, length_m: 180, through_minutes: 1}
  - {name: W, length_m: 170, through_minutes: 1, reversing: false}
  - {name: H, length_m: 260}
  - {name: P, length_m: 130}
  - {name: S1, length_m: 330}
  - {name: S2, length_m: 290}
  - {name: S3, length_m: 250}
links:
  - [G.right, J1, 0.5]
  - [J1, J2, 0.5]
  - [J2, C1.left, 1]
  - [J2, C2.left, 1]
  - [J2, W.left, 1]
  - [C1.right, J4, 0.5]
  - [C2.right, J4, 0.5]
  - [W.right, J4, 0.5]
  - [J4, H.left, 1]
  - [J1, J3, 1]
  - [J3, P.left, 1]
  - [J3, S1.left, 1]
  - [J3, S2.left, 1.5]
  - [J3, S3.left, 1.5]
workplaces:
  - {name: platform, tracks: [C1, C2], works: [clean], capacity: 2}
  - {name: washer, tracks: [W], works: [wash], capacity: 1}
  - {name: pit, tracks: [P], works: [inspect], capacity: 1}
crews:
  - {name: late cleaners, works: [clean], from: "20:00", until: "02:00"}
  - {name: night cleaners, works: [clean], from: "23:00", until: "05:00"}
  - {name: fitter, works: [inspect], from: "21:00", until: "05:00"}
