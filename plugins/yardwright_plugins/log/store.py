"""The SQLite file: its tables, their migrations, and transactions. It knows nothing of railways."""

import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from pathlib import Path
from secrets import token_hex
from threading import RLock
from typing import Any

from yardwright import Fault, InputError, say
from yardwright.provisional.files import system_cause

APPLICATION_ID = int.from_bytes(b"YrdW")
WAIT_SECONDS = 60
_KEPT = ("reports", "lists", "copies", "files")
MIGRATIONS: Sequence[Sequence[str]] = (
    (
        "CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL)",
        "CREATE TABLE copies (id INTEGER PRIMARY KEY, contents TEXT NOT NULL)",
        "CREATE TABLE files (copy INTEGER, path TEXT, content BLOB NOT NULL, PRIMARY KEY (copy, path))",
        """CREATE TABLE reports (
            seq INTEGER PRIMARY KEY, id TEXT UNIQUE, type TEXT NOT NULL, at REAL NOT NULL, shift INTEGER NOT NULL,
            received TEXT NOT NULL, undoes INTEGER, entry TEXT NOT NULL)""",
        "CREATE INDEX undoings ON reports (undoes) WHERE undoes IS NOT NULL",
        "CREATE INDEX shifts ON reports (shift)",
        "CREATE TABLE movements (wagon TEXT NOT NULL, seq INTEGER NOT NULL, at REAL NOT NULL, how TEXT, name TEXT)",
        "CREATE INDEX wagons ON movements (wagon, seq)",
        "CREATE TABLE snapshots (seq INTEGER PRIMARY KEY, yard BLOB NOT NULL)",
        "CREATE TABLE proposals (id INTEGER PRIMARY KEY, last_step INTEGER NOT NULL, list TEXT NOT NULL)",
        "CREATE TABLE lists (revision INTEGER PRIMARY KEY, seq INTEGER NOT NULL, list TEXT NOT NULL)",
        "CREATE TABLE steps (id TEXT NOT NULL, revision INTEGER NOT NULL, PRIMARY KEY (id, revision)) WITHOUT ROWID",
        """CREATE TABLE keys (
            id INTEGER PRIMARY KEY, hash TEXT UNIQUE NOT NULL, role TEXT NOT NULL, name TEXT NOT NULL,
            made TEXT NOT NULL, withdrawn TEXT)""",
        "INSERT INTO settings VALUES ('identity', lower(hex(randomblob(8))))",
        *(
            f"CREATE TRIGGER no_{change}_{table} BEFORE {change} ON {table} BEGIN SELECT RAISE(ABORT, 'kept'); END"
            for table in _KEPT
            for change in ("update", "delete")
        ),
    ),
)
"""The statements that bring a log to each version. One that has been released is never changed."""


class Store:
    """Threads may share it. Other processes wait their turn to write, and never to read."""

    def __init__(self, path: Path, shown: Path | None = None) -> None:
        self.path, self._lock = shown or path, RLock()
        if shown is None:
            self._check_header()
        with self._plainly():
            self._db = sqlite3.connect(path, WAIT_SECONDS, isolation_level=None, check_same_thread=False)
            try:
                self._migrate()
            except BaseException:
                self._db.close()
                raise

    @classmethod
    @contextmanager
    def created(cls, path: Path) -> Iterator["Store"]:
        """A new log, which appears under its name only when the block has ended well."""
        if path.exists():
            raise InputError(Fault(str(path), "", say("it is already there, and a log is never overwritten")))
        with _drafted(path) as draft, closing(cls(draft, shown=path)) as store:
            yield store

    def close(self) -> None:
        with self._lock:
            self._db.close()

    def _refusal(self, cause: str) -> InputError:
        return InputError(Fault(str(self.path), "", cause))

    def _check_header(self) -> None:
        """Read by hand, since SQLite would make a file that is missing, and might write to one that is not ours."""
        try:
            with self.path.open("rb") as file:
                header = file.read(100)
        except FileNotFoundError:
            raise self._refusal(say("there is no such log; `yardwright shift open` starts one")) from None
        except OSError as error:
            raise self._refusal(say("cannot be read: {}", system_cause(error))) from None
        if not header.startswith(b"SQLite format 3\0") or int.from_bytes(header[68:72]) != APPLICATION_ID:
            raise self._refusal(say("this file is no Yardwright log"))
        self._check_version(int.from_bytes(header[60:64]))

    def _check_version(self, version: int) -> int:
        if version > len(MIGRATIONS):
            phrase = "this log is of version {}, and this release reads up to {}; upgrade Yardwright"
            raise self._refusal(say(phrase, version, len(MIGRATIONS)))
        return version

    def _migrate(self) -> None:
        version = self._check_version(self.value("PRAGMA user_version"))
        self._db.execute("PRAGMA synchronous = FULL")
        if self.value("PRAGMA journal_mode") != "wal":
            self._db.execute("PRAGMA journal_mode = WAL")
        if version < len(MIGRATIONS):
            with self.writing():
                for statements in MIGRATIONS[self.value("PRAGMA user_version") :]:
                    for statement in statements:
                        self._db.execute(statement)
                self._db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
                self._db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")

    @contextmanager
    def _plainly(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
            raise
        except sqlite3.DatabaseError as error:
            raise Unavailable(Fault(str(self.path), "", _cause(error))) from None

    @contextmanager
    def _transaction(self, mode: str) -> Iterator[None]:
        with self._lock, self._plainly():
            if self._db.in_transaction:
                yield
                return
            self._db.execute(f"BEGIN {mode}")
            try:
                yield
                self._db.execute("COMMIT")
            finally:
                self._db.rollback()

    def locked(self) -> AbstractContextManager[object]:
        """A block in which no other thread uses the store."""
        return self._lock

    def reading(self) -> AbstractContextManager[None]:
        """A block in which the log stands still."""
        return self._transaction("DEFERRED")

    def writing(self) -> AbstractContextManager[None]:
        """A block whose writes are all on disk when it ends, or else none is."""
        return self._transaction("IMMEDIATE")

    def rows(self, query: str, *values: object) -> list[Any]:
        with self._lock, self._plainly():
            return self._db.execute(query, values).fetchall()

    def value(self, query: str, *values: object) -> Any:
        return next((row[0] for row in self.rows(query, *values)), None)

    def add(self, table: str, *rows: Sequence[object]) -> None:
        with self._lock, self._plainly():
            if rows:
                self._db.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)

    def back_up(self, copy: Path) -> None:
        """A whole and sound copy, even while others write."""
        if copy.exists():
            raise InputError(Fault(str(copy), "", say("it is already there, and a log is never overwritten")))
        with _drafted(copy) as draft, self._lock:
            try:
                with closing(sqlite3.connect(draft)) as target:
                    self._db.backup(target)
            except sqlite3.DatabaseError as error:
                raise Unavailable(Fault(str(copy), "", _cause(error))) from None


class Unavailable(InputError):
    """The file cannot be used just now, through no fault of what was asked."""


def _cause(error: sqlite3.Error) -> str:
    causes = {
        "SQLITE_FULL": "the disk is full, so nothing was recorded; make room and try again",
        "SQLITE_IOERR": "the disk cannot be written or is full, so nothing was recorded",
        "SQLITE_BUSY": "another program has kept the log locked for a minute, so nothing was recorded",
        "SQLITE_READONLY": "the log or its folder may not be written to",
        "SQLITE_CANTOPEN": "the log or its folder may not be written to",
    }
    name = getattr(error, "sqlite_errorname", "")
    known = next((cause for code, cause in causes.items() if name.startswith(code)), None)
    return say(known) if known else say("the log is damaged ({}); go back to a backup", str(error))


@contextmanager
def _drafted(path: Path) -> Iterator[Path]:
    """A name beside `path`, which the file takes when the block ends, unless another has taken it meanwhile."""
    draft = path.with_name(f".{path.name}.{token_hex(4)}")
    try:
        draft.touch()
        yield draft
        if path.exists():
            raise FileExistsError(0, "File exists")
        # SQLite would play what an earlier log of this name left behind into the new one.
        _remove(path, "-wal", "-shm")
        try:
            os.link(draft, path)
        except FileExistsError:
            raise
        except OSError:  # Some file systems have no links.
            draft.rename(path)
    except OSError as error:
        raise InputError(Fault(str(path), "", say("cannot be written: {}", system_cause(error)))) from None
    finally:
        _remove(draft, "", "-wal", "-shm")


def _remove(path: Path, *endings: str) -> None:
    for ending in endings:
        with suppress(OSError):
            path.with_name(path.name + ending).unlink()
