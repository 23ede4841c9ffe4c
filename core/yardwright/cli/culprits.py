"""Which plugin is running, as the stack shows it. Looking only when something goes wrong costs a search nothing."""

import sys
from collections.abc import Iterable
from types import FrameType


def culprit(frames: Iterable[FrameType]) -> str:
    """The first rule, writer or other such plugin that has a method among these frames. A command is not one."""
    from yardwright.base.formats import Importer, Reader, Writer
    from yardwright.base.planner import Planner, Search
    from yardwright.host.section import RulesetSection

    roles: dict[type, str] = {Planner: "planner", Search: "search", RulesetSection: "ruleset key"}
    roles |= {Reader: "reader", Writer: "writer", Importer: "importer"}
    # Where that module is not loaded there is no rule, and loading it would slow the commands that need none.
    if parts := sys.modules.get("yardwright.host.component"):
        roles |= {parts.BaseRule: "rule", parts.BaseStrategy: "strategy", parts.Component: "plugin"}
    for frame in frames:
        written_in = frame.f_globals.get(frame.f_code.co_qualname.partition(".")[0])
        for owner in (frame.f_locals.get("self"), written_in):
            its_class = owner if isinstance(owner, type) else type(owner)
            for base, role in roles.items():
                if issubclass(its_class, base):
                    names = (getattr(owner, key, "") for key in ("label", "name", "kind"))
                    name = next((name for name in names if name and isinstance(name, str)), "?")
                    return f"the {role} `{name}` ({its_class.__module__})"
    return ""
