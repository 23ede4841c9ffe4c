"""Planning a large works district by district. The parts' steps are then made again, under the whole case's rules."""

import logging
from typing import Any

from yardwright import Budget, InputError, PluginError
from yardwright.provisional.moves import Shunting, State, assigned_in, begin, step_json
from yardwright.provisional.search import Found, followed, joint, usual_work
from yardwright_plugins.searches.districts import FEW_WAGONS, case_of, districts_of

SHARE = 0.8  # of the budget. The rest goes to the joined plan.

log = logging.getLogger(__name__)


def in_parts(shunting: Shunting, start: State, budget: Budget) -> Found:
    """`joint`, on the parts first where the case is a large shift with several engines."""
    case = shunting.case
    rows = [row for order in case.orders for row in order.blocks]
    is_large = shunting.has_services and len(shunting.engines) > 1 and len(case.wagons) > FEW_WAGONS
    if not is_large or case.done or case.outset or case.given or any(row.wagons is None is row.tonnes for row in rows):
        return joint(shunting, start, budget)
    try:
        plan, counts = _joined(shunting, budget)
    except (InputError, PluginError) as error:
        # A rule need not be ready for a case that lacks some wagons or orders. A true fault shows again in the whole.
        log.info("the works is planned as a whole: %s", error)
        plan, counts = None, {}
    draft = plan and followed(shunting, start, plan)
    if not draft:
        return joint(shunting, start, budget)
    rest = budget.part(1)
    rest.effort, rest.began = budget.effort * (1 - SHARE), budget.began
    found = joint(shunting, start, rest, draft)
    found.counts |= {key: found.counts.get(key, 0) + count for key, count in counts.items()}
    return found


def _joined(shunting: Shunting, budget: Budget) -> tuple[dict[str, Any] | None, dict[str, int]]:
    case, districts = shunting.case, districts_of(shunting)
    if len(districts) == 1:
        return None, {}
    steps: list[tuple[float, dict[str, Any]]] = []
    assigned, counts = [], {"states": 0, "passes": 0, "parts": len(districts)}
    seconds = budget.seconds and max(SHARE * (budget.seconds - budget.elapsed), 0) / budget.seconds
    for district in districts:
        part = Shunting(case_of(case, district), audit=budget.audit)
        wagons = part.case.wagons
        share = budget.part((seconds or 0) * len(wagons) / len(case.wagons))
        share.effort *= SHARE * usual_work(len(case.wagons)) / usual_work(len(wagons))
        share.effort *= len(wagons) / len(case.wagons)
        found = joint(part, begin(part), share)
        if found.end is None:
            return None, {}
        counts |= {key: counts[key] + found.counts[key] for key in ("states", "passes")}
        set_off = 0.0
        for state in found.end.history()[1:]:
            set_off = state.start if state.route is not None else set_off
            steps.append((set_off, step_json(part.step(state))))
        rows = assigned_in(found.end).items()
        assigned += [{"wagon": wagons[wagon].number, "order": order, "row": row} for wagon, (order, row) in rows]
    return {"steps": [step for _, step in sorted(steps, key=lambda one: one[0])], "assigned": assigned}, counts
