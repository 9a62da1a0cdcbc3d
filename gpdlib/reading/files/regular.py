"""The quick way to split lines that all have the same fields, in half the time of a full parser."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gpdlib.core.inputs import BoolArray, IntArray
from gpdlib.reading.chunks import Bytes
from gpdlib.reading.files.pieces import Piece

_NEWLINE, _RETURN, _QUOTE = b'\n\r"'


def split_regular(
    piece: Piece, is_newline: BoolArray, mark: str, fields: int
) -> list[pa.StringArray] | None:
    """The columns, or None if a line is odd or a quotation mark does more than wrap a field."""
    content = np.frombuffer(piece.text, np.uint8)
    if not piece.is_ended:
        ending = b"\r\n" if piece.has_returns else b"\n"
        content = np.append(content, np.frombuffer(ending, np.uint8))
        is_newline = content == _NEWLINE
    is_start = np.empty(content.size + 1, np.bool_)
    is_start[0] = True
    np.equal(content, ord(mark), out=is_start[1:])
    is_start[1:] |= is_newline
    size = piece.lines * fields + 1
    # Counting first spares the search where quoted text holds the separator.
    if piece.has_quotes and np.count_nonzero(is_start) != size:
        return None
    places = np.flatnonzero(is_start)
    line_ends = places[fields::fields] - 1
    if places.size != size or not is_start[-1] or (content.take(line_ends) != _NEWLINE).any():
        return None
    edges = _edges(places)
    starts, ends = edges[::2], edges[1::2]
    if piece.has_returns:
        if (content.take(line_ends - 1) != _RETURN).any():
            return None
        ends[fields - 1 :: fields] -= 1
    if piece.has_quotes and not _unwrap(content, starts, ends):
        return None
    text = pa.StringArray.from_buffers(edges.size - 1, pa.py_buffer(edges), pa.py_buffer(content))
    firsts = np.arange(0, edges.size, 2 * fields, dtype=np.int32)
    return [pc.take(text[2 * i :], firsts, boundscheck=False) for i in range(fields)]


def _edges(starts: IntArray) -> NDArray[np.int32]:
    """Each field's start and end, so that Arrow sees the fields and the gaps between them in turn.

    Every start s is overwritten with the two halves s - 1 and s, which is quicker than a copy. The
    first half ends no field, and the last starts none.
    """
    starts *= 2**32 + 1
    starts[1:] -= 1
    return starts.astype("<i8", copy=False).view("<i4")[1:-1]


def _unwrap(content: Bytes, starts: NDArray[np.int32], ends: NDArray[np.int32]) -> bool:
    """Move the edges inside the quotation marks, if every one of them opens or closes a field."""
    wrapped = (content.take(starts) == _QUOTE) & (content.take(ends - 1) == _QUOTE)
    wrapped &= ends - starts > 1
    starts += wrapped
    ends -= wrapped
    return bool(2 * np.count_nonzero(wrapped) == np.count_nonzero(content == _QUOTE))
