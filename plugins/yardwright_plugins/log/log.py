"""A log, as commands, the service and other programs use it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta, timezone
from functools import cached_property
from itertools import count
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, Self

import yardwright
from yardwright import Fault, InputError, YardCase, YardPlan, say
from yardwright.provisional.files import DAY
from yardwright.provisional.host import station_language
from yardwright_plugins.log.copies import Contents, Copy, gathered
from yardwright_plugins.log.journal import Entry, Journal
from yardwright_plugins.log.lists import Listing, withdrawals
from yardwright_plugins.log.outlook import Outlook
from yardwright_plugins.log.proposing import case_to_plan, proposed, with_undone
from yardwright_plugins.log.reading import new_station
from yardwright_plugins.log.recording import Recorder, located
from yardwright_plugins.log.reports import CannotBeTrue, Malformed
from yardwright_plugins.log.sites import Clock, Site, Sites
from yardwright_plugins.log.store import Store
from yardwright_plugins.yard.replan.situation import Situation
from yardwright_plugins.yard.replan.working import Untrue, begin_service

__all__ = ["CannotBeTrue", "Log", "Malformed", "Proposal", "Receipt"]

File = str | PathLike[str]


class Receipt(NamedTuple):
    """`is_new` is false if the report's `id` was known, and `entry` is then the earlier one."""

    entry: Entry
    is_new: bool


class Proposal(NamedTuple):
    """A list that has not been issued, forecast beside the one that has."""

    new: Outlook
    old: Outlook

    @property
    def id(self) -> int:
        return self.new.listing.proposal

    def as_json(self) -> dict[str, Any]:
        listing = self.new.listing
        return self.new.as_json() | {"proposal": self.id, "changes": len(listing.changes), "oral": listing.oral}


class Log:
    """One log file. Threads may share the object, and any number of processes the file.

    Opening a log runs the plugins that its ruleset lists, so open only logs that you trust.
    """

    def __init__(self, path: File, *, today: Callable[[], datetime] = datetime.now) -> None:
        self._attach(Store(Path(path)), today)

    def _attach(self, store: Store, today: Callable[[], datetime]) -> None:
        self.store, self.journal, self._today = store, Journal(store), today
        settings = dict(store.rows("SELECT key, value FROM settings"))
        self.language: str | None = settings.get("language")
        """The one that the station asks for."""
        self.sites = Sites(self.journal, Clock.model_validate_json(settings["clock"]))
        self._listing = Listing()

    @classmethod
    def open(
        cls,
        case: File,
        path: File,
        *,
        clock: str = "wall",
        ruleset: str | None = None,
        tables: Mapping[str, File] | None = None,
        today: Callable[[], datetime] = datetime.now,
        warn: Callable[[str], object] = lambda warning: None,
        **search: Any,
    ) -> Self:
        """Start a log from a case, plan it, and issue list 1. `search` has the keywords of `yardwright.plan`."""
        if clock not in ("wall", "reports"):
            raise InputError(Fault("", "clock", say("expected `wall` or `reports`, not `{}`", clock)))
        with Store.created(Path(path)) as store:
            contents, files = gathered(Path(case), ruleset, {name: Path(file) for name, file in (tables or {}).items()})
            copy = Copy(Path(path), contents, files)
            for file in copy.outside():
                warn(say("{} is named by its full path, so the log has no copy of it", str(file)))
            yard = Situation.of(copy.case)
            with store.writing():
                _store_copy(store, 1, contents, files)
                store.add("settings", ("clock", _clock_of(copy.case, clock == "wall", today()).model_dump_json()))
                store.add("settings", *(("language", lang) for lang in [station_language(case)] if lang))
                Journal(store).keep(0, yard)
                Journal(store).note_movements(0, 0, {}, yard)
            copy.close()
            log = cls.__new__(cls)
            log._attach(store, today)
            try:
                log.issue(log.propose(**search).id)
            finally:
                log.sites.forget()
        return cls(path, today=today)

    def close(self) -> None:
        self.store.close()
        self.sites.forget()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    # How things stand.

    def version(self) -> tuple[int, int, int]:
        """The numbers of the last report, list and proposal. It is cheap, and changes whenever the log does."""
        tables = ("max(seq) FROM reports", "max(revision) FROM lists", "max(id) FROM proposals")
        seq, revision, proposal = self.store.rows("SELECT " + ", ".join(f"(SELECT {part})" for part in tables))[0]
        return seq or 0, revision or 0, proposal or 0

    def yard(self) -> Situation:
        """The yard as the reports have left it. Do not change it."""
        with self.store.reading():
            return self.journal.yard()

    def site(self) -> Site:
        with self.store.reading():
            return self.sites.of(self.journal.yard())

    def listing(self, revision: int | None = None) -> Listing:
        """The list in force, or an earlier one."""
        number = self.version()[1] if revision is None else revision
        if number != self._listing.revision:
            text = self.store.value("SELECT list FROM lists WHERE revision = ?", number)
            listing = Listing.model_validate_json(text) if text else Listing()
            self._listing = self._listing if revision else listing
            return listing
        return self._listing

    def _wall(self) -> float | None:
        """The time of day, in minutes from the start of the first shift."""
        clock, now = self.sites.clock, self._today()
        if not clock.wall or clock.date is None:
            return None
        now = now if clock.zone is None else now.astimezone(timezone(timedelta(minutes=clock.zone)))
        return round(
            (now.replace(tzinfo=None) - datetime.fromisoformat(clock.date)).total_seconds() / 60 - (clock.start or 0), 2
        )

    def now(self) -> float:
        """In minutes from the start of the first shift."""
        yard = self.yard()
        return max(yard.now, yard.zero, self._wall() or 0)

    def outlook(self, listing: Listing | None = None) -> Outlook:
        """The open steps of the list in force, or of this one, forecast from now."""
        with self.store.reading():
            yard, issued = self.journal.yard().fork(), self.listing()
            site, now = self.sites.of(yard), self.now()
            memory = self.sites.memory(yard, self.journal.last())
            for step in site.judge.begun(yard, issued, now, memory):
                begin_service(yard, step)
            if memory and yard.running:
                memory = site.judge.remembered(yard, list(yard.running.values()), now, memory)
        return Outlook(site.base, yard, listing or issued, now, memory)

    def shift(self) -> dict[str, Any]:
        """The shift as JSON."""
        return self.outlook().as_json()

    def when(self, minute: float) -> str:
        """A minute of the log as a clock time, with its date if the log has one."""
        base = self._first_clock
        return base.dated_clock(minute) if base.start_date else base.clock(minute)

    @cached_property
    def _first_clock(self) -> YardCase:
        return self.site().base

    # Reports.

    @contextmanager
    def _recorder(self) -> Iterator[Recorder]:
        with self.store.locked():
            try:
                with self.store.writing():
                    copies = self.store.value("SELECT max(id) FROM copies")
                    try:
                        yield (recorder := Recorder(self.journal, self.sites, self.listing(), self._wall()))
                    except BaseException:
                        self.sites.forget(copies)
                        raise
            except BaseException:
                self.journal.forget()
                raise
            self.journal.remember(recorder.seq, recorder.yard)

    def report(self, report: Mapping[str, Any]) -> Receipt:
        """Record one report. It is on disk when this returns. Raises `Malformed` or `CannotBeTrue`."""
        return self.report_all([report], [""])[0]

    def report_all(self, reports: Iterable[Any], places: Sequence[str] = (), *, keep: bool = True) -> list[Receipt]:
        """Record all of these or, if one is refused, none. `places` name them. Without `keep`, it is only a trial."""
        receipts: list[Receipt] = []
        with suppress(_Trial), self._recorder() as recorder:
            for number, report in enumerate(reports):
                try:
                    receipts.append(Receipt(*recorder.record(report)))
                except (Malformed, CannotBeTrue) as error:
                    raise located(error, places[number] if places else say("report {}", number + 1)) from None
            if not keep:
                raise _Trial
        return receipts

    def entries(self, after: int = 0, most: int | None = None) -> Iterator[Entry]:
        return self.journal.entries(after, most)

    def last_that_counts(self) -> Entry | None:
        """The newest report that is neither an `undo` nor undone."""
        with self.store.reading():
            undone = self.journal.undone()
            query = "SELECT seq FROM reports WHERE type != 'undo' ORDER BY seq DESC LIMIT ?"
            counting = (seq for (seq,) in self.store.rows(query, len(undone) + 1) if seq not in undone)
            return self.journal.named(f"#{next(counting, 0)}")

    def take_station(
        self, case: File, *, ruleset: str | None = None, tables: Mapping[str, File] | None = None, by: str | None = None
    ) -> Entry:
        """Put a changed station or ruleset in force. The case's tables must load, but their rows are not taken."""
        contents, files = gathered(Path(case), ruleset, {name: Path(file) for name, file in (tables or {}).items()})
        with self._recorder() as recorder:
            number = self.store.value("SELECT max(id) FROM copies") + 1
            _store_copy(self.store, number, contents, files)
            fact = new_station(number, self.sites.numbered(number).base)
            sent = {"type": "station", "files": sorted(files)} | ({"by": by} if by else {})
            began = self.sites.of(recorder.yard).judge.begun(recorder.yard, recorder.listing, recorder.now, {})
            try:
                entry = recorder.store(recorder.entry(fact, round(recorder.now, 2), sent, began=began))
            except Untrue as untrue:
                raise CannotBeTrue(Fault(str(case), "", untrue.cause)) from None
            self.outlook()  # The new rules must fit the yard as it stands.
        return entry

    # Lists.

    def propose(self, *, afresh: bool = False, **search: Any) -> Proposal:
        """Plan from the yard as it stands. Reports go on meanwhile. `search` has the keywords of `yardwright.plan`."""
        old = self.outlook()
        plan = yardwright.plan(case_to_plan(old, afresh), **search)
        assert isinstance(plan, YardPlan)
        with self.store.writing():
            number = self.version()[2] + 1
            numbers = count((self.store.value("SELECT last_step FROM proposals WHERE id = ?", number - 1) or 0) + 1)
            listing = proposed(old, plan, number, (f"s{n}" for n in numbers))
            self.store.add("proposals", (number, next(numbers) - 1, listing.model_dump_json()))
        return Proposal(self.outlook(listing), old)

    def _proposed(self, proposal: int | None) -> Listing:
        number = self.version()[2] if proposal is None else proposal
        text = self.store.value("SELECT list FROM proposals WHERE id = ?", number) if 0 < number < 2**62 else None
        if text is None:
            raise CannotBeTrue(Fault("", "proposal", say("there is no proposal {}", number)))
        listing, issued = Listing.model_validate_json(text), self.listing()
        if listing.revision != issued.revision + 1:
            again = issued.proposal == number
            cause = say("it has already been issued" if again else "another list has been issued since it was made")
            raise CannotBeTrue(Fault("", "proposal", cause + say("; replan to get a new one")))
        return listing

    def proposal(self, proposal: int | None = None) -> Proposal:
        """This proposal or the newest, as things stand now. Raises `CannotBeTrue` if another list has been issued."""
        with self.store.reading():
            return Proposal(self.outlook(self._proposed(proposal)), self.outlook())

    def issue(self, proposal: int | None = None) -> Proposal:
        """Make this proposal, or the newest, the list. Raises `CannotBeTrue` if it can no longer be worked."""
        with self.store.writing():
            new, old = self.proposal(proposal)
            if not new.is_whole:
                cause = say("it is out of date: {}", new.stale()) + say("; replan to get a new one")
                raise CannotBeTrue(Fault("", "proposal", cause))
            crews = {name: service.crews for name, service in new.case.station.services.items()}
            listing, running = with_undone(new), new.yard.running
            steps, withdrawn = withdrawals(old.listing, listing, new.yard, crews)
            steps = [*running.values(), *(step for step in steps if step["id"] not in running)]
            update = {"at": new.now + new.yard.zero, "steps": tuple(steps), "withdrawn": withdrawn}
            listing = listing.model_copy(update=update)
            self.store.add("lists", (listing.revision, self.journal.last(), listing.model_dump_json()))
            self.store.add("steps", *((step["id"], listing.revision) for step in listing.steps))
        return Proposal(self.outlook(), old)

    def back_up(self, copy: File) -> None:
        """Write a whole and sound copy, even while others report."""
        self.store.back_up(Path(copy))


class _Trial(Exception):
    """Ends a transaction without keeping it."""


def _store_copy(store: Store, number: int, contents: Contents, files: Mapping[str, bytes]) -> None:
    store.add("copies", (number, contents.model_dump_json()))
    store.add("files", *((number, path, content) for path, content in files.items()))


def _clock_of(case: YardCase, wall: bool, now: datetime) -> Clock:
    """By the time of day, a `start` with no date is the one at most 6 hours ahead, and no `start` at all is now."""
    start, date = case.start, case.start_date
    if wall and date is None:
        now = now if case.start_zone is None else now.astimezone(timezone(timedelta(minutes=case.start_zone)))
        start = now.hour * 60 + now.minute if start is None else start
        date = (now + timedelta(minutes=DAY / 4 - start)).date()
    return Clock(wall=wall, start=start, date=date.isoformat() if date else None, zone=case.start_zone)
