"""A text file in runs of whole lines, for threads to share."""

import os
from dataclasses import dataclass
from typing import IO, TypeAlias

import numpy as np

from gpdlib.core.inputs import BoolArray

# Where a piece starts and ends in the file.
Span: TypeAlias = tuple[int, int]

_PIECE_BYTES = 3 * 2**20
# Just under the largest block from which glibc learns how much freed memory to keep.
_KEPT_BYTES = 31 * 2**20


@dataclass(frozen=True, eq=False)
class Piece:
    """`lines` counts newlines or carriage returns, whichever are more, and an unended last line."""

    text: memoryview
    lines: int
    is_ended: bool
    has_returns: bool
    has_quotes: bool


def cut_up(file: IO[bytes]) -> list[Span]:
    """The pieces of what is left of the file."""
    start, size = file.tell(), file.seek(0, os.SEEK_END)
    step = size
    if size > _PIECE_BYTES // 2:
        # A number of pieces that four threads can share evenly.
        step //= 4 * (size // (4 * _PIECE_BYTES) + 1)
        # Until it has freed a block this large, glibc returns the working memory of every piece to
        # the system, and getting it back doubles the time. The block is never touched.
        np.empty(_KEPT_BYTES, np.uint8)
    spans = []
    while start < size:
        end = min(file.seek(start + step) + len(file.readline()), size)
        spans.append((start, end))
        start = end
    return spans


def survey(data: bytes, span: Span) -> tuple[Piece, BoolArray]:
    """The piece, and which of its bytes are newlines."""
    text = memoryview(data)[slice(*span)]
    content = np.frombuffer(text, np.uint8)
    ends = np.count_nonzero(is_newline := content == ord("\n"))
    if has_returns := data.find(b"\r", *span) >= 0:
        ends = max(ends, np.count_nonzero(content == ord("\r")))
    is_ended, has_quotes = text[-1] in b"\n\r", data.find(b'"', *span) >= 0
    return Piece(text, int(ends) + (not is_ended), is_ended, has_returns, has_quotes), is_newline
