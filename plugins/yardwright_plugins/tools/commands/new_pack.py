"""`yardwright new-pack`."""

import re
import shlex
from importlib.metadata import distributions, version
from importlib.util import find_spec
from pathlib import Path

import click
from packaging.utils import canonicalize_name

from yardwright import Fault, InputError, plain, say
from yardwright.provisional.commands import check_new, write_folder
from yardwright_plugins.tools.commands.new import filled_in, station_files


@click.command("new-pack", short_help="Write an installable pack of rules to start from.")
@click.argument("folder", metavar="NAME", type=click.Path(path_type=Path))
def command(folder: Path) -> None:
    """Write an installable pack with a rule, a strategy, a ruleset, tests and a README.

    NAME is the name of the pack, of its ruleset and of its new folder, and may end a longer path.
    """
    from yardwright.provisional.host import INTERFACE

    name = folder.resolve().name
    module = "yardwright_" + canonicalize_name(name).removeprefix("yardwright-").replace("-", "_")
    check_new(folder)
    if cause := _unfit(name, module):
        raise InputError(Fault("", "", say("`{}` cannot name a pack: {}", name, cause)))
    files = filled_in("pack", name=name, module=module, interface=INTERFACE, version=version("yardwright"))
    write_folder(files | {f"example/{path}": text for path, text in station_files("Example works").items()}, folder)
    steps = [f"cd {shlex.quote(str(folder))}", 'pip install -e ".[test]"', "pytest"]
    steps.append(f"yardwright plan example --ruleset {name}")
    click.echo("\n  ".join(map(plain, [say("Wrote the pack {}. Next:", name), *steps])))


def _unfit(name: str, module: str) -> str | None:
    from yardwright.provisional.host import bundled_rulesets

    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*", name):
        return say("start with a letter, and use only letters, digits and hyphens, as in `acme-rules`")
    if name in bundled_rulesets():
        return say("a bundled ruleset has that name")
    if any(distributions(name=name)) or find_spec(module):
        return say("it would replace a package that is installed")
    return None
