"""From the lists of a whole shift to its steps.

A crew writes its hooks. When trains come in, what the racks do, and how the engines take turns is worked out here.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from yardwright import Fault, IllegalPlan, InputError, say
from yardwright.provisional.files import said_place
from yardwright.provisional.moves import (
    ListedPlan,
    ListedStep,
    Rake,
    Shunting,
    State,
    assigned_in,
    assignments,
    complete_what_is_formed,
    step_json,
    usual_end,
    with_assigned,
    work_through,
)
from yardwright_plugins.yard.lists.assigning import assigned_for
from yardwright_plugins.yard.lists.remarks import Said

WRITTEN = "written"
"""The key under which a list's JSON has its `Entry`s, in place of `steps`."""
MOST_TRIES = 3000


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One step as it is written. A `count` of `None` is all the wagons."""

    place: Fault
    do: str
    track: str
    said: Said
    engine: str = ""
    count: int | None = None
    end: str = ""
    service: str = ""
    completes: Sequence[str] = ()


class Progress(NamedTuple):
    """`waiting` has what is left of each list, and `guesses` all that was taken for granted on the way."""

    state: State
    waiting: tuple[tuple[Entry, ...], ...]
    guesses: tuple[str, ...] = ()


def as_plan(shunting: Shunting, end: State) -> dict[str, Any]:
    """The JSON of the steps that led to this yard."""
    wagons = shunting.case.wagons
    return {
        "assigned": [{"wagon": wagons[w].number, "order": o, "row": row} for w, (o, row) in assigned_in(end).items()],
        "steps": [step_json(shunting.step(state)) for state in end.history()[1:]],
    }


def work_out(shunting: Shunting, state: State, document: Mapping[str, Any], *, whole: bool) -> Progress:
    """The yard after the lists. If they are the `whole` plan, the trains that they never touch come in too."""
    entries: list[Entry] = document[WRITTEN]
    named = {wagon: row for entry in entries for wagon, row in entry.said.assigned.items()}
    listed = ListedPlan.model_validate(
        {"steps": [], "assigned": [{"wagon": wagon, "order": o, "row": row} for wagon, (o, row) in named.items()]}
    )
    state = with_assigned(state, assignments(shunting, listed.assigned))
    return _Working(shunting, entries, whole).run(state)


class _Working:
    """Lists that stand `apart`, one for each engine, are merged. Otherwise the steps are made as they are written."""

    def __init__(self, shunting: Shunting, entries: Sequence[Entry], whole: bool) -> None:
        self.shunting, self.layout, self.whole = shunting, shunting.layout, whole
        runs = [tuple(run) for _, run in groupby(entries, lambda entry: entry.engine)]
        engines = [run[0].engine for run in runs]
        self.apart = len(set(engines)) == len(engines) > 1 and all(engines)
        self.lists = tuple(runs) if self.apart else (tuple(entries),)
        services = shunting.case.station.services
        self.told = {entry.track for entry in entries if entry.service and not services[entry.service].coupled}
        self.assigns = any(entry.said.assigned for entry in entries)
        if self.assigns and self.told:  # Such a list is one of ours, and leaves out nothing.
            self.told = set(self.layout.track_number)
        self.receptions = {entry.said.train: entry.track for entry in entries if entry.do == "arrive"}

    def run(self, state: State) -> Progress:
        """The engine that can set off first goes first, unless that leads to a deadlock or leaves work undone."""
        stack, seen = [self._settled(Progress(state, self.lists))], set[object]()
        ends: list[Progress] = []
        stuck: list[tuple[int, IllegalPlan]] = []
        while stack and len(seen) < MOST_TRIES:
            now = stack.pop()
            left = tuple(map(len, now.waiting))
            if (key := (left, *now.state.rakes, *now.state.strings())) in seen:
                continue
            seen.add(key)
            if not any(left):
                ends.append(self._ended(now))
                if not self.whole or not self._undone(ends[-1]):
                    break
            turns = []
            for number in (number for number, size in enumerate(left) if size):
                try:
                    turns.append(self._next(now, number))
                except IllegalPlan as breach:
                    stuck.append((sum(left), breach))
            stack += [after for _, after in sorted(turns, key=lambda turn: turn[0])][::-1]
        if ends:
            return min(ends, key=self._undone)
        if not stuck:
            raise InputError(Fault("", "", say("no order was found in which the engines can work these lists")))
        # A rule's refusal, or a hook that cannot be, tells more than the wait that it causes.
        raise min(stuck, key=lambda pair: (pair[0], isinstance(pair[1], _Waiting)))[1]

    def _undone(self, end: Progress) -> int:
        return len(end.state.ledger.open) + len(self.shunting.unplaced(end.state))

    def _next(self, now: Progress, number: int) -> tuple[float, Progress]:
        """When the next step of one list starts, and how things stand after it."""
        entry, *rest = now.waiting[number]
        waiting = (*now.waiting[:number], tuple(rest), *now.waiting[number + 1 :])
        try:
            self._check_turn(now.state, entry)
            after = self._make(now._replace(waiting=waiting), entry, rest)
            start, state = after.state.start, after.state
            for order in () if self.apart else entry.completes:
                state = self._step(state, do="complete", order=order)
            return start, self._settled(after._replace(state=state), number)
        except IllegalPlan as breach:
            place = ", ".join(
                filter(None, (breach.place, entry.place.file * self.apart, said_place(entry.place.place)))
            )
            raise type(breach)(place, breach.rule, breach.reason) from None

    def _check_turn(self, state: State, entry: Entry) -> None:
        if entry.said.after:
            made = Counter(self.layout.engines[past.engine].name for past in state.history() if past.route)
            for engine, hook in entry.said.after:
                if made[engine] < hook:
                    cause = say("it waits for {} hook {}, which cannot come before it", engine, hook)
                    raise _Waiting(f"{entry.engine} {say('hook {}', made[entry.engine] + 1)}".strip(), "", cause)

    def _make(self, now: Progress, entry: Entry, rest: Sequence[Entry]) -> Progress:
        if entry.do == "run":
            return now._replace(state=self._step(now.state, do="run", track=entry.track, engine=entry.engine or None))
        track, engines = self.layout.track_number[entry.track], [engine.name for engine in self.layout.engines]
        if entry.do == "arrive":
            return self._written_arrival(now, entry, rest)
        if entry.do == "pick" and not now.state.rakes[track]:
            now = self._arrival(now, entry.track)
        state = now.state.for_engine(engines.index(entry.engine)) if entry.engine in engines else now.state
        service = self.shunting.case.station.services.get(entry.service)
        held = service.coupled if service else entry.do == "drop"
        at_hand = state.string if held else state.rakes[track]
        count = len(at_hand) if entry.count is None else entry.count
        if service:
            named = list(dict.fromkeys([*entry.said.wagons, *entry.said.assigned]))
            at_hand = at_hand[-(service.at_once or 0) :] if held else at_hand
            at_hand = "".join(w for w in at_hand if not named or self._number(w) in named)
        else:
            side = entry.end or usual_end(state, track).name
            from_head = side == self.layout.sidings[track].track.head
            at_hand = at_hand[:count] if from_head and not held else at_hand[-count:]
        guess = not self.assigns and (bool(service) or (held and entry.track not in self.told))
        rows, guesses = assigned_for(self.shunting, state, at_hand, entry.track, entry.said.order, entry.place, guess)
        state, step = with_assigned(now.state, rows), dict[str, Any](do=entry.do, track=entry.track, count=count)
        if service:
            forms = [
                self.layout.forms.assigned.get((ord(w), rows.get(self.layout.base[ord(w)], ("", 0))), ord(w))
                for w in at_hand
            ]
            due = [self._number(chr(form)) for form in forms if service.name in self.layout.forms.served[form]]
            wagons = named or due[: entry.count or service.at_once] or [*map(self._number, at_hand)][:1]
            step |= {"service": service.name, "wagons": wagons}
        state = self._step(state, **step, engine=entry.engine or None, end=entry.end or None)
        return Progress(state, now.waiting, (*now.guesses, *guesses))

    def _number(self, wagon: Rake) -> str:
        return self.shunting.rules.wagons[ord(wagon)].number

    def _step(self, state: State, **step: Any) -> State:
        return work_through(self.shunting, state, [ListedStep.model_validate(step)])

    def _outside(self, state: State) -> Iterator[tuple[str, Sequence[str]]]:
        """Each train that is still to come, with the tracks that it may take."""
        for arrival in (self.layout.arrivals[train] for train in state.outside()):
            yield (
                arrival.train,
                [self.receptions[arrival.train]] if arrival.train in self.receptions else arrival.tracks,
            )

    def _written_arrival(self, now: Progress, entry: Entry, rest: Sequence[Entry]) -> Progress:
        """Every crew's list shows a train. It counts in that of a crew which goes on to work its track."""
        if self.apart:
            is_in = entry.said.train not in dict(self._outside(now.state))
            if is_in or not any(later.track == entry.track and later.do != "arrive" for later in rest):
                return now
        return now._replace(state=self._step(now.state, do="arrive", track=entry.track, train=entry.said.train))

    def _arrival(self, now: Progress, track: str) -> Progress:
        """The next train for this track comes in. An arrival has the same time wherever it stands in the list."""
        for train, tracks in self._outside(now.state):
            if track in tracks:
                guess = [say("train {} is taken to arrive on {}", train, track)] * (len(tracks) > 1)
                state = self._step(now.state, do="arrive", track=track, train=train)
                return Progress(state, now.waiting, (*now.guesses, *guess))
        return now

    def _settled(self, now: Progress, last: int = 0) -> Progress:
        """The racks serve what stands there unless more is to come, and trains that are formed leave."""
        ahead = [entry for entries in (now.waiting[last], *now.waiting) for entry in entries if entry.do != "arrive"]
        state, visits = now.state, {entry.track: entry.do for entry in ahead[::-1]}
        for track, siding in enumerate(self.layout.sidings):
            if siding.name not in self.told and visits.get(siding.name) != "drop":
                state = self._served(state, track)
        later = [ListedStep.model_construct(do=entry.do, track=entry.track) for entry in ahead]
        if not self.apart:
            named = (order for entry in now.waiting[0] for order in entry.completes)
            later += [ListedStep(do="complete", order=order) for order in named]
        return now._replace(state=complete_what_is_formed(self.shunting, state, later))

    def _served(self, state: State, track: int) -> State:
        name, served = self.layout.sidings[track].name, self.layout.forms.served
        for service in self.layout.services:
            if name in service.tracks and not service.coupled:
                due = [self._number(wagon) for wagon in state.rakes[track] if service.name in served[ord(wagon)]]
                if due:
                    wagons = due[: service.at_once]
                    return self._served(
                        self._step(state, do="service", track=name, service=service.name, wagons=wagons), track
                    )
        return state

    def _ended(self, now: Progress) -> Progress:
        if not self.whole:
            return now
        for _ in now.state.outside():
            for track in (track for _, tracks in self._outside(now.state) for track in tracks):
                with suppress(IllegalPlan):
                    now = self._settled(self._arrival(now, track))
                    break
        return now._replace(state=complete_what_is_formed(self.shunting, now.state, None))


class _Waiting(IllegalPlan):
    """A hook whose turn has not come."""
