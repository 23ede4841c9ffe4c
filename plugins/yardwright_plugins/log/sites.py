"""The station and the rules that are in force, loaded from a log's copies."""

from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from yardwright import Rule, YardCase
from yardwright.provisional.host import answers
from yardwright_plugins.log.copies import Contents, Copy
from yardwright_plugins.log.journal import Entry, Journal
from yardwright_plugins.log.judging import Judge, Memory
from yardwright_plugins.log.rows import Rows
from yardwright_plugins.yard.replan.facts import HandOver, NewStation, Steps, Undo
from yardwright_plugins.yard.replan.situation import Situation, Value


class Clock(Value):
    """What minute 0 of the first shift is. A log that goes by the time of day has a date for it."""

    wall: bool
    start: int | None
    date: str | None
    zone: int | None

    def set_in(self, case: YardCase) -> YardCase:
        date = datetime.fromisoformat(self.date).date() if self.date else None
        return replace(case, start=self.start, start_date=date, start_zone=self.zone)


class Site(NamedTuple):
    """`base` has the station and the ruleset, and the tables that the copy was made with."""

    copy: Copy
    base: YardCase
    judge: Judge
    rows: Rows


class Sites:
    def __init__(self, journal: Journal, clock: Clock) -> None:
        self.journal, self.clock = journal, clock
        self._loaded: dict[int, Site] = {}
        self._memory: tuple[int, Memory] | None = None

    def of(self, yard: Situation) -> Site:
        return self.numbered(yard.station)

    def stored(self, number: int) -> tuple[Contents, dict[str, bytes]]:
        store = self.journal.store
        contents = Contents.model_validate_json(store.value("SELECT contents FROM copies WHERE id = ?", number))
        return contents, dict(store.rows("SELECT path, content FROM files WHERE copy = ?", number))

    def numbered(self, number: int) -> Site:
        if number not in self._loaded:
            copy = Copy(self.journal.store.path, *self.stored(number))
            base = replace(self.clock.set_in(copy.case), warnings=(), name=copy.contents.name)
            self._loaded[number] = Site(copy, base, Judge(base), Rows(copy, base))
        return self._loaded[number]

    def forget(self, after: int = 0) -> None:
        """Drop what was worked out in a transaction that failed, and the copies after this one."""
        self._memory = None
        for number in [number for number in self._loaded if number > after]:
            self._loaded.pop(number).copy.close()

    def _remembers(self, yard: Situation) -> bool:
        return any(isinstance(rule, Rule) and answers(rule, "remember") for rule in self.of(yard).base.ruleset.rules)

    def memory(self, yard: Situation, seq: int) -> Memory:
        """What the rules remember of this shift after the last report, `seq`. It is no JSON, so it is not stored."""
        if not self._remembers(yard):
            return {}
        if self._memory is None or self._memory[0] != seq:
            memory: Memory = {}
            for entry, before in self.journal.replayed(self.journal.first_of_shift(yard.shift)):
                memory = self._after(entry, before, memory) if entry else memory
            self._memory = seq, memory
        return self._memory[1]

    def note(self, entry: Entry, before: Situation) -> None:
        """Keep the memory up to date, so that the shift need not be gone through again."""
        if self._memory and self._memory[0] == entry.seq - 1 and not isinstance(entry.fact, Undo | NewStation):
            self._memory = entry.seq, self._after(entry, before, self._memory[1])

    def _after(self, entry: Entry, before: Situation, memory: Memory) -> Memory:
        if entry.applied and isinstance(entry.fact, Steps):
            return self.of(before).judge.remembered(before, entry.fact.steps, entry.at, memory)
        return {} if isinstance(entry.fact, HandOver) else memory
