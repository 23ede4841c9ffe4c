"""What the rules would not have allowed in the yard as it starts. It is planned all the same."""

from yardwright.yard.model import YardCase
from yardwright.yard.moves import Shunting


def warned_of_breaches(case: YardCase) -> list[str]:
    shunting = Shunting(case)
    warnings = []
    for track, rake in enumerate(shunting.outset().rakes):
        if rake and (refusal := shunting.rules.standing(track, rake)):
            warnings.append(f"{shunting.layout.sidings[track].name} starts in breach of {refusal}")
    return warnings
