"""The bit tricks, against the plain loops that they stand for."""

from random import Random

from yardwright_plugins.depot.search.slots import Load, starts, waited, waited_from


def members(slots):
    return {slot for slot in range(slots.bit_length()) if slots >> slot & 1}


def test_starts_and_waits():
    dice = Random(0)
    for _ in range(300):
        free, ready = dice.getrandbits(30) | dice.getrandbits(30), dice.getrandbits(30) & dice.getrandbits(30)
        least, most, open_slots = dice.randrange(4), dice.choice([None, 0, 2, 7]), members(free)
        waits = {
            (begin, begin + wait)
            for begin in range(32)
            for wait in range(least, 32 if most is None else most + 1)
            if set(range(begin, begin + wait)) <= open_slots
        }
        assert members(waited(ready, free, least, most)) == {end for begin, end in waits if ready >> begin & 1}
        assert members(waited_from(20, free, least, most)) == {begin for begin, end in waits if end == 20}
        assert members(starts(free, least + 1)) == {s for s in range(30) if set(range(s, s + least + 1)) <= open_slots}


def test_a_load_adds_and_takes_away():
    dice, load, added = Random(0), Load(100), []
    for _ in range(300):
        amount = dice.randint(1, 60)
        sums = [sum(size for slots, size in added if slots >> slot & 1) for slot in range(20)]
        room = load.room(amount, 2**20 - 1)
        assert members(room) == {slot for slot in range(20) if sums[slot] + amount <= 100}
        added.append((room & dice.getrandbits(20), amount))
        load.add(*added[-1])
        if len(added) > 4:
            slots, size = added.pop(dice.randrange(4))
            load.add(slots, -size)
