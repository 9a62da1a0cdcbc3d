"""Parts of one amount in columns of their own: heads of damage, or earlier and recent payments."""

import re
from collections.abc import Sequence

from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import NAMED, UNNAMED, Column, Measure, measure_of

_MEASURES = re.compile("|".join(x.pattern for x in (names.INCURRED, names.PAID, names.RESERVE)))
_PD = re.compile(r"\bpd\b")


def head_of(column: Column, columns: Sequence[Column] = ()) -> str:
    """The words that name a head. PD means paid, unless another word does or a column has BI."""
    if found := names.HEAD.findall(column.all_words):
        return " ".join(each[0] for each in found)
    if not column.mentions(_PD):
        return ""
    has_bi = any("bi" in other.all_words.split() for other in columns)
    return "pd" if has_bi or measure_of(_PD.sub("", column.all_words)) else ""


def has_whole(column: Column, columns: Sequence[Column]) -> bool:
    """Whether it is one head of what another column gives in all."""
    return bool(head_of(column)) and any(
        other.measure == column.measure is not None
        and not (head_of(other) or other.named(names.SIDE_AMOUNT) or other.named(names.PARTIAL))
        and _rest(other) == _rest(column)
        for other in columns
    )


def other_heads(added: Sequence[Column], columns: Sequence[Column]) -> list[Column]:
    """The same amounts as `added`, under the other heads."""

    def kind(column: Column) -> tuple[Measure | None, str]:
        head = head_of(column, columns)
        return measure_of(_PD.sub("", column.all_words)) if head == "pd" else column.measure, head

    found = {kind(column): column for column in added}
    if added[0].standing < NAMED or not all(head for _, head in found):
        return []
    for column in columns:
        measure, head = kind(column)
        is_alike = any(kind(c)[0] == measure and _rest(c) == _rest(column) for c in added)
        if head and is_alike and column.standing >= UNNAMED:
            found.setdefault((measure, head), column)
    return [column for column in found.values() if column not in added]


def have_own_limits(heads: Sequence[Column], columns: Sequence[Column]) -> bool:
    """A limit for one head says nothing of their sum. A limit of indemnity is for all of them."""
    limits = (c for c in columns if c.named(names.LIMIT) or c.named(names.SUM_INSURED))
    return bool(set(map(head_of, limits)) & (set(map(head_of, heads)) - {"", "indemnity"}))


def other_periods(added: Sequence[Column], columns: Sequence[Column]) -> list[Column]:
    """A bordereau gives what was paid before this period beside what was paid in it."""
    paid = [c for c in columns if c.measure == "paid" and c.values.size and not c.is_dates]
    found = []
    for column in (c for c in added if c.measure == "paid"):
        wanted = names.MOVEMENT if column.mentions(names.BEFORE) else names.BEFORE
        if column.mentions(names.BEFORE) or column.mentions(names.MOVEMENT):
            found += [c for c in paid if c.mentions(wanted) and _cover(c) == _cover(column)][:1]
    return [column for column in found if column not in added]


def _cover(column: Column) -> tuple[str, bool, bool]:
    return head_of(column), column.named(names.SIDE_AMOUNT), column.mentions(names.PARTIAL)


def _rest(column: Column) -> set[str]:
    words = names.HEAD.sub("", column.all_words).split()
    return {word for word in words if not _MEASURES.search(word)} - {"o", "s", "total", "loss"}
