"""The readers' tools: documents, tables, spellings, and the wording of faults."""

from yardwright.files import Document, limits, read_document, read_table
from yardwright.files.case import any_case, sound_head
from yardwright.files.clock import DAY
from yardwright.files.fields import Context, Day, as_text, choices, count
from yardwright.files.text import decode, read_bytes
from yardwright.files.words import (
    Extra,
    counted,
    fold,
    listed,
    misspelling,
    narrow,
    quoted,
    rows_named,
    there_are,
    tidy,
)
from yardwright.files.yaml_tree import Loc

__all__ = [
    "DAY",
    "Context",
    "Day",
    "Document",
    "Extra",
    "Loc",
    "any_case",
    "as_text",
    "choices",
    "count",
    "counted",
    "decode",
    "fold",
    "limits",
    "listed",
    "misspelling",
    "narrow",
    "quoted",
    "read_bytes",
    "read_document",
    "read_table",
    "rows_named",
    "sound_head",
    "there_are",
    "tidy",
]
