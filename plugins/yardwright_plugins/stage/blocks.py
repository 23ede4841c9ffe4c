"""Matching the blocks of the two tables: one spelling for each, and a fault for what looks like a slip."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches

from yardwright import CaseFiles, Fault, Faults, Spellings, say, suggest
from yardwright_plugins.stage.files import ArrivalRow, DepartureRow


def settle_blocks(
    files: CaseFiles, inbound: Sequence[ArrivalRow], outbound: Sequence[DepartureRow], listed: Sequence[str]
) -> None:
    """`listed` is the station's `blocks`. Booked wagons need no departure that takes their block."""
    inbound = [row for row in inbound if row.block]
    _respell_blocks(inbound, outbound, listed, files.faults)
    files.faults.errors += _mixed_blocks(inbound)
    if listed:
        files.faults.errors += _unlisted_blocks(inbound, outbound, listed)
    elif not files.incomplete:
        _match_blocks(inbound, outbound, files.faults)


def _respell_blocks(
    inbound: Sequence[ArrivalRow], outbound: Sequence[DepartureRow], listed: Sequence[str], faults: Faults
) -> None:
    """Give each block one spelling. A station that sorts both `a` and `A` lists both, or has both in each table."""
    taken = {block for row in outbound for block in row.blocks}
    names = Spellings(listed)
    for group in () if listed else inbound:
        if group.block in taken:
            if (twin := names.find(group.block)) not in (None, group.block):
                phrase = (
                    "`{}` and `{}` are both in both tables, so they count as two blocks; "
                    "list the station's `blocks` in station.yaml to settle it"
                )
                faults.warn(group.fault("block", say(phrase, group.block, twin)))
            names.add(group.block)
    for group in inbound:
        group.block = names.adopt(group.block)
    for row in outbound:
        row.blocks = tuple(dict.fromkeys(map(names.adopt, row.blocks)))


def _mixed_blocks(rows: Sequence[ArrivalRow]) -> Iterator[Fault]:
    firsts: dict[str, ArrivalRow] = {}
    for row in rows:
        first = firsts.setdefault(row.block, row)
        if first.empty != row.empty:
            phrase = (
                "block `{}` is empty here and loaded in row {}; give empties their own block"
                if row.empty
                else "block `{}` is loaded here and empty in row {}; give empties their own block"
            )
            yield row.fault("empty", say(phrase, row.block, first.row))


def _unlisted_blocks(
    inbound: Sequence[ArrivalRow], outbound: Sequence[DepartureRow], listed: Sequence[str]
) -> list[Fault]:
    named = [(row.fault, "block", row.block) for row in inbound]
    named += [(row.fault, "blocks", block) for row in outbound for block in row.blocks]
    return [
        fault(column, say("block `{}` is not among the station's `blocks`", block) + suggest(block, listed))
        for fault, column, block in named
        if block not in listed
    ]


def _match_blocks(inbound: Sequence[ArrivalRow], outbound: Sequence[DepartureRow], faults: Faults) -> None:
    """A block that only one table names may be a slip, or may just have no traffic in this stage."""
    brought = dict.fromkeys(row.block for row in inbound)
    taken = dict.fromkeys(block for row in outbound for block in row.blocks)
    remedy = " " + say("If it is right, list the station's `blocks` in station.yaml")
    for row in outbound:
        for block in (block for block in row.blocks if block not in brought):
            cause, hint = say("no wagon is of block `{}`", block), suggest(block, brought)
            (faults.add if hint else faults.warn)(row.fault("blocks", cause + (hint and hint + remedy)))
    for group in inbound:
        if group.block not in taken and not group.booked_on:
            hint = suggest(group.block, taken)
            if _is_slip(group.block, list(taken)):
                faults.add(group.fault("block", say("no departure takes block `{}`", group.block) + hint + remedy))
            else:
                cause = say("no departure takes block `{}`, so its wagons stay", group.block)
                faults.warn(group.fault("block", cause + hint))


def _is_slip(block: str, known: Sequence[str]) -> bool:
    """Blocks with no departure are common, so only a near spelling of a word counts; `12` is no slip for `1`."""
    word, words = block.casefold().replace(" ", ""), [name.casefold() for name in known]
    return word in words or (word.isalpha() and bool(get_close_matches(word, words, cutoff=0.8)))
