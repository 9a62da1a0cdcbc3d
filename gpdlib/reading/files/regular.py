"""The quick way to split lines that all have the same fields, in half the time of a full parser."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gpdlib.core.inputs import BoolArray
from gpdlib.reading.chunks import Bytes
from gpdlib.reading.files.pieces import Piece

_NEWLINE, _RETURN, _QUOTE = b'\n\r"'


def split_regular(
    piece: Piece, is_newline: BoolArray, mark: str, fields: int
) -> list[pa.StringArray] | None:
    """The columns, or None if a line is odd or a quotation mark does more than wrap a field."""
    content = np.frombuffer(piece.text, np.uint8)
    if content[-1] not in (_NEWLINE, _RETURN):
        ending = b"\r\n" if piece.has_returns else b"\n"
        content = np.append(content, np.frombuffer(ending, np.uint8))
        is_newline = content == _NEWLINE
    is_end = content == ord(mark)
    is_end |= is_newline
    size = piece.lines * fields
    # Counting first spares the search where quoted text holds the separator.
    if piece.has_quotes and np.count_nonzero(is_end) != size:
        return None
    places = np.flatnonzero(is_end)
    line_ends = places[fields - 1 :: fields]
    if places.size != size or places[-1] != content.size - 1:
        return None
    if (content[line_ends] != _NEWLINE).any():
        return None
    # Each field's start and end, so that Arrow sees the fields and the gaps between them in turn.
    edges = np.empty(2 * size, np.int32)
    starts, ends = edges[::2], edges[1::2]
    starts[0], ends[:] = 0, places
    np.add(places[:-1], 1, out=starts[1:], casting="unsafe")
    if piece.has_returns:
        if (content.take(line_ends - 1) != _RETURN).any():
            return None
        ends[fields - 1 :: fields] -= 1
    if piece.has_quotes and not _unwrap(content, starts, ends):
        return None
    text = pa.StringArray.from_buffers(edges.size - 1, pa.py_buffer(edges), pa.py_buffer(content))
    firsts = np.arange(0, edges.size, 2 * fields, dtype=np.int32)
    return [pc.take(text[2 * i :], firsts, boundscheck=False) for i in range(fields)]


def _unwrap(content: Bytes, starts: NDArray[np.int32], ends: NDArray[np.int32]) -> bool:
    """Move the edges inside the quotation marks, if every one of them opens or closes a field."""
    wrapped = (content.take(starts) == _QUOTE) & (content.take(ends - 1) == _QUOTE)
    wrapped &= ends - starts > 1
    starts += wrapped
    ends -= wrapped
    return bool(2 * np.count_nonzero(wrapped) == np.count_nonzero(content == _QUOTE))
