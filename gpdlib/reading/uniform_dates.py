"""The quick way to read a long column in which every cell has one form, such as 31.12.2020."""

import re
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gpdlib.reading.chunks import Bytes, raw_parts
from gpdlib.reading.dates import Dates, parse_dates
from gpdlib.reading.grid import Cells
from gpdlib.reading.parallel import by_row

_LONG = 20_000
# Other years may be placeholders or slips, which take a closer look.
_FIRST_YEAR, _LAST_YEAR = 1901, 2099
_ZERO = np.uint8(ord("0"))
_NO_DAY = np.iinfo(np.int32).min


def parse_uniform(cells: Cells, order: str | None, *, years: bool) -> Dates | None:
    """What `parse_dates` would give. None unless a sample settles how the whole column is read."""
    if len(cells) < _LONG:
        return None
    sample = cells.sample()
    if not _form_of(first := sample.cell(0), "dmy"):
        return None
    found = parse_dates(sample, order, years=years)
    if not (form := _form_of(first, found.order if order or found.proves_order else None)):
        return None
    try:
        if np.array_equal(_read(sample.text, form), found.days):
            return replace(found, days=_read(cells.text, form))
    except ValueError:
        pass
    return None


def _form_of(cell: str, order: str | None) -> str | None:
    """Such as "dd.mm.yyyy", with stars for a time. `order` is needed where the year comes last."""
    if re.fullmatch(r"\d{4}", cell):
        return "yyyy"
    if re.fullmatch(r"\d{4}-\d\d-\d\d([T ][\d:.Z+-]+)?", cell):
        return "yyyy-mm-dd".ljust(len(cell), "*")
    if (found := re.fullmatch(r"\d\d?([-/.])\d\d?\1\d{4}", cell)) and order in ("dmy", "mdy"):
        return found[1].join((2 * order[0], 2 * order[1], "yyyy"))
    return None


def _read(text: pa.ChunkedArray, form: str) -> NDArray[np.datetime64]:
    return by_row(partial(_read_chunk, form=form), text, np.int64).view("datetime64[D]")


def _read_chunk(chunk: pa.StringArray, form: str) -> NDArray[np.int32]:
    bounds, content = raw_parts(chunk)
    lengths, size = np.diff(bounds), len(form)
    shortest, longest = lengths.min(initial=size), lengths.max(initial=size)
    if shortest < (size if form[0] == "y" else size - 2) or longest > size:
        raise ValueError("A cell has another length.")
    may_be_constant = len(chunk) > 1 and chunk[0] == chunk[len(chunk) // 2] == chunk[-1]
    if may_be_constant and shortest == size and (content[size:] == content[:-size]).all():
        return _read_chunk(chunk[:1], form).repeat(len(chunk))  # the day of a listing
    # A row for each place in the form. What is below the lowest byte wraps round to a large one.
    lowest = np.frombuffer(re.sub("[ymd]", "0", form.rstrip("*")).encode(), np.uint8)
    if shortest == size:
        digits = content.reshape(-1, size)[:, : lowest.size].T.copy()
    else:
        digits = _with_zeros(content, bounds[1:], lengths, ord(form[2]))
    digits -= lowest[:, None]
    if (digits.max(axis=1, initial=0) > 9 * (lowest == ord("0"))).any():
        raise ValueError("A cell has another form.")

    def part(letter: str, least: int, most: int) -> NDArray[np.uint16]:
        if letter not in form:
            return np.ones(1, np.uint16)
        first, *others = digits[form.index(letter) : form.rindex(letter) + 1]
        number: NDArray[np.uint16] = first.astype(np.uint16)
        for place in others:
            number *= 10
            number += place
        if number.min(initial=least) < least or number.max(initial=most) > most:
            raise ValueError("A cell is no date.")
        return number

    months = 12 * (part("y", _FIRST_YEAR, _LAST_YEAR) - _FIRST_YEAR) + part("m", 1, 12)
    days = _calendar().take(32 * months.astype(np.int32) + part("d", 1, 31))
    if days.min(initial=0) == _NO_DAY:
        raise ValueError("A month is too short for its day.")
    return days


def _with_zeros(
    content: Bytes, ends: NDArray[np.int32], lengths: NDArray[np.int32], mark: int
) -> Bytes:
    """Cells such as 1/2/2020 as 01/02/2020, with a row for each of the ten places."""
    padded, at = np.concatenate([np.zeros(10, np.uint8), content]), pa.array(ends)
    places = np.array([pc.take(padded[i:], at, boundscheck=False).to_numpy() for i in range(10)])
    # Each cell is now at the right of its ten places. Arithmetic that wraps round fills the rest,
    # several times quicker than a choice between two arrays.
    for i in (0, 1):
        places[i] += (lengths < 10 - i) * (_ZERO - places[i])
    # Where the second part has one digit, the first moves left to make room for its zero.
    moves = (places[3] == mark) & (lengths < 10)
    for own, following in zip(places[:4], (*places[1:4], _ZERO), strict=True):
        own += moves * (following - own)
    return places


@cache
def _calendar() -> NDArray[np.int32]:
    """Days since 1970, at 32 times the month plus the day of the month. Both count from 1."""
    days = np.arange(f"{_FIRST_YEAR}", f"{_LAST_YEAR + 1}", dtype="datetime64[D]")
    months = days.astype("datetime64[M]")
    places = 32 * ((months - months[0]).view(np.int64) + 1) + (days - months).view(np.int64) + 1
    calendar = np.full(places[-1] + 1, _NO_DAY, np.int32)
    calendar[places] = days.view(np.int64)
    return calendar
