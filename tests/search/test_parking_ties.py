"""Parking wagons where the strategies prefer must leave a plan that can be worked."""

import yardwright
from yardwright.search.steering import _with_tracks_exchanged
from yardwright.yard.replay import replay
from yardwright.yard.shunting import Shunting

STATION = """
ruleset: none
engine: {at: lead}
junctions: [lead]
tracks:
  - {name: P1, function: parking}
  - {name: P2, function: parking}
  - {name: P3, function: parking}
  - {name: W1, function: weighbridge}
links: [[lead, P1, 1], [lead, P2, 1], [lead, P3, 1], [lead, W1, 1]]
services: {weigh: {tracks: [W1], per_wagon: 1, coupled: true}}
"""


def test_a_coupled_service_starts_from_the_track_that_is_parked_on_instead(tmp_path):
    (tmp_path / "station.yaml").write_text(STATION)
    (tmp_path / "wagons.csv").write_text("number,track,services,to\n1,P1,weigh,P1\n2,P1,,\n")
    shunting = Shunting(yardwright.load(tmp_path))
    steps = [
        {"do": "pick", "track": "P1", "count": 2},
        {"do": "drop", "track": "P2", "count": 1},
        {"do": "service", "track": "W1", "service": "weigh", "wagons": ["1"]},
        {"do": "drop", "track": "P1", "count": 1},
    ]
    start, *states = replay(shunting, {"steps": steps}).history()
    end = _with_tracks_exchanged(shunting, start, states, 1, 2)
    assert end.before.move().route == ("P3.left", "lead", "W1.left")
