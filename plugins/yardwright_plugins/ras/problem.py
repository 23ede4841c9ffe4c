"""A RAS 2024 stub-yard problem as its file gives it."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, NonNegativeFloat, PositiveFloat

from yardwright import say

LADDER_METRES = 3
"""From the lead to track 1, and from each track to the next."""

Block = Annotated[str, Field(coerce_numbers_to_str=True, pattern=r"^[^|]+$")]


class Parameters(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    alpha_a: NonNegativeFloat
    alpha_d: NonNegativeFloat
    beta_a: NonNegativeFloat
    beta_d: NonNegativeFloat
    track_speed_kph: PositiveFloat
    ladder_speed_kph: PositiveFloat
    wagon_length_m: float = Field(ge=0.001)

    @property
    def ladder_seconds(self) -> float:
        return LADDER_METRES * 3.6 / self.ladder_speed_kph

    @property
    def wagon_seconds(self) -> float:
        """What one wagon adds to starting and stopping, on the way in or on the way out."""
        return self.track_speed_kph / 3600 * (self.beta_a + self.beta_d) / 2

    def track_seconds(self, metres: float) -> float:
        """A light engine's run to the middle of a track and back."""
        return metres * 3.6 / self.track_speed_kph + self.track_speed_kph / 3600 * (self.alpha_a + self.alpha_d)

    def wagons_in(self, metres: float) -> int:
        # Dividing decimals can be out by one either way; the product decides.
        most = int(metres / self.wagon_length_m) + 1
        return next(count for count in range(most, -1, -1) if count * self.wagon_length_m <= metres)


class Problem(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    problem_name: str = ""
    yard_type: Literal["stub"] = "stub"
    parameters: Parameters
    track_lengths_m: list[Annotated[float, Field(ge=0, le=1e6)]] = Field(min_length=1)
    left_lead_m: float = Field(ge=0, le=1e6)
    track_occupancies: dict[str, list[Block]]
    desired_block_order: list[Block] = Field(min_length=1)
    other_blocks_to_form: list[Block] = []

    @property
    def capacities(self) -> dict[str, int]:
        return {str(number): self.parameters.wagons_in(m) for number, m in enumerate(self.track_lengths_m, 1)}

    @property
    def longest_string(self) -> int:
        """The engine takes one wagon's length of the lead."""
        return self.parameters.wagons_in(self.left_lead_m) - 1

    @property
    def sizes(self) -> Counter[str]:
        return Counter(block for blocks in self.track_occupancies.values() for block in blocks)

    def faults(self) -> Iterator[tuple[str, str]]:
        """The place and the cause of each contradiction."""
        capacities, sizes = self.capacities, self.sizes
        for track, blocks in self.track_occupancies.items():
            if track not in capacities:
                yield "track_occupancies", say("no track `{}`; the tracks are 1 to {}", track, len(capacities))
            elif len(blocks) > capacities[track]:
                yield (
                    "track_occupancies",
                    say("track {} has {} wagons, and room for {}", track, len(blocks), capacities[track]),
                )
        if self.longest_string < 0:
            yield "left_lead_m", say("{} m is too short for the engine", f"{self.left_lead_m:g}")
        seen = set()
        for place in ("desired_block_order", "other_blocks_to_form"):
            for block in getattr(self, place):
                if block in seen:
                    yield place, say("block `{}` is asked for twice", block)
                elif not sizes[block]:
                    yield place, say("no wagon is of block `{}`", block)
                seen.add(block)

    def sharing(self) -> list[list[str]]:
        """The other blocks, one list for each track that they are to end on. They share only for want of tracks."""
        sizes, free = self.sizes, sorted(self.capacities.values())
        train = sum(sizes[block] for block in self.desired_block_order)
        loose = sizes.total() - train - sum(sizes[block] for block in self.other_blocks_to_form)
        _take(free, train)
        while loose > 0 and free:
            loose -= _take(free, loose) or free.pop()
        groups: list[list[str]] = []
        spare: list[int] = []
        for block in sorted(self.other_blocks_to_form, key=lambda block: -sizes[block]):
            room = _take(free, sizes[block])
            if not room and spare and max(spare) >= sizes[block]:
                roomiest = spare.index(max(spare))
                groups[roomiest].append(block)
                spare[roomiest] -= sizes[block]
            else:
                groups.append([block])
                spare.append(room - sizes[block])
        return groups


def _take(free: list[int], wagons: int) -> int:
    """Remove the first capacity that holds the wagons and return it, or 0 if there is none."""
    room = next((room for room in free if room >= wagons), 0)
    if room:
        free.remove(room)
    return room
