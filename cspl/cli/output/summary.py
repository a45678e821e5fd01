"""The tables of `show`, the parts of an objective and the broken preferences, for a terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from cspl.network.evaluator import Values
from cspl.network.network import Network, Preference, Value
from cspl.report.labels import value_text
from cspl.report.summary import Shown, shown_lines, shown_tables, telling_totals, titled_parts
from cspl.solving.output.citation import constraint_line, preference_line
from cspl.solving.wording import table
from cspl.text import printable

MOST_LISTED = 20  # broken preferences


def shown_text(shown: Shown) -> Iterator[str]:
    for title, header, rows, _ in shown_tables(shown):
        yield f"{printable(title)}:"
        yield from _indented([header, *rows], first=1)
    yield from (printable(f"{title}: {value_text(value)}") for title, value in shown_lines(shown))


def parts_text(network: Network, values: Values) -> Iterator[str]:
    for title, parts in titled_parts(network, values):
        yield f"{title}:"
        yield from _indented(parts)


def preferences_text(
    network: Network, broken: Sequence[Preference], title: str = "broken preferences"
) -> Iterator[str]:
    """Totals by rule, and then the costliest one by one."""
    if totals := telling_totals(network, broken):
        yield f"{title}, by rule:"
        counts = table(
            [[f"{each.broken:,}", f"of {each.made:,},", "weight", value_text(each.weight)] for each in totals],
            (0, 3),
            " ",
        )
        yield from (
            f"  {count}  {constraint_line(each.rule, network)}" for count, each in zip(counts, totals, strict=True)
        )
    yield f"{title}:"
    if len(broken) > MOST_LISTED:
        broken = sorted(broken, key=lambda each: -each.weight)
    yield from (f"  {preference_line(each, network)}" for each in broken[:MOST_LISTED])
    if len(broken) > MOST_LISTED:
        yield f"  and {len(broken) - MOST_LISTED:,} more, which --json lists"


def _indented(rows: Sequence[Sequence[Value]], first: int = 0) -> Iterator[str]:
    """A column is set to the right if it has nothing but numbers from the row `first` on."""
    columns = enumerate(zip(*rows[first:], strict=True))
    right = [place for place, column in columns if all(type(each) in (int, Fraction) or each == "" for each in column)]
    return (f"  {line}" for line in table([list(map(value_text, row)) for row in rows], right))
