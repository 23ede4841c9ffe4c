"""Why a wagon was not chosen or a track not used: the rule that refuses it or, if none does, what is against it."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import inf
from typing import NamedTuple

from yardwright import Cell, Step, Table, YardPlan, plain, say, speaker
from yardwright.provisional.files import counted, current_language
from yardwright.provisional.host import Refusal
from yardwright.provisional.moves import NO_ORDER, Shunting, State, hook_or_why, replay, usual_end
from yardwright_plugins.yard.hooks import hooks_of
from yardwright_plugins.yard.reasons.shift import in_reach, refusal_to_serve, shut_in_by
from yardwright_plugins.yard.reasons.shortages import as_they_began

Answer = tuple[str, list[Table]]
"""What became of the thing in the plan, and the tables that say why."""


class Verdict(NamedTuple):
    word: str
    rule: str = ""
    why: str = ""


CHOSEN, ALLOWED, TAKEN, BARRED, REFUSED, NO_MATCH = WORDS = (
    "chosen",
    "allowed",
    "taken",
    "barred",
    "refused",
    "no match",
)


def _against(refusal: Refusal, otherwise: str = BARRED) -> Verdict:
    return Verdict(REFUSED if refusal.rule else otherwise, refusal.rule, refusal.reason)


class Choices:
    def __init__(self, plan: YardPlan) -> None:
        self.plan, self.case = plan, plan.case
        self.shunting = Shunting(plan.case)
        self.rules, self.layout = self.shunting.rules, self.shunting.layout
        states = replay(
            self.shunting, {key: value for key, value in plan.body().items() if key in ("steps", "assigned")}
        ).history()
        self.start, self.end = states[len(plan.case.done)], states[-1]
        self.steps = list(pairwise(states))
        self.filled = {after.order: after for _, after in self.steps if after.order != NO_ORDER}
        self.used_by = {w: a.order for b, a in self.steps if a.order != NO_ORDER for w in self._plain(b.rakes[a.track])}
        self.hooks = dict(zip(states[1:], map({h.step: h.name for h in hooks_of(plan)}.get, plan.steps), strict=True))

    def of_order(self, name: str) -> Answer:
        order = [order.name for order in self.case.orders].index(name)
        wagons = [(wagon.number, self._wagon_for(order, chr(n))) for n, wagon in enumerate(self.case.wagons)]
        others = sum(verdict.word == NO_MATCH for _, verdict in wagons)
        fitting = [pair for pair in wagons if pair[1].word != NO_MATCH]
        fitting += [(counted(others, "other"), Verdict(NO_MATCH, "", say("not what it asks for")))] * (others > 0)
        tracks = [(siding.name, self._track_for(order, n)) for n, siding in enumerate(self.layout.sidings)]
        fate = say("unfilled: {}", self.plan.unfilled.get(name))
        if done := self.filled.get(order):
            fate = say("filled on {} at {}", self._name(done.track), self.case.clock(done.now))
            fate += say(", after hook {}", done.hooks) * (self.shunting.fleet == 1)
        return fate, [
            _table(f"{name}-wagons", say("Wagons for {}", name), "Wagons", fitting),
            _table(f"{name}-tracks", say("Tracks for {}", name), "Tracks", tracks),
        ]

    def of_wagon(self, number: str) -> Answer:
        wagon = chr([wagon.number for wagon in self.case.wagons].index(number))
        orders = [(order.name, self._wagon_for(n, wagon)) for n, order in enumerate(self.case.orders)]
        standing = ((siding.name, self.rules.standing(n, wagon)) for n, siding in enumerate(self.layout.sidings))
        refused = [(name, _against(refusal)) for name, refusal in standing if refusal]
        return self._journey(wagon), [
            _table(f"{number}-orders", say("Orders for wagon {}", number), "Orders", orders),
            _table(f"{number}-tracks", say("Where wagon {} may not stand", number), "Tracks", refused),
        ]

    def of_track(self, name: str) -> Answer:
        track = self.layout.track_number[name]
        orders = [(order.name, self._track_for(n, track)) for n, order in enumerate(self.case.orders)]
        drops = [
            (self.hooks[a] or "", self._drop_on(track, b, a))
            for b, a in self.steps[len(self.case.done) :]
            if a.count < 0
        ]
        hooks = [hook for after, hook in self.hooks.items() if hook and after.track == track]
        fate = say("worked at {}", _hooks(hooks)) if hooks else say("not worked")
        served = [step for step in self.plan.steps if step.service and step.track.name == name and not step.is_hook]
        fate += "".join(say("; ") + self._service(step) for step in served)
        return fate + (say("; out of use") if name in self.case.out_of_use else ""), [
            _table(f"{name}-orders", say("Orders on {}", name), "Orders", orders),
            _table(f"{name}-drops", say("Each drop, had it been made on {}", name), "Hooks", drops),
        ]

    def of_unplaced(self) -> Table:
        alike: dict[str, list[str]] = {}
        for number, reason in self.plan.unplaced.items():
            alike.setdefault(reason, []).append(number)
        rows = [[", ".join(numbers), reason] for reason, numbers in alike.items()]
        return Table("unplaced", say("Wagons that are unplaced"), _headings("Wagons", "Why"), rows)

    def _name(self, track: int) -> str:
        return self.layout.sidings[track].name

    def _plain(self, rake: str) -> str:
        return as_they_began(rake, self.rules)

    def _track_of(self, wagon: str, state: State) -> int | None:
        return next((track for track, rake in enumerate(state.rakes) if wagon in self._plain(rake)), None)

    def _service(self, step: Step) -> str:
        assert step.service
        return say("{} on {} until {}", step.service.name, step.track.name, self.case.clock(step.finish))

    def _journey(self, wagon: str) -> str:
        described = self.case.wagons[ord(wagon)]
        steps = [step for step in self.plan.steps if described.number in (other.number for other in step.wagons)]
        hooks = [hook.name for hook in hooks_of(self.plan) if hook.step in steps]
        last = steps[-1].track.name if steps else described.track
        told = say("from {} to {} by {}", described.track, last, _hooks(hooks)) if hooks else say("stays on {}", last)
        if served := [self._service(step) for step in steps if step.service]:
            told += f" ({', '.join(served)})"
        if wagon in self.used_by:
            told += say(", for {}", self.case.orders[self.used_by[wagon]].name)
        reason = self.plan.unplaced.get(described.number)
        return say("{}; unplaced: {}", told, reason) if reason else told

    def _wagon_for(self, order: int, wagon: str) -> Verdict:
        asked, described = self.case.orders[order], self.case.wagons[ord(wagon)]
        if self.used_by.get(wagon) == order:
            return Verdict(CHOSEN, "", say("from {}", described.track))
        forms = [form for form, base in zip(self.rules.wagons, self.layout.base, strict=True) if base == ord(wagon)]
        refusals = [self.rules.selection(row, form) for form in forms for row in asked.blocks]
        if all(refusals):
            return _against(max(filter(None, refusals), key=lambda refusal: bool(refusal.rule)), NO_MATCH)
        if wagon in self.used_by:
            return Verdict(TAKEN, "", say("went to {}", self.case.orders[self.used_by[wagon]].name))
        if refusal := self._unservable(order, wagon):
            return _against(refusal)
        if order in self.filled and self.filled[order] in self.start.history():
            return Verdict(ALLOWED, "", say("the order was filled by the hooks that are done"))
        if wagon in self._plain("".join(self.start.strings())):
            return Verdict(ALLOWED, "", say("held by the engine"))
        if (track := self._track_of(wagon, self.start)) is None:
            return Verdict(ALLOWED, "", say("comes with {}", described.track))
        if len(forms) > 1:  # What the rules say of it depends on the services that it gets.
            return self._stuck(wagon, track) or Verdict(ALLOWED, "", say("on {}", self._name(track)))
        return self._stuck(wagon, track) or self._unwelcome(order, wagon) or self._dearer(order, wagon, track)

    def _unservable(self, order: int, wagon: str) -> Refusal | None:
        """What keeps the wagon from the services of every row that it could otherwise fill."""
        forms = [form for form, base in enumerate(self.layout.base) if base == ord(wagon)]
        blocks = [block for block in self.rules.blocks(order) if any(block.suited[form] for form in forms)]
        refusals = [refusal_to_serve(self.start, ord(wagon), block) for block in blocks]
        return refusals[0] if refusals and all(refusals) else None

    def _stuck(self, wagon: str, track: int) -> Verdict | None:
        if wagon in self.shunting.pinned:
            return Verdict(BARRED, "", say("may not move"))
        if closed := self._closed(track, self.start):
            return Verdict(BARRED, "", say("on {}, which is {}", self._name(track), closed))
        if shut_in_by(self.shunting, self.start, wagon, track):
            return Verdict(BARRED, "", say("on {}, behind a wagon that may not move", self._name(track)))
        return _against(refusal) if (refusal := self.rules.haul(wagon)) else None

    def _ahead(self, wagon: str, track: int) -> Iterator[str]:
        """The wagons between it and each end from which its track is worked."""
        nearer, _, farther = self._plain(self.start.rakes[track]).partition(wagon)
        return (nearer if end.is_head else farther for end in self.layout.sidings[track].ends)

    def _unwelcome(self, order: int, wagon: str) -> Verdict | None:
        """A wagon that suits the order is of no use if it may stand on none of the order's tracks."""
        refusals = [self.rules.standing(track, wagon) for track in self.rules.targets(order)]
        return _against(refusals[0]) if all(refusals) and refusals and refusals[0] else None

    def _dearer(self, order: int, wagon: str, track: int) -> Verdict:
        pair = (self.case.orders[order], self.case.wagons[ord(wagon)])
        charged = {asked.label: cost for asked in self.rules.on_wagon_cost if (cost := asked.cost(pair))}
        facts = [say("on {}", self._name(track))]
        if depth := min(
            len([w for w in rake if not self.rules.suits(pair[0], self.case.wagons[ord(w)])])
            for rake in self._ahead(wagon, track)
        ):
            facts[0] += say(" behind {}", counted(depth, "other"))
        if (ready := self.layout.ready_at(self.start.rakes[track])) > self.start.now:
            facts.append(say("not before {}", self.case.clock(ready)))
        if charged:
            facts.append(say("using one costs {}", say(" and ").join(map(plain, charged.values()))))
        return Verdict(ALLOWED, ", ".join(charged), say("; ").join(facts))

    def _closed(self, track: int, state: State) -> str:
        if self._name(track) in self.case.out_of_use:
            return say("out of use")
        if state.ledger.reopens[track] == inf:
            keeper = next(order for order, done in reversed(self.filled.items()) if done.track == track)
            return say("closed for {}", self.case.orders[keeper].name)
        return "" if in_reach(self.shunting, state, track) else say("out of the engine's reach")

    def _track_for(self, order: int, track: int) -> Verdict:
        """For a filled order, judged with the train that it got and the yard as it then was."""
        done, siding = self.filled.get(order), self.layout.sidings[track]
        if done and done.track == track:
            return Verdict(CHOSEN)
        if refusal := self.rules.target(self.case.orders[order], siding.track):
            return _against(refusal)
        then = done.before if done and done.before else self.end
        if closed := self._closed(track, then):
            return Verdict(BARRED, "", closed)
        train = then.rakes[done.track] if done else ""
        least = len(train) or sum(max(block.count, 1) for block in self.rules.blocks(order))
        if least > siding.capacity or not self.layout.fits(track, train):
            return Verdict(BARRED, "", say("too short for {}", counted(least, "wagon")))
        if train and (refusal := self.rules.standing(track, train)):
            return _against(refusal)
        if done and then.ledger.reopens[track] > done.finish:
            return Verdict(ALLOWED, "", say("not before {}", self.case.clock(then.ledger.reopens[track])))
        return Verdict(ALLOWED, "", say("would have to be cleared first") if then.rakes[track] else say("free"))

    def _drop_on(self, track: int, before: State, after: State) -> Verdict:
        if after.track == track:
            return Verdict(CHOSEN)
        if closed := self._closed(track, before):
            return Verdict(BARRED, "", closed)
        before = before.for_engine(after.engine)
        other = hook_or_why(self.shunting, before, usual_end(before, track), after.count)
        if isinstance(other, Refusal):
            return _against(other)
        lost = other.now - after.now
        phrase = "{} min slower than on {}" if lost > 0 else "{} min quicker than on {}"
        chosen = self._name(after.track)
        pace = say(phrase, abs(lost), chosen) if abs(lost) > 0.005 else say("as quick as on {}", chosen)
        dropped = before.string[after.count :]
        formed = self.filled.get(self.used_by.get(self._plain(dropped[0]), NO_ORDER))
        bound = any(after.track in self.layout.bound_for[ord(wagon)] for wagon in dropped)
        aim = say(", where they are bound") if bound else ""
        if formed and formed.track == after.track:
            aim = say(", where {} is formed", self.case.orders[formed.order].name)
        return Verdict(ALLOWED, "", pace + aim)


def _hooks(numbers: list[str]) -> str:
    return say("hooks {}" if len(numbers) > 1 else "hook {}", ", ".join(numbers))


def _headings(*english: str) -> list[str]:
    """By the yard's own catalogue: under a stage's "Wagons" stands a count, and here their numbers."""
    return list(map(speaker(current_language(), "yard"), english))


def _table(name: str, title: str, subject: str, verdicts: Iterable[tuple[str, Verdict]]) -> Table:
    """Those with one verdict share a row. A rule's reason often names its subject, which does not make it another."""
    alike: dict[Verdict, list[tuple[str, str]]] = {}
    for who, verdict in verdicts:
        pattern = verdict.why.replace(who, "") if verdict.word == REFUSED else verdict.why
        alike.setdefault(verdict._replace(why=pattern), []).append((who, verdict.why))
    rows: list[list[Cell]] = [
        [
            ", ".join(who for who, _ in group),
            say(verdict.word),
            say(": ").join(filter(None, (verdict.rule, group[0][1]))),
        ]
        for verdict, group in sorted(alike.items(), key=lambda item: WORDS.index(item[0].word))
    ]
    return Table(name, title, _headings(subject, "Verdict", "Why"), rows)
