"""The shifts that a study names, and a task for each under each variant."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from glob import glob
from pathlib import Path

from yardwright import Faults, InputError, PluginError, say
from yardwright.provisional.files import Document
from yardwright.provisional.host import locate
from yardwright_plugins.log.copies import Contents, Copy, gathered
from yardwright_plugins.log.log import Log
from yardwright_plugins.studies.tasks import Task, case_for, installed
from yardwright_plugins.studies.variants import BASE, Overlay, StudyFile
from yardwright_plugins.yard.replan.facts import NewOrders, TrainChange
from yardwright_plugins.yard.replan.situation import Situation
from yardwright_plugins.yard.replan.working import Untrue


class Shifts:
    """`failed` has the cause for each shift that cannot be read. Any fault of a variant raises `InputError`."""

    def __init__(self, study: StudyFile, document: Document) -> None:
        self.study, self.document = study, document
        self.names: list[str] = []
        self.failed: dict[str, str] = {}
        self.tasks: list[Task] = []
        self._changes = Counter[str]()
        for name, path in self._paths().items():
            try:
                bases = list(_from_log(name, path)) if _is_log(path) else [_from_case(name, path)]
            except (InputError, PluginError) as error:
                self.names.append(name)
                self.failed[name], bases = str(error), []
            for base in bases:
                self._add(base._replace(effort=study.effort, seed=study.seed))
        idle = [name for name in study.variants if self.tasks and not self._changes[name]]
        if idle:
            raise InputError(*(document.fault(("variants", n), say("it changes nothing in any shift")) for n in idle))

    def _paths(self) -> dict[str, Path]:
        folder, faults, found = self.document.path.parent, Faults(), list[Path]()
        for index, pattern in enumerate(self.study.shifts):
            matches = [folder / name for name in sorted(glob(pattern, root_dir=folder))]  # noqa: PTH207
            matches = [path for path in matches if path.is_dir() or _is_log(path) or path == folder / pattern]
            with suppress(InputError):
                matches = matches or [folder / pattern] * (folder / pattern).exists() or [locate(pattern).parent]
            if not matches:
                faults.add(self.document.fault(("shifts", index), say("no case or log is called `{}`", pattern)))
            found += [path.resolve() for path in matches]
        faults.stop_if_any()
        paths = list(dict.fromkeys(found))
        names, longer = Counter(path.name for path in paths), Counter(path.parts[-2:] for path in paths)
        return {
            "/".join(p.parts[-1 if names[p.name] == 1 else -2 if longer[p.parts[-2:]] == 1 else 1 :]): p for p in paths
        }

    def _add(self, base: Task) -> None:
        self.names.append(base.shift)
        try:
            base, rules = _checked(base)
        except (InputError, PluginError) as error:
            self.failed[base.shift] = str(error)
            return
        self.tasks.append(base)
        with closing(Copy(Path(base.shift), Contents.model_validate_json(base.contents), base.files)) as copy:
            for name, variant in self.study.variants.items():
                assert variant is not None
                overlay = Overlay(self.document, name, variant)
                contents, files = overlay.files(copy, base.files)
                task = base._replace(
                    variant=name, contents=contents.model_dump_json(), files=files, traffic=variant.traffic
                )
                try:
                    task, its_rules = _checked(task)
                except InputError as error:
                    raise overlay.blamed(error, contents, files, base.shift) from None
                self._changes[name] += bool(variant.traffic or overlay.changes_station or its_rules != rules)
                self.tasks.append(task)


def _checked(task: Task) -> tuple[Task, object]:
    """The task with the packs that it needs, and what its rules are."""
    with case_for(task) as case:
        record = case.ruleset.record()
        needs = tuple((pack, installed(pack)) for pack in record["packs"])
        return task._replace(needs=needs), (record | {"ruleset": ""}, case.ruleset.settings)


def _is_log(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(15) == b"SQLite format 3"
    return False


def _from_case(name: str, path: Path) -> Task:
    contents, files = gathered(path, None, {})
    return Task(name, BASE, contents.model_dump_json(), files)


def _from_log(name: str, path: Path) -> Iterator[Task]:
    """Each shift as it began, with the orders and trains that were reported in it known from the start."""
    with Log(path) as log, log.store.reading():
        shifts: dict[int, Situation] = {}
        for entry, yard in log.journal.replayed(0):
            # A shift that has only just been handed over has nothing to tell yet.
            if yard.shift not in shifts and (entry or not shifts):
                shifts[yard.shift] = yard.fork()
            if entry and entry.applied and isinstance(entry.fact, NewOrders | TrainChange):
                with suppress(Untrue):
                    entry.fact.apply(tried := shifts[yard.shift].fork(), entry.at)
                    shifts[yard.shift] = tried
        copies = {number: log.sites.stored(number) for number in {yard.station for yard in shifts.values()}}
        for number, yard in shifts.items():
            contents, files = copies[yard.station]
            clock = log.sites.clock.model_dump_json()
            yield Task(f"{name}#{number}", BASE, contents.model_dump_json(), files, yard.model_dump_json(), clock)
