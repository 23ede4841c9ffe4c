"""The one input layer: YAML and JSON documents, and tables as people save them."""

from yardwright.files.case import CaseFiles
from yardwright.files.document import Document, Settings, read_document, read_json
from yardwright.files.fields import Choices, Count, Flag, Name, Number, Time, TrackName, TrackNames, one_of
from yardwright.files.head import StationHead
from yardwright.files.row import Row
from yardwright.files.table import read_table
from yardwright.files.text import read_text
from yardwright.files.words import Spellings

__all__ = [
    "CaseFiles",
    "Choices",
    "Count",
    "Document",
    "Flag",
    "Name",
    "Number",
    "Row",
    "Settings",
    "Spellings",
    "StationHead",
    "Time",
    "TrackName",
    "TrackNames",
    "one_of",
    "read_document",
    "read_json",
    "read_table",
    "read_text",
]
