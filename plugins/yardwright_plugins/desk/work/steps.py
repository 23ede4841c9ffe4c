"""A list's steps as the pages show them, with the words of the crew's paper."""

from functools import cached_property
from typing import Any

from yardwright import say
from yardwright_plugins.log.lists import later
from yardwright_plugins.log.outlook import Outlook
from yardwright_plugins.log.papers.glance import waiting_for
from yardwright_plugins.log.papers.printed import lines_by_id
from yardwright_plugins.log.ticking import completed_by
from yardwright_plugins.log.wording import action
from yardwright_plugins.yard.cargo import consist
from yardwright_plugins.yard.papers.lines import Line
from yardwright_plugins.yard.replan.situation import StepJSON

SHOWN = ("id", "do", "track", "end", "wagons", "start", "finish", "hook", "service", "train", "order")
MARKS = ("route", "reversals", "running", "stop", "changed")


class Steps:
    def __init__(self, outlook: Outlook, is_by_the_wall: bool) -> None:
        self.outlook, self.is_by_the_wall = outlook, is_by_the_wall
        self._full: dict[str, dict[str, Any]] = {}

    def brief(self, step: StepJSON) -> dict[str, Any]:
        """Only a step that an engine makes has an `engine`."""
        shown = {key: step[key] for key in (*SHOWN, *MARKS) if key in step} | {"action": action(step)}
        return shown | ({"engine": step.get("engine", "")} if "route" in step else {})

    def past(self) -> list[dict[str, Any]]:
        """The steps of this list that are done. A report says only when one ended, so each keeps its listed length."""
        yard = self.outlook.yard
        done = (step for step in self.outlook.listing.steps if step["id"] in yard.done)
        return [self.brief(later(step, yard.done[step["id"]] - step["finish"] - yard.zero)) for step in done]

    @cached_property
    def _lines(self) -> dict[str, Line]:
        return lines_by_id(self.outlook)

    @cached_property
    def _completed(self) -> dict[str, StepJSON]:
        return completed_by(self.outlook)

    def in_full(self, step: StepJSON) -> dict[str, Any]:
        """`done` has the reports that tick it off. In a rehearsal it is taken to have ended as forecast."""
        if (name := step["id"]) not in self._full:
            ticked = [step, *filter(None, [self._completed.get(name)])]
            done = [{"type": "done", "step": one["id"], "at": one["finish"]} for one in ticked]
            done = [{"type": "done", "step": one["step"]} for one in done] if self.is_by_the_wall else done
            more = {"waits": waiting_for(step, self.outlook), "refused": self.outlook.refused.get(name), "done": done}
            self._full[name] = self.brief(step) | more | self._paper(step)
        return self._full[name]

    def _paper(self, step: StepJSON) -> dict[str, Any]:
        if (line := self._lines.get(step["id"])) is None:
            wagons = [self.outlook.yard.wagons[n] for n in step["wagons"] if n in self.outlook.yard.wagons]
            return {"consist": list(consist(wagons, (), say)), "remarks": []}
        return {
            "consist": list(consist(line.step.served or line.step.wagons, line.held, say)),
            "remarks": line.remarks if "route" in step else [],
            "cut": line.cut,
            "held": [wagon.number for wagon in line.held],
        }
