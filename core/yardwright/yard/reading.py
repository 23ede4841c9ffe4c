"""A yard's case from its files."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from yardwright.files import CaseFiles
from yardwright.files.words import Spellings
from yardwright.yard.model import YardCase
from yardwright.yard.order_table import OrderRow, check_orders, orders_from
from yardwright.yard.station_file import StationFile
from yardwright.yard.station_reading import read_station
from yardwright.yard.wagon_table import WagonRow, check_wagons, wagons_from

__all__ = ["StationFile", "read_case"]


def read_case(files: CaseFiles) -> YardCase:
    """Raises `InputError` with every fault. The tables come first, as a fault in the station ends the reading."""
    faults = files.faults
    words = Spellings(() if faults.errors else _words_in(files.ruleset.record()))
    wagon_rows = files.table("wagons", WagonRow)
    check_wagons(wagon_rows, faults)
    order_rows = files.table("orders", OrderRow, required=False)
    check_orders(order_rows, faults, whole="orders" not in files.incomplete)

    station = read_station(files)
    tracks = tuple(replace(t, commodities=tuple(map(words.adopt, t.commodities))) for t in station.tracks)
    station = replace(station, tracks=tracks)
    wagons = wagons_from(wagon_rows, station, words, faults)
    orders = orders_from(order_rows, wagons, words, faults)
    rows = {"wagons": tuple(wagon_rows), "orders": tuple(order_rows)}
    return YardCase(station=station, wagons=wagons, orders=orders, _rows=rows, **files.common())


def _words_in(value: Any) -> Iterator[str]:
    """The ruleset's spellings prevail, so that a rule about `benzene` holds for a wagon of `BENZENE`."""
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        for item in value:
            yield from _words_in(item)
    elif isinstance(value, str) and len(value) > 1:
        yield value
