"""Which row names the columns, and where the data starts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gpdlib.reading import vocabulary
from gpdlib.reading.columns.periods import date_in
from gpdlib.reading.edition import FIRST_EDITION
from gpdlib.reading.files.separator import by_shape, is_value
from gpdlib.reading.grid import Grid
from gpdlib.reading.numbers import looks_like_number

# Export details above a header, such as "Rows, 371", can pass for this many rows of data.
_MAX_DETAIL_ROWS = 12
_UNIT = re.compile(
    rf"[(\[].*[)\]]|(in )?({'|'.join(vocabulary.CURRENCY_WORDS)}|\W)\W*(000s?|m|k)?|[ymd/.-]{{6,}}",
    re.IGNORECASE,
)
_THOUSANDS = re.compile(r"[^\d]{0,7}000s?[^\d]{0,5}|1[ .,]?000 (?:[A-Z]{3}|kr|€)")
# Not a number, but no name either.
_ROUGH_AMOUNT = re.compile(
    r"(about|approx|ca|circa|over)?\W*\d[\d.,]*\W*(k|m|mn|bn|million)?(#.*)?", re.IGNORECASE
)


@dataclass(frozen=True)
class Start:
    """Indices into the grid. `header` is None where the columns have no names."""

    header: int | None
    data: int
    # Rows above the header that have the form of data.
    passed_over: tuple[int, ...] = ()
    # The first row of a header of two, which names the columns that the second leaves blank.
    upper: int | None = None


def find_start(grid: Grid) -> Start:
    head, kind_of = grid.head, by_shape(_kind)
    kinds = [[kind_of(cell) for cell in row] for row in head]
    with_values = [i for i, row in enumerate(kinds) if "value" in row]
    if not with_values:
        first = next((i for i, row in enumerate(head) if any(row)), None)
        return Start(first, 0 if first is None else first + 1)
    body = [kinds[i] for i in with_values[len(with_values) // 3 :]]
    by_column = list(zip(*body, strict=True))
    typed = [
        j for j, column in enumerate(by_column) if column.count("value") > column.count("text")
    ]
    usual = [max(sorted(set(column)), key=column.count) for column in by_column]
    hashed = sum(head[i][0].startswith("#") for i in with_values) > len(with_values) / 2
    fields = _field_counts(grid)

    def is_comment(i: int) -> bool:
        return head[i][0].startswith("#") and not hashed

    def is_names(i: int) -> bool:
        found = [kinds[i][j] for j in typed]
        if fields and fields[i] not in (fields[-1], fields[-1] - 1):
            return False
        if is_comment(i) and (len(head[i]) < 2 or kinds[i][1] != "text"):
            return False
        if found.count("text") > found.count("value"):
            return True
        cells = [head[i][j] for j in typed]
        if i != with_values[0]:
            return False
        return _are_year_names(cells) or (
            not FIRST_EDITION.get() and _are_valuations(head[i], typed)
        )

    def is_data(i: int) -> bool:
        found = [kinds[i][j] for j in typed if usual[j] == "value"] or kinds[i]
        return 2 * found.count("value") >= min(len(found), 4) and not is_comment(i)

    def rank(i: int) -> tuple[bool, int, bool, int]:
        named = {cell for cell, kind in zip(head[i], kinds[i], strict=True) if kind == "text"}
        names = [cell for cell in named if not _UNIT.fullmatch(cell)]
        known = sum(map(vocabulary.is_known, names))
        return not is_comment(i), len(names), known > 0, known

    def completes(i: int) -> bool:
        """Whether row i names the columns under a group heading in the row above."""
        gaps = [j for j in typed if not head[i - 1][j] and kinds[i][j] == "text"]
        is_ages = not FIRST_EDITION.get() and not head[i][0] and _are_valuations(head[i], typed)
        return rank(i - 1)[1] > 1 and (
            is_ages or any(not _UNIT.fullmatch(head[i][j]) for j in gaps)
        )

    header: int | None = None
    upper: int | None = None
    above: list[int] = []
    for i in range(with_values[-1]):
        if is_names(i):
            if not above and header == i - 1 and completes(i) and rank(i)[0]:
                header, upper = i, header
            elif not above:
                header = i if header is None or rank(i)[:3] >= rank(header)[:3] else header
            elif (rank(i)[2] or rank(i)[1] > 1) and (header is None or rank(i) > rank(header)):
                header = i
        elif is_data(i):
            above.append(i)
            if len(above) > min(_MAX_DETAIL_ROWS, len(with_values) / 2 + 1):
                break
    if header is None:
        first = above[0] if above else with_values[0]
        # Rows such as "C1, TBD" before the first number are data too.
        while first and "missing" in kinds[first - 1] and not is_comment(first - 1):
            first -= 1
        return Start(None, first)
    passed_over = tuple(i for i in above if i < header and kinds[i] == usual)
    return Start(header, header + 1, passed_over, upper if upper == header - 1 else None)


def is_subheading(row: Sequence[str], below: Sequence[str]) -> bool:
    """Whether a row under the header numbers the columns, or gives a unit such as 1000 EUR."""
    filled = [cell for cell in row if cell]
    numbers = [cell.strip("()") for cell in filled]
    if len(filled) > 2 and numbers == [str(i + 1) for i in range(len(filled))]:
        # Data can start 1, 2, 3 too, but not in a column of names or dates.
        return any(a and b and not looks_like_number(b) for a, b in zip(row, below, strict=True))
    if not filled or not all(_THOUSANDS.fullmatch(cell) for cell in filled):
        return False
    if filled[0].startswith("1") and len(filled) >= sum(map(bool, below)):
        return False  # with no details missing, it is a loss of 1000
    return all(not a or re.fullmatch(r"[\d.,]+", b) for a, b in zip(row, below, strict=True))


def _kind(cell: str) -> str:
    if not cell:
        return "blank"
    if is_value(cell):
        return "value"
    unknown = vocabulary.MISSING.fullmatch(cell[:100]) or _ROUGH_AMOUNT.fullmatch(cell[:100])
    return "missing" if unknown else "text"


def _field_counts(grid: Grid) -> list[int]:
    """Where position depends on it: the fields in each row of the head, then the usual number."""
    ragged = grid.ragged
    if ragged is None or not ragged.gaps_collapse:
        return []
    size = len(grid.head)
    odd = dict(zip(ragged.rows[:size].tolist(), ragged.fields[:size].tolist(), strict=True))
    return [odd.get(i, ragged.usual) for i in range(size)] + [ragged.usual]


def _are_valuations(first: Sequence[str], typed: Sequence[int]) -> bool:
    """Whether a row names columns by evenly spaced ages or days, as in 12, 24, 36."""
    points = [first[j] for j in typed if _kind(first[j]) == "value"]
    # A row of data has no word where all the others have a date or a number.
    has_word = any(_kind(first[j]) == "text" for j in typed)
    # The lower row of a header of two leaves the first columns blank.
    if len(points) < 2 or not (has_word or not first[0] or any(map(vocabulary.is_known, first))):
        return False
    if all(re.fullmatch(r"\d{1,4}(\.0)?", point) for point in points):
        ticks = [float(point) for point in points]
    elif all(days := [date_in(point) for point in points]):
        ticks = [float(day[0].astype("datetime64[M]").astype(int)) for day in days if day]
    else:
        return False
    # Paid may be followed by incurred at the same ages.
    steps = np.diff(list(dict.fromkeys(ticks)))
    is_even = steps.size and steps[0] and (steps == steps[0]).all()
    return bool(is_even and (has_word or steps.size > 1))


def _are_year_names(cells: Sequence[str]) -> bool:
    years = [int(cell) for cell in cells if re.fullmatch(r"(19|20)\d\d", cell)]
    return len(years) > 2 and years == list(range(years[0], years[0] + len(years)))
