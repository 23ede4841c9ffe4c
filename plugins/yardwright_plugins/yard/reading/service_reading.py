"""The `services` column of wagons and orders, and the checks that its services can be done at this station."""

import re
from collections.abc import Iterable, Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator

from yardwright import Faults, Order, Row, Ruleset, Service, Spellings, Station, Wagon, alternatives, say
from yardwright.provisional.files import as_text, listed, narrow, quoted, some, there_are
from yardwright.provisional.moves import NEEDS_LOADED, required

SERVICES_HEADINGS = ("作业", "作业项目", "工序")
MOST_SERVICES = 12


def _service_list(value: Any) -> tuple[str, ...]:
    names = [re.sub(r"\s*\?$", "?", part.strip()) for part in re.split("-?>|→", narrow(as_text(value)))]
    if not all(name.removesuffix("?") for name in names):
        raise ValueError(say("expected services such as `wash? > load > weigh`, not {}", quoted(value)))
    if len(names) > MOST_SERVICES:
        raise ValueError(say("a wagon can get at most {} services", MOST_SERVICES))
    return tuple(names)


ServiceList = Annotated[tuple[str, ...], BeforeValidator(_service_list)]


def spell_services(rows: Iterable[Any], station: Station, faults: Faults) -> None:
    """Spell each row's services as the station does. One that the station lacks is a fault, and is left out."""
    known = Spellings(station.services)
    for row in rows if station.services else ():
        spelt = []
        for typed in row.services:
            name = typed.removesuffix("?")
            if found := known.find(name):
                spelt.append(found + typed[len(name) :])
            elif all(known.find(part.strip("?")) for part in re.split("[,;|/、 ]+", name)):
                faults.add(row.fault("services", say("write `>` between the services in {}", quoted(typed))))
            else:
                hint = known.hint(name) or there_are(station.services)
                faults.add(row.fault("services", say("no service {}", quoted(name)) + hint))
        row.services = tuple(spelt) if len(spelt) == len(row.services) else ()


def heeds_commodities(ruleset: Ruleset) -> bool:
    """Whether a track's `commodities` bind what it loads and unloads, which is the business of one rule."""
    return any(options.get("use", label) == "anti-pollution" for label, options in ruleset.record()["rules"].items())


def check_own_services(wagon: Wagon, row: Row, station: Station, picky: bool, faults: Faults) -> None:
    """`picky` is the answer of `heeds_commodities`."""
    if loading := _loading(wagon.services, station):
        cause = say("{} loads, so it belongs in the row of an order, which says with what", quoted(loading.name))
        faults.add(row.fault("services", cause))
        return
    loaded = wagon.loaded
    for typed in wagon.services:
        service = station.services[typed.removesuffix("?")]
        if service.effect and loaded != (service.effect == "unload") and not typed.endswith("?"):
            phrase = (
                "wagon {} is loaded by then, so it cannot get {}"
                if loaded
                else "wagon {} is empty by then, so it cannot get {}"
            )
            faults.warn(row.fault("services", say(phrase, quoted(wagon.number), quoted(service.name))))
        loaded = loaded and service.effect != "unload"
    if picky:
        _check_cargo(wagon.services, [wagon.commodity], row, station, faults)


def check_row_services(
    block: Order, row: Row, wagons: Sequence[tuple[Wagon, Row]], station: Station, picky: bool, faults: Faults
) -> None:
    """The same for one row of an order, which may take any of these wagons."""
    cargoes, loading = alternatives(block.commodity), _loading(block.services, station)
    if loading and len(cargoes) != 1:
        faults.add(row.fault("commodity", say("{} loads, so this row needs one `commodity`", quoted(loading.name))))
        return
    if picky:
        _check_cargo(block.services, cargoes, row, station, faults)
    effects = [effect for name in block.services if (effect := station.services[name.removesuffix("?")].effect)]
    if effects and required(block.services) == list(block.services):  # noqa: SIM102
        if NEEDS_LOADED.get(block.kind, effects[-1] == "load") != (effects[-1] == "load"):
            phrase = "these services leave wagons loaded, and a `{}` order takes empty ones"
            if effects[-1] != "load":
                phrase = "these services leave wagons empty, and a `{}` order takes loaded ones"
            faults.warn(row.fault("services", say(phrase, block.kind)))
    if loading:
        emptied = "unload" in effects
        suited = [
            (wagon, listing)
            for wagon, listing in wagons
            if not block.unselected(wagon, True)
            and (emptied or not wagon.loaded or _unloads(wagon.services, station))
            and not (wagon.to and block.leaves)
        ]
        for wagon, listing in suited:
            if not wagon.payload:
                cause = say(
                    "wagon {} has no `payload`, which {} needs to give it a load",
                    quoted(wagon.number),
                    quoted(loading.name),
                )
                faults.add(listing.fault("payload" if listing.heading("payload") else "", cause))


def _unloads(services: Iterable[str], station: Station) -> bool:
    return any(station.services[name.removesuffix("?")].effect == "unload" for name in services)


def _loading(services: Iterable[str], station: Station) -> Service | None:
    return next((s for name in services if (s := station.services[name.removesuffix("?")]).effect == "load"), None)


def _check_cargo(services: tuple[str, ...], cargoes: Sequence[str], row: Row, station: Station, faults: Faults) -> None:
    steps = [station.services[name] for name in required(services)]
    # What is unloaded before a load is not the row's commodity, which is the cargo to come.
    handling = [step for step in steps if step.effect == "load"] or [step for step in steps if step.effect == "unload"]
    for service in handling if any(cargoes) else ():
        racks = [station.track_named[name] for name in service.tracks]
        if not any(not rack.commodities or set(cargoes) & set(rack.commodities) for rack in racks):
            handled = some(dict.fromkeys(quoted(cargo) for rack in racks for cargo in rack.commodities))
            cause = say(
                "no track offers {} for {}; its tracks handle only {}", quoted(service.name), listed(cargoes), handled
            )
            faults.add(row.fault("services", cause))
