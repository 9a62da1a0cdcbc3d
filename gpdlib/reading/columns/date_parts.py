"""A date that stands in three columns, such as Start Year, Start Month and Start Day."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gpdlib.reading.columns.column import Column
from gpdlib.reading.grid import Cells

_YEAR = re.compile(r"\b(year|yr|jahr|annee|ano|anno)\b")
_PARTS = ((r"month|mo|mth|monat|mois|mes|mese", 12), (r"day|dy|tag|jour|dia|giorno", 31))


def joined_date(columns: Sequence[Column]) -> Column | None:
    """The dates of loss as one more column, if no column has them. A blank day or month is 1."""
    timed = [c for c in columns if c.moment in ("loss", None) and c.is_dates]
    if any("year" not in column.dates.spelling for column in timed):
        return None
    for year in sorted(timed, key=lambda column: column.moment is None):
        if year.dates.spelling == "year" and year.mentions(_YEAR):
            month, day = (_part(year, columns, *each) for each in _PARTS)
            if month is not None:
                parts = [year, month, day] if day else [year, month]
                cells = Cells(pc.binary_join_element_wise(*map(_digits, parts), "-"))
                cells = cells.blanked(year.cells.blank())
                name = ", ".join(column.name for column in parts)
                meaning = _YEAR.sub("date", year.all_words)
                return Column(len(columns), name, cells, cells.sample(), meaning=meaning)
    return None


def _part(year: Column, columns: Sequence[Column], words: str, most: int) -> Column | None:
    name = _YEAR.sub(f"({words})", year.all_words)
    named = (c for c in columns if re.fullmatch(name, c.all_words) and c.values.size)
    return next((c for c in named if np.isin(c.values, range(1, most + 1)).all()), None)


def _digits(column: Column) -> pa.ChunkedArray:
    text = pc.replace_substring_regex(column.cells.text, r"\.0$", "")
    return pc.if_else(column.cells.blank(), "1", text)
