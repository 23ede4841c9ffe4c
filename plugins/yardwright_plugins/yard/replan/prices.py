"""The keys of a yard's ruleset that say how readily a list is changed."""

from pydantic import Field

from yardwright import Case, Count, Number, Settings


class Prices(Settings):
    change_minutes: Number = Field(5, description="The minutes that a replan must save for each hook that it changes.")
    change_hooks: Number = Field(0.5, description="The same in hooks, where they rank before minutes.")
    oral_changes: Count = Field(3, description="The most changes that are read out by radio. More need a new list.")


def prices_of(case: Case) -> Prices:
    settings = case.ruleset.settings
    return settings if isinstance(settings, Prices) else Prices.model_validate({})
