"""Everything that the plugins offer, by name."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any, Generic, TypeVar

import click
from packaging.utils import canonicalize_name

from yardwright.base.errors import Fault, InputError, suggest
from yardwright.base.formats import Importer, Reader, Writer
from yardwright.base.language import say
from yardwright.base.planner import Planner
from yardwright.host.hooks import name_of
from yardwright.host.plugin import Plugin, from_entry_point

T = TypeVar("T")


class NotOffered(InputError):
    """No plugin offers this name, or two do."""

    def __init__(self, cause: object) -> None:
        super().__init__(Fault("", "", str(cause)))


@dataclass(frozen=True, eq=False)
class Offer:
    """A class, or a ruleset's path, and the plugin that offers it."""

    name: str
    item: Any
    plugin: Plugin

    @property
    def kind(self) -> str | None:
        return getattr(self.item, "kind", None)

    @property
    def gives_way(self) -> bool:
        """It is built in, and its class says `since = 2` or later: a site may have had its name first."""
        return self.plugin.pack == "yardwright" and getattr(self.item, "since", 1) > 1


@dataclass(frozen=True, eq=False)
class Registry:
    """Broken plugins and clashing names are kept too: they stop only the work that asks for them."""

    plugins: tuple[Plugin, ...] = ()

    def plus(self, plugin: Plugin) -> "Registry":
        return Registry((*self.plugins, plugin))

    def offers(self, hook: str) -> list[Offer]:
        """What the plugins offer. A site or a pack keeps a name of its own, though a later release has it built in."""
        found = {item: plugin for plugin in reversed(self.plugins) for item in plugin.offers.get(hook, ())}
        offers = sorted((Offer(name_of(item), item, plugin) for item, plugin in found.items()), key=lambda o: o.name)
        taken = {(offer.name, offer.kind) for offer in offers if not offer.gives_way}
        return [offer for offer in offers if not (offer.gives_way and (offer.name, offer.kind) in taken)]

    def pack(self, name: str) -> list[Plugin]:
        return [plugin for plugin in self.plugins if canonicalize_name(plugin.pack) == canonicalize_name(name)]

    def find(self, hook: str, name: str, kind: str | None = None) -> Offer:
        """The one offer of this name, for this kind of station. Raises `NotOffered` with the cause."""
        noun, offers = say(singular(hook)), self.offers(hook)
        fitting = [offer for offer in offers if kind is None or offer.kind == kind]
        found = [offer for offer in fitting if offer.name == name]
        if len(found) == 1:
            return found[0]
        if found:
            raise NotOffered(clash(hook, found))
        if other := next((offer for offer in offers if offer.name == name), None):
            raise NotOffered(say("the {} `{}` is for a {}, and this station is a {}", noun, name, other.kind, kind))
        names = [offer.name for offer in fitting]
        hint = suggest(name, names) or (say("; there are {}", ", ".join(names)) if names else "")
        missing = say("no planner for the kind `{}`", name) if hook == "planners" else say("no {} `{}`", noun, name)
        raise NotOffered(missing + hint + self.suspects())

    def clashes(self, hook: str) -> list[list[Offer]]:
        """Offers that share a name. A folder of translations is never asked for by its name."""
        if hook == "translations":
            return []
        named: dict[tuple[str, str | None], list[Offer]] = {}
        for offer in self.offers(hook):
            named.setdefault((offer.name, offer.kind), []).append(offer)
        return [offers for offers in named.values() if len(offers) > 1]

    def suspects(self) -> str:
        """The end of a message about something that is missing: a broken pack may be the one that has it."""
        return "".join("\n  " + say("{} failed to load: {}", str(p), p.broken) for p in self.plugins if p.broken)

    def planner(self, kind: str) -> Planner:
        return self.planners[kind]

    def searches(self, kind: str) -> list[str]:
        """The names for `--search` at this kind of station: the planner's own, then those that plugins add."""
        offered = (offer.name for offer in self.offers("searches") if offer.kind == kind)
        return list(dict.fromkeys([*installed().planner(kind).searches, *offered]))

    @property
    def planners(self) -> "Named[Planner]":
        return Named(self, "planners")

    @property
    def commands(self) -> "Named[click.Command]":
        return Named(self, "commands")

    @property
    def readers(self) -> "Named[Reader]":
        return Named(self, "readers")

    @property
    def writers(self) -> "Named[Writer]":
        return Named(self, "writers")

    @property
    def importers(self) -> "Named[Importer]":
        return Named(self, "importers")


@dataclass(frozen=True)
class Named(Mapping[str, T], Generic[T]):
    """Instances of what one hook offers, by name. A name that is missing raises `NotOffered`, with a hint."""

    registry: Registry
    hook: str

    def __getitem__(self, name: str) -> T:
        item = self.registry.find(self.hook, name).item
        made: T = item() if isinstance(item, type) else item
        return made

    def __iter__(self) -> Iterator[str]:
        """It passes over a name that two plugins claim, which stops only those who ask for it."""
        names = [offer.name for offer in self.registry.offers(self.hook)]
        return (name for name in names if names.count(name) == 1)

    def __len__(self) -> int:
        return len(list(iter(self)))

    def __contains__(self, name: object) -> bool:
        return any(offer.name == name for offer in self.registry.offers(self.hook))

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default  # noqa: SIM401


def singular(hook: str) -> str:
    return hook.replace("ies", "ys").replace("ches", "chs").removesuffix("s")


def clash(hook: str, offers: list[Offer]) -> str:
    sources = " and ".join(f"{getattr(o.item, '__name__', 'one')} in {o.plugin}" for o in offers)
    return f"{len(offers)} {hook} are named `{offers[0].name}`: {sources}; rename or remove one"


@cache
def installed() -> Registry:
    """The plugins of every installed pack, Yardwright's own among them."""
    return Registry(tuple(map(from_entry_point, _entries())))


@cache
def with_commands() -> Registry:
    """The same, less those of Yardwright's own that add no command. `--help` is thus quick."""
    ours = [entry for entry in _entries() if entry.dist and entry.dist.name == "yardwright"]
    return Registry(
        tuple(from_entry_point(entry) for entry in _entries() if entry not in ours or "commands" in entry.name)
    )


def _entries() -> list[EntryPoint]:
    return sorted(entry_points(group="yardwright"), key=lambda entry: (entry.value, entry.name))
