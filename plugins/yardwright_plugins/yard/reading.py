"""A yard's case from its files."""

from dataclasses import replace

from yardwright import CaseFiles, YardCase
from yardwright_plugins.yard.order_table import OrderRow, check_orders, orders_from
from yardwright_plugins.yard.station_file import StationFile
from yardwright_plugins.yard.station_reading import read_station
from yardwright_plugins.yard.wagon_table import WagonRow, check_wagons, wagons_from

__all__ = ["StationFile", "read_case"]


def read_case(files: CaseFiles) -> YardCase:
    """Raises `InputError` with every fault. The tables come first, as a fault in the station ends the reading."""
    faults = files.faults
    words = files.spellings()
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
