"""What puts the rows of one claim in order: a valuation, an age, or the date of a payment."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from gpdlib.core.errors import GPDError
from gpdlib.core.inputs import FloatArray, IntArray
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import Column, stated
from gpdlib.reading.columns.entries import Entries
from gpdlib.reading.columns.periods import Days, date_in
from gpdlib.reading.columns.times import valuation_days
from gpdlib.reading.result import quote
from gpdlib.reading.rows.codes import count_distinct, sample_of_repeats

_KINDS = ("valuation", "age", "transaction", "date", "sequence")


@dataclass(frozen=True, eq=False)
class Clock:
    """`ticks` has a day count or a number for each entry, and NaN where it is blank."""

    column: Column
    kind: Literal["valuation", "age", "transaction", "date", "sequence"]
    ticks: FloatArray
    days: Days | None = None

    def regularity(self, claim: IntArray) -> float:
        """How often a claim's next row is at the file's next valuation, as it is in listings."""
        rows = sample_of_repeats(claim)
        known = rows[~np.isnan(self.ticks[rows])]
        everywhere = np.unique(self.ticks[known])
        places = np.searchsorted(everywhere, self.ticks[known])
        order = np.lexsort((places, claim[known]))
        steps = np.diff(places[order])[np.diff(claim[known][order]) == 0]
        is_shared = 2 * everywhere.size <= known.size
        return float((steps == 1).sum() / max(np.count_nonzero(steps), 1)) if is_shared else 0.0


def may_be_clock(column: Column) -> bool:
    if column.is_dates:
        return not column.named(names.UNRELATED) and column.moment != "policy"
    if column.values.size >= 0.9 * len(column.sample):
        values = column.values
        is_small = values.size and not (values % 1).any() and values.min() >= 0
        if column.moment == "valuation":
            return bool(is_small)
        if _is_simulated_time(column):
            return True
        others = (names.PIECE, names.COUNT, names.STATUS, names.KIND, names.CLAIM_NUMBER)
        return bool(is_small and values.max() <= 600) and not any(map(column.named, others))
    labels = column.sample.text.unique()
    return len(labels) <= 100 and all(map(date_in, labels[:5].to_pylist()))


def _is_simulated_time(column: Column) -> bool:
    """Such as 2.74 under "txn_time"."""
    return column.moment == "transaction" and column.named(names.TIME)


def find_clock(entries: Entries, claim: IntArray, candidates: Sequence[Column]) -> Clock | None:
    """The column that best tells one row of a claim from the next."""
    if (wanted := entries.findings.options.valuation_column) is not None:
        column = stated(entries.columns, wanted)
        clock = read_clock(entries, column) if column else None
        if clock and np.isnan(clock.ticks).all():
            raise GPDError(
                f"{quote(clock.column.name)} holds no dates or ages. Choose another column, or "
                "none (valuation_column)."
            )
        return clock
    rows = sample_of_repeats(claim)
    claims = count_distinct(claim[rows])
    ranked = []
    for column in candidates if rows.size else ():
        clock = read_clock(entries, column)
        known = rows[~np.isnan(clock.ticks[rows])]
        moves = count_distinct(claim[known], clock.ticks[known]) - count_distinct(claim[known])
        spread = moves / (rows.size - claims)
        is_timed = column.mentions(names.DEVELOPMENT) or _is_simulated_time(column)
        if clock.kind in ("valuation", "transaction") or is_timed:
            is_clock = spread > 0 and (column.words != "age" or clock.regularity(claim) > 0.7)
        else:
            is_clock = spread >= 0.3 and (clock.kind == "date" or clock.regularity(claim) > 0.9)
        if is_clock:
            is_named = clock.kind in _KINDS[:3]
            ranked.append(((is_named, round(spread, 1), -_KINDS.index(clock.kind)), clock))
    return max(ranked, key=lambda each: each[0])[1] if ranked else None


def read_clock(entries: Entries, column: Column) -> Clock:
    is_counted = column.is_dates and column.dates.spelling in ("short year", "numbered year")
    if column.values.size >= 0.9 * len(column.sample) and (is_counted or not column.is_dates):
        is_age = column.moment == "valuation" or not (column.values % 12).any()
        ticks = entries.numbers(column)
        ticks[np.abs(ticks) > 1e8] = np.nan
        return Clock(column, "age" if is_age else "sequence", ticks)
    days = valuation_days(entries, column)
    ticks = np.where(np.isnat(days), np.nan, days.view(np.int64))
    if column.moment == "valuation" or column.moment == "transaction":
        return Clock(column, column.moment, ticks, days)
    return Clock(column, "date", ticks, days)
