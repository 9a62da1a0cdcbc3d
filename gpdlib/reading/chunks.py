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
_HASHED_BYTES = 48
_LAST_BYTES = np.array([256**n - 1 for n in range(9)], dtype=np.uint64)


def filtered(column: pa.ChunkedArray, keep: BoolArray) -> pa.ChunkedArray:
    """`column.filter(keep)`, with no copy of a chunk that is kept whole."""
    if column.num_chunks < 2:
        return column.filter(keep)

    def part(i: int) -> pa.Array:
        chunk, own = column.chunk(i), keep[starts[i] : starts[i + 1]]
        if 20 * np.count_nonzero(own) < own.size:
            return chunk.take(np.flatnonzero(own))
        return chunk if own.all() else chunk.filter(own)

    starts = np.cumsum([0, *map(len, column.chunks)])
    chunks = side_by_side(part, range(column.num_chunks))
    if sum(map(len, chunks)) < _FEW_ROWS:  # a pattern is compiled anew for each chunk
        chunks = [pa.concat_arrays(chunks)]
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


def hash_cells(chunk: pa.StringArray) -> NDArray[np.uint64]:
    """The same for equal cells, and rising with a running number. Only the last 48 bytes count."""
    bounds, content = raw_parts(chunk)
    if holds_byte(content, b" "):
        bounds, content = raw_parts(pc.utf8_trim_whitespace(chunk))
    padded = np.concatenate([np.zeros(_HASHED_BYTES, np.uint8), content])
    lengths = np.diff(bounds)
    shortest, longest = int(lengths.min(initial=_HASHED_BYTES)), int(lengths.max(initial=0))
    # Even steps are several times quicker to follow than a list of places.
    is_even = shortest == longest > 0
    ends = slice(longest, None, longest) if is_even else bounds[1:].astype(np.intp)

    def word(back: int) -> NDArray[np.uint64]:
        """The eight bytes that start this far before the end of each cell, as one number."""
        everywhere = np.ndarray(content.size + 1, ">u8", padded, _HASHED_BYTES - back, (1,))
        words = everywhere[ends].astype(np.uint64)
        if shortest < back:
            words &= _LAST_BYTES.take((longest if is_even else lengths) - (back - 8), mode="clip")
        return words

    hashes = word(8)
    for back in range(16, min(longest + 7, _HASHED_BYTES) + 1, 8):
        mixed = word(back) * np.uint64(0x9E3779B97F4A7C15 + 2 * back**5)
        hashes += mixed ^ (mixed >> np.uint64(29))
    return hashes
