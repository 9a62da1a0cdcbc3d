"""A column of dates or years, in one spelling and order decided from all its cells."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gpdlib.core.formatting import format_count
from gpdlib.core.inputs import IntArray
from gpdlib.reading import one_date
from gpdlib.reading.chunks import as_mask, raw_parts
from gpdlib.reading.edition import FIRST_EDITION
from gpdlib.reading.grid import Cells
from gpdlib.reading.one_date import CENTURY_PIVOT
from gpdlib.reading.options import DATE_ORDERS
from gpdlib.reading.parallel import by_chunk, by_row
from gpdlib.reading.years import numbered_years, without_placeholders

_DAYS_TO_1904 = 1462
# The second form is Oracle's.
_TIME = r"(?:[T ,:_]+|^)\d{1,2}:\d\d.*$| \d\d\.\d\d\.\d\d(?:\.\d+| [AP]M).*$"
_TIME_BEFORE_YEAR = r" \d\d:\d\d:\d\d(?: [A-Z]\S*)?( \d{4})$"
_DATE_SHAPE = re.compile(
    r"(\d{1,4}([-/.])\d{1,2}\2\d{1,4}|\d{1,2}[-. ]*[^\W\d]{3,9}[-., ]*\d{2,4}"
    r"|[^\W\d]{3,9}\.? \d{1,2},? \d{4}|\d{4}年\d\d?月(\d\d?日)?)"
    r"([T :]\d{1,2}(:\d\d){1,2}(\.\d+)? ?([AaPp][Mm]|[A-Z]{1,4}|[-+]\d\d:?\d\d)?)?"
)
_DAY_AND_MONTH = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d\d|\d{4})")
_CONVERTED = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?|\d{5}")
_NUMBERED = "the years are numbered from 1, as in a simulation"
_SHORT_YEARS = f"two-digit years are taken as {1900 + CENTURY_PIVOT} to {1999 + CENTURY_PIVOT}"
_NEW_YEAR = "each year stands for 1 January"


@dataclass(frozen=True, eq=False)
class Dates:
    """`days` is NaT where a cell is not a date."""

    days: NDArray[np.datetime64]
    # Or "compact", "short compact", "serial", "month", "year", "short year" or "numbered year".
    spelling: str = "date"
    order: str | None = None
    # Whether every cell would also be a date with day and month swapped.
    ambiguous: bool = False
    assumptions: tuple[str, ...] = ()
    # Sentences about guesses that the user must check.
    doubts: tuple[str, ...] = ()

    @property
    def proves_order(self) -> bool:
        """1/1/2020 is not ambiguous, but only a day above 12 says anything about other dates."""
        into_month = self.days - self.days.astype("datetime64[M]")
        return self.order in ("dmy", "mdy") and bool((into_month >= np.timedelta64(12, "D")).any())


def looks_like_date(cell: str) -> bool:
    return len(cell) < 60 and _DATE_SHAPE.fullmatch(cell.strip()) is not None


def parse_dates(cells: Cells, order: str | None = None, *, years: bool = False) -> Dates:
    """`years` says that the column's name promises years, so that 72 may be one."""
    text = cells.text
    if cells.counts_from_1904 and not FIRST_EDITION.get():
        text = _serials_from_1900(text)
    if (days := _parse_iso(text)) is not None:
        return Dates(without_placeholders(days))
    if Cells(text).sample().matches(_TIME_BEFORE_YEAR).any():
        text = pc.replace_substring_regex(text, _TIME_BEFORE_YEAR, r"\1")
    if Cells(text).sample().matches(r"\d:\d\d").mean() > 0.1:
        text = pc.replace_substring_regex(text, _TIME, "")
    elif Cells(text).sample().matches(r"^\d{5}[.,]\d+$").any():
        text = pc.replace_substring_regex(text, r"^(\d{5})[.,]\d+$", r"\1")
    # A century has 36,525 days, so there are few distinct cells however long the column is.
    parts = by_chunk(pc.dictionary_encode, text)
    distinct = pc.dictionary_encode(pa.concat_arrays([part.dictionary for part in parts]))
    # For each chunk, which of the distinct cells its own are, and which of those each row has.
    places = np.split(distinct.indices.to_numpy(), np.cumsum([len(p.dictionary) for p in parts]))
    codes = [(own, part.indices.to_numpy()) for own, part in zip(places, parts, strict=False)]
    if (found := _parse_in_figures(distinct.dictionary, order)) is None:
        counts = np.zeros(len(distinct.dictionary), dtype=np.int64)
        for own, rows in codes:
            counts[own] += np.bincount(rows, minlength=own.size)
        spelt = [_bare(cell[:60]) for cell in distinct.dictionary.to_pylist()]
        found = _parse_any(spelt, counts.tolist(), order, years)
    days = np.concatenate([found.days[own].take(rows) for own, rows in codes])
    return replace(
        found, days=days if found.spelling == "numbered year" else without_placeholders(days)
    )


def _parse_any(
    cells: Sequence[str], counts: Sequence[int], order: str | None, years: bool
) -> Dates:
    if not FIRST_EDITION.get():
        if years and (numbered := numbered_years(cells, counts)) is not None:
            return Dates(numbered, "numbered year", assumptions=(_NUMBERED,))
        if found := _half_converted(cells, counts, order):
            return found
    return _parse_distinct(cells, counts, order, years)


def _half_converted(cells: Sequence[str], counts: Sequence[int], order: str | None) -> Dates | None:
    """Dates that a spreadsheet took in the wrong order where it could, and left as text otherwise.

    Then no converted date has a day above 12, and every text has. The order "ymd" takes the
    converted dates as they stand.
    """
    texts = {cell: found for cell in cells if (found := _DAY_AND_MONTH.fullmatch(cell))}
    if not texts or len(texts) == len(cells):
        return None
    day_first = all(int(found[1]) > 12 for found in texts.values())
    if not day_first and not all(int(found[2]) > 12 for found in texts.values()):
        return None
    evident = "dmy" if day_first else "mdy"
    read = {cell: one_date.as_written_or_serial(cell, order=evident) for cell in cells}
    converted = {c: day for c, day in read.items() if day and _CONVERTED.fullmatch(c)}
    days_of_month = {day.day for day in converted.values()}
    # Dates that all fall on the first are months.
    if not converted or max(days_of_month) > 12 or (days_of_month == {1} and len(converted) > 3):
        return None
    assumptions, doubts = _assumptions("date", [cell for cell in cells if read[cell]]), []
    if order != "ymd" and any(day.day != day.month for day in converted.values()):
        read |= {cell: date(day.year, day.day, day.month) for cell, day in converted.items()}
        count = sum(n for cell, n in zip(cells, counts, strict=True) if cell in converted)
        swapped = f"day and month were swapped back in {format_count(count, 'date')}"
        assumptions = (f"{swapped} that a spreadsheet had converted", *assumptions)
        # Of a month's days, about 0.4 are among the first twelve.
        if 0.4 ** len(converted) * 0.6 ** len(texts) > 0.01:
            doubts.append(
                f"A spreadsheet seems to have converted only the dates with a day up to 12, so "
                f"{swapped}. If they were right, set the date order (date_order='ymd')."
            )
    days = np.array([read[cell] for cell in cells], dtype="datetime64[D]")
    return Dates(days, "date", evident, False, assumptions, tuple(doubts))


def _serials_from_1900(text: pa.ChunkedArray) -> pa.ChunkedArray:
    is_serial = pc.match_substring_regex(text, r"^[1-6]\d{4}([.,]\d+)?$")
    days = pc.if_else(is_serial, pc.utf8_slice_codeunits(text, 0, 5), "0").cast(pa.int32())
    return pc.if_else(is_serial, pc.add(days, _DAYS_TO_1904).cast(pa.string()), text)


def _bare(cell: str) -> str:
    cell = re.sub(_TIME, "", cell).strip()
    # NumPy and MATLAB write even years in E notation.
    return f"{float(cell):.10g}" if re.fullmatch(r"\d\.\d+[eE]\+\d+", cell) else cell


def _parse_iso(text: pa.ChunkedArray) -> NDArray[np.datetime64] | None:
    if not Cells(text).sample().matches(r"^\d{4}-\d\d-\d\d($|[T ])|^$").all():
        return None
    try:
        return by_row(_iso_days, text, np.int64).view("datetime64[D]")
    except pa.ArrowInvalid:
        return None


def _iso_days(chunk: pa.StringArray) -> IntArray:
    if raw_parts(chunk)[1].size != 10 * len(chunk):
        chunk = pc.if_else(pc.equal(chunk, ""), "9999-12-31", pc.utf8_slice_codeunits(chunk, 0, 10))
    days: IntArray = chunk.cast(pa.date32()).view(pa.int32()).to_numpy().astype(np.int64)
    # Databases write 0001-01-01 or 9999-12-31 for an unknown date.
    first, end = np.array(
        [f"{one_date.first_year()}", f"{one_date.LAST_YEAR + 1}"], "datetime64[D]"
    ).view(np.int64)
    if days.min(initial=first) < first or days.max(initial=first) >= end:
        days[(days < first) | (days >= end)] = np.iinfo(np.int64).min  # NaT
    return days


def _parse_in_figures(cells: pa.StringArray, order: str | None) -> Dates | None:
    """The quick way, where every cell that is not empty is a date such as 31/1/2024."""
    filled = as_mask(pc.not_equal(cells, ""))
    pattern = r"^(?P<a>\d\d?)[-/.](?P<b>\d\d?)[-/.](?P<year>(?:19|20)\d\d)$"
    parts = pc.extract_regex(cells.filter(filled), pattern)
    if parts.null_count or not len(parts) or order == "ymd":
        return None
    first, second, year = (part.cast(pa.int64()).to_numpy() for part in parts.flatten())
    chosen = order or ("mdy" if second.max() > 12 else "dmy")
    day, month = (first, second) if chosen == "dmy" else (second, first)
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    read = months.astype("datetime64[D]") + (day - 1)
    if ((month < 1) | (month > 12) | (read.astype("datetime64[M]") != months)).any():
        return None
    days = np.full(len(cells), "NaT", dtype="datetime64[D]")
    days[filled] = read
    return Dates(days, "date", chosen, bool(not order and day.max() <= 12 and (day != month).any()))


def _parse_distinct(
    cells: Sequence[str], counts: Sequence[int], order: str | None, years: bool
) -> Dates:
    def read(parse: Callable[[str], date | None]) -> tuple[int, list[date | None]]:
        parsed = [parse(cell) for cell in cells]
        return sum(n for n, day in zip(counts, parsed, strict=True) if day), parsed

    filled = sum(n for n, cell in zip(counts, cells, strict=True) if re.search(r"\d", cell))
    orders = [order] if order else list(DATE_ORDERS)
    # On a tie the earlier one wins.
    spellings: list[tuple[str, str | None, Callable[[str], date | None]]] = [
        ("year", None, partial(one_date.as_year, early=years)),
        *[("date", each, partial(one_date.as_written, order=each)) for each in orders],
        *[
            ("compact", each, partial(one_date.as_compact, order=each, digits=8))
            for each in _ymd(orders)
        ],
        ("serial", None, one_date.as_serial),
        ("month", None, one_date.as_compact_month),
        *[
            ("short compact", o, partial(one_date.as_compact, order=o, digits=6))
            for o in _ymd(orders)
        ],
        *[("date", each, partial(one_date.as_written_or_serial, order=each)) for each in orders],
    ]
    if years:
        spellings.append(("short year", None, one_date.as_short_year))
    best: tuple[int, list[date | None]] = (0, [None] * len(cells))
    spelling, chosen, parse = spellings[1]
    for candidate in spellings:
        if (attempt := read(candidate[2]))[0] > best[0]:
            best, (spelling, chosen, parse) = attempt, candidate
        if best[0] == filled:
            break
    if (spelling, chosen, order) == ("short compact", "ymd", None):
        # 101218 reads both ways, but days taken for years scatter over three decades.
        day_first = partial(one_date.as_compact, order="dmy", digits=6)
        other = read(day_first)
        if other[0] == best[0] and _count_years(other[1]) < _count_years(best[1]) / 1.5:
            best, chosen, parse = other, "dmy", day_first
    ambiguous = False
    if chosen == "dmy" and order is None:
        swapped = read(partial(parse, order="mdy"))  # type: ignore[call-arg]
        ambiguous = swapped[0] == best[0] and swapped[1] != best[1]
    read_cells = [cell for cell, day in zip(cells, best[1], strict=True) if day]
    if spelling == "date" and not any(re.fullmatch(r"\d\d?\W+\d+\W+\d+", c) for c in read_cells):
        chosen = None
    days = np.array(best[1], dtype="datetime64[D]")
    return Dates(days, spelling, chosen, ambiguous, _assumptions(spelling, read_cells))


def _count_years(days: Sequence[date | None]) -> int:
    return len({day.year for day in days if day})


def _ymd(orders: Sequence[str]) -> list[str]:
    return sorted(orders, key=lambda order: order != "ymd")


def _assumptions(spelling: str, cells: Sequence[str]) -> tuple[str, ...]:
    has_short_years = any(not re.search(r"\d{4}", cell) for cell in cells)
    if spelling != "date":
        return {
            "year": (_NEW_YEAR,),
            "short year": (_SHORT_YEARS, _NEW_YEAR) if has_short_years else (_NEW_YEAR,),
            "short compact": (_SHORT_YEARS,),
            "serial": ("numbers are taken as Excel's day counts",),
            "month": ("each month stands for its first day",),
        }.get(spelling, ())
    found = []
    if has_short_years:
        found.append(_SHORT_YEARS)
    if any(len(one_date.parts_of(cell)) < 3 and not one_date.as_serial(cell) for cell in cells):
        found.append("a month, quarter or year stands for its first day")
    return tuple(found)
