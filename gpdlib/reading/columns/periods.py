"""Valuations given as a period or an age. Unlike a date of loss, each stands for its last day."""

import re
from typing import TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from gpdlib.core.inputs import FloatArray
from gpdlib.reading.columns import names
from gpdlib.reading.dates import parse_dates
from gpdlib.reading.grid import Cells
from gpdlib.reading.vocabulary import MONTHS, bare_words

Days: TypeAlias = NDArray[np.datetime64]

_YEAR = r"(?:19|20)\d\d"
_WORD = r"[^\W\d_]{3,9}"
# Each spelling with the months that it spans, or 0 for a day.
_SPELLINGS = (
    (rf"{_YEAR}([-/._])\d\d?\1\d\d?|\d\d?([-/._])\d\d?\2(?:{_YEAR}|\d\d)|{_YEAR}[01]\d[0-3]\d", 0),
    (rf"\d\d?\.?[- ]?(?P<month>{_WORD})[-., ]*(?:{_YEAR}|\d\d)", 0),
    (rf"(?P<month>{_WORD})\.? \d\d?,? {_YEAR}", 0),
    (rf"{_YEAR}[-_ /]?[Qq][1-4]|[Qq][1-4][-_ /]?{_YEAR}", 3),
    (rf"(?P<month>{_WORD})[-_. ]*(?:{_YEAR}|\d\d)", 1),
    (rf"{_YEAR}[-/_]?(?:0[1-9]|1[0-2])|\d\d?[-/.]{_YEAR}", 1),
    (_YEAR, 12),
)
_REWRITES = (
    (r"[T ]00:00(:00)?$", ""),
    (r"(@|\bat|\bof) *(\d\d?)/(\d\d)(?![\d/])", r"\1 \2/20\3"),
    (r"\bYE ?'?(\d\d)\b", r"YE 20\1"),
    (r"(\d) de (\w+) del? ", r"\1 \2 "),
)


def date_in(text: str) -> tuple[np.datetime64, str] | None:
    """The day, or the end of the period, that a title or a name mentions, and the other words."""
    text = text[:200]
    for short, in_full in _REWRITES:
        text = re.sub(short, in_full, text)
    for pattern, months in _SPELLINGS:
        for found in re.finditer(rf"(?<!\d)(?:{pattern})(?!\d)", text):
            if (word := found.groupdict().get("month")) and not _is_month(word):
                continue
            spelt = Cells(pa.chunked_array([[found[0].replace("_", "-")]]))
            day = parse_dates(spelt).days[0]
            if not np.isnat(day):
                rest = f"{text[: found.start()]} {text[found.end() :]}"
                return (_after(np.array([day]), months)[0] if months else day), rest
    return None


def _is_month(word: str) -> bool:
    """Words such as "outstanding" and "settled" only begin like a month."""
    name = bare_words(word)
    ending = r"(|t|\w*(ary?|uar|ber|bre|bro|ch|rz|il|ile|ust|[ieo]ro|ier|sto|[lnz]i?o|[eyis]))"
    return (name[:4] in MONTHS or name[:3] in MONTHS) and bool(re.fullmatch(ending, name[3:]))


def period_ends(days: Days, cells: Cells) -> Days:
    """The last days of the years, quarters or months that were read as their first."""
    known = np.flatnonzero(~np.isnat(days[:1000]))
    found = date_in(cells.cell(int(known[0]))) if known.size else None
    if found is None or found[0] == days[known[0]]:
        return days
    first, last = days[known[:1]], found[0]
    months = next((n for n in (1, 3, 12) if _after(first, n)[0] == last), 0)
    return _after(days, months) if months else days


def ages_as_days(ages: FloatArray, loss_dates: Days, words: str) -> Days:
    """An age counts from the start of the year, quarter or month of loss, as in a triangle."""
    distinct = np.unique(ages[~np.isnan(ages)]).astype(np.int64)
    step = int(np.gcd.reduce(np.diff(distinct))) if distinct.size > 1 else int(distinct.max())
    if re.search(r"\bdays?\b", words):
        return np.asarray(loss_dates + ages.astype("timedelta64[D]"))
    if names.MONTHS_WORD.search(words):
        unit = 1
    elif names.QUARTERS_WORD.search(words):
        unit = 3
    elif names.YEARS_WORD.search(words):
        unit = 12
    else:
        unit = 1 if step % 3 == 0 or distinct.max() > 60 else 12
    period = next(months for months in (12, 3, 1) if step * unit % months == 0)
    # Some call the first period 0, and some 1.
    months = ages * unit + (period if distinct[0] == 0 else 0)
    month = loss_dates.astype("datetime64[M]")
    start = month - month.astype(np.int64) % period
    ends: Days = (start + months.astype("timedelta64[M]")).astype("datetime64[D]") - 1
    return ends


def _after(first: Days, months: int) -> Days:
    ends: Days = (first.astype("datetime64[M]") + months).astype("datetime64[D]") - 1
    return ends
