"""The reports in their order, and the yard that they lead to."""

import zlib
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from typing import Any

from yardwright import say
from yardwright_plugins.log.store import Store
from yardwright_plugins.yard.replan.facts import Fact, Flag, HandOver, Steps, Undo, WagonChange, tell
from yardwright_plugins.yard.replan.situation import Situation, StepJSON, Value
from yardwright_plugins.yard.replan.working import Untrue, begin_service

SNAPSHOT_EVERY = 200
"""So that a year's log opens as fast as a day's."""
PAGE = 2000


class Entry(Value):
    """A report as the log keeps it. `at` is in minutes from the start of the first shift."""

    seq: int
    id: str | None = None
    at: float
    shift: int
    zero: float
    """When that shift started."""
    sent: dict[str, Any]
    fact: Fact
    began: tuple[StepJSON, ...] = ()
    """The services that were found to be running when it came."""
    applied: bool = True
    flags: tuple[Flag, ...] = ()
    doubts: tuple[str, ...] = ()
    """The tracks about which it contradicts a newer fact."""

    @property
    def name(self) -> str:
        """What an `undo` calls it."""
        return self.id or f"#{self.seq}"

    def said(self) -> list[str]:
        return [say(str(phrase), *values) for phrase, *values in self.flags]

    def enter(self, yard: Situation) -> list[Flag]:
        for step in self.began:
            begin_service(yard, step)
        yard.doubtful |= dict.fromkeys(self.doubts, self.at)
        return tell(yard, self.fact, self.at) if self.applied and not isinstance(self.fact, Undo) else []


class Journal:
    """Call it inside a transaction of its store."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self._known: tuple[int, Situation] | None = None

    def last(self) -> int:
        return self.store.value("SELECT max(seq) FROM reports") or 0

    def yard(self) -> Situation:
        """As it stands. The caller must not change it."""
        last, snapshot = self.last(), self.store.value("SELECT max(seq) FROM snapshots")
        # Each `undo` leaves a snapshot, so the reports after the newest one can simply be worked through.
        seq, yard = self._known if self._known and self._known[0] >= snapshot else (snapshot, self._snapshot(snapshot))
        if seq < last:
            yard = yard.fork()
            for entry in self.entries(seq):
                entry.enter(yard)
        self._known = last, yard
        return yard

    def remember(self, seq: int, yard: Situation) -> None:
        """Once a transaction has ended well, the yard that it worked out need not be worked out again."""
        self._known = seq, yard

    def forget(self) -> None:
        self._known = None

    def entries(self, after: int = 0, most: int | None = None) -> Iterator[Entry]:
        while most != 0:
            size = min(most or PAGE, PAGE)
            rows = self.store.rows("SELECT seq, entry FROM reports WHERE seq > ? ORDER BY seq LIMIT ?", after, size)
            yield from (Entry.model_validate_json(entry) for _, entry in rows)
            if len(rows) < size:
                return
            after, most = rows[-1][0], most and most - size

    def named(self, name: str) -> Entry | None:
        entry = self.store.value("SELECT entry FROM reports WHERE id = ?", name)
        if entry is None and name.startswith("#") and name[1:].isascii() and name[1:].isdigit() and len(name) < 15:
            entry = self.store.value("SELECT entry FROM reports WHERE seq = ?", int(name[1:]))
        return Entry.model_validate_json(entry) if entry else None

    def first_of_shift(self, shift: int) -> int:
        """The `seq` before the shift's first report."""
        return (self.store.value("SELECT min(seq) FROM reports WHERE shift = ?", shift) or self.last() + 1) - 1

    def _undoings(self) -> list[tuple[int, int]]:
        return self.store.rows("SELECT seq, undoes FROM reports WHERE undoes IS NOT NULL ORDER BY seq DESC")

    def undone(self, also: Sequence[tuple[int, int]] = ()) -> set[int]:
        """The reports that no longer count. An `undo` that is itself undone gives its report back."""
        undone: set[int] = set()
        for seq, undoes in (*also, *self._undoings()):
            undone |= set() if seq in undone else {undoes}
        return undone

    def replayed(self, after: int, undo: tuple[int, int] | None = None) -> Iterator[tuple[Entry | None, Situation]]:
        """Each report that counts after `after`, with the yard before it; and last, `None` with the yard at the end.

        It is all one yard, which changes as the reports are taken. `undo` is one more, as its `seq` and its report's.
        """
        undoings, first = [*[undo] * bool(undo), *self._undoings()], after + 1
        while True:
            snapshot = self.store.value("SELECT max(seq) FROM snapshots WHERE seq < ?", first)
            earliest = min((one[1] for one in undoings if one and one[0] > snapshot), default=first)
            if earliest > snapshot:
                break
            first = earliest
        yard, undone = self._snapshot(snapshot), self.undone([undo] if undo else ())
        for entry in self.entries(snapshot):
            if entry.seq not in undone:
                if entry.seq > after:
                    yield entry, yard
                _enter_again(entry, yard)
        yield None, yard

    def append(self, entry: Entry, before: Situation, yard: Situation) -> None:
        """`yard` is the yard after it."""
        undoes = entry.fact.seq if isinstance(entry.fact, Undo) and entry.applied else None
        received, text = datetime.now().astimezone().isoformat(timespec="seconds"), entry.model_dump_json()
        self.store.add(
            "reports", (entry.seq, entry.id, entry.sent["type"], entry.at, entry.shift, received, undoes, text)
        )
        if not undoes and entry.applied:
            self.note_movements(entry.seq, entry.at, before.whereabouts(), yard, _happenings(entry))
        if undoes or isinstance(entry.fact, HandOver) or entry.seq % SNAPSHOT_EVERY == 0:
            self.keep(entry.seq, yard)

    def note_movements(
        self,
        seq: int,
        at: float,
        before: dict[str, tuple[str, str]],
        yard: Situation,
        more: Collection[Sequence[str]] = (),
    ) -> None:
        moved = [(number, *place) for number, place in yard.whereabouts().items() if before.get(number) != place]
        self.store.add("movements", *((number, seq, at, how, name) for number, how, name in (*more, *moved)))

    def keep(self, seq: int, yard: Situation) -> None:
        self.store.add("snapshots", (seq, zlib.compress(yard.model_dump_json().encode(), 1)))

    def _snapshot(self, seq: int) -> Situation:
        packed = self.store.value("SELECT yard FROM snapshots WHERE seq = ?", seq)
        return Situation.model_validate_json(zlib.decompress(packed))


def _enter_again(entry: Entry, yard: Situation) -> None:
    try:
        entry.enter(yard)
    except Untrue as error:
        cause = say("the report {} could then not be true ({}); undo that one first", entry.name, error.cause)
        raise Untrue("report", cause) from None


def _happenings(entry: Entry) -> list[tuple[str, str, str]]:
    """What happened to wagons, besides where they are now."""
    fact = entry.fact
    if isinstance(fact, WagonChange):
        return [(fact.number, "defect", fact.defect)] if fact.defect else []
    steps = fact.steps if isinstance(fact, Steps) else ()
    arrived = [(n, "track", step["track"]) for step in steps[:-1] if step["do"] == "arrive" for n in step["wagons"]]
    return arrived + [(n, "service", step["service"]) for step in steps if "service" in step for n in step["wagons"]]
