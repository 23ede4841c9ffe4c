"""`yardwright test`."""

from collections.abc import Sequence
from pathlib import Path

import click

from yardwright import Fault, Faults, InputError, plain, say
from yardwright.provisional.commands import SHORT, lang_option
from yardwright_plugins.tools.ruletest import SUFFIXES


@click.command("test", short_help="Run rule tests written in YAML.")
@click.argument("paths", metavar="FILE-OR-FOLDER...", nargs=-1, required=True, type=click.Path(path_type=Path))
@lang_option
def command(paths: Sequence[Path], lang: str) -> None:
    """Run rule tests written in YAML. A folder is searched for files named *.ruletest.yaml."""
    from yardwright_plugins.tools.ruletest.judging import failures
    from yardwright_plugins.tools.ruletest.reading import read_tests

    faults, files = Faults(), {}
    for file in [file for path in paths for file in _files(path, faults)]:
        try:
            files[file] = read_tests(file)
        except InputError as error:
            faults.errors += error.faults
    faults.stop_if_any()
    failed = 0
    for file, tests in files.items():
        click.secho(plain(str(file)), bold=True)
        for test in tests:
            found = failures(test)
            failed += bool(found)
            verdict = click.style(say("FAIL"), fg="red", bold=True) if found else click.style(say("ok  "), fg="green")
            click.echo(f"  {verdict} {plain(test.name)}" + (say(" (line {})", test.line) if found else ""))
            for line in found:
                click.echo(f"       {plain(line)}")
    click.echo("\n" + say("{} passed, {} failed", sum(map(len, files.values())) - failed, failed))
    if failed:
        raise SystemExit(SHORT)


def _files(path: Path, faults: Faults) -> list[Path]:
    if not path.is_dir():
        return [path]
    found = sorted(file for suffix in SUFFIXES for file in path.rglob(f"*{suffix}"))
    # A hidden folder, such as a virtual environment, holds other people's tests.
    found = [file for file in found if not any(part.startswith(".") for part in file.relative_to(path).parts)]
    if not found:
        faults.add(Fault(str(path), "", say("no file here or below is named *{}", SUFFIXES[0])))
    return found
