"""`--version`: the release, and which of its parts could be compiled."""

import click


def _show(context: click.Context, _: click.Parameter, asked: bool) -> None:
    if not asked or context.resilient_parsing:
        return
    from importlib.metadata import distribution
    from importlib.util import find_spec

    ours = distribution("yardwright")
    click.echo(f"yardwright {ours.version}")
    click.echo(f"search: {'compiled' if find_spec('yardwright._hot__mypyc') else 'interpreted'}")
    for part in ours.entry_points.select(group="yardwright.version"):
        click.echo(f"{part.name}: {part.load()()}")
    context.exit()


version_option = click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show,
    help="Show the version, and what is compiled.",
)
