"""Rules that refuse nothing, to measure what it costs to ask a plugin."""

from dataclasses import replace

from yardwright import Case, Order, Rule, Step, Track, Wagon, Wagons, Yard, answer


class Idle(Rule):
    """Answers each of the five cached checks. A rule that did not write them would never be asked."""

    name = "idle"
    serial: int

    @property
    def label(self) -> str:
        return f"idle-{self.serial}"

    @answer
    def check_selection(self, order: Order, wagon: Wagon) -> str | None:
        return None

    @answer
    def check_target(self, order: Order, track: Track) -> str | None:
        return None

    @answer
    def check_standing(self, track: Track, wagons: Wagons) -> str | None:
        return None

    @answer
    def check_haul(self, wagons: Wagons) -> str | None:
        return None

    @answer
    def check_train(self, order: Order, wagons: Wagons) -> str | None:
        return None


class IdleAtEveryStep(Idle):
    """Answers `check_step` as well, which cannot be cached."""

    monotone = True

    @answer
    def check_step(self, step: Step, yard: Yard) -> str | None:
        return None


def with_idle_rules(case: Case, count: int, at_every_step: bool) -> Case:
    kind = IdleAtEveryStep if at_every_step else Idle
    rules = [kind(serial=number + 1) for number in range(count)]
    return replace(case, ruleset=replace(case.ruleset, rules=(*case.ruleset.rules, *rules))) if rules else case
