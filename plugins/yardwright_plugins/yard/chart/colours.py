"""The ways to colour wagons in the replay."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from yardwright import Say, plain

if TYPE_CHECKING:
    from yardwright import YardPlan

# Each is dark enough to bear white digits. The first ones differ the most.
PALETTE = (
    *("#1f6fc5", "#d9590b", "#1e8a4c", "#c2308a", "#7447c9", "#a67c00", "#008c99", "#c92a2a", "#5c7a12", "#84502b"),
    *("#23307a", "#e0607e", "#0b5345", "#9b6fd6", "#3d9be0", "#6d1a4b", "#58a832", "#d98e04", "#445566", "#2bb5a0"),
)


def colourings(plan: YardPlan, say: Say) -> list[dict[str, Any]]:
    """Each has a name, a legend of (label, colour), and each wagon's line in that legend. The best comes first."""
    wagons = plan.case.wagons
    moved = {wagon.number for step in plan.steps for wagon in step.wagons} | set(plan.unplaced)
    ends_on = {w.number: track.name for track in plan.case.station.tracks for w in plan.yards[-1].standing(track)}
    purpose = {number: order for number, (order, _) in plan.assigned.items()}
    purpose |= {w.number: step.order.name for step in plan.steps if step.order for w in step.wagons}
    for wagon in wagons:
        if wagon.to and wagon.number in moved:
            goal = ends_on.get(wagon.number, "")
            purpose.setdefault(wagon.number, "→ " + (goal if goal in wagon.to else "|".join(wagon.to)))
    served = [wagon for step in plan.steps for wagon in step.served]
    ways = {
        "Order or destination": purpose,
        "Block": {wagon.number: wagon.block for wagon in wagons if wagon.block},
        "Commodity": {wagon.number: wagon.commodity for wagon in (*wagons, *served) if wagon.commodity},
    }
    # One colour for everything tells nothing, as when a single order sorts many blocks.
    useful = sorted((name for name in ways if ways[name]), key=lambda name: len(set(ways[name].values())) < 2)
    return [_colouring(say(name), ways[name], plan) for name in useful or ["Order or destination"]]


def _colouring(name: str, label_of: Mapping[str, str], plan: YardPlan) -> dict[str, Any]:
    labels = sorted(set(label_of.values()), key=lambda label: (label.startswith("→"), len(label) > 3, label))
    line = {label: i for i, label in enumerate(labels)}
    return {
        "name": name,
        "legend": [(plain(label), _colour(i)) for label, i in line.items()],
        "lines": [line.get(label_of.get(wagon.number, ""), -1) for wagon in plan.case.wagons],
    }


def _colour(index: int) -> str:
    return PALETTE[index] if index < len(PALETTE) else f"hsl({index * 137.5 % 360:.0f} 60% {32 + index % 3 * 7}%)"
