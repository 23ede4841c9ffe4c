"""Why an order is unfilled, or late."""

from yardwright import Cell, Fault, Report, Spellings, Table, say
from yardwright.provisional.files import quoted
from yardwright_plugins.log.outlook import Outlook
from yardwright_plugins.log.papers.glance import order_table, standings
from yardwright_plugins.log.papers.printed import plan_of
from yardwright_plugins.log.reports import CannotBeTrue
from yardwright_plugins.yard.explain.choices import Choices
from yardwright_plugins.yard.explain.delays import Delays


def why(outlook: Outlook, typed: str) -> Report:
    """What the order waits for, and what the rules say of each wagon and track. A broken list can tell neither."""
    orders = {one.order.name: one for one in standings(outlook)}
    if not (name := (names := Spellings(orders)).find(typed)):
        raise CannotBeTrue(Fault("", "order", say("no {} {}", say("order"), quoted(typed)) + names.hint(typed)))
    one, table = orders[name], order_table(outlook)
    row = next(row for row in table.rows if row[0] == name)
    facts: list[tuple[str, Cell]] = [fact for fact in zip(table.columns[1:], row[1:], strict=True) if fact[1]]
    tables, reason = list[Table](), one.reason or (outlook.stale() if one.state == "in doubt" else "")
    if outlook.is_whole and one.state != "filled":
        plan = plan_of(outlook)
        if name in (delays := Delays(plan)).completed:
            reason, path = delays.of_order(name)
            tables.append(path)
        tables += Choices(plan).of_order(name)[1]
    return Report(say("Order {}", name), [*facts, *[(say("Why"), reason)] * bool(reason)], tables)
