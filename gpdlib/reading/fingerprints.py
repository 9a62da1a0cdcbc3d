"""Cells as numbers, to find the equal ones among a million without comparing their text."""

from functools import partial
from itertools import pairwise
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gpdlib.core.inputs import BoolArray, IntArray
from gpdlib.reading.chunks import Bytes, holds_byte, raw_parts
from gpdlib.reading.parallel import by_row, side_by_side

_Words: TypeAlias = NDArray[np.uint64]

_HASHED_BYTES = 48
_ODD = np.uint64(0x9E3779B97F4A7C15)
_LAST_BYTES = np.array([256**n - 1 for n in range(9)], dtype=np.uint64)


def surely_differ(text: pa.ChunkedArray, sample: pa.ChunkedArray, among: BoolArray | slice) -> bool:
    """Whether the fingerprints all differ. The ends of numbers such as CL-2041 may show it."""
    cells = sample.to_pylist()
    stem, *other_stems = {cell.rstrip("0123456789") for cell in cells}
    if not other_stems and len({cell[len(stem) : -8] for cell in cells}) == 1:
        ends = by_row(partial(_hash_cells, most=8), text, np.uint64)[among]
        if (ends[1:] > ends[:-1]).all():
            return True
        # Half a byte tells a digit, and shorter numbers sort twice as fast.
        ends &= np.uint64(0x0F0F0F0F0F0F0F0F)
        halves = ends.view(np.uint32)
        if _all_differ(halves[::2] | halves[1::2] << 4):
            return True
    return _all_differ(by_row(partial(_hash_cells, most=_HASHED_BYTES), text, np.uint64)[among])


def _all_differ(numbers: NDArray[np.integer]) -> bool:
    if not (numbers[1:] > numbers[:-1]).all():
        numbers.sort()
    return not (numbers[1:] == numbers[:-1]).any()


def _hash_cells(chunk: pa.StringArray, most: int) -> _Words:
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


def _words(chunk: pa.StringArray, most: int) -> list[_Words]:
    """The last bytes of each cell as numbers of eight bytes, from the end backwards."""
    bounds, content = raw_parts(chunk)
    lengths = np.diff(bounds)
    shortest, longest = int(lengths.min(initial=most)), int(lengths.max(initial=0))
    backs = range(8, min(max(longest, 1) + 7, most) + 1, 8)
    margin = np.zeros(backs[-1], np.uint8)
    padded = np.concatenate([margin, content, margin[: 8 - content.size % 8]])
    if shortest == longest > 0:
        firsts = (margin.size + longest - back for back in backs)
        words = [np.ndarray(len(chunk), ">u8", padded, i, longest).astype("u8") for i in firsts]
    else:
        words = _words_before(bounds[1:], padded, len(backs))
    for word, back in zip(words, backs, strict=True):
        if shortest < back:
            rows = slice(None) if longest < back else np.flatnonzero(lengths < back)
            own = longest if shortest == longest else lengths[rows]
            word[rows] &= _LAST_BYTES.take(own - (back - 8), mode="clip")
    return words


def _words_before(ends: NDArray[np.int32], padded: Bytes, count: int) -> list[_Words]:
    """Joining the two aligned words that hold one is quicker than picking it where it lies.

    `padded` needs `count` words before the text and a byte after it. A shift by 64 gives 0.
    """
    aligned = padded.view(">u8").astype(np.uint64)
    at, bits = ends >> 3, ((ends & 7) << 3).astype(np.uint64)
    parts = [pc.take(aligned[i:], at, boundscheck=False).to_numpy() for i in range(count, -1, -1)]
    return [high << bits | low >> (64 - bits) for low, high in pairwise(parts)]


def _mixed(words: list[_Words]) -> _Words:
    """The first word plus a scramble of the others, to which a word of zeros adds nothing."""
    hashes = words[0]
    for i, word in enumerate(words[1:], 2):
        mixed = word * np.uint64(0x9E3779B97F4A7C15 + 2 * (8 * i) ** 5)
        hashes = hashes + (mixed ^ (mixed >> np.uint64(29)))
    return hashes
