"""A yard's case from its files."""

from dataclasses import replace

from yardwright import CaseFiles, Row, YardCase
from yardwright.provisional.files import any_case
from yardwright_plugins.yard.reading import jmri
from yardwright_plugins.yard.reading.arrival_table import Trains, arrivals_from, check_trains
from yardwright_plugins.yard.reading.defaults import order_defaults, wagon_defaults
from yardwright_plugins.yard.reading.functions import check_functions
from yardwright_plugins.yard.reading.goal_table import GoalRow, set_goal
from yardwright_plugins.yard.reading.measures import measured
from yardwright_plugins.yard.reading.order_table import (
    OrderRow,
    ServedOrderRow,
    check_orders,
    check_served_orders,
    orders_from,
)
from yardwright_plugins.yard.reading.service_reading import check_own_services, heeds_commodities, spell_services
from yardwright_plugins.yard.reading.station_reading import read_station
from yardwright_plugins.yard.reading.wagon_reading import check_room, split_destinations, wagons_from
from yardwright_plugins.yard.reading.wagon_table import ServedWagonRow, WagonRow, check_wagons


def read_case(files: CaseFiles) -> YardCase:
    """Raises `InputError` with every fault. The tables come first, as a fault in the station ends the reading."""
    faults = files.faults
    words = files.spellings()
    export = jmri.Export(files)
    keys = any_case(files.document.data)
    served = bool(keys.get("services"))
    trains = Trains(files, expected=served or "engines" in keys)
    wagon_model, order_model = (ServedWagonRow, ServedOrderRow) if served else (WagonRow, OrderRow)
    wagon_rows = files.table("wagons", wagon_model, sift=export.cars_here, elsewhere=trains.names)
    arrival_rows = trains.rows(wagon_rows)
    check_wagons(wagon_rows, faults)
    order_rows = files.table("orders", order_model, required=False)
    check_orders(order_rows, faults, whole="orders" not in files.incomplete)
    goal_rows = files.table("goal", GoalRow, required=False, like="wagons", sift=export.cars_placed)

    station, file = read_station(files)
    types = file.wagon_types
    tracks = tuple(replace(t, commodities=tuple(map(words.adopt, t.commodities))) for t in station.tracks)
    station = replace(station, tracks=tracks)
    split_destinations(wagon_rows, files.tracks, faults)
    if "goal" in files.sources and not files.incomplete & {"wagons", "goal"}:
        set_goal(wagon_rows, goal_rows, str(files.sources["goal"]), faults)
    listed = {row.number: row for row in wagon_rows}
    spell_services([*wagon_rows, *order_rows], station, faults)
    arrivals = arrivals_from(arrival_rows, files)
    wagons = wagons_from(wagon_rows, station, [arrival.train for arrival in arrivals], types, words, faults)
    wagons = export.with_couplers(wagons, listed, faults)
    orders = orders_from(order_rows, wagons, words, faults)
    wagons, unchecked = measured(wagons, listed, station, orders, files)
    check_room(wagons, listed, station, faults)
    if not files.incomplete & {"wagons", "arrivals"}:
        check_trains(arrivals, wagons, station, faults)
    picky = served and not faults.errors and heeds_commodities(files.ruleset)
    for wagon in wagons if served else ():
        check_own_services(wagon, listed[wagon.number], station, picky, faults)
    check_served_orders(orders, order_rows, [(wagon, listed[wagon.number]) for wagon in wagons], station, picky, faults)
    check_functions(files, station, orders)
    if not faults.errors:
        files.defaults["wagons"] = [] if export.found else wagon_defaults(files, station, wagons, orders)
        files.defaults["orders"] = order_defaults(files, station, wagons)
    files.ruleset = export.with_kernels(files.ruleset)
    rows: dict[str, tuple[Row, ...]] = {
        "wagons": tuple(wagon_rows),
        "orders": tuple(order_rows),
        "goal": tuple(goal_rows),
    }
    rows |= {"arrivals": tuple(arrival_rows)} if arrival_rows else {}
    return YardCase(
        station=station,
        wagons=wagons,
        orders=orders,
        arrivals=tuple(arrivals),
        closed_until={track: minute for track, minute in file.closed_until.items() if minute > 0},
        unchecked=unchecked,
        rows_read=rows,
        **files.common(),
    )
