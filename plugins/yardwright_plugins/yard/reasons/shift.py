"""Why a service is left undone, or a train outside. As in reasons.py, "cannot" is said only of what is certain."""

from math import inf

from yardwright import Service, Step, say
from yardwright.provisional.host import first_refusal
from yardwright.provisional.moves import Block, Rake, Shunting, State, required
from yardwright_plugins.yard.reasons.shortages import amount, as_they_began, some, suited, wanted


def in_reach(shunting: Shunting, state: State, track: int) -> bool:
    """Whether any line leads there from an engine that is at work."""
    layout = shunting.layout
    distances = [layout.routes.distances(state.for_engine(engine).at) for engine in shunting.engines]
    return any(there[end.place] < inf for there in distances for end in layout.sidings[track].ends)


class ShiftReasons:
    def __init__(self, shunting: Shunting, start: State, end: State, not_found: str) -> None:
        self.shunting, self.case, self.layout, self.rules = shunting, shunting.case, shunting.layout, shunting.rules
        self.start, self.end, self.not_found = start, end, not_found

    def of_row(self, block: Block) -> str | None:
        """If too few wagons can get a service that the row needs, because no track for it can be used."""
        forms = self.layout.forms
        for name in required(block.row.services):
            if why := self._nowhere(self.case.station.services[name]):
                there = self.rules.wagons_in("".join([*self.start.rakes, *self.start.strings()]))
                past_it = {w.number for w in there if w.assigned_to and name not in required(w.services)}
                have = "".join(w for w in suited(block, self.rules) if forms.wagons[ord(w)].number in past_it)
                if not block.enough(have):
                    return why
        return None

    def of_order(self, order: int) -> str | None:
        """If the rules would not let enough of the wagons that are left be loaded, as they are or after a service."""
        gone = [state.before.rakes[state.track] for state in self.end.history() if state.order >= 0 and state.before]
        taken = as_they_began("".join(gone), self.rules)
        for block in (block for block in self.rules.blocks(order) if block.row.services):
            left = [w for w in suited(block, self.rules) if as_they_began(w, self.rules) not in taken]
            refusals = {wagon: self._refused(self.layout.base[ord(wagon)], block) for wagon in left}
            have = "".join(wagon for wagon in left if not refusals[wagon])
            if not block.enough(have) and (refusal := next(filter(None, refusals.values()), "")):
                phrase = "{}; it needs {}, and of the wagons that are left, the rules would now let {} be served ({})"
                return say(phrase, self.not_found, wanted(block), amount(block, have), refusal)
        return None

    def _refused(self, wagon: int, block: Block) -> str:
        """What a rule says against every way in which standing services could make this wagon suit the row."""
        forms, refusal = self.layout.forms, ""
        ways = [form for (base, row), form in forms.assigned.items() if base == wagon and forms.rows[row] is block.row]
        for form in ways:
            if block.suited[form]:
                return ""
            for name, after in forms.served[form].items():
                if why := self._objection(self.case.station.services[name], form, after):
                    refusal = why
                elif after not in ways:
                    ways.append(after)
        return refusal

    def _objection(self, service: Service, form: int, after: int) -> str:
        refusals = []
        for track in service.tracks if service.effect and not service.coupled else ():
            step = Step("service", self.case.station.track_named[track], (self.rules.wagons[form],), self.end.minutes())
            step.service, step.served = service, (self.rules.wagons[after],)
            refusals.append(first_refusal(self.rules.on_step, (step, self.end)))
        return str(refusals[0]) if refusals and all(refusals) else ""

    def of_own_service(self, wagon: Rake, here: int, not_found: str) -> str:
        forms, services = self.layout.forms, self.case.station.services
        name, track = forms.own_services(ord(wagon))[0], self.layout.sidings[here].name
        reached = [ord(wagon)]
        for form in reached:
            reached += [after for after in forms.served[form].values() if after not in reached]
        if why := self._nowhere(services[name]):
            return why
        if all(name not in forms.served[form] for form in reached):
            why = say("it is loaded" if forms.wagons[ord(wagon)].loaded else "it is empty")
        elif track in self.case.out_of_use:
            why = say("{}, where it stands, is {}", track, say("out of use"))
        elif wagon in self.shunting.pinned and track not in services[name].tracks:
            why = say("it may not move")
        if why:
            return say("it cannot get `{}`: {}", name, why)
        return say("it still needs `{}`; {}", name, not_found)

    def _nowhere(self, service: Service) -> str | None:
        tracks = [self.layout.track_number[name] for name in service.tracks if name not in self.case.out_of_use]
        if not tracks:
            return say("every track for `{}` is out of use: {}", service.name, some(service.tracks))
        if not any(self.start.rakes[track] or in_reach(self.shunting, self.start, track) for track in tracks):
            return say("no engine can reach a track for `{}`: {}", service.name, some(service.tracks))
        return None

    def stuck_outside(self, wagon: Rake) -> str:
        """The wagon's train, if it has not come and all its tracks are out of use."""
        for train, rake in self.start.outside().items():
            arrival = self.layout.arrivals[train]
            if wagon in as_they_began(rake, self.rules) and self.case.out_of_use.issuperset(arrival.tracks):
                return arrival.train
        return ""

    def of_train(self, wagon: Rake) -> str:
        train = next(train for train, rake in self.end.outside().items() if wagon in rake)
        arrival = self.layout.arrivals[train]
        if self.case.out_of_use.issuperset(arrival.tracks):
            return say(
                "its train {} cannot arrive, as its tracks are out of use: {}", arrival.train, some(arrival.tracks)
            )
        if full := [name for name in arrival.tracks if self.end.standing(name)]:
            return say("its train {} stays outside, with wagons on {}; {}", arrival.train, some(full), self.not_found)
        return say("its train {} stays outside; {}", arrival.train, self.not_found)
