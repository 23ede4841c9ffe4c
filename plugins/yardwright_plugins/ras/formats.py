"""Reading and writing the competition's JSON files. Other modules load only when such a file turns up."""

import json
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, TypeAdapter, ValidationError

from yardwright import Case, Fault, InputError, Plan, Planner, Reader, Ruleset, Writer, load_ruleset, read_json, say
from yardwright.provisional.files import cause_of

T = TypeVar("T")


class RasReader(Reader):
    """A RAS 2024 stub-yard problem as a case, and its solution as a plan."""

    name = "ras"

    def read_case(self, path: Path, ruleset: Ruleset | None) -> Case | None:
        data = _json(path)
        if not isinstance(data, dict) or not data.keys() & {"track_occupancies", "desired_block_order", "yard_type"}:
            return None
        from yardwright_plugins.ras.case import as_case
        from yardwright_plugins.ras.problem import Problem

        problem = _validated(Problem, data, path)
        if faults := [Fault(str(path), place, cause) for place, cause in problem.faults()]:
            raise InputError(*faults)
        return as_case(problem, path.stem, ruleset or load_ruleset("none"))

    def read_plan(self, path: Path, case: Case) -> dict[str, Any] | None:
        from yardwright_plugins.ras.case import RasCase
        from yardwright_plugins.ras.solution import Move, as_plan

        if not isinstance(case, RasCase) or not isinstance(data := _json(path), list):
            return None
        return as_plan(case.problem, _validated(list[Move], data, path))


class RasWriter(Writer):
    """The solution of a RAS 2024 problem."""

    name = "ras"

    def write(self, plan: Plan, planner: Planner, lang: str) -> bytes:
        from yardwright_plugins.ras.case import RasCase
        from yardwright_plugins.ras.solution import STEPS

        if not isinstance(plan.case, RasCase):
            raise InputError(
                Fault("", "--format ras", say("`{}` is not a RAS problem; try `--format json`", plan.case.name))
            )
        movements = {do: movement for movement, do in STEPS.items()}
        moves = [
            {"movement": movements[step["do"]], "track": int(step["track"]), "num_wagons": len(step["wagons"])}
            for step in plan.body()["steps"]
            if step["do"] in movements
        ]
        return ("[" + ",".join(f"\n  {json.dumps(move)}" for move in moves) + "\n]\n").encode()


def _json(path: Path) -> Any:
    return read_json(path) if path.suffix.lower() == ".json" else None


def _validated(shape: type[T], data: Any, path: Path) -> T:
    try:
        return TypeAdapter(shape).validate_python(data)
    except ValidationError as error:
        raise InputError(*(_fault(path, detail) for detail in error.errors())) from None


def _fault(path: Path, detail: Any) -> Fault:
    place = ", ".join(f"item {part + 1}" if isinstance(part, int) else part for part in detail["loc"])
    return Fault(str(path), place, cause_of(detail, BaseModel))
