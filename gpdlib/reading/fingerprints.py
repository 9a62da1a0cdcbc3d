"""Cells as numbers, to find the equal ones among a million without comparing their text."""

from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gpdlib.core.inputs import BoolArray, IntArray
from gpdlib.reading.chunks import holds_byte, raw_parts
from gpdlib.reading.parallel import by_row, side_by_side

_HASHED_BYTES = 48
_ODD = np.uint64(0x9E3779B97F4A7C15)
_LAST_BYTES = np.array([256**n - 1 for n in range(9)], dtype=np.uint64)


def surely_differ(text: pa.ChunkedArray, sample: pa.ChunkedArray, among: BoolArray | slice) -> bool:
    """The ends alone are tried first where all cells start alike, as in CL-2041."""
    starts = pc.binary_slice(sample.cast(pa.binary()), 0, -8).unique()
    longest = pc.max(pc.binary_length(starts)).as_py()
    attempts = (8, _HASHED_BYTES) if 0 < longest >= len(starts) - 1 else (_HASHED_BYTES,)
    for most in attempts:
        hashes = by_row(partial(_hash_cells, most=most), text, np.uint64)[among]
        if (hashes[1:] > hashes[:-1]).all():
            return True
        hashes.sort()
        if not (hashes[1:] == hashes[:-1]).any():
            return True
    return False


def _hash_cells(chunk: pa.StringArray, most: int) -> NDArray[np.uint64]:
    """The same for equal cells, and rising with a running number. Only the last bytes count."""
    if holds_byte(raw_parts(chunk)[1], b" "):
        chunk = pc.utf8_trim_whitespace(chunk)
    return _mixed(_words(chunk, most))


def first_rows(text: pa.ChunkedArray) -> IntArray | None:
    """For each cell, the first row with the same text. None where this quick way does not apply.

    Up to 16 bytes are two numbers. Sorting their hashes misses the cache less than a table does.
    """
    if any(np.diff(raw_parts(chunk)[0]).max(initial=0) > 16 for chunk in text.chunks):
        return None
    starts = np.cumsum([0, *map(len, text.chunks)])
    low, high, keys = (np.zeros(len(text), np.uint64) for _ in range(3))
    bits = np.uint64(len(text).bit_length())

    def fill(i: int) -> None:
        rows, words = slice(starts[i], starts[i + 1]), _words(text.chunk(i), 16)
        for whole, part in zip((low, high), words, strict=False):
            whole[rows] = part
        hashes = _mixed(words) * _ODD
        hashes ^= hashes >> np.uint64(32)
        # Each key carries its row in the lowest bits.
        keys[rows] = hashes * _ODD >> bits << bits
        keys[rows] |= np.arange(rows.start, rows.stop, dtype=np.uint64)

    side_by_side(fill, range(text.num_chunks))
    keys.sort()
    rows = (keys & ((np.uint64(1) << bits) - np.uint64(1))).view(np.int64)
    keys >>= bits
    heads = np.flatnonzero(np.concatenate([[True], keys[1:] != keys[:-1]]))
    first = keys.view(np.int64)
    first[rows] = rows[heads].repeat(np.diff(heads, append=rows.size))
    return first if all((each[first] == each).all() for each in (low, high)) else None


def _words(chunk: pa.StringArray, most: int) -> list[NDArray[np.uint64]]:
    """The last bytes of each cell as numbers of eight bytes, from the end backwards."""
    bounds, content = raw_parts(chunk)
    padded = np.concatenate([np.zeros(most, np.uint8), content])
    lengths = np.diff(bounds)
    shortest, longest = int(lengths.min(initial=most)), int(lengths.max(initial=0))
    # Even steps are several times quicker to follow than a list of places.
    is_even = shortest == longest > 0
    ends = slice(longest, None, longest) if is_even else bounds[1:].astype(np.intp)

    def word(back: int) -> NDArray[np.uint64]:
        everywhere = np.ndarray(content.size + 1, ">u8", padded, most - back, (1,))
        words = everywhere[ends].astype(np.uint64)
        if shortest < back:
            words &= _LAST_BYTES.take((longest if is_even else lengths) - (back - 8), mode="clip")
        return words

    return [word(back) for back in range(8, min(max(longest, 1) + 7, most) + 1, 8)]


def _mixed(words: list[NDArray[np.uint64]]) -> NDArray[np.uint64]:
    """The first word plus a scramble of the others, to which a word of zeros adds nothing."""
    hashes = words[0]
    for i, word in enumerate(words[1:], 2):
        mixed = word * np.uint64(0x9E3779B97F4A7C15 + 2 * (8 * i) ** 5)
        hashes = hashes + (mixed ^ (mixed >> np.uint64(29)))
    return hashes
