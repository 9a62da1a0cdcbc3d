"""A text file in runs of whole lines, for threads to share."""

from dataclasses import dataclass

import numpy as np

from gpdlib.core.inputs import BoolArray

_PIECE_BYTES = 3 * 2**20
# Just under the largest block from which glibc learns how much freed memory to keep.
_KEPT_BYTES = 31 * 2**20


@dataclass(frozen=True, eq=False)
class Piece:
    """`lines` counts newlines or carriage returns, whichever are more, and an unended last line."""

    text: memoryview
    lines: int
    has_returns: bool
    has_quotes: bool


def cut_up(data: bytes) -> list[tuple[int, int]]:
    """Where each piece starts and ends."""
    size = len(data)
    if size > _PIECE_BYTES // 2:
        # A number of pieces that four threads can share evenly.
        size //= 4 * (size // (4 * _PIECE_BYTES) + 1)
        # Until it has freed a block this large, glibc returns the working memory of every piece to
        # the system, and getting it back doubles the time. The block is never touched.
        np.empty(_KEPT_BYTES, np.uint8)
    spans, start = [], 0
    while start < len(data):
        end = data.find(b"\n", start + size) + 1 or len(data)
        spans.append((start, end))
        start = end
    return spans


def survey(data: bytes, span: tuple[int, int]) -> tuple[Piece, BoolArray]:
    """The piece, and which of its bytes are newlines."""
    text = memoryview(data)[slice(*span)]
    content = np.frombuffer(text, np.uint8)
    ends = np.count_nonzero(is_newline := content == ord("\n"))
    if has_returns := data.find(b"\r", *span) >= 0:
        ends = max(ends, np.count_nonzero(content == ord("\r")))
    lines = int(ends) + (text[-1] not in b"\n\r")
    return Piece(text, lines, has_returns, data.find(b'"', *span) >= 0), is_newline
