"""Ledgers in which a column says what each row is: a payment, a reserve, a recovery, or void."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gpdlib.core.errors import GPDError
from gpdlib.core.inputs import BoolArray, FloatArray, IntArray
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import Column, Measure, measure_of, stated
from gpdlib.reading.columns.entries import Entries
from gpdlib.reading.result import Step, quote, quote_all
from gpdlib.reading.rows.codes import refined
from gpdlib.reading.rows.ledger import Amounts
from gpdlib.reading.vocabulary import bare_words

_MAX_KINDS = 30
_ENOUGH_CLAIMS = 10


def split_by_kind(
    entries: Entries, amounts: Sequence[Amounts], claim: IntArray, dropped: BoolArray
) -> tuple[Sequence[Amounts], BoolArray, tuple[Step, ...]]:
    """The parts of the loss, the rows that would count it twice, and any change of signs."""
    unused = np.zeros(len(entries), dtype=np.bool_)
    if len(amounts) > 1 or (found := _kinds(entries)) is None:
        return amounts, unused, ()
    by, labels, measures = found
    column, values, codes = amounts[0].column, amounts[0].values, entries.labels(by)[1]
    entries.findings.understood(entry_column=by.name)

    def rows(*kinds: Measure | None) -> BoolArray:
        return np.isin(codes, [i for i, each in enumerate(measures) if each in kinds]) & ~dropped

    if "incurred" in measures:
        return [Amounts(column, "incurred", values)], ~rows("incurred") & ~dropped, ()
    steps: tuple[Step, ...] = ()
    recovered = rows("recovery")
    if (credit := values[recovered].sum()) > 0:
        values = np.where(recovered, -values, values)
        steps = (Step("Recoveries taken off instead of added", 0, -2 * float(credit)),)
        named = [x for x, measure in zip(labels, measures, strict=True) if measure == "recovery"]
        entries.findings.remark(
            f"Amounts with {quote_all(named)} in {quote(by.name)} were taken off.", "recoveries"
        )
        below = np.bincount(claim, np.where(dropped, 0, values)) < 0
        if below.sum() > max(2, 0.05 * below.size):
            entries.findings.doubt(
                f"Taking off the amounts with {quote_all(named)} leaves {below.sum():,} claims "
                "below zero. If they are costs, use no column of kinds (entry_column=False).",
                "recoveries",
                "Add them instead",
                entry_column=False,
            )
    if "reserve" not in measures:
        return [Amounts(column, amounts[0].measure or "paid", values)], unused, steps
    reserved = rows("reserve")
    payments = ~(reserved | recovered | dropped)
    if (twice := _counted_twice(entries, by, claim, values, payments, reserved)) is not None:
        return [Amounts(column, "incurred", values, adds_up=True)], twice, steps
    paid = Amounts(column, "paid", np.where(reserved, np.nan, values))
    return [paid, Amounts(column, "reserve", np.where(reserved, values, np.nan))], unused, steps


def _counted_twice(
    entries: Entries,
    by: Column,
    claim: IntArray,
    values: FloatArray,
    payments: BoolArray,
    reserves: BoolArray,
) -> BoolArray | None:
    """The rows to leave out where payments use up the reserve without an entry to say so.

    Then a closed claim's reserves add up to its payments, and not to nothing.
    """
    paid, reserved = (np.bincount(claim, np.where(x, values, 0)) for x in (payments, reserves))
    both = (paid > 0) & (np.bincount(claim, reserves) > 0)
    released = np.bincount(claim, reserves & (values == 0)) > 0
    released |= np.abs(reserved) <= 1e-3 * paid
    used_up = both & np.isclose(reserved, paid, rtol=1e-3) & ~released
    if used_up.sum() > max(0.2 * both.sum(), released[both].sum(), 1):
        entries.findings.remark(
            f"The reserves in {quote(by.name)} add up to what was paid out of them, so each loss "
            "is its reserves, or its payments where these are more.",
            "reserves_used_up",
        )
        return np.where((reserved >= paid)[claim], payments, reserves)
    if both.sum() >= _ENOUGH_CLAIMS and released[both].mean() < 0.05:
        entries.findings.doubt(
            f"The reserves in {quote(by.name)} were added to the payments, but hardly any comes "
            "down to nothing. If they are estimates of the whole cost, keep their rows alone as a "
            "segment (segment_column).",
            "reserves_used_up",
        )
    return None


def find_void(entries: Entries, part: Amounts, claim: IntArray) -> BoolArray:
    """Payments marked as void, unless another row takes them back."""
    void = np.zeros(len(entries), dtype=np.bool_)
    if entries.findings.options.entry_column is False or part.measure == "incurred":
        return void
    for column in (c for c in entries.columns if c.named(names.STATUS)):
        labels, codes = entries.labels(column)
        words = map(bare_words, labels[:_MAX_KINDS].to_pylist())
        marks = [i for i, word in enumerate(words) if names.VOID.search(word)]
        if not marks or column.named(names.OF_CLAIM):
            continue
        # Under a bare name, it is a payment's status if it differs within a claim.
        if column.moment == "transaction" or refined(claim, codes) is not claim:
            void |= np.isin(codes, marks) & (part.values > 0)
    if void.any():
        rows = pd.MultiIndex.from_arrays([claim, np.abs(part.values)])
        void &= ~rows.isin(rows[part.values < 0])
    return void


def _kinds(entries: Entries) -> tuple[Column, list[str], list[Measure | None]] | None:
    """A column that says of each row whether it is a payment, a recovery or a reserve."""
    wanted = entries.findings.options.entry_column
    for column in kind_columns(entries):
        labels = entries.texts(column)[: _MAX_KINDS + 1].to_pylist()
        measures = [measure_of(bare_words(label)) for label in labels]
        kinds = set(measures)
        is_named = wanted is not None or column.named(names.KIND)
        # Among payments of any name, recoveries and reserves are what must be told apart.
        is_mixed = len(kinds - {None}) > 1 or (is_named and kinds & {"recovery", "reserve"})
        if len(labels) <= _MAX_KINDS and len(kinds) > 1 and is_mixed:
            return column, labels, measures
        if wanted is not None:
            raise GPDError(
                f"{quote(column.name)} holds {quote_all(labels, 3)}, not kinds of entry such as "
                "Payment, Recovery and Reserve. Choose another column, or none (entry_column)."
            )
    return None


def kind_columns(entries: Entries) -> list[Column]:
    """The columns that may say what kind of entry each row is."""
    if (wanted := entries.findings.options.entry_column) is None:
        return list(filter(_may_name_kinds, entries.columns))
    return list(filter(None, [stated(entries.columns, wanted)]))


def _may_name_kinds(column: Column) -> bool:
    if column.values.size or column.is_dates or column.named(names.STATUS):
        return False
    return len(column.sample.text.unique()) <= _MAX_KINDS
