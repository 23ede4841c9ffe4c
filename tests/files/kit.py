"""A small invented case, and ways to save it."""

import csv
import io
from dataclasses import replace

import openpyxl
import pytest

from yardwright import InputError, load

STATION = """\
format: 1
kind: yard
name: Test works
ruleset: none
start: 18:00
engine: {at: lead, length_m: 15}
minutes: {couple: 3, uncouple: 2, handling: 45}
junctions: [lead]
tracks:
  - {name: M1, function: marshalling, capacity: 8}
  - {name: P2, function: parking, capacity: 6}
  - {name: 010, function: 3}
  - {name: NO, function: loading, spots: 4, commodities: [benzene]}
links:
  - [lead, M1, 1]
  - [lead, P2, 1.5]
  - [lead, 010, 2]
  - [lead, NO, 2]
"""
WAGONS = """\
number,track,position,type,commodity,load,length,reserved,state,ready,to,spot
0911001,P2,1,G70,benzene,0,12.1,no,standing,,NO,1|2
0911002,P2,2,G70,toluene,57.5,12.1,yes,standing,,,
0911003,010,1,G70,toluene,58,13.2,no,arriving,20:05,,
6211004,NO,1,G70,benzene,59.25,11,no,handling,,,
"""
ORDERS = """\
order,kind,urgent,commodity,wagons,tonnes,price,due
D1,delivery,yes,toluene,2,,96000,01:30
D2,delivery,no,benzene,,55.5,1180.5,
"""


def save(folder, station=STATION, wagons=WAGONS, orders=ORDERS, ruleset=None):
    """Each file is text, bytes, or `None` to leave it out."""
    files = {"station.yaml": station, "wagons.csv": wagons, "orders.csv": orders, "ruleset.yaml": ruleset}
    for name, content in files.items():
        if content is None:
            (folder / name).unlink(missing_ok=True)
        else:
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def read(folder, **files):
    return load(save(folder, **files))


def faults(folder, **files):
    """The message for a case that must be refused, without the folder's name."""
    with pytest.raises(InputError) as refusal:
        read(folder, **files)
    return str(refusal.value).replace(f"{folder}/", "")


def warnings(folder, **files):
    return "\n".join(read(folder, **files).warnings).replace(f"{folder}/", "")


def contents(case):
    """All that a planner sees of a case."""
    things = (*case.station.tracks, *case.wagons, *case.orders, replace(case.station, tracks=()))
    return [
        case.start,
        *({key: value for key, value in vars(thing).items() if key != "track_named"} for thing in things),
    ]


def cells(text):
    return list(csv.reader(io.StringIO(text)))


def joined(rows, delimiter=",", **options):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n", **options).writerows(rows)
    return out.getvalue()


def workbook(rows, adjust=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    adjust(book.active)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
