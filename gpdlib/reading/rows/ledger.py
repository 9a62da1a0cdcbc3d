"""The parts of a loss: paid, reserve and recoveries, in columns or in rows of their own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gpdlib.core.inputs import BoolArray, FloatArray
from gpdlib.reading.amounts import read_amounts
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import Column, Measure
from gpdlib.reading.columns.losses import LossColumns
from gpdlib.reading.columns.series import Series
from gpdlib.reading.result import Findings, quote
from gpdlib.reading.table import Table


@dataclass(frozen=True, eq=False)
class Amounts:
    """One part of the loss. `values` is NaN in rows that say nothing about it."""

    column: Column
    measure: Measure | None
    values: FloatArray
    # For a series, each valuation in a column of its own. `values` is then their sum.
    cells: FloatArray | None = None
    # Whether a claim's rows add up, where the layout already shows it.
    adds_up: bool | None = None

    def at(self, rows: BoolArray) -> "Amounts":
        cells = None if self.cells is None else self.cells[rows]
        return self if rows.all() else replace(self, values=self.values[rows], cells=cells)


def read_parts(
    table: Table, columns: Sequence[Column], losses: LossColumns, findings: Findings
) -> list[Amounts]:
    parts: list[Amounts] = []
    for column in losses.all:
        values = read_amounts(table, column, columns, findings.options, findings)
        if len(values) > len(table) or len(losses.all) > 1:
            _doubt_unread(table, column, values, findings)
        if column is losses.recovery and np.nansum(values) > 0:
            values = -values
        if column.measure == "reserve" and parts and _is_credited(values, parts[0], findings):
            findings.doubt(
                f"{quote(column.name)} is negative throughout, as accounts show a debt, and was "
                "added without its sign. To add it as it stands, choose the columns (column).",
                "negative_reserves",
            )
            values = -values
        measure = "recovery" if column is losses.recovery else column.measure
        if isinstance(column, Series):
            cells = values.reshape(-1, len(table)).T
            parts.append(Amounts(column, measure, _row_sums(cells), cells))
        else:
            parts.append(Amounts(column, measure, values))
    if len(parts) > 1 and any(
        p.measure == "paid" and p.column.mentions(names.BEFORE) for p in parts
    ):
        # What one listing paid in its period, the next includes in what was paid before.
        parts = [replace(p, adds_up=False) if p.measure == "paid" else p for p in parts]
    is_ledger = any(column.moment == "transaction" and column.is_dates for column in columns)
    if len(parts) > 1 and not is_ledger:
        # Beside another amount, a blank is nil. In a ledger it is no entry.
        nil = 0 * total_of(parts)
        parts = [replace(p, values=np.where(np.isnan(p.values), nil, p.values)) for p in parts]
    return parts


def _is_credited(reserves: FloatArray, paid: Amounts, findings: Findings) -> bool:
    is_negative = (reserves < 0).any() and not (reserves > 0).any()
    return bool(is_negative and np.nansum(paid.values) > 0) and findings.options.column is None


def _doubt_unread(table: Table, column: Column, values: FloatArray, findings: Findings) -> None:
    """Text for one part of a loss does not leave its row out, so nothing else would show it."""
    unread = np.isnan(values)
    unread[unread] = column.cells.where(unread).matches(r"(?i)^\W*(tb[acd]|unknown|[^#]*\d)")
    members = getattr(column, "members", [column])
    for first in np.flatnonzero(unread)[:20].tolist():
        text, row = column.cells.cell(first), first % len(table)
        if not members[first // len(table)].name.count(text) and not table.comments[row]:
            findings.doubt(
                f"Amounts such as {quote(text)} in row {row + table.first_row} could not be read "
                "as numbers and were taken as blank. Write them like the others.",
                "unread_amounts",
            )
            return


def total_of(amounts: Sequence[Amounts]) -> FloatArray:
    """NaN only where every part is."""
    if len(amounts) == 1:
        return amounts[0].values
    return _row_sums(np.array([part.values for part in amounts]).T)


def _row_sums(cells: FloatArray) -> FloatArray:
    return np.where(np.isnan(cells).all(axis=1), np.nan, np.nansum(cells, axis=1))
