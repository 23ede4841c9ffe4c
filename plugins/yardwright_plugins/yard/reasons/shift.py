"""Why a service is left undone, or a train outside. As in reasons.py, "cannot" is said only of what is certain."""

from contextlib import suppress
from math import inf

from yardwright import PluginError, Service, Step, say
from yardwright.provisional.host import Refusal, first_refusal
from yardwright.provisional.moves import Block, Rake, Shunting, State, required
from yardwright_plugins.yard.reasons.shortages import amount, as_they_began, some, suited, wanted


def in_reach(shunting: Shunting, state: State, track: int) -> bool:
    """Whether any line leads there from an engine that is at work, past all that will never be cleared."""
    sidings, routes = shunting.layout.sidings, shunting.routes
    for_good = (
        n for n, one in enumerate(sidings) if one.name in shunting.case.out_of_use or pinned_on(shunting, state, n)
    )
    blocked = sum(sidings[n].bit for n in for_good)
    engines = [state.for_engine(engine).at for engine in shunting.engines]
    return any(routes.minutes(at, end.place, blocked) < inf for at in engines for end in sidings[track].ends)


def pinned_on(shunting: Shunting, state: State, track: int) -> list[str]:
    """The numbers of the wagons there that may not move."""
    return [shunting.rules.wagons[ord(w)].number for w in state.rakes[track] if w in shunting.pinned]


def shut_in_by(shunting: Shunting, state: State, wagon: Rake, track: int) -> str:
    """The number of a wagon that may not move, if one stands between this wagon and each end of its track."""
    rules = shunting.rules
    nearer, _, farther = as_they_began(state.rakes[track], rules).partition(as_they_began(wagon, rules))
    sides = [nearer[::-1] if end.is_head else farther for end in shunting.layout.sidings[track].ends]
    pinned = [next((w for w in side if w in shunting.pinned), "") for side in sides]
    return rules.wagons[ord(pinned[0])].number if all(pinned) else ""


def refusal_to_serve(state: State, wagon: int, block: Block) -> Refusal | None:
    """What a rule says against every way in which services could make this wagon suit the row."""
    forms, refusal = state.layout.forms, None
    ways = [form for (base, row), form in forms.assigned.items() if base == wagon and forms.rows[row] is block.row]
    for form in ways:
        if block.suited[form]:
            return None
        for name, after in forms.served[form].items():
            service = state.rules.case.station.services[name]
            objections = [_objection(state, service, track, form, after) for track in service.tracks]
            if all(objections):
                refusal = objections[0]
            elif after not in ways:
                ways.append(after)
    return refusal


def _objection(state: State, service: Service, name: str, form: int, after: int) -> Refusal | None:
    rules, track = state.rules, state.layout.track_number[name]
    step = Step("service", rules.tracks[track], (rules.wagons[form],), state.minutes())
    step.service, step.served = service, (rules.wagons[after],)
    if service.coupled:
        step.end, alone = rules.tracks[track].head, rules.haul(chr(after))
    else:
        brought = rules.wagons[form].track != name and rules.standing(track, chr(form))
        alone = brought or (rules.standing(track, chr(after)) if service.effect else None)
    with suppress(PluginError):  # The step is only imagined, and lacks a route that a rule may count on.
        return first_refusal(rules.on_step, (step, state)) or alone
    return alone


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
            refusals = {wagon: refusal_to_serve(self.end, self.layout.base[ord(wagon)], block) for wagon in left}
            have = "".join(wagon for wagon in left if not refusals[wagon])
            if not block.enough(have) and (refusal := next(filter(None, refusals.values()), None)):
                phrase = "{}; it needs {}, and of the wagons that are left, the rules would now let {} be served ({})"
                return say(phrase, self.not_found, wanted(block), amount(block, have), str(refusal))
        return None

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
        elif track not in services[name].tracks and (pin := shut_in_by(self.shunting, self.end, wagon, here)):
            why = say("it is behind wagon {}, which may not move", pin)
        if why:
            return say("it cannot get `{}`: {}", name, why)
        return say("it still needs `{}`; {}", name, not_found)

    def _nowhere(self, service: Service) -> str | None:
        tracks = [self.layout.track_number[name] for name in service.tracks if name not in self.case.out_of_use]
        if not tracks:
            return say("every track for `{}` is out of use: {}", service.name, some(service.tracks))
        pins = [pinned_on(self.shunting, self.start, track) for track in tracks]
        if all(pins) and (
            service.coupled or all(len(on) >= self.layout.room(t) for on, t in zip(pins, tracks, strict=True))
        ):
            return say("every track for `{}` is taken by wagons that may not move: {}", service.name, some(pins[0]))
        if not any(self.start.rakes[track] or in_reach(self.shunting, self.start, track) for track in tracks):
            return say("no engine can reach a track for `{}`: {}", service.name, some(service.tracks))
        return None

    def stuck_outside(self, wagon: Rake) -> str:
        """The wagon's train, if it has not come and none of its tracks can ever take it."""
        for train, rake in self.start.outside().items():
            arrival = self.layout.arrivals[train]
            if wagon in as_they_began(rake, self.rules) and self._is_shut_out(train):
                return arrival.train
        return ""

    def _is_shut_out(self, train: int) -> bool:
        return all(
            self.layout.sidings[track].name in self.case.out_of_use or pinned_on(self.shunting, self.start, track)
            for track in self.layout.receptions[train]
        )

    def of_train(self, wagon: Rake) -> str:
        train = next(train for train, rake in self.end.outside().items() if wagon in rake)
        arrival = self.layout.arrivals[train]
        if self.case.out_of_use.issuperset(arrival.tracks):
            return say(
                "its train {} cannot arrive, as its tracks are out of use: {}", arrival.train, some(arrival.tracks)
            )
        if self._is_shut_out(train):
            pins = [
                pin for track in self.layout.receptions[train] for pin in pinned_on(self.shunting, self.start, track)
            ]
            return say(
                "its train {} cannot arrive, as wagons on its tracks may not move: {}", arrival.train, some(pins)
            )
        if full := [name for name in arrival.tracks if self.end.standing(name)]:
            return say("its train {} stays outside, with wagons on {}; {}", arrival.train, some(full), self.not_found)
        return say("its train {} stays outside; {}", arrival.train, self.not_found)
