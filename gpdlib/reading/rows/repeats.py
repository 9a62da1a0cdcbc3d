"""Rows that are `tied`, sharing a claim and a moment: exact copies, or pieces of the claim."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gpdlib.core.formatting import format_amount
from gpdlib.core.inputs import BoolArray, FloatArray, IntArray
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import UNNAMED, Column
from gpdlib.reading.columns.entries import Entries, distinct
from gpdlib.reading.result import name_rows, quote
from gpdlib.reading.rows import nature
from gpdlib.reading.rows.codes import (
    count_distinct,
    firsts,
    joint_codes,
)
from gpdlib.reading.rows.identity import Identity
from gpdlib.reading.rows.ledger import Amounts, total_of

_ENOUGH_ECHOES = 5


def text_codes(entries: Entries, column: Column, which: IntArray) -> IntArray:
    return distinct(entries.some_cells(column, which))[1]


def find_duplicates(entries: Entries, tied: IntArray, codes: IntArray) -> tuple[IntArray, IntArray]:
    """The entries that repeat an earlier one but for a running number, and their originals.

    Only those of `tied` that share one of its `codes` are compared.
    """
    for column in entries.columns:
        shared = np.bincount(codes)[codes] > 1
        tied, codes = tied[shared], codes[shared]
        if tied.size and not _is_row_number(column):
            codes = joint_codes(codes, text_codes(entries, column, tied))
    first = pd.Series(tied).groupby(codes).transform("first").to_numpy()
    return tied[tied != first], first[tied != first]


def _is_row_number(column: Column) -> bool:
    """A payment's own number tells it from its twin, but one that an export adds does not."""
    is_plain = not column.words or column.named(names.ROW_NUMBER)
    return is_plain and column.values.size > 2 and (np.diff(column.values) == 1).mean() > 0.9


def find_echoes(
    entries: Entries,
    identity: Identity,
    amounts: Sequence[Amounts],
    tied: IntArray,
    moment: FloatArray,
) -> BoolArray:
    """Rows that give a claim's whole amount again, for another layer, reinsurer or claimant."""
    echoes, findings = np.zeros(len(entries), dtype=np.bool_), entries.findings
    column, options = amounts[0].column, findings.options
    if options.keep_duplicates or options.combine != "auto" or identity.is_doubtful:
        return echoes
    is_payment = len(amounts) == 1 and nature.are_payments(column, amounts[0].measure)
    if is_payment or "share" in column.all_words:
        return echoes
    total = total_of(amounts)
    tied = tied[total[tied] != 0]
    moments = joint_codes(identity.claim[tied], moment[tied])
    later, again = ~firsts(moments), ~firsts(joint_codes(moments, total[tied]))
    if later.sum() < _ENOUGH_ECHOES or again.sum() < 0.95 * later.sum():
        return echoes
    echoes[tied[again]] = True
    findings.understood(keep_duplicates=False)
    is_whole = column.mentions(names.WHOLE) or "100" in column.name
    if not is_whole and options.keep_duplicates is None:
        findings.doubt(
            f"The rows of a claim have the same {quote(column.name)}, which was counted once. If "
            f"they are equal parts, which would add {format_amount(total[echoes].sum())} to the "
            "total, keep them (keep_duplicates=True).",
            "duplicates",
            "Keep the copies",
            keep_duplicates=True,
        )
    return echoes


def find_pieces(
    entries: Entries,
    identity: Identity,
    amounts: Sequence[Amounts],
    tied: IntArray,
    moment: FloatArray,
) -> tuple[IntArray, Column | None]:
    """A code for each entry's piece, and the column that tells a claim's pieces apart, if any."""
    claim, clock = identity.claim, identity.clock
    tied = tied[:5000]
    moments = joint_codes(claim[tied], moment[tied])
    shared = np.bincount(moments)[moments] > 1
    tied, moments = tied[shared], moments[shared]
    part, kind = amounts[0], clock.kind if clock else None
    if not tied.size or nature.from_names(part.column, part.measure, kind).adds_up:
        return claim, None
    taken = [identity.column, clock and clock.column, *(each.column for each in amounts)]
    found = []
    for column in entries.columns:
        is_amount = column.values.size and column.standing >= UNNAMED and not column.is_label
        if column in taken or is_amount or column.is_dates or column.named(names.STATUS):
            continue
        is_measured = (column.values % 1).any() and not column.named(names.PIECE)
        if column.index == entries.table.sheet_column or _is_row_number(column) or is_measured:
            continue
        if count_distinct(moments, text_codes(entries, column, tied)) >= 0.95 * tied.size:
            found.append(column)
    if not found:
        return claim, None
    by = max(found, key=lambda c: (c.named(names.PIECE), -len(c.sample.text.unique())))
    return joint_codes(claim, entries.labels(by)[1]), by


def report_duplicates(
    entries: Entries, identity: Identity, copies: IntArray, total: FloatArray, *, may_be_real: bool
) -> None:
    findings = entries.findings
    findings.understood(keep_duplicates=bool(findings.options.keep_duplicates))
    has_details = len(entries.columns) > 2 or not identity.is_doubtful
    if findings.options.keep_duplicates is None and (may_be_real or not has_details):
        findings.doubt(
            f"The exact copies of earlier rows in "
            f"{name_rows(entries.row_numbers(copies))} were left out. If they are "
            f"amounts of their own, which would add {format_amount(total[copies].sum())} to the "
            "total, keep them (keep_duplicates=True).",
            "duplicates",
            "Keep the copies",
            keep_duplicates=True,
        )
