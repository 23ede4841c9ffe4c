"""Which reports are a crew's or a rack's own."""

from yardwright_plugins.desk.keys import Key
from yardwright_plugins.log import reports
from yardwright_plugins.log.lists import Listing
from yardwright_plugins.log.log import Log
from yardwright_plugins.log.ticking import repair_cells
from yardwright_plugins.yard.replan.situation import StepJSON
from yardwright_plugins.yard.replan.working import is_standing

WEIGHED = {"load", "commodity"}
"""What a rack may say of the wagons on its track."""


def is_own(log: Log, report: reports.BaseReport, key: Key) -> bool:
    """Anyone may stop their own work, but only the desk puts a thing back in use, or calls a wagon sound."""
    is_crew = key.role == "crew"
    match report:
        case reports.DoneReport() | reports.OverrunReport():
            return _is_own_step(_steps_up_to(log, report.step), key)
        case reports.HookReport() | reports.AcknowledgeReport():
            return is_crew and report.engine == key.name
        case reports.TrackReport():
            return is_crew or report.track == key.name
        case reports.WagonReport():
            is_at_rack = not is_crew and report.number in log.yard().rakes.get(key.name, ())
            repair = repair_cells(log.site().base.station) if report.defect else {}
            rest = {column for column, cell in report.set.items() if (column, cell) not in repair.items()}
            return report.defect != "" and (rest <= WEIGHED if is_at_rack else is_crew and not rest)
        case reports.UseReport():
            kind = "engine" if is_crew else "track"
            return report.type == "out-of-use" and (report.kind, report.of) == (kind, key.name)
        case reports.UndoReport():
            entry = log.journal.named(report.report)
            return bool(entry and entry.sent.get("by") == key.holder and entry.sent["type"] != "out-of-use")
    return False


def _steps_up_to(log: Log, name: str) -> list[StepJSON]:
    """Of the last list that had this step. A crew that was out of touch may be working an old one."""
    revision = log.store.value("SELECT max(revision) FROM steps WHERE id = ?", name)
    steps = list((log.listing(revision) if revision else Listing()).steps)
    return next((steps[: index + 1] for index, step in enumerate(steps) if step["id"] == name), [])


def _is_own_step(steps: list[StepJSON], key: Key) -> bool:
    """An order is also completed by whoever worked its track last."""
    if not steps:
        return False
    *earlier, step = steps
    if key.role == "rack":
        return is_standing(step) and step["track"] == key.name
    if "order" in step:
        last = [one for one in earlier if one["track"] == step["track"]][-1:]
        return step.get("engine", "") == key.name or _is_own_step(last, key)
    return "route" in step and step.get("engine", "") == key.name
