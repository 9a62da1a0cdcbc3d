"""Columns that are one amount at several valuations: 12, 24, 36, or Paid 2019, Paid 2020."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from gpdlib.core.inputs import FloatArray
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import POSSIBLE, UNNAMED, Column
from gpdlib.reading.columns.periods import date_in
from gpdlib.reading.grid import Cells
from gpdlib.reading.vocabulary import bare_words

_TIME_WORDS = re.compile(
    r"\b(at|as|of|to|end|after|nach|au|al|a|zum|x|t|d|n|fy|age|period)\b|"
    + "|".join(
        rf"\w*(?:{each.pattern})\w*"
        for each in (
            names.VALUATION,
            names.DEVELOPMENT,
            names.MONTHS_WORD,
            names.QUARTERS_WORD,
            names.YEARS_WORD,
        )
    )
)


@dataclass(frozen=True, eq=False)
class Series(Column):
    """Competes for the losses as one column. `cells` holds its members end to end.

    `points` are the members' days or ages, ascending, and `stem` is what their names share.
    """

    members: tuple[Column, ...]
    points: tuple[np.datetime64 | int, ...]
    stem: str

    @cached_property
    def all_words(self) -> str:
        return self.stem

    @cached_property
    def words(self) -> str:
        return " ".join(_TIME_WORDS.sub("", self.stem.replace("to date", "")).split()) or "amount"

    @cached_property
    def is_dates(self) -> bool:
        return False

    @cached_property
    def is_even(self) -> bool:
        return False

    @property
    def has_ages(self) -> bool:
        return isinstance(self.points[0], int)


def with_series(columns: Sequence[Column]) -> list[Column]:
    """The columns, with each series in the place of its members."""
    families: dict[tuple[str, bool], list[Column]] = defaultdict(list)
    for column in columns:
        if (found := _point(column)) and _holds_amounts(column):
            families[found[1], isinstance(found[0], int)].append(column)
    result = list(columns)
    for family in families.values():
        if len(family) < 2 or not _names_claims(columns, family):
            continue
        series = as_series([*_base(family, columns), *family])
        members = list(series.members)
        if len(set(series.points)) < len(members) or series.standing < UNNAMED:
            continue
        signs = (len(members) > 2) + (series.standing >= POSSIBLE) + _is_timed(series)
        if series.measure or signs + _carry_over(members) >= 2:
            result = [c for c in result if c not in members and not _repeats(c, series)]
            if not any(_sums_up(column, series) for column in result):
                result.append(series)
    return sorted(result, key=lambda column: column.index)


def as_series(members: Sequence[Column]) -> Series:
    """Columns whose names give neither days nor ages are taken in the order given, a year apart."""
    found = [point for column in members if (point := _point(column))]
    if len(found) == len(members) - 1 and _base(members[1:], members[:1]):
        found.insert(0, (0, found[0][1]))
    ages = [point for point, _ in found if isinstance(point, int)]
    if len(ages) > 1 and 6 < min(ages) < 40 and max(ages) - min(ages) == len(ages) - 1:
        # FY16, FY17, FY18
        found = [(np.datetime64(f"{2000 + year}-12-31"), found[0][1]) for year in ages]
    if len(found) < len(members) or len({type(point) for point, _ in found}) > 1:
        found = [(12 * (i + 1), "") for i in range(len(members))]
    order = np.array([point for point, _ in found]).argsort(kind="stable")
    members = [members[i] for i in order]
    latest = members[0].rows.text
    for column in members[1:]:
        latest = pc.if_else(column.by_row != 0, column.rows.text, latest)
    cells = Cells.joined([replace(column.cells, values=column.cells.text) for column in members])
    return Series(
        members[0].index,
        f"{members[0].name} … {members[-1].name}",
        cells,
        Cells(latest),
        tuple(members),
        tuple(found[i][0] for i in order),
        found[0][1],
    )


def _base(family: Sequence[Column], columns: Sequence[Column]) -> list[Column]:
    """N, which stands before N+1 and N+2."""
    return [
        c
        for c in columns
        if family and c.name == family[0].name.partition("+")[0].strip() != family[0].name
    ]


def _carry_over(members: Sequence[Column]) -> bool:
    """Whether uneven amounts often stay the same into the next column, as on settled claims."""
    amounts = np.array([column.by_row for column in members])
    before, after = amounts[:-1], amounts[1:]
    both = (before % 100 > 0) & (before > 100) & (after > 0)
    return bool(both.sum() >= 10 and (before == after)[both].mean() > 0.15)


def _is_timed(series: Series) -> bool:
    """Whether the points are days, or ages that no mere numbering would have."""
    return not series.has_ages or not (np.array(series.points) % 3).any()


def _point(column: Column) -> tuple[np.datetime64 | int, str] | None:
    """The day or the age in a column's name, and the other words."""
    name = column.name
    if not re.search(r"\d", name) or re.search(
        r"^(Column |V|Unnamed: )\d+$|\b[NnTtY] ?- ?\d$", name
    ):
        return None
    # The mark that tells repeated names apart also tells one series from the next.
    name, copy = re.fullmatch(r"(.*?)(?: \((\d)\))?", name).groups("")  # type: ignore[union-attr]
    if dated := date_in(name):
        return dated[0], bare_words(dated[1]) + " x" * int(copy or 0)
    numbers = re.findall(r"\d+", re.sub(r"\.0\b|100 ?%", "", name))
    if len(numbers) == 1 and int(numbers[0]) <= 600:
        return int(numbers[0]), bare_words(name) + " x" * int(copy or 0)
    return None


def _holds_amounts(column: Column) -> bool:
    filled = column.sample.matches(r"[\d\pL]") & ~column.sample.matches(
        r"(?i)^\W*(n\W?an?|null)\W*$"
    )
    return 2 * column.values.size >= int(filled.sum())


def _names_claims(columns: Sequence[Column], members: Sequence[Column]) -> bool:
    """With nothing to say whose amounts a row holds, each column is a list of other losses."""
    return any(c.filled > 0.5 for c in columns if c not in members and not _point(c))


def _repeats(column: Column, series: Series) -> bool:
    """Whether a column only repeats the latest valuation."""
    return column.standing >= UNNAMED and _agrees(column.by_row, series.by_row)


def _sums_up(column: Column, series: Series) -> bool:
    total = np.sum([member.by_row for member in series.members], axis=0)
    return column.standing >= POSSIBLE and _agrees(column.by_row, total)


def _agrees(one: FloatArray, other: FloatArray) -> bool:
    rows = (one != 0) | (other != 0)
    return bool(rows.any() and np.isclose(one, other, rtol=1e-3)[rows].mean() > 0.95)
