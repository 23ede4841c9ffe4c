"""All that one running service holds."""

import asyncio
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from fastapi import Depends, Request

from yardwright_plugins.desk.children import Child, Jobs
from yardwright_plugins.desk.feed import Feed
from yardwright_plugins.desk.keys import Key
from yardwright_plugins.desk.work import recording
from yardwright_plugins.log.log import Log

SEARCH_PATIENCE = 6
"""How many times longer a search or a paper may be silent. A large yard's can take a while."""


@dataclass(frozen=True)
class Settings:
    log: Path
    port: int
    key: str = field(repr=False)
    """The dispatcher's. If it is blank, all who reach the service are dispatchers."""
    address: str
    """Where phones reach the service, if that is not where the desk does."""
    lang: str | None
    patience: float
    search: Mapping[str, Any]
    """The keywords of `yardwright.plan`."""


class Service:
    """Its own `log` is only read, and never forecast, so no plugin runs in this process and no lock is waited for.

    Reports, forecasts and papers each have a child, so that none waits for another.
    """

    def __init__(self, settings: Settings, log: Log) -> None:
        self.settings, self.log, path = settings, log, settings.log.resolve()
        self.identity = log.store.value("SELECT value FROM settings WHERE key = 'identity'")
        self.recorder, self.forecaster = Child(path, settings.patience), Child(path, settings.patience)
        self.reader = Child(path, settings.patience * SEARCH_PATIENCE)
        self.feed = Feed(log, self.forecaster, lambda: self.jobs.running)
        self.jobs: Jobs = Jobs(path, settings.patience * SEARCH_PATIENCE, self.feed.wake)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        children = self.recorder, self.forecaster, self.reader
        # A station that no longer loads is told of on the desk, where its history can still be read.
        tasks = [asyncio.create_task(child.call(recording.load)) for child in children[:2]]
        tasks += [asyncio.create_task(loop) for loop in (self.feed.watch_log(), self.feed.keep_views())]
        try:
            yield
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, *(child.end() for child in children), return_exceptions=True)

    def address(self, request: Request) -> str:
        return self.settings.address or str(request.base_url).rstrip("/")


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _holder(request: Request) -> Key | None:
    key: Key | None = request.scope["key"]
    return key


Served = Annotated[Service, Depends(_service)]
Holder = Annotated[Key | None, Depends(_holder)]
"""The crew's or the rack's key with which a request came. It is `None` for the dispatcher."""
