"""Text with a separator between its fields, as a Grid."""

import io
import re
from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from gpdlib.core.errors import GPDError
from gpdlib.core.inputs import BoolArray, IntArray
from gpdlib.reading.chunks import holds_byte, raw_bytes
from gpdlib.reading.files.encoding import with_unix_lines
from gpdlib.reading.files.pieces import Piece, Span, cut_up, survey
from gpdlib.reading.files.regular import split_regular
from gpdlib.reading.files.separator import split_line, usual_width
from gpdlib.reading.grid import Cells, Grid, Ragged, matches_where
from gpdlib.reading.limits import Allowance
from gpdlib.reading.parallel import side_by_side
from gpdlib.reading.result import Findings, name_rows

# A control character that no text file uses, so that each line is one field.
_NO_SEPARATOR = "\x1f"
_BLOCK_BYTES = 2**23
_NONE = np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class _Block:
    """Some lines as columns, with the positions and field counts of the odd ones."""

    columns: list[pa.ChunkedArray]
    odd_rows: IntArray
    odd_fields: IntArray
    is_ended: bool

    def __len__(self) -> int:
        return len(self.columns[0])


@dataclass(frozen=True)
class Dialect:
    """`usual` is the commonest number of fields, and `width` leaves room for the odd lines."""

    separator: str
    mark: str
    usual: int
    width: int
    starts_quoted: bool
    space_before_quotes: bool

    @classmethod
    def of(cls, lines: Sequence[str], separator: str) -> "Dialect":
        """`lines` is a sample from the top of the file."""
        mark = _NO_SEPARATOR if separator == "none" else separator
        rows = [split_line(line, mark) for line in lines]
        usual = usual_width(rows)
        width = max(usual + 1, *map(len, rows[:30]))
        starts_quoted = all(line.startswith('"') for line in lines)
        return cls(separator, mark, usual, width, starts_quoted, f'{mark} "' in "\n".join(lines))


def read_delimited(data: bytes, dialect: Dialect, allowance: Allowance, findings: Findings) -> Grid:
    mark = dialect.mark
    if dialect.space_before_quotes:
        data = data.replace(f'{mark} "'.encode(), f'{mark}"'.encode())
    spans = cut_up(io.BytesIO(data))
    if (grid := read_pieces(partial(survey, data), spans, dialect, allowance)) is not None:
        return grid
    data = with_unix_lines(data)
    block = _parse(memoryview(data), mark=mark, usual=dialect.usual, width=dialect.width)
    grid = _joined([block], dialect)
    if b'"' in data:
        _check_quotes(data, grid, mark, findings)
    return grid


def read_pieces(
    fetch: Callable[[Span], tuple[Piece, BoolArray]],
    spans: Sequence[Span],
    dialect: Dialect,
    allowance: Allowance,
) -> Grid | None:
    """None where quoted text runs over lines, so that a piece may start in the middle of a cell.

    A regular piece is split while it is in the cache, if a file of such pieces is allowed. The
    others wait for the check on the whole file, since short lines are padded.
    """
    size, mark, usual, width = spans[-1][1], dialect.mark, dialect.usual, dialect.width

    def first_look(span: Span) -> Piece | _Block:
        piece, is_newline = fetch(span)
        is_safe = allowance.admits(piece.lines * size // len(piece.text), width - 1)
        is_safe &= len(piece.text) <= _BLOCK_BYTES
        if is_safe and (found := split_regular(piece, is_newline, mark, usual)):
            return _Block([pa.chunked_array([c]) for c in found], _NONE, _NONE, piece.is_ended)
        return piece

    def finish(look: Piece | _Block) -> _Block | None:
        if isinstance(look, _Block):
            return look
        block = _parse(look.text, mark=mark, usual=usual, width=width)
        return block if len(block) == look.lines and not _ends_in_quotes(look) else None

    looks = side_by_side(first_look, spans)
    rows = sum(len(look) if isinstance(look, _Block) else look.lines for look in looks)
    allowance.check_table(rows, width - 1)
    blocks = [block for block in side_by_side(finish, looks) if block is not None]
    return _joined(blocks, dialect) if len(blocks) == len(spans) else None


def _joined(blocks: Sequence[_Block], dialect: Dialect) -> Grid:
    starts = np.cumsum([0, *map(len, blocks[:-1])])
    ragged = Ragged(
        dialect.usual,
        np.concatenate([block.odd_rows + i for block, i in zip(blocks, starts, strict=True)]),
        np.concatenate([block.odd_fields for block in blocks]),
        ends_in_mid_line=not blocks[-1].is_ended,
        starts_quoted=dialect.starts_quoted,
    )
    width = dialect.width if ragged.rows.size else dialect.usual
    return Grid([_column(blocks, i) for i in range(width)], ragged, dialect.separator)


def _ends_in_quotes(piece: Piece) -> bool:
    last_line = bytes(piece.text[-(2**16) :]).rstrip(b"\r\n").rpartition(b"\n")[2]
    return last_line.count(b'"') % 2 == 1


def _column(blocks: Sequence[_Block], i: int) -> Cells:
    return Cells.joined(
        [Cells(b.columns[i]) if i < len(b.columns) else Cells.repeated("", len(b)) for b in blocks]
    )


def _parse(piece: memoryview, *, mark: str, usual: int, width: int) -> _Block:
    odd_rows, odd_fields, odd_lines = array("q"), array("q"), []

    def set_aside(line: arrow_csv.InvalidRow) -> str:
        """Arrow rejects a line for its number of fields. It is put back afterwards."""
        odd_rows.append(line.number - 1)
        odd_fields.append(line.actual_columns)
        odd_lines.append(line.text)
        return "skip"

    names = [str(i) for i in range(usual)]
    is_whole_file, is_ended = len(piece) > _BLOCK_BYTES, bytes(piece[-1:]) == b"\n"
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(piece if is_whole_file or is_ended else bytes(piece) + b"\n"),
            # Only a single thread knows the row numbers of odd lines.
            arrow_csv.ReadOptions(use_threads=False, column_names=names, block_size=_BLOCK_BYTES),
            arrow_csv.ParseOptions(
                delimiter=mark,
                newlines_in_values=is_whole_file,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        raise GPDError(
            "A row runs on for megabytes, probably from a quotation mark that is never closed. "
            "Correct the file or export it again."
        ) from None
    columns, rows = table.columns, np.array(odd_rows, dtype=np.int64)
    if odd_lines:
        columns += [Cells.repeated("", len(table)).values] * (width - usual)
        odd = _split_lines(odd_lines, mark, width)
        columns = [_put_back(*pair, rows) for pair in zip(columns, odd, strict=True)]
    return _Block(columns, rows, np.array(odd_fields, dtype=np.int64), piece[-1] in b"\n\r")


def _split_lines(lines: list[str], mark: str, width: int) -> list[pa.ChunkedArray]:
    """The last column takes whatever is left, so that no text goes unseen."""
    text = pa.array(lines, pa.string())
    if b'"' in raw_bytes(text):
        fields = pa.array([split_line(line, mark) for line in lines], pa.list_(pa.string()))
    else:
        fields = pc.split_pattern(text, mark)
    columns = [
        pc.list_slice(fields, i, i + 1, return_fixed_size_list=True).flatten().fill_null("")
        for i in range(width - 1)
    ]
    columns.append(pc.binary_join(pc.list_slice(fields, width - 1), ""))
    return [pa.chunked_array([column]) for column in columns]


def _put_back(regular: pa.ChunkedArray, odd: pa.ChunkedArray, rows: IntArray) -> pa.ChunkedArray:
    if rows.size <= 200:  # titles and footers: slices copy nothing
        chunks, taken = [], 0
        for i, row in enumerate(rows.tolist()):
            chunks += regular[taken : row - i].chunks + odd[i : i + 1].chunks
            taken = row - i
        chunks += regular[taken:].chunks
        return pa.chunked_array([chunk for chunk in chunks if len(chunk)], pa.string())
    is_odd = np.zeros(len(regular) + len(odd), dtype=np.bool_)
    is_odd[rows] = True
    odd_so_far = np.cumsum(is_odd)
    order = np.where(is_odd, len(regular) + odd_so_far - 1, np.arange(is_odd.size) - odd_so_far)
    return pa.chunked_array(regular.chunks + odd.chunks, pa.string()).take(order)


def _check_quotes(data: bytes, grid: Grid, mark: str, findings: Findings) -> None:
    """A stray quotation mark makes one cell of the rows after it, and their losses would vanish."""
    assert grid.ragged is not None
    escaped, marks = re.escape(mark), min(grid.ragged.usual - 1, 50)
    # Such a cell has a line end, a row's worth of separators, and a field that is a number.
    signs = (
        r"\n",
        rf"(?:[^{escaped}]*{escaped}){{{marks}}}",
        rf"[\n{escaped}] *[\d.,]+ *[\n{escaped}]",
    )
    is_spaced = any(cells.sample().matches("^ ").mean() > 0.2 for cells in grid.columns)
    suspects = np.zeros(len(grid), dtype=np.bool_)
    for cells in grid.columns:
        found = [matches_where(cells, sign, lambda raw: holds_byte(raw, b"\n")) for sign in signs]
        if (alike := np.logical_and.reduce(found)).any() and not is_spaced:
            # Half a row, at least, lies on one line. In prose, a space follows the comma.
            tight = Cells(pc.replace_substring(cells.where(alike).text, f"{mark} ", " "))
            alike[alike] = tight.matches(rf"(?:{escaped}[^\n{escaped}]*){{{(marks + 1) // 2}}}")
        suspects |= alike
    rows = np.flatnonzero(suspects) + 1
    field = rf'(?:"(?:[^"]|"")*" *|"[^"\n]*"[^\n{escaped}]*|[^"\n{escaped}][^\n{escaped}]*|)'
    well_formed = pc.match_substring_regex(
        pa.scalar(data, pa.large_binary()), rf"\A(?:{field}[\n{escaped}])*{field}\z"
    ).as_py()
    if not well_formed:
        raise GPDError(
            f"A quotation mark in or near row {rows[0] if rows.size else len(grid)} is never "
            "closed, so the file is truncated or damaged. Correct it or export it again."
        )
    if rows.size:
        findings.doubt(
            f"Quoted text in {name_rows(rows)} runs over lines that look like rows of their own, "
            "and these were not read as losses. Look for a stray quotation mark.",
            "stray_quote",
        )
