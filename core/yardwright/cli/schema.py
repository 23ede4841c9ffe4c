"""`yardwright schema`."""

import json
from pathlib import Path

import click

from yardwright.cli.common import write_whole
from yardwright.host.registry import installed


@click.command("schema", short_help="Print a JSON Schema, for an editor to complete YAML.")
@click.argument("what", type=click.Choice(["station", "ruleset"]))
@click.option("--ruleset", metavar="NAME|FILE", help="Also cover the rules under this ruleset's `plugins`.")
@click.option("--out", type=click.Path(path_type=Path), help="Write to this file.")
def command(what: str, ruleset: str | None, out: Path | None) -> None:
    """Print the JSON Schema of station or ruleset files, covering every installed pack.

    \b
    For an editor to use it, start the YAML file with:
      # yaml-language-server: $schema=ruleset.schema.json
    """
    from yardwright.ruleset.loading import load_alone
    from yardwright.ruleset.schemas import ruleset_schema, station_schema

    schema = station_schema if what == "station" else ruleset_schema
    text = json.dumps(schema(load_alone(ruleset).registry if ruleset else installed()), indent=2) + "\n"
    if out:
        write_whole(out, text.encode())
    else:
        click.echo(text, nl=False)
