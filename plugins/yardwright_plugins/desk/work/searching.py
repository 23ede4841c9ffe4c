"""Proposing and issuing a list."""

from collections.abc import Callable, Mapping
from typing import Any

from yardwright import Progress
from yardwright_plugins.log.log import Log, Proposal
from yardwright_plugins.log.papers.amendment import amendment

Watch = Callable[[Progress], bool | None]


def _as_json(proposal: Proposal) -> dict[str, Any]:
    return proposal.as_json() | {"amendment": amendment(*proposal) if proposal.new.listing.oral else []}


def propose(log: Log, afresh: bool, search: Mapping[str, Any], progress: Watch) -> dict[str, Any]:
    return _as_json(log.propose(afresh=afresh, progress=progress, **search))


def issue(log: Log, number: int) -> dict[str, Any]:
    return _as_json(log.issue(number))
