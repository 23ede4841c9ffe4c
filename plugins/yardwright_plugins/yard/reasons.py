"""Why something is left undone. A reason says "cannot" only of what counting shows; else, that no way was found."""

from collections import Counter
from collections.abc import Iterable
from math import inf
from typing import Any, cast

import networkx as nx

from yardwright import Order, alternatives
from yardwright.provisional.files import counted
from yardwright.provisional.host import Refusal
from yardwright.provisional.moves import EPSILON, NEEDS_LOADED, NO_ORDER, SELECTORS, Block, Rake, Shunting, State

TAKEN = "closed for an order that this plan fills"


class Reasons:
    """For a plan that runs from `start`, where the search took over, to `end`."""

    def __init__(self, shunting: Shunting, start: State, end: State, not_found: str) -> None:
        self.shunting, self.rules, self.layout = shunting, shunting.rules, shunting.layout
        self.start, self.end, self.not_found = start, end, not_found
        self.taken_by = {
            wagon: self.rules.orders[state.order].name
            for state in end.history()
            if state.order != NO_ORDER and state.before
            for wagon in state.before.rakes[state.track]
        }

    def unfilled(self) -> dict[str, str]:
        return {self.rules.orders[order].name: self._unfilled(order) for order in self.end.ledger.open}

    def unplaced(self) -> dict[str, str]:
        return {self.rules.wagons[ord(w)].number: self._unplaced(w) for w in self.shunting.unplaced(self.end)}

    def _unfilled(self, order: int) -> str:
        blocks = self.rules.blocks(order)
        for reason in (*map(self._too_few, blocks), self._no_track(order), *map(self._taken, blocks)):
            if reason:
                return reason
        return self.not_found + self._in_the_way(self._try_order(order))

    def _have(self, block: Block, wagons: Iterable[int]) -> str | None:
        """How much these wagons come to, if it is too little."""
        wagons = list(wagons)
        if block.count >= 0:
            return str(len(wagons) or "none") if len(wagons) < block.count else None
        tonnes = sum(self.rules.wagons[wagon].load for wagon in wagons)
        return f"{tonnes:g} t" if tonnes < block.tonnes - EPSILON else None

    def _too_few(self, block: Block) -> str | None:
        have = self._have(block, _suited(block))
        if have is None:
            return None
        refusals = (self.rules.selection(block.row, wagon) for wagon in self.rules.wagons)
        refused = Counter(refusal.rule for refusal in refusals if refusal and refusal.rule)
        others = " and ".join(f"{count} that {rule} refuses" for rule, count in refused.items())
        return f"needs {_wanted(block)}; the yard has {have}{f', apart from {others}' if others else ''}"

    def _taken(self, block: Block) -> str | None:
        stuck = self.shunting.pinned + "".join(
            rake for track, rake in enumerate(self.start.rakes) if self.start.ledger.reopens[track] == inf
        )
        suited = [chr(wagon) for wagon in _suited(block)]
        have = self._have(block, (ord(w) for w in suited if w not in self.taken_by and w not in stuck))
        if have is None:
            return None
        gone = Counter(
            f"went to {self.taken_by[w]}" if w in self.taken_by else "may not move"
            for w in suited
            if w in self.taken_by or w in stuck
        )
        return f"needs {_wanted(block)}; {' and '.join(f'{n} {fate}' for fate, n in gone.items())}, which leaves {have}"

    def _no_track(self, order: int) -> str | None:
        asked, least = self.rules.orders[order], sum(max(block.count, 1) for block in self.rules.blocks(order))
        objections: dict[str, list[str]] = {}
        for track, siding in enumerate(self.layout.sidings):
            if refusal := self.rules.target(asked, siding.track):
                if refusal.rule:
                    objections.setdefault(f"refused by {refusal.rule}", []).append(siding.name)
            elif objection := self._unusable(track, self.end):
                objections.setdefault(objection, []).append(siding.name)
            elif max(siding.capacity, len(self.start.rakes[track])) < least:
                objections.setdefault(f"too short for {counted(least, 'wagon')}", []).append(siding.name)
            else:
                return None
        verdict = self.not_found if TAKEN in objections else "no track can take it"
        return f"{verdict}: " + "; ".join(f"{_some(names)} {why}" for why, names in objections.items())

    def _unusable(self, track: int, state: State) -> str | None:
        if self.layout.sidings[track].name in self.shunting.case.out_of_use:
            return "out of use"
        if state.ledger.reopens[track] == inf:
            return TAKEN
        distances = self.layout.routes.distances(state.at)
        return (
            "out of the engine's reach"
            if all(distances[e.place] == inf for e in self.layout.sidings[track].ends)
            else None
        )

    def _try_order(self, order: int) -> Refusal | None:
        """What stops the plainest way to go on from the plan's end."""
        train = ""
        for block in self.rules.blocks(order):
            free = [chr(w) for w in _suited(block) if chr(w) not in self.taken_by and chr(w) not in train]
            size = next((n for n in range(len(free)) if not self._have(block, map(ord, free[:n]))), len(free))
            train += "".join(free[:size])
        asked = self.rules.orders[order]
        targets = [t for t, siding in enumerate(self.layout.sidings) if not self.rules.target(asked, siding.track)]
        return self.rules.train(order, train) or (self._try_moving(train[-1], targets) if train else None)

    def _try_moving(self, wagon: Rake, targets: list[int]) -> Refusal | None:
        track = next(track for track, rake in enumerate(self.end.rakes) if wagon in rake)
        picked = self.shunting.hook(
            self.end, self.layout.sidings[track].ends[0], self.end.rakes[track].index(wagon) + 1
        )
        if isinstance(picked, Refusal):
            return picked
        drops = [self.shunting.hook(picked, end, -1) for t in targets for end in self.layout.sidings[t].ends]
        refusals = [drop for drop in drops if isinstance(drop, Refusal)]
        return max(refusals, key=lambda refusal: bool(refusal.rule)) if 0 < len(refusals) == len(drops) else None

    def _in_the_way(self, refusal: Refusal | None) -> str:
        return f"; after this plan, the direct way is barred ({refusal})" if refusal else ""

    def _unplaced(self, wagon: Rake) -> str:
        targets = self.layout.bound_for[ord(wagon)]
        here = next(track for track, rake in enumerate(self.end.rakes) if wagon in rake)
        if not targets:
            siding = self.layout.sidings[here]
            return f"it has no spot on {siding.name}, which has only {siding.spots}; {self.not_found}"
        names = _some([self.layout.sidings[track].name for track in targets])
        if wagon in self.shunting.pinned:
            return "it may not move"
        if objection := self._unusable(here, self.start):
            return f"{self.layout.sidings[here].name}, where it stands, is {objection}"
        if all(objections := [self._unusable(track, self.end) for track in targets]):
            return f"{self.not_found}: " * (TAKEN in objections) + f"{names} {objections[0]}"
        return (
            self._overbooked(targets)
            or self._no_spot(ord(wagon))
            or (self.not_found + self._in_the_way(self._try_moving(wagon, targets)))
        )

    def _overbooked(self, targets: list[int]) -> str | None:
        sidings = [self.layout.sidings[track] for track in targets]
        bound = [wagon for wagon, to in enumerate(self.layout.bound_for) if to and set(to) <= set(targets)]
        names, one = " and ".join(siding.name for siding in sidings), len(sidings) == 1
        has, them = ("has", "it") if one else ("have", "them")
        spots = sum(siding.spots or inf for siding in sidings)
        places = sum(min(siding.spots or inf, siding.capacity) for siding in sidings)
        if len(bound) > places:
            room = counted(places, "spot") if places == spots else f"room for {counted(places, 'wagon')}"
            return f"{names} {has} {room}, and {len(bound)} wagons are bound for {them}"
        metres, length = sum(self.layout.lengths[wagon] for wagon in bound), sum(siding.length for siding in sidings)
        if metres > length:
            return f"{names} {has} room for {length:.1f} m, and {metres:.1f} m of wagons are bound for {them}"
        return None

    def _no_spot(self, wagon: int) -> str | None:
        """By Hall's theorem: the wagons that compete with this one, if they outnumber their spots."""
        sidings, graph = self.layout.sidings, cast(Any, nx.Graph())
        rivals = [w for w, to in enumerate(self.layout.bound_for) if to and all(sidings[t].spots for t in to)]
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
        names = " and ".join(sidings[track].name for track in sorted({track for track, _ in spots}))
        if not spots:
            return f"{' or '.join(sidings[track].name for track in self.layout.bound_for[wagon])} has no such spot"
        shared = "spot" if len(spots) == 1 else f"{len(spots)} spots"
        return f"{len(crowd)} wagons need the same {shared} on {names}"


def _suited(block: Block) -> list[int]:
    return [wagon for wagon, suited in enumerate(block.suited) if suited]


def _wanted(block: Block) -> str:
    row: Order = block.row
    state = {True: "loaded ", False: "empty ", None: ""}[NEEDS_LOADED.get(row.kind)]
    size = f"{block.tonnes:g} t in {state}wagons" if block.count < 0 else counted(block.count, f"{state}wagon")
    cargo = {"load": " for", "return": " that carried"}.get(row.kind, " of")
    asked = {column: " or ".join(alternatives(getattr(row, column))) for column in SELECTORS if getattr(row, column)}
    return size + "".join(f"{cargo} {v}" if column == "commodity" else f", {column} {v}" for column, v in asked.items())


def _some(names: list[str]) -> str:
    shown = ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")
    return f"{shown} {'is' if len(names) == 1 else 'are'}"
