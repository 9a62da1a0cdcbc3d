"""Heads of damage, such as indemnity and medical, which add up where no column has their total."""

import re
from collections.abc import Sequence

from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import NAMED, UNNAMED, Column, measure_of

_MEASURES = re.compile("|".join(x.pattern for x in (names.INCURRED, names.PAID, names.RESERVE)))


def head_of(column: Column) -> str:
    """The words that name a head, if any. PD is property damage only beside a word for paid."""
    if found := names.HEAD.findall(column.all_words):
        return " ".join(each[0] for each in found)
    others = re.sub(r"\bpd\b", "", column.all_words)
    return "pd" if others != column.all_words and measure_of(others) else ""


def has_whole(column: Column, columns: Sequence[Column]) -> bool:
    """Whether it is one head of what another column gives in all."""
    return bool(head_of(column)) and any(
        other.measure == column.measure is not None
        and not (head_of(other) or other.named(names.SIDE_AMOUNT) or other.named(names.PARTIAL))
        and _rest(other) == _rest(column)
        for other in columns
    )


def with_other_heads(added: Sequence[Column], columns: Sequence[Column]) -> tuple[Column, ...]:
    """`added`, and the same amounts under the other heads."""
    limits = [c for c in columns if c.named(names.LIMIT) or c.named(names.SUM_INSURED)]
    # A limit for one head says nothing of the sum.
    if added[0].standing < NAMED or not all(map(head_of, added)) or any(map(head_of, limits)):
        return tuple(added)
    found = {(column.measure, head_of(column)): column for column in added}
    for column in columns:
        is_alike = any(c.measure == column.measure and _rest(c) == _rest(column) for c in added)
        if is_alike and head_of(column) and column.standing >= UNNAMED:
            found.setdefault((column.measure, head_of(column)), column)
    return tuple(found.values())


def _rest(column: Column) -> set[str]:
    words = names.HEAD.sub("", column.all_words).split()
    return {word for word in words if not _MEASURES.search(word)} - {"o", "s", "total", "loss"}
