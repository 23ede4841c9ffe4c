"""Sets of time slots as the bits of an integer, so that one operation tries every start time at once."""


def span(begin: int, end: int) -> int:
    """The slots from `begin` up to, but not including, `end`."""
    return (1 << end) - (1 << begin) if end > begin else 0


def first(slots: int) -> int:
    return (slots ^ (slots - 1)).bit_length() - 1


def last(slots: int) -> int:
    return slots.bit_length() - 1


def without(slots: int, others: int) -> int:
    return slots ^ (slots & others)


def starts(free: int, length: int) -> int:
    """The slots that begin `length` free slots in a row."""
    done = 1
    while done + done <= length:
        free &= free >> done
        done += done
    return free & (free >> (length - done)) if done < length else free


def waited(ready: int, free: int, least: int, most: int | None) -> int:
    """The times reached by waiting from a `ready` time, through free slots, for `least` to `most` slots."""
    if least > 0:
        ready = (ready & starts(free, least)) << least
    # The carry of the addition runs from each ready time to the end of its stretch of free slots.
    reached = ((free + (ready & free)) ^ free) | ready
    if most is None:
        return reached
    spare = most - max(least, 0)
    if spare < 0:
        return 0
    done = 0
    while done < spare:
        step = min(done + 1, spare - done)
        ready |= ready << step
        done += step
    return reached & ready


def waited_from(time: int, free: int, least: int, most: int | None) -> int:
    """The reverse of `waited`: the times from which such a wait ends at `time`."""
    begin = without((1 << time) - 1, free).bit_length()
    return span(begin if most is None else max(begin, time - most), time - max(least, 0) + 1)


class Load:
    """A sum for every slot, such as the metres standing on a track. Plane `i` holds bit `i` of each sum."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.planes = [0] * capacity.bit_length()

    def add(self, slots: int, amount: int) -> None:
        """A negative amount takes away."""
        carry = 0
        for i, plane in enumerate(self.planes):
            if amount >> i & 1:
                self.planes[i] = plane ^ slots ^ carry
                carry = (plane & slots) | (carry & (plane ^ slots))
            elif carry:
                self.planes[i] = plane ^ carry
                carry &= plane

    def room(self, amount: int, within: int) -> int:
        """Those of the slots `within` that can take this much more."""
        limit = self.capacity - amount
        if limit < 0:
            return 0
        over = 0
        for i, plane in enumerate(self.planes):
            over = over & plane if limit >> i & 1 else over | plane
        return without(within, over)
