"""An invented vendor's pack, written from the manual of the first release. Never change it."""

from dataclasses import dataclass, replace
from typing import Annotated

from pydantic import BaseModel, Field

from yardwright import (
    BaseRule,
    Case,
    Choices,
    Count,
    Estimate,
    Flag,
    Form,
    IllegalPlan,
    Imported,
    Importer,
    Name,
    Number,
    Plan,
    Planner,
    Reader,
    Report,
    Row,
    Rule,
    RulesetSection,
    Settings,
    StationHead,
    Strategy,
    Table,
    Time,
    Writer,
    alternatives,
    bind,
    hookimpl,
    one_of,
    plain,
    read_json,
    read_text,
    suggest,
)

INTERFACE = 1


class Barrier(Rule):
    """Keep other wagons between the engine and some loads."""

    name = "barrier"
    example = "{commodities: [acid]}"
    commodities: list[str]
    wagons: Annotated[int, Field(description="How many.", ge=1)] = 1

    def prepare(self, case):
        known = {wagon.commodity for wagon in case.wagons}
        for commodity in set(self.commodities) - known:
            raise ValueError(f"no wagon has {commodity}" + suggest(commodity, known))

    def check_haul(self, wagons):
        for wagon in wagons[: self.wagons]:
            if wagon.loaded and wagon.commodity in self.commodities:
                return f"{wagon.number} is too near the engine"
        return None


class HouseRules(Rule):
    """Answers each of the other questions."""

    name = "house-rules"
    tier = 70
    monotone = True
    earliest: Time = 0
    latest: Time = 600

    def check_selection(self, order, wagon):
        return "it is defective" if wagon.extra.get("defect") or "defective" in wagon.tags else None

    def check_target(self, order, track):
        return "no trains here" if order.leaves and track.function == "parking" else None

    def check_standing(self, track, wagons):
        return "too heavy" if sum(wagon.tonnes for wagon in wagons) > 900 else None

    def check_train(self, order, wagons):
        cargoes = {cargo for block in order.blocks for cargo in alternatives(block.commodity)}
        return "a stray" if order.leaves and {wagon.commodity for wagon in wagons} - cargoes else None

    def check_step(self, step, yard):
        return f"{step.do} on {step.track.name} is too late" if step.finish > self.latest else None

    def cost(self, step, yard):
        return len(yard.held) if step.do == "drop" and step.end == "right" else 0

    def final_cost(self, yard):
        return len(yard.open_orders)

    def hook_cost(self):
        return 1

    def wagon_cost(self, order, wagon):
        return wagon.charge

    def finish_cost(self, order, minute):
        return max(0, minute - self.earliest) if order.urgent else 0


class Habits(Strategy):
    name = "habits"

    def wagons(self, order, wagons, yard):
        return [wagon for wagon in wagons if yard.suits(order, wagon)]

    def groups(self, order, groups, yard):
        return sorted(groups, key=lambda group: (group.ahead, len(group.wagons), group.track.name))

    def parking(self, tracks, minutes, yard):
        return sorted(tracks, key=lambda track: (len(yard.standing(track)), minutes[track]))[:1]


class TwoEach(Estimate):
    name = "two-each"

    def hooks_left(self, yard):
        return 2 * len(yard.open_orders) + bool(yard.held)


class Defect(BaseModel):
    wagon: str


class Defects(RulesetSection):
    name = "defects"
    entry_model = Defect

    def apply(self, case, entries, faults):
        for entry in entries:
            if entry.value.wagon not in [wagon.number for wagon in case.wagons]:
                faults.warn(entry.fault(f"{entry.label} has left", "wagon"))
        broken = {entry.value.wagon for entry in entries}
        wagons = [replace(w, tags=w.tags | {"defective"}) if w.number in broken else w for w in case.wagons]
        return replace(case, wagons=tuple(wagons)), []


class Headline(Writer):
    name = "headline"
    suffixes = (".log",)

    def write(self, plan, planner, lang):
        report = planner.report(plan, lang)
        return f"{plain(report.title)}: {plan.status}\n".encode()


class Radio(Reader):
    name = "radio"

    def read_plan(self, path, case):
        if path.suffix != ".radio":
            return None
        lines = (line.split() for line in read_text(path).splitlines())
        return {"steps": [{"do": do, "track": track, "count": int(count)} for do, count, track in lines]}


class Timetable(Importer):
    name = "timetable"

    def convert(self, paths):
        if paths[0].suffix != ".timetable":
            return None
        rows = "".join(f"{ship},{time},3\n" for ship, time in read_json(paths[0]).items())
        station = "kind: ferry\nname: Quay\nstart: 08:00\nramp: {side: 左}\n"
        return Imported({"station.yaml": station, "sailings.csv": "Vessel,time,wagons\n" + rows}, ["the fares"])


class Ramp(Settings):
    side: Annotated[str, one_of({"left": ("左",), "right": ("右",)})]
    minutes: Number = 5


class Ferry(StationHead):
    ramp: Ramp


class Sailing(Row):
    headings = {"ship": ("Vessel",)}

    ship: Name
    time: Time
    wagons: Count = 0
    open_deck: Flag = False
    ports: Choices = ()


class FerryRule(BaseRule):
    kind = "ferry"

    def check_sailing(self, sailing):
        return None


class Tide(FerryRule):
    """No ship sails after the tide has turned."""

    name = "tide"
    turns: float

    def check_sailing(self, sailing):
        return "the tide has turned" if sailing.time > self.turns else None


@dataclass(frozen=True, kw_only=True, eq=False)
class FerryCase(Case):
    kind = "ferry"
    side: str
    sailings: list


@dataclass(kw_only=True, eq=False)
class FerryPlan(Plan):
    ships: list

    def figures(self):
        return {"ships": len(self.ships)}

    def body(self):
        return {"ships": self.ships}


class FerryPlanner(Planner):
    kind = "ferry"
    searches = ("in-turn",)
    default_ruleset = "none"
    station_model = Ferry
    tables = ("ships",)

    def read(self, files):
        sailings = files.table("sailings", Sailing)
        ferry = files.station(Ferry)
        for sailing in sailings:
            if sailing.time < 0:
                files.faults.add(sailing.fault("time", "it sails before the start"))
        return FerryCase(side=ferry.ramp.side, sailings=sailings, **files.common())

    def plan(self, case, search, budget):
        rules = [bind(rule, case) for rule in case.ruleset.rules]
        ships = [one.ship for one in case.sailings if not any(rule.check_sailing(one) for rule in rules)]
        if not budget.expired():
            budget.tell(1, {"ships": len(ships)})
        return self.replay(case, {"ships": ships})

    def replay(self, case, document):
        for rule in (bind(rule, case) for rule in case.ruleset.rules):
            for sailing in case.sailings:
                if sailing.ship in document["ships"] and (reason := rule.check_sailing(sailing)):
                    raise IllegalPlan(sailing.ship, rule.name, reason)
        status = "feasible" if len(document["ships"]) == len(case.sailings) else "partial"
        return FerryPlan(case=case, status=status, ships=document["ships"])

    def report(self, plan, lang):
        form = Form([("Date", None)], ["Master"], 20, 1)
        table = Table("ships", "Ships", ["Ship"], [[ship] for ship in plan.ships], form=form)
        return Report(plan.case.name, list(plan.figures().items()), [table], main="ships")

    def explain(self, plan, about, swap, budget):
        return Report(plan.case.name, notes=["Each ship sails if the rules allow."])


@hookimpl
def rules():
    return [Barrier, HouseRules, Tide]


@hookimpl
def strategies():
    return [Habits]


@hookimpl
def estimates():
    return [TwoEach]


@hookimpl
def sections():
    return [Defects]


@hookimpl
def writers():
    return [Headline]


@hookimpl
def readers():
    return [Radio]


@hookimpl
def importers():
    return [Timetable]


@hookimpl
def planners():
    return [FerryPlanner]
