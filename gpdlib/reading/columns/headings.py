"""Headings between the rows, such as "As at 31/12/2021", which apply to the rows beneath."""

import re

import numpy as np
import pyarrow as pa

from gpdlib.core.inputs import BoolArray
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import Column
from gpdlib.reading.columns.periods import date_in
from gpdlib.reading.columns.times import titles
from gpdlib.reading.grid import Cells
from gpdlib.reading.result import Layout
from gpdlib.reading.table import Table
from gpdlib.reading.vocabulary import bare_words

_MAX_EXAMINED = 2_000


def heading_column(table: Table, layout: Layout, without_amount: BoolArray) -> Column | None:
    """The dates in such headings as a column, named by their other words."""
    rows = np.flatnonzero(without_amount)
    if not 0 < rows.size <= _MAX_EXAMINED:
        return None
    cells = zip(*(each.values.take(rows).cast(pa.string()).to_pylist() for each in table.columns))  # noqa: B905
    texts = [[cell for cell in row if cell and cell.strip()] for row in cells]
    lines = [(-1, title) for title in titles(layout)]
    lines += [(int(i), " ".join(x)) for i, x in zip(rows, texts, strict=True) if 0 < len(x) < 3]
    found = [(row, *dated) for row, line in lines if (dated := date_in(line))]
    if not found:
        return None
    words = found[-1][2]
    found = [each for each in found if bare_words(each[2]) == bare_words(words)]
    is_valuation = bool(names.AS_AT.search(words) or names.VALUATION.search(bare_words(words)))
    is_year = names.YEAR.search(bare_words(words)) or not bare_words(words)
    if not (is_valuation or is_year):
        # Under any words, listings are drawn at the ends of months, and say the day.
        says_day = re.search(r"\b(2[89]|3[01])(st|th)?\b", dict(lines)[found[-1][0]])
        is_valuation = bool(says_day) and all(str(day + 1).endswith("-01") for _, day, _ in found)
    heads_all = without_amount[: found[0][0] + 1].all()
    if len(found) < 2 or not heads_all or not (is_valuation or is_year):
        return None
    labels = pa.array([""] + [str(day)[: 10 if is_valuation else 4] for _, day, _ in found])
    above = np.searchsorted([row for row, _, _ in found], np.arange(len(table)), side="right")
    column = Cells(pa.chunked_array([labels.take(above)]))
    name = "As at (headings)" if is_valuation else f"{words.strip(' :-') or 'Year'} (headings)"
    return Column(len(table.columns), name, column, column.sample())
