"""The time by which a works yard's plan must end. It has nothing to do with the planner in `stage/`."""

from typing import Annotated

from pydantic import Field

from yardwright import Rule, Step, Yard, answer, say
from yardwright_plugins.rules.common import EPSILON


class StageCycle(Rule):
    """End all work within the planning period.

    Orders and placements that do not fit are left undone, and the plan says which.
    """

    name = "stage-cycle"
    example = "{minutes: 240}"
    monotone = True

    minutes: Annotated[float, Field(description="The minute, from the start, by which every step is done.", ge=0)]

    @answer
    def check_step(self, step: Step, yard: Yard) -> str | None:
        if step.finish > self.minutes + EPSILON:
            return say("it finishes at minute {}, and the stage ends at minute {}", step.finish, self.minutes)
        return None
