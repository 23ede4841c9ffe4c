"""A yard's case from its files."""

from dataclasses import replace

from yardwright import CaseFiles, YardCase
from yardwright_plugins.yard import jmri
from yardwright_plugins.yard.goal_table import GoalRow, set_goal
from yardwright_plugins.yard.measures import measured
from yardwright_plugins.yard.order_table import OrderRow, check_orders, orders_from
from yardwright_plugins.yard.station_file import StationFile
from yardwright_plugins.yard.station_reading import read_station
from yardwright_plugins.yard.wagon_reading import check_room, split_destinations, wagons_from
from yardwright_plugins.yard.wagon_table import WagonRow, check_wagons

__all__ = ["StationFile", "read_case"]


def read_case(files: CaseFiles) -> YardCase:
    """Raises `InputError` with every fault. The tables come first, as a fault in the station ends the reading."""
    faults = files.faults
    words = files.spellings()
    export = jmri.Export(files)
    wagon_rows = files.table("wagons", WagonRow, sift=export.cars_here)
    check_wagons(wagon_rows, faults)
    order_rows = files.table("orders", OrderRow, required=False)
    check_orders(order_rows, faults, whole="orders" not in files.incomplete)
    goal_rows = files.table("goal", GoalRow, required=False, like="wagons", sift=export.cars_placed)

    station, types = read_station(files)
    tracks = tuple(replace(t, commodities=tuple(map(words.adopt, t.commodities))) for t in station.tracks)
    station = replace(station, tracks=tracks)
    split_destinations(wagon_rows, files.tracks, faults)
    if "goal" in files.sources and not files.incomplete & {"wagons", "goal"}:
        set_goal(wagon_rows, goal_rows, str(files.sources["goal"]), faults)
    listed = {row.number: row for row in wagon_rows}
    wagons = wagons_from(wagon_rows, station, types, words, faults)
    orders = orders_from(order_rows, wagons, words, faults)
    wagons, unchecked = measured(wagons, listed, station, orders, files)
    check_room(wagons, listed, station, faults)
    rows = {"wagons": tuple(wagon_rows), "orders": tuple(order_rows), "goal": tuple(goal_rows)}
    return YardCase(station=station, wagons=wagons, orders=orders, unchecked=unchecked, _rows=rows, **files.common())
