"""JMRI's export of its car roster, which lists every car of a model railroad, wherever it is."""

from collections.abc import Mapping
from dataclasses import replace

from yardwright import CaseFiles, Faults, Row, Ruleset, Wagons, say
from yardwright.provisional.files import Record, fold, listed, origin_of, quoted, sound_head
from yardwright_plugins.rules.coupled_sets import CoupledSets

FOOT = 0.3048
COUPLERS = 4 * FOOT
"""JMRI's lengths are those of the bodies, and it adds this much to each."""
SHORTEST_FEET = 30
"""A roster with no car as long as this may be in metres."""
NOTES = ("Location", "Kernel", "Miscellaneous", "Extensions", "Destination Track")
_BRITISH = {"Road": "Railway", "Color": "Colour"}
Headings = Mapping[str, str | tuple[str, float]]
PLACES: Headings = {
    "Number": "number",
    "Road": "reporting_mark",
    "Location": "extra",
    "Track": "track",
}
HEADINGS: Headings = {
    **PLACES,
    "Type": "type",
    "Length": ("length", FOOT),
    "Weight": "extra",
    "Color": "extra",
    "Load": "load_name",
}


class Kernels(CoupledSets):
    """Never uncouple the cars of one of JMRI's kernels from each other."""

    @property
    def label(self) -> str:
        return "kernels"


def dialects(headings: Headings) -> dict[str, Headings]:
    return {"JMRI": headings, "JMRI-GB": {_BRITISH.get(heading, heading): ours for heading, ours in headings.items()}}


class Export:
    """Sifts the records of a wagon list. It leaves those of any other kind of list as they are."""

    def __init__(self, files: CaseFiles) -> None:
        self._tracks, self._station = files.tracks, fold(sound_head(files.document).name)
        self._unit_given = "length" in map(fold, sound_head(files.document).columns.get("wagons", ()))
        self._declared = "wagons" in sound_head(files.document).dialects
        self.found = False
        """Whether the wagon list is an export."""
        self._kernels = False

    def cars_placed(self, records: list[Record], faults: Faults) -> list[Record]:
        """The cars that stand in this station. JMRI knows a track by its location and its name together."""
        if not _is_export(records):
            return records
        placed = []
        for car in records:
            if "track" in car.cells:
                placed.append(car)
            else:
                faults.warn(car.origin.fault("track", say("{} is off the layout, so it is left out", _name(car))))
        ours = self._our_locations(placed, faults)
        for car in placed:
            if _location(car) not in ours:
                cause = say("the cars at {} are not in this station, so they are left out", quoted(_location(car)))
                faults.warn(car.origin.fault("Location", cause))
        return [car for car in placed if _location(car) in ours]

    def cars_here(self, records: list[Record], faults: Faults) -> list[Record]:
        """The same, each with a `to` if JMRI's other columns give it one."""
        cars = self.cars_placed(records, faults)
        if not (_is_export(cars) or (self._declared and all("track" in car.cells for car in cars))):
            return cars
        self.found, self._kernels = True, _has_kernels(cars)
        for car in cars:
            self._read_destination(car, faults)
            if "hazardous" in fold(car.extra.get("Extensions", "")):
                car.extra["Hazardous"] = "yes"
        if len({car.cells["track"] for car in cars}) < len(cars) and not any("position" in car.cells for car in cars):
            cause = say(
                "JMRI does not say in what order cars stand, so the rows' order is taken; add a `position` column"
            )
            faults.warn(cars[0].origin.fault("", cause))
        return cars

    def with_couplers(self, wagons: Wagons, rows: Mapping[str, Row], faults: Faults) -> Wagons:
        """The cars at the lengths that they take on a track."""
        lengths = {number: length for number, row in rows.items() if (length := getattr(row, "length", 0))}
        if not self.found or not lengths:
            return wagons
        longest = max(lengths, key=lambda number: lengths[number])
        in_feet = origin_of(rows[longest]).factors.get("length") == FOOT
        if in_feet and not self._unit_given and lengths[longest] < SHORTEST_FEET * FOOT - 0.001:
            cause = say(
                "the lengths are read as feet, but look like metres. If they are, add to station.yaml: {}; if not, {}",
                "`columns: {wagons: {Length: length}}`",
                f"`columns: {{wagons: {{Length: {{column: length, times: {FOOT}}}}}}}`",
            )
            faults.warn(rows[longest].fault("length", cause))
        return tuple(replace(w, length=round(w.length + COUPLERS, 6)) if w.number in lengths else w for w in wagons)

    def with_kernels(self, ruleset: Ruleset) -> Ruleset:
        """The cars of a kernel stay coupled, whether or not the ruleset says so."""
        sets = [fold(getattr(rule, "column", "") or "") for rule in ruleset.rules if rule.name == "coupled-sets"]
        if not self._kernels or "kernel" in sets:
            return ruleset
        return replace(ruleset, rules=(*ruleset.rules, Kernels(column="Kernel")))

    def _our_locations(self, cars: list[Record], faults: Faults) -> list[str]:
        """The location that the station is named after, or else those at which it has tracks."""
        locations = list(dict.fromkeys(map(_location, cars)))
        named = [name for name in locations if fold(name) == self._station]
        named = named or [name for name in locations if name and fold(name) in self._station]
        if len(locations) < 2 or named:
            return named or locations
        ours = [
            name
            for name in locations
            if any(_location(c) == name and self._tracks.find(c.cells["track"]) for c in cars)
        ]
        if len(ours) > 1:
            places = {(_location(car), car.cells["track"]) for car in cars if _location(car) in ours}
            cause = say(
                "the list covers {}; if this station is only one of them, give it that `name`", listed(ours, "and")
            )
            shared = len({track for _, track in places}) < len(places)
            (faults.add if shared else faults.warn)(cars[0].origin.fault("Location", cause))
        return ours or locations

    def _read_destination(self, car: Record, faults: Faults) -> None:
        remark, track = fold(car.extra.get("Miscellaneous", "")), car.extra.get("Destination Track", "")
        if "locationunknown" in remark:
            cause = say("the location of {} is marked as unknown; it is taken to stand where it is listed", _name(car))
            faults.warn(car.origin.fault("Miscellaneous", cause))
        if "outofservice" in remark and self._tracks.find(car.cells["track"]):
            car.cells.setdefault("to", car.cells["track"])
            cause = say("{} is out of service, so it does not leave, and ends where it stands", _name(car))
            faults.warn(car.origin.fault("Miscellaneous", cause))
        elif track and car.cells.get("bound_for") == _location(car):
            car.cells.setdefault("to", track)


def _is_export(records: list[Record]) -> bool:
    return bool(records) and "reporting_mark" in records[0].origin.headings and "Location" in records[0].extra


def _has_kernels(cars: list[Record]) -> bool:
    names = [name for car in cars if (name := car.extra.get("Kernel"))]
    return len(set(names)) < len(names)


def _location(car: Record) -> str:
    return str(car.extra.get("Location", ""))


def _name(car: Record) -> str:
    return quoted(f"{car.cells.get('reporting_mark', '')} {car.cells.get('number', '')}".strip())
