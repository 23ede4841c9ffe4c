"""Why something is left undone. A reason says "cannot" only of what counting shows; else, that no way was found."""

from collections import Counter
from math import inf
from typing import Any, cast

from yardwright import say
from yardwright.provisional.host import Refusal
from yardwright.provisional.moves import NO_ORDER, Block, Rake, Shunting, State, hook_or_why
from yardwright_plugins.yard.reasons.shift import ShiftReasons, in_reach, pinned_on, shut_in_by
from yardwright_plugins.yard.reasons.shortages import (
    amount,
    as_they_began,
    fewest,
    some,
    suited,
    too_few,
    too_few_for_all,
    wanted,
)

# Trying an order asks the rules about every track. So many are left only when a very large yard runs out of time.
MOST_TRIED = 30
TAKEN = "closed for an order that this plan fills"


class Reasons:
    """For a plan that runs from `start`, where the search took over, to `end`."""

    def __init__(self, shunting: Shunting, start: State, end: State, not_found: str) -> None:
        self.shunting, self.rules, self.layout = shunting, shunting.rules, shunting.layout
        self.start, self.end, self.not_found = start, end, say(not_found)
        self.bound_for = self.layout.bound_for[: len(shunting.case.wagons)]
        # Taken now, since looking for reasons asks the rules too.
        most = max(sorted(shunting.refusals), key=shunting.refusals.__getitem__, default="")
        self.refused_most = Refusal(most, shunting.last_reason[most]) if most else None
        self.shift = ShiftReasons(shunting, start, end, self.not_found)
        self.stood_on = {w: track for track, rake in enumerate(start.rakes) for w in as_they_began(rake, self.rules)}
        self.taken_by = {
            wagon: self.rules.orders[state.order].name
            for state in end.history()
            if state.order != NO_ORDER and state.before
            for wagon in as_they_began(state.before.rakes[state.track], self.rules)
        }

    def unfilled(self) -> dict[str, str]:
        orders = enumerate(self.end.ledger.open)
        return {self.rules.orders[order].name: self._unfilled(order, turn < MOST_TRIED) for turn, order in orders}

    def unplaced(self) -> dict[str, str]:
        return {self.rules.wagons[ord(w)].number: self._unplaced(w) for w in self.shunting.unplaced(self.end)}

    def _unfilled(self, order: int, tried: bool) -> str:
        blocks = self.rules.blocks(order)
        counted = [
            *(too_few(block, self.rules) for block in blocks),
            too_few_for_all(blocks, self.rules),
            self._no_track(order),
        ]
        counted += (self.shift.of_row(block) for block in blocks)
        if reason := next(filter(None, (*counted, *map(self._taken, blocks))), None):
            return reason
        return self._try_order(order) if tried else self.not_found

    def _taken(self, block: Block) -> str | None:
        fates = {wagon: self._fate(as_they_began(wagon, self.rules)) for wagon in suited(block, self.rules)}
        left = "".join(wagon for wagon, fate in fates.items() if not fate)
        if block.enough(left):
            return None
        gone = (say(fate[0], count, *fate[1:]) for fate, count in Counter(fates.values()).items() if fate)
        return say("needs {}; {}, which leaves {}", wanted(block), say(" and ").join(gone), amount(block, left))

    def _fate(self, wagon: Rake) -> tuple[str, ...]:
        """What keeps a wagon from any further order: a phrase for a count of such wagons, and its other values."""
        if wagon in self.taken_by:
            return "{} went to {}", self.taken_by[wagon]
        if wagon in self.shunting.pinned:
            return ("{} may not move",)
        if train := self.shift.stuck_outside(wagon):
            return "{} are in {}, which cannot arrive", train
        here = self.stood_on.get(wagon)
        if here is not None and (objection := self._unusable(here, self.start)):
            return "{} on {} cannot be fetched, as it is {}", self.layout.sidings[here].name, say(objection)
        if here is not None and (pin := shut_in_by(self.shunting, self.start, wagon, here)):
            return "{} on {} cannot be reached behind the pinned wagon {}", self.layout.sidings[here].name, pin
        return ()

    def _least_train(self, order: int) -> tuple[int, float]:
        """The fewest wagons, and the fewest metres, that any train for the order has."""
        count, metres = 0, 0.0
        for block in self.rules.blocks(order):
            heaviest_first = "".join(sorted(suited(block, self.rules), key=lambda wagon: -self.rules.loads[ord(wagon)]))
            size = len(fewest(block, heaviest_first))
            count += size
            metres += sum(sorted(self.layout.lengths[ord(wagon)] for wagon in heaviest_first)[:size])
        return count, metres

    def _no_track(self, order: int) -> str | None:
        asked, (count, metres) = self.rules.orders[order], self._least_train(order)
        objections: dict[str, list[str]] = {}
        refused: dict[str, list[str]] = {}
        for track, siding in enumerate(self.layout.sidings):
            name, there = siding.name, self.start.rakes[track]  # A track may start overfull, with the train on it.
            if refusal := self.rules.target(asked, siding.track):
                if refusal.rule:
                    refused.setdefault(say("refused by {}", refusal.rule), []).append(name)
                continue
            if max(siding.capacity, len(there)) < count:
                name, why = say("{} (room for {})", name, siding.capacity), say("too short for {} wagons", count)
            elif max(siding.length, self.layout.metres(there)) < metres:
                name, why = say("{} ({} m)", name, siding.length), say("too short for a train of at least {} m", metres)
            elif objection := self._unusable(track, self.end):
                why = say(objection)
            elif pins := self._in_the_way(order, track):
                name, why = say("{} ({})", name, some(pins)), say("taken by a wagon that may not move")
            else:
                return None
            objections.setdefault(why, []).append(name)
        verdict = self.not_found if say(TAKEN) in objections else say("no track can take it")
        # The tracks that were allowed come first, since they hold the real obstacle.
        return say("{}: {}", verdict, "; ".join(_all_are(names, why) for why, names in (objections | refused).items()))

    def _in_the_way(self, order: int, track: int) -> list[str]:
        """The wagons on a track that may not move, and cannot be part of the order's train there."""
        asked, pins = self.rules.orders[order], pinned_on(self.shunting, self.start, track)
        there = self.rules.wagons_in(self.start.rakes[track])
        return [w.number for w in there if w.number in pins and (asked.leaves or not self.rules.suits(asked, w))]

    def _unusable(self, track: int, state: State) -> str | None:
        if self.layout.sidings[track].name in self.shunting.case.out_of_use:
            return "out of use"
        if state.ledger.reopens[track] == inf:
            return TAKEN
        return None if in_reach(self.shunting, state, track) else "out of the engine's reach"

    def _try_order(self, order: int) -> str:
        """What stops the plainest way to go on from the plan's end."""
        if self.shunting.has_resources:  # With racks to wait for, or other engines, there is no plain way.
            return self.shift.of_order(order) or self._not_found(None)
        train = ""
        for block in self.rules.blocks(order):
            train += fewest(
                block, "".join(w for w in suited(block, self.rules) if w not in self.taken_by and w not in train)
            )
        targets = self.rules.targets(order)
        nowhere = targets and all(self.rules.standing(track, train) for track in targets)
        if refusal := self.rules.train(order, train) or (self.rules.standing(targets[0], train) if nowhere else None):
            return say(
                "{}; the first wagons that suit it make a train that is refused ({})", self.not_found, str(refusal)
            )
        return self._not_found(self._try_moving(train[-1], targets) if train else None)

    def _try_moving(self, wagon: Rake, targets: list[int]) -> Refusal | None:
        track = next((track for track, rake in enumerate(self.end.rakes) if wagon in rake), None)
        if track is None or self.shunting.fleet > 1:
            return None
        picked = hook_or_why(
            self.shunting, self.end, self.layout.sidings[track].ends[0], self.end.rakes[track].index(wagon) + 1
        )
        if isinstance(picked, Refusal):
            return picked
        refusals = []
        for end in (end for target in targets for end in self.layout.sidings[target].ends):
            drop = hook_or_why(self.shunting, picked, end, -1)
            if not isinstance(drop, Refusal):
                return None
            refusals.append(drop)
        return max(refusals, key=lambda refusal: bool(refusal.rule), default=None)

    def _not_found(self, direct: Refusal | None) -> str:
        """For work that no count rules out, with what bars the direct way to do it, and what held the search back."""
        reason = self.not_found
        if direct:
            reason = say("{}; after this plan, the direct way is barred ({})", reason, str(direct))
        if (most := self.refused_most) and not (direct and direct.rule == most.rule):
            reason = say("{}; the rule that refused most steps is {} ({})", reason, most.rule, most.reason)
        return reason

    def _unplaced(self, wagon: Rake) -> str:
        sidings, targets = self.layout.sidings, self.layout.bound_for[ord(wagon)]
        here = next((track for track, rake in enumerate(self.end.rakes) if wagon in rake), None)
        if here is None:
            return self.shift.of_train(wagon)
        if self.layout.unserved[ord(wagon)]:
            return self.shift.of_own_service(wagon, here, self._not_found(None))
        if not targets:
            phrase = "it has no spot on {}, which has only {}; {}"
            return say(phrase, sidings[here].name, sidings[here].spots, self.not_found)
        if wagon in self.shunting.pinned:
            return say("it may not move")
        if pin := shut_in_by(self.shunting, self.end, wagon, here):
            return say("it is behind wagon {}, which may not move", pin)
        if objection := self._unusable(here, self.start):
            return say("{}, where it stands, is {}", sidings[here].name, say(objection))
        if all(objections := [self._unusable(track, self.end) or "" for track in targets]):
            closed = "; ".join(
                _all_are([sidings[t].name], say(why)) for t, why in zip(targets, objections, strict=True)
            )
            return say("{}: {}", self.not_found, closed) if TAKEN in objections else closed
        return (
            self._overbooked(targets)
            or self._no_spot(self.layout.base[ord(wagon)])
            or self._not_found(self._try_moving(wagon, targets))
        )

    def _overbooked(self, targets: list[int]) -> str | None:
        sidings = [self.layout.sidings[track] for track in targets]
        bound = [wagon for wagon, to in enumerate(self.bound_for) if to and set(to) <= set(targets)]
        spots = sum(siding.spots or inf for siding in sidings)
        places = sum(min(siding.spots or inf, siding.capacity) for siding in sidings)
        metres, length = sum(self.layout.lengths[wagon] for wagon in bound), sum(siding.length for siding in sidings)
        if len(bound) > places:
            phrase = "{} spot" if places == spots else "room for {} wagon"
            room, need = say(phrase + "s" * (places != 1), places), say("{} wagons", len(bound))
        elif metres > length:
            room, need = say("room for {} m", f"{length:.1f}"), say("{} m of wagons", f"{metres:.1f}")
        else:
            return None
        phrase = "{} has {}, and {} are bound for it" if len(sidings) == 1 else "{} have {}, and {} are bound for them"
        return say(phrase, say(" and ").join(siding.name for siding in sidings), room, need)

    def _no_spot(self, wagon: int) -> str | None:
        """By Hall's theorem: the wagons that compete with this one, if they outnumber their spots."""
        import networkx as nx  # It is slow to import, and many runs never come here.

        sidings, graph = self.layout.sidings, cast(Any, nx.Graph())
        rivals = [w for w, to in enumerate(self.bound_for) if to and all(sidings[t].spots for t in to)]
        if wagon not in rivals:
            return None
        graph.add_nodes_from(rivals)
        for rival in rivals:
            for track in self.layout.bound_for[rival]:
                allowed = self.layout.spots[rival] or range(1, sidings[track].spots + 1)
                graph.add_edges_from((rival, (track, spot)) for spot in allowed if spot <= sidings[track].spots)
        others = [rival for rival in rivals if rival != wagon]
        holder = nx.bipartite.hopcroft_karp_matching(nx.restricted_view(graph, [wagon], []), others)
        crowd, spots = [wagon], set[tuple[int, int]]()
        for rival in crowd:
            for spot in set(graph[rival]) - spots:
                if spot not in holder:
                    return None
                spots.add(spot)
                crowd.append(holder[spot])
        if not spots:
            return say("{} has no such spot", say(" or ").join(sidings[t].name for t in self.layout.bound_for[wagon]))
        names = say(" and ").join(sidings[track].name for track in sorted({track for track, _ in spots}))
        if len(spots) == 1:
            return say("{} wagons need the same spot on {}", len(crowd), names)
        return say("{} wagons need the same {} spots on {}", len(crowd), len(spots), names)


def _all_are(names: list[str], what: str) -> str:
    return say("{} is {}" if len(names) == 1 else "{} are {}", some(names), what)
