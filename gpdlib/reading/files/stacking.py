"""One table from sheets that have the same header."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow.compute as pc

from gpdlib.reading import vocabulary
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import describe_columns
from gpdlib.reading.columns.periods import date_in
from gpdlib.reading.dates import looks_like_date, parse_dates
from gpdlib.reading.grid import Cells
from gpdlib.reading.result import Findings, quote
from gpdlib.reading.table import Table, distinct_names, fold

_YEAR_IN_NAME = re.compile(r"(?<!\d)(19|20)\d\d(\d{2}|\d{4})?(?!\d)|(\b([A-Z]{1,2}Y|GJ) ?|')\d\d\b")
_LISTED_SHEETS = 12


def same_header(one: Table, other: Table) -> bool:
    """A column or two may have been added over the years."""
    first, second = _named_columns(one).keys(), _named_columns(other).keys()
    return 3 * len(first & second) >= 2 * max(len(first), len(second))


def periods_among(tops: Mapping[str, Table]) -> list[str]:
    """The sheets that each hold a period of their own, or else the open and the closed claims."""
    periods = {name: period for name in tops if (period := period_in(name))}
    if len(periods) > 1:
        # "2019 gross" and "2019 net" are the same losses twice.
        return list(periods) if len(set(periods.values())) == len(periods) else []
    states = sorted(
        (bool(names.CLOSED.search(x)), bool(names.OPEN.search(x)))
        for x in map(vocabulary.bare_words, tops)
    )
    if states == [(False, True), (True, False)]:
        return list(tops)
    months = {_month_in(name) for name in tops}
    if len(months) == len(tops) > 2 and all(months):
        return list(tops)
    years = [_years_of(table) for table in tops.values()]
    is_apart = all(years) and sum(map(len, years)) == len(set().union(*years))
    return list(tops) if is_apart and len(tops) > 1 else []


def period_in(name: str) -> tuple[int, ...]:
    """The numbers and the month in a name such as "AY 2019" or "Mar 2020", if it has a year."""
    if not (_YEAR_IN_NAME.search(name) or date_in(name)):
        return ()
    # Excel calls the copy of a sheet "2019 (2)".
    numbers = re.findall(r"\d+", re.sub(r"\(\d\)|\bv\d+", "", name))
    return (*map(int, numbers), _month_in(name))


def _month_in(name: str) -> int:
    words = vocabulary.bare_words(name).split()
    months = (vocabulary.MONTHS.get(word[:4]) or vocabulary.MONTHS.get(word[:3]) for word in words)
    return next(filter(None, months), 0)


def list_the_same_losses(one: Table, other: Table) -> bool:
    """Whether dates or amounts recur, as in each year's listing of all claims so far.

    With claim numbers, such sheets are valuations, and later steps take the latest.
    """
    columns = [column for column in describe_columns(one) if not column.is_amounts]
    if any(c.named(names.CLAIM_NUMBER) or c.named(names.OWN_NUMBER) for c in columns):
        return False
    first, second = _named_columns(one), _named_columns(other)
    for key in first.keys() & second.keys():
        pair = (one.columns[first[key]], other.columns[second[key]])
        fewer, more = sorted((c.where(c.matches(r"\d.*\d.*\d")).text for c in pair), key=len)
        distinct = fewer.unique()
        # Rows numbered from 1 or from 1001 on every sheet.
        is_running = Cells(fewer[:1]).matches(r"^\D*0*10*1?$").any()
        if len(distinct) >= max(3, 0.7 * len(fewer)) and not is_running:
            recurring = pc.sum(pc.is_in(distinct, more.unique())).as_py()
            if recurring >= 0.6 * len(distinct):
                return True
    return False


def stack(tables: Mapping[str, Table], findings: Findings) -> Table:
    """The columns are matched by name, and a last one says which sheet each row is from."""
    parts = [_named_columns(table) for table in tables.values()]
    spellings: dict[str, str] = {}
    for table, part in zip(tables.values(), parts, strict=True):
        for key, i in part.items():
            spellings.setdefault(key, table.names[i])
    columns = [
        Cells.joined(
            [
                table.columns[part[key]] if key in part else Cells.repeated("", len(table))
                for table, part in zip(tables.values(), parts, strict=True)
            ]
        )
        for key in spellings
    ]
    columns.append(Cells.joined([Cells.repeated(name, len(t)) for name, t in tables.items()]))
    first_row = next(iter(tables.values())).first_row
    _report(list(tables), [len(table) for table in tables.values()], first_row, findings)
    return Table(
        distinct_names([*spellings.values(), "Sheet"]),
        columns,
        first_row,
        np.concatenate([table.comments for table in tables.values()]),
        np.concatenate([table.misaligned for table in tables.values()]),
        sheet_column=len(spellings),
    )


def without_year(name: str) -> str:
    """The same for "Incurred 2019" and for "Incurred 2020" on the next sheet."""
    return re.sub(r"\W*\b(19|20)\d\d\b", "", fold(name))


def _named_columns(table: Table) -> dict[str, int]:
    """Positions by name, without empty margins."""
    keys = [fold(name) for name in table.names]
    timeless = list(map(without_year, table.names))
    if len(set(timeless)) == len(keys):
        keys = timeless
    return {
        key: i
        for i, key in enumerate(keys)
        if not (table.names[i] == f"Column {i + 1}" and table.columns[i].blank().all())
    }


def _years_of(table: Table) -> set[int]:
    """Those of the first column of dates."""
    for name, cells in zip(table.names, table.columns, strict=True):
        is_years = bool(vocabulary.YEAR.search(vocabulary.bare_words(name)))
        if is_years or any(map(looks_like_date, cells[:3].text.to_pylist())):
            days = parse_dates(cells, years=is_years).days
            return set(days[~np.isnat(days)].astype("datetime64[Y]").astype(int).tolist())
    return set()


def _report(
    sheets: Sequence[str], sizes: Sequence[int], first_row: int, findings: Findings
) -> None:
    starts = first_row + np.cumsum([0, *sizes[:-1]])
    listed = [f"{quote(name)} from row {start}" for name, start in zip(sheets, starts, strict=True)]
    if len(listed) > _LISTED_SHEETS:
        listed[_LISTED_SHEETS - 1 : -1] = ["…"]
    findings.remark(
        f"{len(sheets)} sheets with the same header were read as one table, and their rows are "
        f"numbered through: {', '.join(listed)}.",
        "sheets_stacked",
    )
