"""Importers that take a part of a map, and can import again into a folder that the user has edited."""

from yardwright.base.formats import ImportedMap, MapImporter, MapRequest

__all__ = ["ImportedMap", "MapImporter", "MapRequest"]
