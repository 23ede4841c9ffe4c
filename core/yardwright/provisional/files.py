"""The readers' tools: documents, tables, spellings, and the wording of faults."""

from yardwright.base.errors import said_place, system_cause
from yardwright.base.language import current_language
from yardwright.files import Document, limits, read_document, read_table
from yardwright.files.causes import cause_of
from yardwright.files.clock import DAY, read_clock
from yardwright.files.fields import Context, Day, Whereabouts, as_text, choices, count
from yardwright.files.head import any_case, sound_head
from yardwright.files.records import Record
from yardwright.files.row import origin_of
from yardwright.files.text import decode, read_bytes, split_sheet
from yardwright.files.understood import ColumnRead, TableRead, gathering_tables
from yardwright.files.unread import Default, Filled, doubts_of_day, names_in, naming
from yardwright.files.words import (
    Extra,
    counted,
    fold,
    has_control,
    listed,
    misspelling,
    narrow,
    quoted,
    some,
    station_line,
    there_are,
    tidy,
)
from yardwright.files.yaml_tree import Loc
from yardwright.files.yaml_tree import parse as parse_yaml

__all__ = [
    "DAY",
    "ColumnRead",
    "Context",
    "Day",
    "Default",
    "Document",
    "Extra",
    "Filled",
    "Loc",
    "Record",
    "TableRead",
    "Whereabouts",
    "any_case",
    "as_text",
    "cause_of",
    "choices",
    "count",
    "counted",
    "current_language",
    "decode",
    "doubts_of_day",
    "fold",
    "gathering_tables",
    "has_control",
    "limits",
    "listed",
    "misspelling",
    "names_in",
    "naming",
    "narrow",
    "origin_of",
    "parse_yaml",
    "quoted",
    "read_bytes",
    "read_clock",
    "read_document",
    "read_table",
    "said_place",
    "some",
    "sound_head",
    "split_sheet",
    "station_line",
    "system_cause",
    "there_are",
    "tidy",
]
