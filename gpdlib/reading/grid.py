"""A file as a rectangle of cells, before anything is known about what they mean."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gpdlib.core.inputs import BoolArray, IntArray
from gpdlib.reading.chunks import Bytes, blank_cells, filtered, match_cells, raw_parts
from gpdlib.reading.fingerprints import surely_differ
from gpdlib.reading.parallel import by_row

HEAD_ROWS = 300
_SAMPLE_RUNS, _RUN_LENGTH = 10, 60


@dataclass(frozen=True, eq=False)
class Cells:
    """One column. The masks are None where no cell is of their kind."""

    values: pa.ChunkedArray
    # Cells that the file holds as numbers, which have no format.
    stored: BoolArray | None = None
    # Formulas that sum up other rows of the column.
    sums: BoolArray | None = None
    # Formulas that were never calculated, and show as blank or 0.
    without_result: BoolArray | None = None
    # Whether a count of days starts in 1904, as in workbooks from the Macintosh.
    counts_from_1904: bool = False

    @classmethod
    def repeated(cls, text: str, count: int) -> "Cells":
        return cls(pa.chunked_array([pa.repeat(text, count)]))

    @classmethod
    def joined(cls, parts: Sequence["Cells"]) -> "Cells":
        def mask(name: str) -> BoolArray | None:
            masks = [(getattr(part, name), len(part)) for part in parts]
            if all(flags is None for flags, _ in masks):
                return None
            return np.concatenate([np.zeros(n, np.bool_) if m is None else m for m, n in masks])

        chunks = [chunk for part in parts for chunk in part.values.chunks]
        return cls(
            pa.chunked_array(chunks, parts[0].values.type),
            mask("stored"),
            mask("sums"),
            mask("without_result"),
            any(part.counts_from_1904 for part in parts),
        )

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: slice) -> "Cells":
        return self._with(self.values[rows], rows)

    def _with(self, values: pa.ChunkedArray, rows: slice | BoolArray | IntArray) -> "Cells":
        stored, sums, without_result = (
            None if mask is None else mask[rows]
            for mask in (self.stored, self.sums, self.without_result)
        )
        return Cells(values, stored, sums, without_result, self.counts_from_1904)

    @property
    def uncalculated(self) -> bool:
        """Whether the column is mostly formulas that were never calculated."""
        if self.without_result is None:
            return False
        return bool(self.without_result.sum() > (~self.without_result & ~self.blank()).sum())

    @cached_property
    def text(self) -> pa.ChunkedArray:
        text = self.values if self.values.type == pa.string() else self.values.cast(pa.string())
        return text.fill_null("") if text.null_count else text

    def cell(self, row: int) -> str:
        is_text = self.values.type == pa.string()
        return str((self.text[row] if is_text else self[row : row + 1].text[0]).as_py()).strip()

    def where(self, keep: BoolArray) -> "Cells":
        return self._with(filtered(self.values, keep), keep)

    def different(self) -> "Cells":
        """Each text once."""
        return Cells(pa.chunked_array([self.text.unique()]))

    def take(self, rows: IntArray) -> "Cells":
        return self._with(self.values.take(rows), rows)

    def blanked(self, rows: BoolArray) -> "Cells":
        stored = None if self.stored is None else self.stored & ~rows
        return replace(self, values=pc.if_else(rows, "", self.text), stored=stored)

    def matches(self, pattern: str) -> BoolArray:
        return by_row(partial(match_cells, pattern=pattern), self.text, np.bool_)

    def blank(self) -> BoolArray:
        return by_row(blank_cells, self.text, np.bool_)

    @cached_property
    def has_empty(self) -> bool:
        """Quicker than `blank`, but blind to a cell of spaces."""
        if not pa.types.is_string(self.values.type):
            return bool(self.values.null_count)
        bounds = (raw_parts(chunk)[0] for chunk in self.text.chunks)
        return any((each[1:] == each[:-1]).any() for each in bounds)

    def surely_differ(self, among: BoolArray | slice = slice(None)) -> bool:
        """A quick proof that no cell repeats another, which most lists of claim numbers give."""
        return surely_differ(self.text, self.sample().text, among)

    def sample(self) -> "Cells":
        """Runs of neighbouring cells from top to bottom: enough to tell what a column holds."""
        return self if len(self) <= _SAMPLE_RUNS * _RUN_LENGTH else self._runs

    @cached_property
    def _runs(self) -> "Cells":
        starts = np.linspace(0, len(self) - _RUN_LENGTH, _SAMPLE_RUNS, dtype=int)
        runs = [run for start in starts for run in self.values.slice(start, _RUN_LENGTH).chunks]
        rows = (starts[:, None] + np.arange(_RUN_LENGTH)).ravel()
        return self._with(pa.chunked_array([pa.concat_arrays(runs)]), rows)


@dataclass(frozen=True, eq=False)
class Ragged:
    """The lines of a text file that do not have the usual number of fields."""

    usual: int
    rows: IntArray
    fields: IntArray
    # Whether a line with too few fields may lack one in the middle, as when spaces separate them.
    gaps_collapse: bool = False
    ends_in_mid_line: bool = False
    # Whether every line starts with a quotation mark, as R's row names do.
    starts_quoted: bool = False


@dataclass(frozen=True, eq=False)
class Grid:
    """Index i of every column is row i + 1 of the file."""

    columns: Sequence[Cells]
    ragged: Ragged | None = None
    separator: str | None = None

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    @cached_property
    def head(self) -> list[list[str]]:
        """The first rows, not counting a long run of comments or blank lines at the top."""
        first, lead = self.columns[0][: 20 * HEAD_ROWS], 0
        if first.cell(0)[:1] in ("", "#"):
            lead = int(first.matches("^(#|$)").argmin())
        columns = (cells[: lead + HEAD_ROWS].text.to_pylist() for cells in self.columns)
        return [[cell.strip() for cell in row] for row in zip(*columns, strict=True)]


def matches_where(cells: Cells, pattern: str, may_match: Callable[[Bytes], bool]) -> BoolArray:
    """`cells.matches(pattern)`, skipping each chunk whose raw bytes fail a quicker test."""

    def matches(chunk: pa.StringArray) -> BoolArray:
        if may_match(raw_parts(chunk)[1]):
            return match_cells(chunk, pattern)
        return np.zeros(len(chunk), dtype=np.bool_)

    if not pa.types.is_string(cells.values.type):
        return np.zeros(len(cells), dtype=np.bool_)
    return by_row(matches, cells.text, np.bool_)
