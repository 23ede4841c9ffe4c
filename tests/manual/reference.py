"""Makes docs/reference.md from the source of the public names. Run it after a public docstring or signature changes.

The source is parsed, since Python keeps no docstring for a field or a type alias.
"""

import ast
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs" / "reference.md"
HEAD = """# Python reference

Every name in `yardwright.__all__`. [The Python API](api.md) and [the plugin interface](plugins.md) show them in use.
`python tests/manual/reference.py` makes this page from their docstrings. Edit those, not this page."""

# A member that is listed here is public for good, so each is named on purpose.
SECTIONS = {
    "Loading, planning and checking": """
        load; plan; check; resume; apply; load_ruleset; Progress done seconds figures
        Case name ruleset start start_date warnings clock; Plan case status search figures body as_json
        Ruleset name rules strategies estimates""",
    "Errors": "InputError; Fault file place cause; NoPlan; IllegalPlan; PluginError; Faults add warn; suggest",
    "A works yard": """
        YardCase station wagons orders arrivals every_form exact for_plan score
        Station tracks links junctions engine_at engine_length_m minutes services engines track_named place
        Timing couple uncouple per_wagon departure handling reverse
        Track name function capacity length_m ends through_minutes minutes spots commodities tags extra
        Wagon number track position type owner block commodity load tare length reserved state ready charge to spot \
            payload services tags extra guessed loaded tonnes
        Wagons
        Order name kind urgent track destination price due commodity type owner block number tonnes tags extra \
            wagons mixed services blocks leaves
        alternatives; Service name tracks minutes per_wagon at_once crews coupled effect
        Arrival train time tracks extra; Engine name at length_m; Stop at begins ends why
        YardPlan steps yards unfilled unplaced costs minutes hooks
        Step route through places reversals legs metres is_hook
        Reversal at into; Leg places metres pushes
        Yard now hooks place held open_orders standing suits may_form recall of_engine""",
    "Rules, strategies and searches": """
        hookimpl; answer
        Rule monotone last_only prepare check_selection check_target check_standing check_haul check_train \
            check_step cost final_cost hook_cost wagon_cost finish_cost extra_minutes earliest remember also_holds \
            extra_service_minutes reason_to_wait earliest_departure engine_stops
        KnownTrack; KnownPlace; KnownCommodity; KnownType; KnownColumn; warn; has_column
        Strategy wagons groups parking; Group track wagons ahead; Estimate hooks_left; Search name kind plan
        RulesetSection name entry_model apply revise_changed; RulesetEntry label value fault""",
    "Formats and reports": """
        Writer name suffixes binary for_people write write_report; Reader name read_case read_plan
        Importer name convert; Imported files left_out; Report title facts tables notes main text
        Table name title columns rows form detail detail_columns total
        Form header signatures rows blocks notices prose stressed; Cell; plain""",
    "Kinds of station": """
        Planner kind searches default_ruleset station_model tables component_bases read warnings plan replay report \
            chart explain
        BaseRule tier prepare; BaseStrategy; bind; Budget seconds effort seed cores expired tell""",
    "Reading files": """
        CaseFiles station table spellings common; StationHead; Settings
        Row headings units slots signs dialects extra row heading fault
        Name; Number; Count; Flag; Time; Choices; TrackName; TrackNames; one_of; Spellings find adopt
        read_text; read_json""",
    "Languages": "language; say; speaker; Say",
}


def entries(section):
    """Each name of a section, with its public members."""
    return [entry.split() for entry in section.replace("\n", ";").split(";") if entry.strip()]


@cache
def module(name):
    path = ROOT / "core" / name.replace(".", "/")
    return ast.parse((path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_bytes()).body


def find(name, body):
    """The definition of a name and its docstring. Imports are followed."""
    for node, following in zip(body, [*body[1:], None], strict=True):
        match node:
            case ast.ImportFrom():
                for alias in node.names:
                    if (alias.asname or alias.name) == name:
                        return find(alias.name, module(node.module))
            case ast.FunctionDef() | ast.ClassDef() if node.name == name:
                return node, ast.get_docstring(node) or ""
            case ast.Assign(targets=[target]) | ast.AnnAssign(target=target) if ast.unparse(target) == name:
                return node, ast.get_docstring(ast.Module([following], [])) or ""
    raise LookupError(name)


def signature(name, node):
    match node:
        case ast.AnnAssign():
            return f"{name}: {ast.unparse(node.annotation)}"
        case ast.FunctionDef() if any(ast.unparse(one).endswith("property") for one in node.decorator_list):
            return f"{name}: {ast.unparse(node.returns)}"
        case ast.FunctionDef():
            arguments = ast.unparse(node.args).removeprefix("self").removeprefix(", ")
            return f"{name}({arguments}) -> {ast.unparse(node.returns)}"
    return name


def described(name, *members):
    node, text = find(name, module("yardwright._public"))
    assert text, f"{name} has no docstring"
    parts, fields, explained = [f"### {name}"], [], []
    if isinstance(node, ast.FunctionDef):
        parts.append(f"`{signature(name, node)}`")
    bases = [f"`{base.id}`" for base in getattr(node, "bases", ()) if isinstance(base, ast.Name) and base.id in names()]
    parts.append(text + (f"\n\nIt is a subclass of {bases[0]}." if bases else ""))
    for member in members:
        inner, text = find(member, node.body)
        assert text or not isinstance(inner, ast.FunctionDef), f"{name}.{member} has no docstring"
        if text:
            explained.append(f"- `{signature(member, inner)}`. {' '.join(text.split())}")
        else:
            fields.append(f"`{signature(member, inner)}`")
    lines = ([f"- {', '.join(fields)}"] if fields else []) + explained
    return [*parts, "\n".join(lines)] if lines else parts


def names():
    return [name for section in SECTIONS.values() for name, *_ in entries(section)]


def page():
    parts = [HEAD, "| for | names |\n| --- | --- |"]
    for title, section in SECTIONS.items():
        parts[1] += f"\n| [{title}](#{title.lower().replace(',', '').replace(' ', '-')}) | "
        parts[1] += ", ".join(f"`{name}`" for name, *_ in entries(section)) + " |"
        parts += [f"## {title}", *(part for entry in entries(section) for part in described(*entry))]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
