"""Which dates are those of loss, report, settlement and valuation."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gpdlib.core.errors import GPDError
from gpdlib.core.formatting import format_count
from gpdlib.core.inputs import IntArray
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import Column, Moment, stated
from gpdlib.reading.columns.entries import Entries
from gpdlib.reading.columns.periods import Days, date_in, period_ends
from gpdlib.reading.dates import parse_dates
from gpdlib.reading.options import DATE_ORDERS
from gpdlib.reading.result import Layout, name_rows, quote, quote_all

# Where no date is that of the loss, the nearest to it stands in.
_NEARNESS: dict[Moment | None, int] = {"report": 3, "policy": 2, "transaction": 1, "settlement": 1}
_ENOUGH_DATES = 10


def loss_date_columns(entries: Entries, losses: Sequence[Column]) -> list[Column]:
    """The column that dates the losses, then any that might just as well."""
    if (wanted := entries.findings.options.date_column) is not None:
        column = stated(entries.columns, wanted)
        return [_with_dates(entries, column, "date_column")] if column else []
    found = [c for c in entries.columns if c not in losses and _may_date_losses(c)]
    if sheets := entries.table.sheet_column:
        sheet = entries.columns[sheets]
        found = [c for c in found if c is not sheet]
        if not found and _holds_dates(entries, sheet):
            return [sheet]
    fullest = max(column.filled for column in losses)

    def rank(column: Column) -> tuple[int, ...]:
        spelling = column.dates.spelling
        moment = "policy" if _starts_cover(column, found) else column.moment
        return (
            moment in ("loss", None),
            _NEARNESS.get(moment, 0),
            column.filled >= 0.95 * fullest,
            spelling in ("year", "date", "compact", "serial", "month", "short compact"),
            # A date of no known kind that agrees with the year of loss says the same more exactly.
            _is_of_loss(column) or any(_refines(column, other) for other in found),
            moment == "loss",
            "year" not in spelling,
            spelling != "month",
        )

    ranks = list(map(rank, found))
    found = [column for column, own in zip(found, ranks, strict=True) if own == max(ranks)]
    return _likeliest_first(found) if len(found) > 1 else found


def _likeliest_first(columns: Sequence[Column]) -> list[Column]:
    """Whatever else happens to a claim comes after the loss, but its policy starts before it."""
    *ordered, last = sorted(columns, key=_typical_day)
    if len(last.sample) < _ENOUGH_DATES or len(last.sample.text.unique()) > 1:
        ordered.append(last)  # else it is the day of the export
    return sorted(ordered, key=lambda c: (_are_renewals(c), np.isnat(c.days_by_row).mean() > 0.05))


def _are_renewals(column: Column) -> bool:
    """Whether the dates fall on one day of the year, in several years."""
    days = pd.DatetimeIndex(column.days_by_row).dropna()
    if len(days) < _ENOUGH_DATES or days.year.nunique() < 2:
        return False
    return bool(np.bincount(32 * days.month + days.day).max() >= 0.9 * len(days))


def _may_date_losses(column: Column) -> bool:
    if column.named(names.UNRELATED) or not column.is_dates:
        return False
    is_short = column.dates.spelling in ("short year", "numbered year")
    return not (is_short and column.named(names.LENGTH_OF_TIME))


def _typical_day(column: Column) -> float:
    days = column.days_by_row
    return float(days[~np.isnat(days)].astype(np.int64).mean()) if not np.isnat(days).all() else 0


def _is_of_loss(column: Column) -> bool:
    return column.moment == "loss" and column.mentions(names.OF_LOSS)


def _starts_cover(column: Column, others: Sequence[Column]) -> bool:
    """Whatever its name, a date that another follows after just a year is a policy's."""
    if column.moment not in ("loss", None) or _is_of_loss(column) or len(others) < 3:
        return False
    if "year" in column.dates.spelling:
        return False
    starts = column.days_by_row
    terms = ((end.days_by_row - starts).view(np.int64) for end in others if end is not column)
    return any(np.isin(days, (364, 365, 366)).mean() > 0.8 for days in terms)


def _refines(column: Column, year: Column) -> bool:
    if column.moment not in ("loss", None) or not _is_of_loss(year):
        return False
    if "year" not in year.dates.spelling:
        return False
    same = column.days_by_row.astype("datetime64[Y]") == year.days_by_row
    return bool(same.mean() > 0.95 * column.filled)


def _holds_dates(entries: Entries, column: Column) -> bool:
    years = column.named(names.YEAR) or not column.is_dates
    order = entries.findings.options.date_order
    days = parse_dates(entries.cells(column).sample(), order, years=years).days
    return column.is_dates or not np.isnat(days).all()


def _with_dates(entries: Entries, column: Column, option: str) -> Column:
    if not _holds_dates(entries, column):
        raise GPDError(
            f"{quote(column.name)} holds no dates. Choose another column, or none ({option})."
        )
    return column


def report_loss_dates(
    entries: Entries, columns: Sequence[Column], days: Days, sources: IntArray
) -> None:
    """Say how the losses were dated. `sources` are the entries that `days` stand for."""
    findings, column = entries.findings, columns[0]
    dates, name = entries.dates(column), quote(column.name)
    findings.understood(date_column=column.name, date_order=dates.order)
    order = [f"the order is {DATE_ORDERS[dates.order]}"] if dates.order else []
    findings.remark(
        "; ".join([f"Dates are from {name}", *order, *dates.assumptions]) + ".", "dates"
    )
    for doubt in dates.doubts:
        findings.doubt(doubt, "dates")
    if column.moment not in ("loss", None) and findings.options.date_column is None:
        findings.caveat(
            f"The file has no date of loss, so {name} stands in for it, and may put a loss in "
            "another year.",
            "no_date_of_loss",
        )
    others = () if column.moment else columns[1:]
    if rivals := [c.name for c in others if _years_differ(dates.days, entries.dates(c).days)]:
        findings.doubt(
            f"The losses were dated by {name}, but the date of loss could be in "
            f"{quote_all(rivals)}. Choose the column of dates (date_column).",
            "date_column",
            f"Date them by {quote(rivals[0])}",
            date_column=rivals[0],
        )
    if dates.ambiguous:
        example = entries.cells(column).cell(int(np.isnat(dates.days).argmin()))
        findings.doubt(
            f"Dates such as {quote(example)} were read with the day first, but every one could "
            "have the month first. If so, set the date order (date_order='mdy').",
            "date_order",
            "Read the month first",
            date_order="mdy",
        )
    if dates.spelling == "serial" and not (days >= np.datetime64("1970")).any():
        findings.doubt(
            f"The numbers in {name} were read as Excel's day counts, which puts every loss before "
            "1970. SAS, Stata and R count from other days: export the dates as text, or use none "
            "(date_column=False).",
            "day_counts",
        )
    if (undated := sources[np.isnat(days)]).size:
        text = (
            f"{format_count(undated.size, 'loss')} kept without a date: {name} is blank or "
            f"not a date in {name_rows(entries.row_numbers(undated))}."
        )
        unread = entries.cells(column).matches(r"\d")[undated].sum()
        (findings.doubt if unread > 0.05 * days.size else findings.remark)(text, "undated")


def _years_differ(days: Days, others: Days) -> bool:
    years = days.astype("datetime64[Y]")
    return bool(((others >= years + 1) | (others < years)).any())


def later_dates(
    entries: Entries, moment: Moment, loss_date: Column | None, taken: Sequence[Column | None]
) -> Days | None:
    """The dates of report or settlement, from a column whose dates follow those of loss."""
    findings, option = entries.findings, f"{moment}_column"
    wanted = getattr(findings.options, option)
    if wanted is not None:
        chosen = stated(entries.columns, wanted)
        found = [_with_dates(entries, chosen, option)] if chosen else []
    else:
        found = [c for c in entries.columns if c.moment == moment and c not in taken and c.is_dates]
        found = [c for c in found if not c.named(names.OF_POLICY) or c.named(names.SETTLEMENT)]
        found.sort(key=lambda column: "year" in column.dates.spelling)
    for column in found:
        days = entries.dates(column).days
        if loss_date is not None:
            losses = entries.dates(loss_date).days
            early = days < losses
            if early.any():
                # A year or a month was read as its first day, which may precede the loss.
                within = early & (period_ends(days, entries.cells(column)) >= losses)
                days, early = np.where(within, losses, days), early & ~within
            if wanted is None and early.sum() > 0.2 * (~np.isnat(days)).sum():
                continue
        findings.understood(**{option: column.name})
        findings.remark(f"Dates of {moment} are from {quote(column.name)}.", f"{moment}_dates")
        return days
    return None


def valuation_days(entries: Entries, column: Column) -> Days:
    """Dates, ends of periods, or labels such as the names of sheets that mention one."""
    if column.is_dates:
        return period_ends(entries.dates(column).days, entries.cells(column))
    labels, codes = entries.labels(column)
    if len(labels) > 500:
        return np.full(len(entries), "NaT", dtype="datetime64[D]")
    found = [date_in(label) for label in labels.to_pylist()]
    return np.array([each and each[0] for each in found], dtype="datetime64[D]")[codes]


def listing_date(
    entries: Entries, losses: Sequence[Column], latest: np.datetime64 | None
) -> np.datetime64 | None:
    """The day on which the file was drawn: its latest valuation, or what a column or title says."""
    findings = entries.findings
    if (given := findings.options.valuation_date) is not None:
        return np.datetime64(given) if isinstance(given, str) else None
    if latest is not None:
        return latest
    if findings.options.valuation_column is None:
        found = [c for c in entries.columns if c.moment == "valuation" and c.is_dates]
    else:
        found = list(filter(None, [stated(entries.columns, findings.options.valuation_column)]))
    for column in found:
        if "year" not in column.dates.spelling or np.unique(column.values).size == 1:
            days = valuation_days(entries, column)
            if not np.isnat(days).all():
                return np.datetime64(np.nanmax(days))
    for text in (*(column.name for column in losses), *titles(findings.layout)):
        # "Losses 2010 to 2020 as at 30 June 2021" has its date after the words.
        if (words := names.AS_AT.search(text)) and (dated := date_in(text[words.end() :])):
            return dated[0]
    return None


def titles(layout: Layout) -> list[str]:
    """The lines above the header."""
    if layout.preview is None or not layout.header_row or layout.header_row == 1:
        return []
    return [" ".join(row)[:200] for row in layout.preview[: layout.header_row - 1].to_numpy()]
