"""A station's names, as people type them."""

from yardwright import Spellings, Station


def track_names(station: Station) -> Spellings:
    """The tracks, by any spelling of their names and nicknames."""
    names = Spellings(station.track_named)
    for nickname, name in station.nicknames.items():
        names.add(nickname, name)
    return names
