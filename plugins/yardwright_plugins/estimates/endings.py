"""What `final_cost` asks of the plan's end: which orders are dearest to leave, and where wagons had better stand."""

from random import Random
from typing import Final

from yardwright.provisional.moves import Rake
from yardwright_plugins.estimates._memo import per_search
from yardwright_plugins.estimates.probes import SAMPLES, Probes

MOST_PROBES: Final = 8000


class Wish:
    """A wagon costs less at the end if it stands on one of these tracks. `gain` is its share of the saving, by tier."""

    def __init__(self, tracks: list[int], gain: list[float]) -> None:
        self.tracks = tracks
        self.gain = gain


class Endings:
    def __init__(self, probes: Probes) -> None:
        self.probes, self.rakes = probes, probes.outset.rakes
        rules = probes.rules
        self.usual = probes.final_costs(self.rakes, [])
        self.unfilled = [probes.final_costs(self.rakes, [order]) for order in range(len(rules.orders))]
        self.minds_wagons = bool(rules.on_final_cost) and self._minds_wagons()
        self.wishes: dict[int, Wish] = {}
        if self.minds_wagons:
            for track, rake in enumerate(self.rakes):
                # A cost may fall with each wagon that leaves a track, or only once they have all left.
                if rake and not any([self._wish(track, wagon) for wagon in rake]):  # noqa: C419 - each must be asked
                    self._wish(track, rake)

    def _minds_wagons(self) -> bool:
        random, tracks = Random(0), len(self.rakes)
        for sample in range(2 * SAMPLES):
            rakes = [""] * tracks
            used = random.sample(range(tracks), 1 + sample * 7 % tracks)
            for wagon in "".join(self.rakes):
                rakes[random.choice(used)] += wagon
            if self.probes.final_costs(rakes, []) != self.usual:
                return True
        return any(self.usual)

    def _wish(self, track: int, wagons: Rake) -> bool:
        others = [other for other in range(len(self.rakes)) if other != track]
        most = max(MOST_PROBES // len(self.probes.everything), 4)
        costs: dict[int, list[float]] = {}
        for other in others if len(others) <= most else sorted(Random(track).sample(others, most)):
            rakes = self.rakes.copy()
            rakes[track], rakes[other] = rakes[track].replace(wagons, ""), wagons + rakes[other]
            costs[other] = self.probes.final_costs(rakes, [])
        least = min(costs.values(), default=self.usual)
        if least >= self.usual:
            return False
        gain = [max(usual - least[tier], 0.0) for tier, usual in enumerate(self.usual)]
        for wagon in wagons:
            self.wishes[ord(wagon)] = Wish([other for other in costs if costs[other] == least], gain)
        return True


@per_search()
def endings_of(probes: Probes) -> Endings:
    return Endings(probes)
