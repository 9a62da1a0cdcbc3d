"""Which column holds the losses, or which columns add up to them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from gpdlib.core.errors import GPDError
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import (
    NAMED,
    NOT_NUMBERS,
    POSSIBLE,
    UNLIKELY,
    UNNAMED,
    Column,
    stated,
)
from gpdlib.reading.columns.cost import (
    debit_and_credit,
    doubt_expenses,
    guess_recovery,
    is_net_incurred,
    may_be_unpaid,
    whole_cost,
)
from gpdlib.reading.columns.heads import has_whole, have_own_limits, other_heads, other_periods
from gpdlib.reading.columns.rivals import are_terms, is_near_zero, is_outranked, rivals_of
from gpdlib.reading.columns.series import Series, as_series, with_series
from gpdlib.reading.result import Findings, quote, quote_all
from gpdlib.reading.table import Table

# Sums are looked for among this many columns, as the search grows with its fourth power.
_MAX_SUMMED = 10
_CHOOSE = "Choose the column of losses (column)"


@dataclass(frozen=True)
class LossColumns:
    """The loss is the sum of `added`, less the recoveries."""

    added: tuple[Column, ...]
    recovery: Column | None = None

    @property
    def all(self) -> tuple[Column, ...]:
        return (*self.added, self.recovery) if self.recovery else self.added

    @property
    def label(self) -> str:
        less = f" less {quote(self.recovery.name)}" if self.recovery else ""
        return " plus ".join(quote(column.name) for column in self.added) + less


def choose_losses(table: Table, columns: Sequence[Column], findings: Findings) -> LossColumns:
    options = findings.options
    wanted = options.column if isinstance(options.column, tuple) else (options.column,)
    added = tuple(dict.fromkeys(filter(None, (stated(columns, each) for each in wanted))))
    recovery = stated(columns, options.recovery_column)
    is_guessed = not added and not options.history_columns
    if isinstance(options.history_columns, tuple):
        if added:
            raise GPDError(
                "Choose the column of losses (column) or the columns of valuations "
                "(history_columns), not both."
            )
        members = filter(None, (stated(columns, each) for each in options.history_columns))
        added = (as_series(list(dict.fromkeys(members))),)
    elif is_guessed:
        columns = [
            column
            for column in columns
            if column.index != table.sheet_column and column is not recovery
        ]
        columns = columns if options.history_columns is False else with_series(columns)
        added = guess_losses(columns, findings)
    if options.recovery_column is None and is_guessed:
        recovery = guess_recovery(added, columns, findings)
    if recovery in added:
        raise GPDError(
            "A column cannot hold both the losses and the recoveries. Choose another one, or "
            "none (recovery_column)."
        )
    in_series = [each.name for c in added if isinstance(c, Series) for each in c.members]
    findings.understood(
        column=added[0].name if len(added) == 1 else tuple(column.name for column in added),
        history_columns=tuple(in_series),
        recovery_column=recovery and recovery.name,
    )
    return LossColumns(added, recovery)


def guess_losses(columns: Sequence[Column], findings: Findings) -> tuple[Column, ...]:
    """The columns to add up: one, or paid and outstanding."""
    numeric = [column for column in columns if column.standing > NOT_NUMBERS]
    if not numeric:
        raise GPDError(
            f"No column holds numbers: found {quote_all([c.name for c in columns])}. "
            "Check the separator and the header row, or choose the column of losses (column)."
        )
    best = _best_named(numeric)
    best = _one_of_group(best, numeric) or best
    settled: list[Column] = []  # not rivals, since they are known for what they are
    if (sides := debit_and_credit(numeric)) and (best in sides or best.standing < NAMED):
        best, settled = sides[0], [sides[1]]
    elif is_net_incurred(best, numeric):
        settled = [c for c in numeric if c.measure in ("paid", "reserve", "recovery")]
    # Names such as "Excess loss" point both ways.
    mixed = [c for c in numeric if c.standing == UNLIKELY and c.is_amounts]
    if best.standing == UNLIKELY:
        return (_unlikely(best, mixed, columns, findings),)
    rivals = rivals_of(best, columns) + (mixed if best.standing < NAMED else [])
    if found := _sum_with(best, numeric):
        best, parts = found
        findings.remark(
            f"{quote(best.name)} is the sum of {quote_all([c.name for c in parts])}.", "loss_column"
        )
        # Paid plus reserve is what the claim costs. Whether to count expenses is a choice.
        is_cost = any(c.measure == "reserve" or c.named(names.ESTIMATE) for c in parts)
        has_expenses = any(c.named(names.SIDE_AMOUNT) for c in parts)
        if (
            is_cost
            or best.standing == UNNAMED
            or best.measure == "incurred"
            or (best.named(names.TOTAL) and not has_expenses)
        ):
            rivals = [c for c in rivals if c not in parts]
    added = whole_cost(best, columns, findings)
    if have_own_limits([*added, *(heads := other_heads(added, columns))], columns):
        rivals += [c for c in heads if c not in rivals]
    else:
        added += tuple(heads)
    added += tuple(other_periods(added, columns))
    doubt_expenses(added, columns, findings)
    if added == (best,) and best.measure == "paid":
        rivals += [c for c in numeric if c not in rivals and may_be_unpaid(c, best)]
    if rivals := [c for c in rivals if c not in (*added, *settled) and not is_outranked(c, added)]:
        all_alike = findings.layout.header_row == 0 and len(rivals) + 1 == len(columns)
        or_list = ", or if every number is a loss, read them as a list (separator='list')"
        findings.doubt(
            f"The losses were taken from {LossColumns(added).label}, but could be in "
            f"{quote_all([c.name for c in rivals])}. "
            f"{_CHOOSE}{or_list if all_alike and findings.layout.kind == 'text' else ''}.",
            "loss_column",
        )
    return added


def _unlikely(
    best: Column, mixed: Sequence[Column], columns: Sequence[Column], findings: Findings
) -> Column:
    if not mixed and len(columns) > 1:
        numeric = [column.name for column in columns if column.standing > NOT_NUMBERS]
        raise GPDError(
            f"No column looks like losses: {quote_all(numeric)} may be IDs, dates, limits or "
            f"codes. {_CHOOSE}."
        )
    best = mixed[0] if mixed else best
    is_title = len(columns) == 1 and len(best.name.split()) > 3
    if not is_title or best.is_label or best.is_dates:
        findings.doubt(
            f"The losses were taken from {quote(best.name)}, which may hold IDs, dates, limits "
            f"or other figures instead. {_CHOOSE}.",
            "loss_column",
        )
    return best


def _best_named(numeric: Sequence[Column]) -> Column:
    numeric = [c for c in numeric if not is_near_zero(c, numeric)] or numeric
    named = [c for c in numeric if c.standing >= NAMED]
    if not named:
        return max(
            numeric,
            key=lambda c: (
                max(c.standing, POSSIBLE * (c.measure == "paid")),
                c.measure not in ("reserve", "recovery"),
                not c.named(names.PARTIAL),
                not c.is_even,
                c.resemblance,
            ),
        )
    # A column with few amounts is a summary beside the table, or a rare kind of payment.
    used = {c: np.count_nonzero(c.by_row) for c in named}
    # Of equally well named columns the first wins, as authors put the main one first.
    return max(
        (c for c in named if 3 * used[c] >= max(used.values())),
        key=lambda c: (
            not c.mentions(names.EARLIER),
            c.standing,
            not c.is_even and not are_terms(c),
            not c.named(names.CLAIMED),
            not names.PARTIAL.search(names.NET_OF.sub("", c.all_words)),
            not c.mentions(names.ORIGINAL_CURRENCY),
            c.measure == "incurred",
            not has_whole(c, named),
            not c.mentions(names.MOVEMENT),
            c.named(names.TOTAL),
            not _is_variant(c, named),
        ),
    )


def _one_of_group(total: Column, numeric: Sequence[Column]) -> Column | None:
    """The size of each claim, where `total` is only that times a column of counts."""
    for counts in (c for c in numeric if c.named(names.COUNT) and (c.values > 1).any()):
        for size in (c for c in numeric if c.standing >= UNNAMED and c is not counts):
            same = np.isclose(size.by_row * counts.by_row, total.by_row, rtol=1e-9)
            if size is not total and same.sum() >= max(3, same.size - 1):
                return size
    return None


def _is_variant(column: Column, others: Sequence[Column]) -> bool:
    """Whether its name is another's with a number added, as for the amount over five years."""
    stem = re.sub(r"[\W_]*\d+\D{0,3}$", "", column.name)
    return any(other.name == stem for other in others if other is not column)


def _sum_with(best: Column, numeric: Sequence[Column]) -> tuple[Column, Sequence[Column]] | None:
    """A column that is the sum of two or three others, where `best` is the sum or a part."""
    # A reserve counts even when it is nil, as it is on closed claims.
    reserves = [c for c in numeric if c.measure == "reserve"]
    pool = [c for c in numeric if c in reserves or (c.standing >= UNNAMED and c.values.any())]
    if len(pool) < 3:
        return None
    pool = sorted(pool, key=lambda c: (c is not best, -c.standing))[:_MAX_SUMMED]
    is_open_to_all = bool(reserves) or best.standing < NAMED or best.measure == "paid"
    totals = [c for c in pool if c not in reserves and (is_open_to_all or c.standing >= POSSIBLE)]
    totals.sort(key=lambda c: not (c.measure == "incurred" or c.named(names.TOTAL)))
    # A column named as incurred is complete, whatever else is added to it.
    for total in [best] if best.measure == "incurred" else totals:
        rows = total.by_row != 0
        others = [c for c in pool if c is not total]
        for parts in (*combinations(others, 2), *combinations(others, 3)):
            if rows.sum() >= 3 and (total is best or best in parts):
                error = np.abs(sum(c.by_row for c in parts) - total.by_row)
                if (error <= 1e-3 * np.abs(total.by_row))[rows].mean() > 0.95:
                    return total, parts
    return None
