"""Work on the pieces of a large file side by side. Arrow and NumPy release Python's lock."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from functools import cache
from itertools import accumulate
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

_Piece = TypeVar("_Piece")
_Result = TypeVar("_Result")
_Kind = TypeVar("_Kind", bound=np.generic)

# More gain little, and a server has other visitors.
_THREADS = min(os.cpu_count() or 1, 4)
_WORTH_THREADS = 50_000


@cache
def _helpers(process: int) -> ThreadPoolExecutor:
    """One pool for each process, since a fork inherits no threads."""
    return ThreadPoolExecutor(_THREADS - 1, f"gpdlib-reading-{process}")


def side_by_side(work: Callable[[_Piece], _Result], pieces: Sequence[_Piece]) -> list[_Result]:
    """The caller works too, so it never waits for a helper that is busy with something else."""
    if len(pieces) < 2 or _THREADS < 2:
        return list(map(work, pieces))
    waiting = deque(range(len(pieces)))
    results: dict[int, _Result] = {}
    errors: dict[int, Exception] = {}

    def share() -> None:
        while not errors:
            try:
                i = waiting.popleft()
            except IndexError:
                return
            try:
                results[i] = work(pieces[i])
            except Exception as error:
                errors[i] = error

    pool = _helpers(os.getpid())
    helping = [pool.submit(copy_context().run, share) for _ in range(_THREADS - 1)]
    try:
        share()
    finally:
        waiting.clear()
        wait([task for task in helping if not task.cancel()])
    try:
        if errors:
            raise errors[min(errors)]  # the same one, whichever thread was quicker
        return [results.pop(i) for i in range(len(pieces))]
    finally:
        errors.clear()  # their tracebacks would keep the file in memory


def by_chunk(work: Callable[[pa.Array], _Result], column: pa.ChunkedArray) -> list[_Result]:
    """There is always a result, even for a column with no rows."""
    return _in_turn_if_short(work, column.chunks or [pa.array([], column.type)], len(column))


def by_row(
    work: Callable[[pa.Array], NDArray[Any]], column: pa.ChunkedArray, kind: type[_Kind]
) -> NDArray[_Kind]:
    """The results for the chunks, end to end. Each has an element for every row."""
    chunks, result = column.chunks, np.empty(len(column), kind)
    starts = [0, *accumulate(map(len, chunks))]

    def fill(i: int) -> None:
        result[starts[i] : starts[i + 1]] = work(chunks[i])

    _in_turn_if_short(fill, range(len(chunks)), len(column))
    return result


def _in_turn_if_short(
    work: Callable[[_Piece], _Result], pieces: Sequence[_Piece], rows: int
) -> list[_Result]:
    return side_by_side(work, pieces) if rows > _WORTH_THREADS else list(map(work, pieces))


def all_of(work: Sequence[Callable[[], _Result]], rows: int) -> list[_Result]:
    """Different tasks on this many rows, side by side where that is worth the threads."""
    return _in_turn_if_short(lambda each: each(), work, rows)
