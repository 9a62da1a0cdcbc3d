"""Quick work on the chunks of an Arrow column of text, mostly on their raw bytes."""

from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gpdlib.core.inputs import BoolArray
from gpdlib.reading.parallel import side_by_side

Bytes: TypeAlias = NDArray[np.uint8]

_FEW_ROWS = 50_000


def filtered(column: pa.ChunkedArray, keep: BoolArray) -> pa.ChunkedArray:
    """`column.filter(keep)`, with no copy of a chunk that is kept whole."""
    if column.num_chunks < 2 or len(column) < _FEW_ROWS:
        return column.filter(keep)

    def part(i: int) -> pa.Array:
        chunk, own = column.chunk(i), keep[starts[i] : starts[i + 1]]
        if 20 * np.count_nonzero(own) < own.size:
            return chunk.take(np.flatnonzero(own))
        return chunk if own.all() else chunk.filter(own)

    starts = np.cumsum([0, *map(len, column.chunks)])
    if np.count_nonzero(keep) < _FEW_ROWS:  # a pattern is compiled anew for each chunk
        chunks = [pa.concat_arrays(list(map(part, range(column.num_chunks))))]
    else:
        chunks = side_by_side(part, range(column.num_chunks))
    return pa.chunked_array([chunk for chunk in chunks if len(chunk)], column.type)


def as_mask(flags: pa.ChunkedArray) -> BoolArray:
    return np.array(flags.to_numpy(zero_copy_only=False), dtype=np.bool_)


def raw_parts(chunk: pa.StringArray) -> tuple[NDArray[np.int32], Bytes]:
    """Where each cell starts and the last one ends, and all their bytes end to end."""
    _, offsets, content = chunk.buffers()
    if not len(chunk) or content is None:
        return np.zeros(len(chunk) + 1, np.int32), np.zeros(0, np.uint8)
    bounds = np.frombuffer(offsets, np.int32, chunk.offset + len(chunk) + 1)[chunk.offset :]
    text = np.frombuffer(content, np.uint8)[bounds[0] : bounds[-1]]
    return (bounds - bounds[0] if bounds[0] else bounds), text


def raw_bytes(chunk: pa.StringArray) -> bytes:
    """All the chunk's text end to end, to rule out at memory speed what no cell contains."""
    return raw_parts(chunk)[1].tobytes()


def holds_byte(content: Bytes, byte: bytes) -> bool:
    # Control characters and signs come before digits and letters, so the least mostly decides.
    return bool(content.min(initial=255) <= ord(byte) and (content == ord(byte)).any())


def match_cells(chunk: pa.StringArray, pattern: str) -> BoolArray:
    return as_mask(pc.match_substring_regex(chunk, pattern))


def blank_cells(chunk: pa.StringArray) -> BoolArray:
    bounds, content = raw_parts(chunk)
    # As signed bytes, all but visible ASCII come before "!". Without any, there is none to trim.
    if content.view(np.int8).min(initial=127) >= ord("!"):
        return np.asarray(bounds[1:] == bounds[:-1])
    return as_mask(pc.equal(pc.utf8_trim_whitespace(chunk), ""))
