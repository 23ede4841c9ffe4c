"""The reports that a dispatcher's plain words stand for: "the next hook is done", "this wagon is defective"."""

from collections.abc import Iterator
from typing import Any

from yardwright import Fault, InputError, Spellings, Station, say
from yardwright.provisional.files import fold, quoted
from yardwright_plugins.log.outlook import Outlook
from yardwright_plugins.yard.reading.spellings import track_names
from yardwright_plugins.yard.replan.situation import StepJSON
from yardwright_plugins.yard.replan.working import is_hook, is_standing

REPAIR = ("repair", "workshop", "cripple", "修")
"""A service or a track's function that has one of these in its name is for defective wagons."""


def _refusal(cause: str) -> InputError:
    return InputError(Fault("", "", cause))


def engine_named(outlook: Outlook, typed: str) -> str | None:
    engines = list(outlook.yard.engines)
    return engines[0] if not typed and len(engines) == 1 else Spellings(engines).find(typed) or None


def next_hooks(outlook: Outlook, engine: str, count: int) -> list[StepJSON]:
    """An engine's next hooks and runs, each with the orders that are complete as soon as it has been made."""
    own = [step for step in outlook.steps if "route" in step and step.get("engine", "") == engine]
    if len(own) < count:
        raise _refusal(say("the list has {} open hooks for this engine, not {}", len(own), count))
    completed = completed_by(outlook)
    ticked = [*own[:count], *(completed[step["id"]] for step in own[:count] if step["id"] in completed)]
    return [step for step in outlook.steps if step in ticked]


def completed_by(outlook: Outlook) -> dict[str, StepJSON]:
    """For each hook that has one, by its id: the `complete` that follows as soon as it has been made."""
    completed, last = dict[str, StepJSON](), dict[str, StepJSON]()
    for step in outlook.steps:
        before = last.get(step["track"], {})
        is_formed = "order" in step and "route" in before and step["finish"] <= before["finish"] + 0.011
        if is_formed and step["id"] in outlook.made:
            completed[before["id"]] = step
        last[step["track"]] = step
    return completed


def step_named(outlook: Outlook, typed: str) -> StepJSON:
    """A step's id; or a train, an order, or a track with a service, for the first open step that is theirs."""
    track = track_names(outlook.case.station).find(typed)
    for step in outlook.steps:
        names = [step["id"], step.get("train", ""), step.get("order", "")]
        if fold(typed) in map(fold, filter(None, names)) or (is_standing(step) and step["track"] == track):
            return step
    engines = ", ".join(filter(None, outlook.yard.engines))
    hint = say("; the engines are {}", engines) if engines else ""
    raise _refusal(say("{} is no engine, and no open step, train, order or rack's service", quoted(typed)) + hint)


def steps_named(outlook: Outlook, words: list[str]) -> Iterator[StepJSON]:
    """For such words as `3`, `north`, `north 3`, `T1`, `L1` or `s17`. With none, the one engine's next hook."""
    words = words or [""]
    while words:
        word, *words = words
        is_count = word.isdecimal() and len(outlook.yard.engines) == 1
        engine = engine_named(outlook, "" if is_count else word)
        if engine is None and (not word or word.isdecimal()) and not track_names(outlook.case.station).find(word):
            raise _refusal(say("say whose hook it is: {}", ", ".join(outlook.yard.engines)))
        if engine is None:
            yield step_named(outlook, word)
            continue
        count = word if is_count else words.pop(0) if words and words[0].isdecimal() else "1"
        yield from next_hooks(outlook, engine, int(count[:9]))


def overrunning(outlook: Outlook, typed: str) -> StepJSON:
    engine = engine_named(outlook, "" if fold(typed) in ("engine", "机车") else typed)
    hooks = (step for step in outlook.steps if is_hook(step) and step.get("engine", "") == engine)
    return next(hooks, None) or step_named(outlook, typed)


def defect(outlook: Outlook, number: str, what: str | None, to: str | None, service: str | None) -> dict[str, Any]:
    cells = repair_cells(outlook.case.station, to, service)
    return {"type": "wagon", "number": number, "defect": what or say("defective"), "set": cells}


def repair_cells(station: Station, to: str | None = None, service: str | None = None) -> dict[str, str]:
    """A wagon goes to the repair track and gets its service there, if the station has such and no other is named."""

    def repairs(name: str) -> bool:
        return any(word in fold(name) for word in REPAIR)

    service = service or next(filter(repairs, station.services), None)
    offered = station.services[service].tracks if service in station.services and service else ()
    tracks = to or "|".join(offered or [track.name for track in station.tracks if repairs(track.function)])
    return {column: cell for column, cell in {"to": tracks, "services": service}.items() if cell}
