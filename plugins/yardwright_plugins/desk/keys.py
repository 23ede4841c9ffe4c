"""The keys of crews and racks. The log keeps only their hashes, so a key is shown once, when it is made."""

from datetime import datetime
from hashlib import sha256
from secrets import token_urlsafe
from typing import Literal, NamedTuple

from yardwright import Fault, Spellings, Station, say
from yardwright.provisional.files import quoted, there_are
from yardwright_plugins.log.log import Log
from yardwright_plugins.log.reports import CannotBeTrue, Malformed

Role = Literal["crew", "rack"]


class Key(NamedTuple):
    """`name` is that of the crew's engine, or of the rack's track."""

    id: int
    role: Role
    name: str
    made: str
    withdrawn: str | None

    @property
    def holder(self) -> str:
        """The `by` of its reports."""
        return f"{self.role} {self.name}".strip()


_KEYS = "SELECT id, role, name, made, withdrawn FROM keys"


def posts_of(station: Station) -> dict[Role, list[str]]:
    """Those who may have a page and a key."""
    racks = {track for service in station.services.values() if not service.coupled for track in service.tracks}
    crews = [engine.name for engine in station.every_engine]
    return {"crew": crews, "rack": [track.name for track in station.tracks if track.name in racks]}


def post_named(station: Station, role: Role, typed: str) -> str:
    names = posts_of(station)[role]
    if role == "crew" and len(names) == 1 and not (typed and names[0]):
        return names[0]
    if found := Spellings(names).find(typed):
        return found
    phrase = "no engine {}" if role == "crew" else "no rack {}"
    raise Malformed(Fault("", "name", say(phrase, quoted(typed)) + there_are(names)))


def make(log: Log, role: Role, name: str) -> tuple[Key, str]:
    """The new key's record, and the key itself."""
    name, secret = post_named(log.site().base.station, role, name), token_urlsafe(18)
    with log.store.writing():
        log.store.add("keys", (None, _hashed(secret), role, name, _now(), None))
        return listed(log)[-1], secret


def withdraw(log: Log, number: int) -> Key:
    with log.store.writing():
        if not any(key.id == number for key in listed(log)):
            raise CannotBeTrue(Fault("", "key", say("there is no key {}", number)))
        log.store.rows("UPDATE keys SET withdrawn = ? WHERE id = ? AND withdrawn IS NULL", _now(), number)
        return numbered(log, number)


def listed(log: Log) -> list[Key]:
    return [Key(*row) for row in log.store.rows(f"{_KEYS} ORDER BY id")]


def numbered(log: Log, number: int) -> Key:
    return Key(*log.store.rows(f"{_KEYS} WHERE id = ?", number)[0])


def found(log: Log, secret: str) -> Key | None:
    return next((Key(*row) for row in log.store.rows(f"{_KEYS} WHERE hash = ?", _hashed(secret))), None)


def link(address: str, secret: str) -> str:
    """A browser sends nothing that follows the `#`, so the key gets into no proxy's records."""
    return f"{address.rstrip('/')}/sign-in#{secret}"


def _hashed(secret: str) -> str:
    """A key is 144 random bits, so a salt or a slow hash would add nothing."""
    return sha256(secret.encode(errors="replace")).hexdigest()


def _now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")
