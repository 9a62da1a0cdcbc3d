"""The quick way to read a long column such as 1234.5 or 1.234,5, with few cells of other kinds."""

from functools import partial

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from gpdlib.core.inputs import BoolArray, FloatArray, IntArray
from gpdlib.reading.chunks import Bytes, holds_byte, raw_parts
from gpdlib.reading.parallel import by_row

_COMMA, _POINT, _ZERO = b",.0"


def read_plain(text: pa.ChunkedArray, decimal: str | None) -> FloatArray | None:
    """NaN for a cell that does not end in a digit. None if one that does is no plain number.

    Without a `decimal` mark, only whole numbers are plain.
    """
    try:
        _read_chunk(text[:20].combine_chunks(), decimal)  # failing on every cell is slow
        return by_row(partial(_read_chunk, decimal=decimal), text, np.float64)
    except ValueError:
        return None


def _read_chunk(chunk: pa.StringArray, decimal: str | None) -> FloatArray:
    bounds, content = raw_parts(chunk)
    if not content.size:
        return np.full(len(chunk), np.nan)
    ends = bounds[1:]
    is_plain = ends > bounds[:-1]
    if content.max() > ord("9") or holds_byte(content, b"-"):
        # Bytes below "0" wrap round to large numbers.
        is_plain &= content.take(ends - 1) - _ZERO < 10
    if not is_plain.all() and holds_byte(content, b"," if decimal == "." else b"."):
        # The marks in words such as n.a. part no thousands.
        values = np.full(len(chunk), np.nan)
        values[is_plain] = _read_chunk(chunk.filter(is_plain), decimal)
        return values
    return _to_floats(bounds, content, is_plain, decimal)


def _to_floats(
    bounds: NDArray[np.int32], content: Bytes, is_plain: BoolArray, decimal: str | None
) -> FloatArray:
    if holds_byte(content, thousands := b"," if decimal == "." else b"."):
        if decimal is None:
            raise ValueError("The point may separate thousands.")
        marks = np.flatnonzero(content == ord(thousands))
        bounds, content = _without_thousands(bounds, content, marks)
    if decimal == ",":
        content = content + (content == _COMMA) * np.uint8(_POINT - _COMMA)
    known = None if is_plain.all() else pa.py_buffer(np.packbits(is_plain, bitorder="little"))
    buffers = pa.py_buffer(bounds), pa.py_buffer(content), known
    floats = pa.StringArray.from_buffers(is_plain.size, *buffers).cast(pa.float64())
    values: FloatArray = floats.to_numpy(zero_copy_only=False)
    return np.where(np.isinf(values), np.nan, values) if np.isinf(values).any() else values


def _without_thousands(
    bounds: NDArray[np.int32], content: Bytes, marks: IntArray
) -> tuple[NDArray[np.int32], Bytes]:
    """The cells without the bytes at `marks`, which must each part thousands."""
    padded = np.concatenate([content, np.zeros(5, np.uint8)])
    is_digit = padded - _ZERO < 10
    is_start = np.zeros(padded.size, dtype=np.bool_)
    is_start[bounds] = True
    goes_on = is_digit & ~is_start
    three_after = goes_on[1:-3] & goes_on[2:-2] & goes_on[3:-1] & ~goes_on[4:]
    cells = bounds.searchsorted(marks.astype(np.int32), "right")
    before = np.cumsum(np.bincount(cells, minlength=bounds.size))
    # The first mark of a cell follows one to three digits, and each other follows a mark's three.
    starts = bounds[cells - 1]
    starts = starts + (padded[starts] == ord("-"))
    leads = (marks - starts <= 3) & (padded[starts] - (_ZERO + 1) < 9) & is_digit[marks - 1]
    leads &= is_digit[starts + 1] | (marks == starts + 1)
    leads[1:] |= (np.diff(marks) == 4) & (np.diff(cells) == 0)
    if not (three_after[marks] & leads & (marks > starts)).all():
        raise ValueError("A mark stands where no thousands are parted.")
    kept = np.ones(content.size, dtype=np.bool_)
    kept[marks] = False
    return (bounds - before).astype(np.int32), content[kept]
