"""`yardwright rules`."""

import click


@click.command("rules", short_help="List the rules, show one, or resolve a ruleset.")
@click.argument("name", required=False)
@click.option("--ruleset", metavar="NAME|FILE", help="Show what this ruleset comes to, and which file set each option.")
@click.option("--pack", metavar="NAME", help="Only what this pack offers.")
@click.option("--markdown", "as_markdown", is_flag=True, help="Print the full reference, as Markdown.")
def command(name: str | None, ruleset: str | None, pack: str | None, as_markdown: bool) -> None:
    """List the rules, strategies and estimates, or show one with its options and an example."""
    from yardwright.cli.rule_pages import show_rules

    show_rules(name, ruleset, pack, as_markdown)
