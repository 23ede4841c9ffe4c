"""Reading a ruleset's file, those that it extends, and the plugins that they ask for."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

from packaging.specifiers import InvalidSpecifier, SpecifierSet

from yardwright.base.errors import Fault, Faults, InputError, suggest, system_cause
from yardwright.base.language import say
from yardwright.files import read_document
from yardwright.host.plugin import Plugin, from_file
from yardwright.host.registry import NotOffered, Registry, clash
from yardwright.ruleset.layers import Layers, Setting

MOST_FILES = 100
PACK_ONLY = ("planners", "importers", "commands")
"""These are chosen before any ruleset is read."""
Blame = Callable[[str], Fault]


def bundled_rulesets() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(str(files("yardwright.rulesets"))).glob("*.yaml"))}


def station_rulesets() -> dict[str, Path]:
    """The ruleset of each bundled station, by the station's name."""
    found = {}
    for station in sorted(Path(str(files("yardwright.stations"))).glob("*/station.yaml")):
        named = read_document(station).data["ruleset"]
        found[station.parent.name] = bundled_rulesets().get(named, station.parent / named)
    return found


def known_rulesets(registry: Registry) -> dict[str, Path]:
    """The bundled ones, then those that packs ship."""
    return bundled_rulesets() | {offer.name: offer.item for offer in registry.offers("rulesets")}


class Reading:
    """Lays files over each other, the extended ones first."""

    def __init__(self, registry: Registry, faults: Faults) -> None:
        self.registry, self.faults = registry, faults
        self.layers = Layers(faults)
        self.plugins: list[Plugin] = []
        """Those that the files list or require, or that ship one of the files."""
        self.listed: list[tuple[Plugin, Setting]] = []
        """The files under `plugins`, each with the place that lists it."""
        self.files: list[Path] = []
        self.complete = True
        """False once a file or a plugin has failed: a name that is then unknown may be no fault of its own."""
        self._open: list[Path] = []
        self._count = 0

    def read(self, name: str, base: Path, blame: Blame) -> None:
        try:
            path = self._locate(name, base)
            if path.resolve() in self._open:
                circle = [file.name for file in self._open[self._open.index(path.resolve()) :]]
                raise NotOffered(say("rulesets extend each other in a circle: {}", ", ".join([*circle, path.name])))
            self._count += 1
            if self._count > MOST_FILES:
                raise NotOffered(say("this ruleset extends more than {} files", MOST_FILES))
            document = read_document(path)
            if document.data is None:  # More likely a lost file than a wish to plan with no rules.
                raise InputError(document.fault((), say("the file is empty; for no rules, write `extends: [none]`")))
        except NotOffered as error:
            self._fail(blame(str(error)))
        except InputError as error:
            self._fail(*error.faults)
        else:
            self.faults.warnings += document.warnings
            self.files.append(path)
            self._open.append(path.resolve())
            self.lay(Setting(document.data, document).items(self.faults), path.parent)
            self._open.pop()

    def _locate(self, name: str, base: Path) -> Path:
        """A bare word is a bundled or installed ruleset, or failing that a file, or else a bundled station's."""
        known = bundled_rulesets()
        offered = {offer.name for offer in self.registry.offers("rulesets")}
        if name in known and name in offered:
            plugin = self.registry.find("rulesets", name).plugin
            raise NotOffered(
                say("{} has a ruleset `{}`, like Yardwright's own; rename or remove it", str(plugin), name)
            )
        if name in known:
            return known[name]
        if name in offered:
            offer = self.registry.find("rulesets", name)
            self.plugins.append(offer.plugin)
            return Path(offer.item)
        if _is_file(base / name):
            return base / name
        if Path(name).suffix in (".yaml", ".yml") or Path(name).name != name:
            raise NotOffered(say("no ruleset file `{}`", name) + _neighbour(base / name, "*.y*ml"))
        if name in (stations := station_rulesets()):
            return stations[name]
        names = sorted({*known, *offered})
        hint = suggest(name, [*names, *stations, *(path.name for path in base.glob("*.y*ml") if path.stem == name)])
        raise NotOffered(
            say("no ruleset `{}`", name) + (hint or say("; there are {}", ", ".join(names))) + self.registry.suspects()
        )

    def lay(self, keys: dict[str, Setting], folder: Path) -> None:
        if (format := keys.pop("format", None)) and format.value != "1":
            self._fail(format.fault(say("this release reads format 1, not `{}`", format.value)))
            return
        if "requires" in keys:
            for pack, versions in keys.pop("requires").items(self.faults).items():
                self._require(pack, versions)
        if "plugins" in keys:
            for file in keys.pop("plugins").names(self.faults):
                self._plug_in(folder / file.value, file)
        if "extends" in keys:
            for parent in keys.pop("extends").names(self.faults):
                self.read(parent.value, folder, parent.fault)
        for key, setting in keys.items():
            self.layers.lay(key, setting)

    def _require(self, pack: str, setting: Setting) -> None:
        wanted = "" if setting.value in (None, "*") else str(setting.value)
        try:
            versions = SpecifierSet(f"=={wanted}" if wanted[:1].isdigit() else wanted, prereleases=True)
        except InvalidSpecifier:
            self._fail(setting.fault(say('`{}` is not a range of versions, such as ">=1.2,<2"', wanted)))
            return
        plugins = self.registry.pack(pack)
        self.plugins += plugins
        if not plugins:
            hint = suggest(pack, (plugin.pack for plugin in self.registry.plugins))
            self._fail(
                setting.fault(say("the pack `{}` is not installed", pack) + (hint or say("; install it with pip")))
            )
        elif plugins[0].version not in versions:
            self._fail(
                setting.fault(
                    say("needs the pack `{}` {}, and {} is installed", pack, str(versions), plugins[0].version)
                )
            )
        for plugin in plugins:
            if plugin.broken:
                self._fail(setting.fault(say("{} failed to load: {}", str(plugin), plugin.broken)))

    def _plug_in(self, path: Path, setting: Setting) -> None:
        if not _is_file(path):
            self._fail(setting.fault(say("no plugin file `{}`", setting.value) + _neighbour(path, "*.py")))
            return
        if any(not known.pack and Path(known.file).samefile(path) for known in self.plugins):
            return
        try:
            plugin = from_file(path, [known.folder for known in self.plugins if known.folder])
        except OSError as error:
            self._fail(setting.fault(say("cannot read `{}`: {}", setting.value, system_cause(error))))
            return
        if plugin.broken:
            self._fail(setting.fault(say("{} failed to load: {}", str(plugin), plugin.broken)))
            return
        self.plugins.append(plugin)
        self.listed.append((plugin, setting))
        self.registry = self.registry.plus(plugin)
        for hook in plugin.offers:
            if hook in PACK_ONLY:
                self.faults.warn(
                    setting.fault(say("{} offers {}, which work only from an installed pack", str(plugin), hook))
                )
            for offers in self.registry.clashes(hook):
                if any(offer.plugin is plugin for offer in offers):
                    self._fail(setting.fault(clash(hook, offers)))

    def _fail(self, *faults: Fault) -> None:
        self.complete = False
        for fault in faults:
            self.faults.add(fault)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _neighbour(path: Path, pattern: str) -> str:
    return suggest(path.name, (other.name for other in path.parent.glob(pattern)))
