"""The rows that carry an amount, with each column parsed at most once."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gpdlib.core.inputs import BoolArray, FloatArray, IntArray
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import Column
from gpdlib.reading.dates import Dates, parse_dates
from gpdlib.reading.fingerprints import first_rows
from gpdlib.reading.grid import Cells
from gpdlib.reading.numbers import parse_numbers
from gpdlib.reading.result import Findings
from gpdlib.reading.table import Table
from gpdlib.reading.uniform_dates import parse_uniform

_LONG = 100_000


class Entries:
    """Every array from here has one element for each row of the table that `where` marks."""

    def __init__(
        self, table: Table, columns: Sequence[Column], where: BoolArray, findings: Findings
    ) -> None:
        self.table, self.columns, self.where, self.findings = table, columns, where, findings
        self._size = int(np.count_nonzero(where))
        self._selection = slice(None) if self._size == where.size else where
        self._dates: dict[Column, Dates] = {}
        self._differ: dict[Column, bool] = {}
        self._texts: dict[Column, pa.Array] = {}
        self._labels: dict[Column, tuple[pa.Array, IntArray]] = {}

    def __len__(self) -> int:
        return self._size

    @cached_property
    def rows(self) -> IntArray:
        """Their places in the table."""
        return np.flatnonzero(self.where)

    def row_numbers(self, entries: IntArray) -> IntArray:
        return np.sort(self.rows[entries]) + self.table.first_row

    def cells(self, column: Column) -> Cells:
        return column.cells if len(self) == self.where.size else column.cells.where(self.where)

    def some_cells(self, column: Column, which: IntArray) -> Cells:
        return column.cells.take(self.rows[which])

    def surely_differ(self, column: Column) -> bool:
        if column not in self._differ:
            self._differ[column] = column.cells.surely_differ(self._selection)
        return self._differ[column]

    def texts(self, column: Column) -> pa.Array:
        """The different texts alone, which is quicker than `labels`."""
        if column not in self._texts:
            different = self.cells(column).text.unique()
            self._texts[column] = pc.utf8_trim_whitespace(different).unique()
        return self._texts[column]

    def labels(self, column: Column) -> tuple[pa.Array, IntArray]:
        """The different texts in the order of their first use, and which one each entry has."""
        if column not in self._labels:
            self._labels[column] = distinct(self.cells(column))
        return self._labels[column]

    def numbers(self, column: Column, which: IntArray | None = None) -> FloatArray:
        cells = self.cells(column) if which is None else self.some_cells(column, which)
        layout = self.findings.layout
        hint = layout.decimal or ("," if layout.separator == ";" else None)
        return parse_numbers(cells, hint=hint).values

    def dates(self, column: Column) -> Dates:
        if column not in self._dates:
            self._dates[column] = self._parse_dates(column)
        return self._dates[column]

    def _parse_dates(self, column: Column) -> Dates:
        order = self.findings.options.date_order
        years = column.named(names.YEAR) or not column.is_dates
        # Picking days is quicker than picking cells, so the whole column is tried first.
        if dates := parse_uniform(column.cells, order, years=years):
            return replace(dates, days=dates.days[self._selection])
        cells = self.cells(column)
        if cells is not column.cells and (dates := parse_uniform(cells, order, years=years)):
            return dates
        dates = parse_dates(cells, order, years=years)
        if dates.ambiguous:
            # One file has one order, so another column may settle it.
            others = (c.dates for c in self.columns if c is not column and c.is_dates)
            orders = {each.order for each in others if each.proves_order}
            if len(orders) == 1:
                return parse_dates(cells, orders.pop(), years=years)
        return dates


def distinct(cells: Cells) -> tuple[pa.Array, IntArray]:
    labels, codes = _encoded(cells)
    trimmed = pc.utf8_trim_whitespace(labels)
    if trimmed.equals(labels):
        return labels, codes
    again = pc.dictionary_encode(trimmed)
    return again.dictionary, again.indices.to_numpy().astype(np.int64)[codes]


def _encoded(cells: Cells) -> tuple[pa.Array, IntArray]:
    is_varied = len(cells) >= _LONG and 10 * len(cells.sample().text.unique()) > len(cells.sample())
    if is_varied and (first := first_rows(cells.text)) is not None:
        is_first = first == np.arange(first.size)
        codes = np.cumsum(is_first, dtype=np.int32)[first].astype(np.int64)
        codes -= 1
        return cells.where(is_first).text.combine_chunks(), codes
    encoded = pc.dictionary_encode(cells.text).combine_chunks()
    return encoded.dictionary, encoded.indices.to_numpy().astype(np.int64)
