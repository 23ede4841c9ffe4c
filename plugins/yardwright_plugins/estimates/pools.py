"""Tracks that wagons are bound for, pooled where wagons have a choice among them."""

from yardwright.provisional.moves import Layout
from yardwright_plugins.estimates.goals import Goals, Label
from yardwright_plugins.estimates.profiles import Profile


class Outlook:
    """What a pool still needs: the tracks that await wagons, and those on which settled wagons take others' spots."""

    def __init__(self) -> None:
        self.value = 0.0
        self.drops = 0
        self.awaiting: list[int] = []
        self.crowded: list[int] = []


class Pool:
    """Its outlook depends only on the wagons that are settled on its tracks. Each spot or place is one bit."""

    def __init__(self, tracks: list[int], goals: Goals) -> None:
        layout: Layout = goals.layout
        self.tracks, self.goals = tracks, goals
        self.labels = [label for label in goals.labels if _is_bound_for(label, tracks, goals)]
        wagons = [ord(wagon) for label in self.labels for wagon in label.wagons]
        self.mean_length = sum([layout.lengths[wagon] for wagon in wagons]) / len(wagons)
        self.stride = max([len(wagons), *[layout.sidings[track].spots for track in tracks]])
        self.masks = [self._mask(label) for label in self.labels] if len(tracks) > 1 else []
        self.known: dict[int, Outlook] = {}
        self._last_key, self._last = -1, Outlook()

    def _mask(self, label: Label) -> int:
        mask = 0
        for index, track in enumerate(self.tracks):
            if label.goal is not None and label.goal.allows[track]:
                exact = label.spots and self.goals.layout.sidings[track].spots
                spots = sum([1 << (spot - 1) for spot in label.spots]) if exact else (1 << self.stride) - 1
                mask |= spots << (index * self.stride)
        return mask

    def outlook(self, profiles: list[Profile]) -> Outlook:
        key = 0
        for track in self.tracks:
            key += profiles[track].base_signature
        if key == self._last_key:
            return self._last
        outlook = self.known.get(key)
        if outlook is None:
            outlook = self.known[key] = self._work_out([profiles[track] for track in self.tracks])
        self._last_key, self._last = key, outlook
        return outlook

    def _work_out(self, profiles: list[Profile]) -> Outlook:
        outlook, weights = Outlook(), self.goals.weights
        settled = [0] * len(self.goals.labels)
        for profile in profiles:
            for index in range(profile.movers, len(profile.rake)):
                settled[self.goals.of[ord(profile.rake[index])].number] += 1
        coming = [label.count - settled[label.number] for label in self.labels]
        if not any(coming):
            return outlook
        if len(self.tracks) == 1:
            outlook.value, outlook.drops, outlook.awaiting = weights.target, 1, self.tracks
            return outlook
        rooms = [self._room(track, profile) for track, profile in zip(self.tracks, profiles, strict=True)]
        free = sum([((1 << room) - 1) << (index * self.stride) for index, room in enumerate(rooms)])
        wanted, short, short_of = 0, 0, 0
        for index, mask in enumerate(self.masks):
            if coming[index]:
                wanted |= mask
        for mask in [wanted, *[mask for index, mask in enumerate(self.masks) if coming[index]]]:
            need = sum([coming[index] for index, other in enumerate(self.masks) if other | mask == mask])
            if need - (free & mask).bit_count() > short:
                short, short_of = need - (free & mask).bit_count(), mask
        drops, to_come = 0, sum(coming)
        for room in sorted(rooms, reverse=True):
            if to_come > 0:
                drops, to_come = drops + 1, to_come - room
        outlook.value, outlook.drops = weights.target * drops + weights.crowd * short, drops
        for index, track in enumerate(self.tracks):
            own = ((1 << self.stride) - 1) << (index * self.stride)
            if own & wanted & free:
                outlook.awaiting.append(track)
            if own & short_of & ~free:
                outlook.crowded.append(track)
        return outlook

    def _room(self, track: int, profile: Profile) -> int:
        layout = self.goals.layout
        spare = layout.sidings[track].length - layout.metres(profile.rake[profile.movers :])
        by_length = spare / self.mean_length + 0.2 if self.mean_length else self.stride
        return max(0, int(min(float(profile.room), float(self.stride), by_length)))


def _is_bound_for(label: Label, tracks: list[int], goals: Goals) -> bool:
    return label.goal in goals.places and label.goal is not None and label.goal.tracks[0] in tracks


def pools_of(goals: Goals) -> list[Pool]:
    groups: list[set[int]] = []
    for goal in goals.places:
        joined = set(goal.tracks).union(*[group for group in groups if not group.isdisjoint(goal.tracks)])
        groups = [*[group for group in groups if group.isdisjoint(joined)], joined]
    return [Pool(sorted(group), goals) for group in groups]
