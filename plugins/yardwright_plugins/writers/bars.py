"""A table's `bars`, as a chart in SVG. It has no style or script of its own, so any page may show it."""

from html import escape

from rich.cells import cell_len

from yardwright import Table, plain

COLOURS = ("#4a6fa5", "#e08a1e", "#3d9970", "#a8508f", "#77808c", "#b8452f")
BAR, GAP, LETTER, WIDTH = 14, 8, 7, 380
MOST_ROWS = 60


def series_of(table: Table) -> list[int]:
    """The columns to draw, unless there is nothing in them or too much."""
    columns = [index for index, column in enumerate(table.columns) if index and column in table.bars]
    drawn = any(row[index] for row in table.rows for index in columns)
    return columns if drawn and len(table.rows) <= MOST_ROWS else []


def bar_chart(table: Table) -> str:
    """Each bar ends in its figure and, where there are several, its column's name, so that no colour need be told."""
    columns = series_of(table)
    if not columns:
        return ""
    values = [[v if isinstance(v := row[index], int | float) else None for index in columns] for row in table.rows]
    most = max(value or 0 for row in values for value in row) or 1
    left, y, parts = GAP + LETTER * max(cell_len(plain(row[0])) for row in table.rows), GAP, []
    for row, figures in zip(table.rows, values, strict=True):
        parts.append(f'<text x="{left - GAP}" y="{y + BAR - 3}" text-anchor="end">{escape(plain(row[0]))}</text>')
        for number, (index, value) in enumerate(zip(columns, figures, strict=True)):
            length, name = WIDTH * max(value or 0, 0) / most, plain(table.columns[index]) if columns[1:] else ""
            colour, label = COLOURS[number % len(COLOURS)], f"{'–' if value is None else plain(value)} {name}"
            parts.append(f'<rect x="{left}" y="{y}" width="{length:.1f}" height="{BAR - 2}" fill="{colour}"/>')
            parts.append(f'<text x="{left + length + 5:.1f}" y="{y + BAR - 3}">{escape(label)}</text>')
            y += BAR
        y += GAP
    width = (
        left + WIDTH + 50 + LETTER * max(cell_len(plain(table.columns[index])) for index in columns) * bool(columns[1:])
    )
    size = f'viewBox="0 0 {width} {y}" width="{width}" height="{y}"'
    name = f'role="img" aria-label="{escape(plain(table.title))}"'
    return f'<svg class="bars" {size} {name} font-size="12" fill="currentColor">{"".join(parts)}</svg>'
