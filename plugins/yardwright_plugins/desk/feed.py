"""What open pages and programs are told. Each view is worked out once, however many look at it."""

import asyncio
import json
from collections import Counter
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import suppress
from time import monotonic, time

from yardwright import language
from yardwright.provisional.files import current_language
from yardwright_plugins.desk.children import Child
from yardwright_plugins.desk.refusals import Refused
from yardwright_plugins.desk.work import views
from yardwright_plugins.desk.work.views import View, event
from yardwright_plugins.log.log import Log

LOOK_EVERY, REST, BEAT = 0.05, 0.15, 4
"""Seconds: between looks at the log, between two forecasts for the pages, and between a stream's signs of life."""
TICK = 5
"""For how many seconds a forecast holds, in a log that goes by the time of day."""


class Feed:
    def __init__(self, log: Log, forecaster: Child, job: Callable[[], object]) -> None:
        self.log, self.forecaster, self.job = log, forecaster, job
        self.discarded = 0
        """The newest proposal that a dispatcher has turned down."""
        self.streams = Counter[int]()
        """How many are open, by the number of their key."""
        self._version, self._changed, self._is_open = log.version(), asyncio.Event(), True
        self._wanted, self._events = Counter[View](), dict[View, bytes]()
        self._shifts: dict[str, tuple[tuple[int, ...], bytes | Refused]] = {}
        self._shift_turn = asyncio.Lock()

    def wake(self) -> None:
        self._changed.set()
        self._changed = asyncio.Event()

    def close(self) -> None:
        """End every stream, or the server would wait for them."""
        self._is_open = False
        self.wake()

    def _stamp(self, ticks: bool = False) -> tuple[int, ...]:
        """No part of it ever falls, so a later one is the greater."""
        return *self.log.version(), int(monotonic() / TICK) * (ticks or self.log.sites.clock.wall)

    async def shift(self) -> bytes:
        """The shift as JSON, with every report that was recorded before it was asked for."""
        asked, lang = self._stamp(), current_language()
        async with self._shift_turn:
            stamp, shift = self._shifts.get(lang, ((), b""))
            if stamp < (self._stamp(ticks=True) if isinstance(shift, Refused) else asked):
                stamp = self._stamp()
                try:
                    shift = await self.forecaster.call(views.shift)
                except Refused as refused:
                    # Those who wait behind this one would each wait for the same plugin again.
                    stamp, shift = self._stamp(ticks=True), refused
                self._shifts[lang] = stamp, shift
        if isinstance(shift, Refused):
            raise Refused(shift.status, shift.cause)
        return shift

    async def watch_log(self) -> None:
        """Commands write to the log too, so it has to be looked at."""
        while True:
            await asyncio.sleep(LOOK_EVERY)
            with suppress(Exception):  # The forecaster meets the same fault, and words it.
                if (version := self.log.version()) != self._version:
                    self._version = version
                    self.wake()

    async def keep_views(self) -> None:
        shown, failed = None, False
        while True:
            await asyncio.sleep(LOOK_EVERY)
            stamp = self._version, self.discarded, int(time() / TICK) * (failed or self.log.sites.clock.wall)
            if stamp == shown and self._wanted.keys() <= self._events.keys():
                continue
            events, failed, wanted = dict[View, bytes](), False, list(self._wanted)
            for lang in {view.lang for view in wanted}:
                own = [view for view in wanted if view.lang == lang]
                try:
                    with language(lang):
                        events |= await self.forecaster.call(views.events, own, self.discarded)
                except Refused as refused:
                    events |= dict.fromkeys(own, event("trouble", refused.cause))
                    failed = True
            self._events, shown = events, stamp
            self.wake()
            await asyncio.sleep(REST)

    async def stream(self, wanted: Sequence[View], key: int, may_read: Callable[[], bool]) -> AsyncIterator[bytes]:
        """A slow reader misses what was overtaken meanwhile, so nothing piles up for it."""
        self._wanted.update(wanted)
        self.streams[key] += 1
        sent, beat = dict[object, bytes](), 0.0
        try:
            while self._is_open and may_read():
                changed = self._changed
                version = dict(zip(("seq", "revision", "proposal"), self._version, strict=True))
                events: dict[object, bytes] = {view: self._events.get(view, b"") for view in wanted}
                if not wanted:
                    events["shift"] = b"data: %b\n\n" % json.dumps(version).encode()
                elif wanted[-1].page == "desk":
                    events["job"] = event("job", self.job())
                news = b"".join(one for name, one in events.items() if one != sent.get(name))
                if news or monotonic() >= beat:
                    sent, beat = events, monotonic() + BEAT
                    yield news or b":\n\n"
                with suppress(TimeoutError):
                    async with asyncio.timeout(1):
                        await changed.wait()
        finally:
            self._wanted -= Counter(wanted)
            self.streams -= Counter([key])
