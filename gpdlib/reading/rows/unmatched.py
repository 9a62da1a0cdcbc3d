"""Checks on rows that were kept as claims of their own, but look like one claim's."""

import numpy as np
import pandas as pd

from gpdlib.core.claims import Claims
from gpdlib.core.formatting import format_amount
from gpdlib.core.inputs import FloatArray, IntArray
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import Column
from gpdlib.reading.columns.entries import Entries
from gpdlib.reading.result import name_rows, quote
from gpdlib.reading.rows.codes import count_distinct, in_order, joint_codes
from gpdlib.reading.rows.ledger import Amounts
from gpdlib.reading.rows.repeats import find_duplicates, text_codes

_FIRST_CLAIMS = 10_000


def doubt_copies(entries: Entries, claims: Claims, sources: IntArray) -> None:
    """Exact copies without a claim's number. Under a policy's or an event's, they may be real."""
    options = entries.findings.options
    if options.combine != "auto" or options.keep_duplicates or claims.dates is None:
        return
    # A quick look at the top spares most long files the search.
    top = slice(_FIRST_CLAIMS)
    marks = np.sort(claims.losses[top].view(np.int64) ^ claims.dates[top].view(np.int64))
    if (marks[1:] != marks[:-1]).all() or not any(map(_is_key, entries.columns)):
        return
    copies = _copies(entries, claims.losses[top], sources[top])
    if copies.size and sources.size > _FIRST_CLAIMS:
        copies = _copies(entries, claims.losses, sources)
    if not copies.size:
        return
    rows = entries.row_numbers(sources[copies])
    entries.findings.doubt(
        f"The exact copies of earlier rows in {name_rows(rows)} have no claim number, and were "
        f"kept. They add {format_amount(claims.losses[copies].sum())} to the total. Leave them out "
        "(skip_rows), or confirm that they are losses of their own (keep_duplicates=True).",
        "duplicates",
        "Leave out the copies",
        skip_rows=sorted({*options.skip_rows, *rows.tolist()}),
    )


def _is_key(column: Column) -> bool:
    is_named = any(map(column.named, (names.IDENTIFIER, names.OF_EVENT, names.OF_HOLDER)))
    is_varied = 5 * len(column.sample.text.unique()) > len(column.sample)
    return is_named and is_varied and not (column.is_dates or column.is_amounts)


def _copies(entries: Entries, losses: FloatArray, sources: IntArray) -> IntArray:
    """Their places among the claims. Round amounts and tariffs recur anyway, and do not count."""
    ordered = np.sort(losses)
    again = ordered[1:][ordered[1:] == ordered[:-1]]
    places = np.flatnonzero(pd.Series(losses).isin(again[again % 10 != 0]))
    if not places.size:
        return places
    tied, amount = sources[places], joint_codes(losses[places])
    copies = np.isin(tied, find_duplicates(entries, tied, amount)[0])
    return np.extract(copies & (np.bincount(amount, ~copies) == 1)[amount], places)


def doubt_recurring(entries: Entries, part: Amounts) -> None:
    """Amounts that recur, or nearly, may be one claim's though nothing else ties their rows."""
    sheets = entries.table.sheet_column
    if sheets is not None:
        column, values = entries.columns[sheets], part.values
        uneven = values % 100 != 0
        sheet = entries.labels(column)[1][uneven]
        recurring = count_distinct(values[uneven], sheet) - count_distinct(values[uneven])
        found, where = recurring > max(0.2 * values.size, 3), "from sheet to sheet"
    else:
        policies = [c for c in entries.columns if c.named(names.POLICY_NUMBER)]
        if part.measure != "incurred" or not policies:
            return
        top = np.arange(min(len(entries), 50_000))
        policy = text_codes(entries, policies[0], top)
        order = in_order(policy, top.astype(np.float64))
        values, follows = part.values[order], np.diff(policy[order]) == 0
        steps = np.abs(np.diff(values))[follows]
        close = (steps > 0) & (steps < 0.05 * values[1:][follows])
        found = close.sum() >= max(0.3 * steps.size, 10)
        where = f"under the same {quote(policies[0].name)}"
    if found:
        entries.findings.doubt(
            f"Much the same amounts recur {where}, and each row was kept as a loss. If they are "
            "valuations of the same claims, say which column tells the claims apart "
            "(claim_column), or read only the latest listing.",
            "repeated_claims",
        )


def doubt_unnumbered_payments(entries: Entries, part: Amounts, loss_date: Column | None) -> None:
    """A ledger without claim numbers shows itself by days of loss that recur beyond chance."""
    is_ledger = any(c.moment == "transaction" and c is not loss_date for c in entries.columns)
    if not is_ledger or loss_date is None or part.measure == "incurred":
        return
    days = entries.dates(loss_date).days
    days = days[~np.isnat(days)]
    if days.size < 10 or (days == days.astype("datetime64[M]")).all():
        return
    count, span = count_distinct(days.view(np.int64)), np.ptp(days.view(np.int64)) + 1
    if count < -0.6 * span * np.expm1(-days.size / span):
        entries.findings.doubt(
            f"The {days.size:,} dated payments have only {count:,} dates of loss and no claim "
            "numbers, and each was kept as a loss. If a claim has several payments, they must be "
            "added up: say which column tells the claims apart (claim_column).",
            "repeated_claims",
            "Add up those of each day of loss",
            claim_column=loss_date.name,
            combine="sum",
        )
