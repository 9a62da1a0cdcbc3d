"""From entries to Claims: one loss for each claim, with its details and its history."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from gpdlib.core.claims import HISTORY_COLUMNS, Claims
from gpdlib.core.formatting import format_count
from gpdlib.core.inputs import BoolArray, FloatArray, IntArray, hand_over
from gpdlib.reading.columns.column import Column
from gpdlib.reading.columns.entries import Entries
from gpdlib.reading.columns.periods import Days, ages_as_days
from gpdlib.reading.columns.series import Series
from gpdlib.reading.columns.status import open_by_reserve, read_status
from gpdlib.reading.columns.times import later_dates, listing_date
from gpdlib.reading.parallel import all_of
from gpdlib.reading.result import quote
from gpdlib.reading.rows.clock import Clock
from gpdlib.reading.rows.codes import run_ends
from gpdlib.reading.rows.combine import Combined
from gpdlib.reading.rows.grouping import add_up
from gpdlib.reading.rows.identity import Identity
from gpdlib.reading.rows.keys import claim_numbers
from gpdlib.reading.rows.wide import Across

_NO_DAY = np.datetime64("NaT", "D")


@dataclass(frozen=True, eq=False)
class Details:
    """What the entries say beside their amounts."""

    date_column: Column | None
    dates: Days | None
    report_dates: Days | None
    settlement_dates: Days | None
    is_open: BoolArray | None
    # Whether `is_open` rests on the date of settlement alone, and so holds only for today.
    by_settlement: bool = False


def read_details(
    entries: Entries, losses: Sequence[Column], loss_date: Column | None, clock: Column | None
) -> Details:
    taken = [*losses, loss_date, clock]
    dates = None if loss_date is None else entries.dates(loss_date).days
    reported = later_dates(entries, "report", loss_date, taken)
    settled = later_dates(entries, "settlement", loss_date, taken)
    is_open = read_status(entries, taken)
    if is_open is None and settled is not None and entries.findings.options.status_column is None:
        return Details(loss_date, dates, reported, settled, np.isnat(settled), by_settlement=True)
    if is_open is None and not isinstance(losses[0], Series):
        is_open = open_by_reserve(entries, losses)
    return Details(loss_date, dates, reported, settled, is_open)


def from_single_rows(
    entries: Entries,
    losses: Sequence[Column],
    amounts: FloatArray,
    details: Details,
    across: Across | None,
) -> Claims:
    history = None
    if across is not None:
        history = _history_across(entries, np.arange(len(entries)), details, across)
    return _claims(entries, losses, amounts, _columns(details, slice(None)), history)


def from_several_rows(
    entries: Entries,
    losses: Sequence[Column],
    identity: Identity,
    combined: Combined,
    details: Details,
    across: Across | None,
) -> tuple[Claims, IntArray]:
    """The claims, and the last entry of each."""
    order, piece, clock = combined.order, combined.piece, identity.clock
    last = order[combined.ends]
    columns = _columns(details, last)
    for name in ("dates", "report_dates"):
        if name in columns and np.isnat(columns[name]).any():
            own = _by_piece(getattr(details, name)[order], piece, "last")
            # The date may stand only on a row that does not count, such as Paid above Incurred.
            of_claim = _by_piece(getattr(details, name), identity.claim, "last")
            columns[name] = np.where(np.isnat(own), of_claim[identity.claim[last]], own)
    if clock and details.dates is not None and clock.column is details.date_column:
        columns["dates"] = _by_piece(details.dates[order], piece, "min")
    history = None
    if across is not None and piece.size == last.size:
        history = _history_across(entries, last, details, across)
    elif clock and combined.are_valuations:
        history = _history_down(entries, identity.column, clock, combined, details, columns)
    claims = _claims(entries, losses, combined.levels[combined.ends], columns, history)
    if combined.claim.max() + 1 == combined.claim.size:
        return claims, last
    return add_up(claims, combined.claim), pd.Series(last).groupby(combined.claim).last().to_numpy()


def _history_down(
    entries: Entries,
    number: Column | None,
    clock: Clock,
    combined: Combined,
    details: Details,
    columns: dict[str, Any],
) -> pd.DataFrame | None:
    order, piece, levels = combined.order, combined.piece, combined.levels
    if clock.days is not None:
        days = clock.days[order]
    elif clock.kind == "age" and "dates" in columns:
        days = ages_as_days(clock.ticks[order], columns["dates"][piece], clock.column.all_words)
    else:
        entries.findings.remark(
            f"{quote(clock.column.name)} puts each claim's rows in order, but does not date them, "
            "so there is no history to develop.",
            "no_history",
        )
        return None
    labels = _labels(entries, number, order[combined.ends])
    # The last of the entries that a piece has on one day is its balance for that day.
    if not (rows := run_ends(piece) | run_ends(days.view(np.int64))).all():
        order, piece, days, levels = order[rows], piece[rows], days[rows], levels[rows]
    is_open = None if details.is_open is None or details.by_settlement else details.is_open[order]
    return _history(labels, columns, piece, days, levels, is_open)


def _columns(details: Details, rows: IntArray | slice) -> dict[str, Any]:
    names = ("dates", "report_dates", "settlement_dates", "is_open")
    return {name: each[rows] for name in names if (each := getattr(details, name)) is not None}


def _by_piece(days: Days, piece: IntArray, rule: str) -> Days:
    return pd.Series(days).groupby(piece).agg(rule).to_numpy().astype("datetime64[D]")


def _claims(
    entries: Entries,
    losses: Sequence[Column],
    amounts: FloatArray,
    columns: dict[str, Any],
    history: pd.DataFrame | None,
) -> Claims:
    findings = entries.findings
    latest = None if history is None else history["valuation_date"].max().to_datetime64()
    day = listing_date(entries, losses, latest)
    if day is not None:
        day = day.astype("datetime64[D]")
        findings.understood(valuation_date=str(day))
        findings.remark(f"The amounts are as at {day}.", "valuation_date")
    if "is_open" in columns and "settlement_dates" in columns:
        # A claim that was reopened is not settled.
        settled = np.where(columns["is_open"], _NO_DAY, columns["settlement_dates"])
        columns = columns | {"settlement_dates": settled}
    if history is not None and (count := _count_stale(history, latest)):
        findings.caveat(
            f"The latest valuation does not show {format_count(count, 'claim')} listed "
            "earlier, and the last amount shown was used for each.",
            "stale_claims",
        )
    given: dict[str, Any] = {name: hand_over(values) for name, values in columns.items()}
    return Claims(hand_over(amounts), **given, valuation_date=day, history=history)


def _count_stale(history: pd.DataFrame, latest: np.datetime64 | None) -> int:
    """The open claims that the latest valuation lacks, if it lists most of the others."""
    ends = np.flatnonzero(run_ends(history["position"].to_numpy()))
    absent = history.iloc[ends[history["valuation_date"].to_numpy()[ends] != latest]]
    if 2 * len(absent) >= ends.size:
        return 0
    return int((absent["is_open"].fillna(True) & (absent["incurred"] > 0)).sum())


def _history_across(
    entries: Entries, which: IntArray, details: Details, across: Across | None
) -> pd.DataFrame | None:
    if across is None or across.days is None:
        return None
    levels, days = across.levels[which], across.days[which]
    shown = ~np.isnan(levels)
    position = np.nonzero(shown)[0]
    columns, is_open = _columns(details, which), None
    if details.is_open is not None and "settlement_dates" not in columns:
        # A claim that is closed today is taken to have been open until its amount last changed.
        moving = shown & (levels != across.latest[which, None])
        later = np.logical_or.accumulate(moving[:, ::-1], axis=1)[:, ::-1]
        is_open = (later | details.is_open[which, None])[shown]
    labels = _labels(entries, next(iter(claim_numbers(entries, ())), None), which)
    return _history(labels, columns, position, days[shown], levels[shown], is_open)


def _history(
    labels: "pd.Series[str]",
    columns: dict[str, NDArray[Any]],
    position: IntArray,
    days: Days,
    incurred: FloatArray,
    is_open: BoolArray | None,
) -> pd.DataFrame | None:
    """`labels` and `columns` have an element for each claim, and the others for each valuation."""
    if is_open is None and "settlement_dates" in columns and "is_open" in columns:
        is_open = columns["is_open"][position] | (days < columns["settlement_dates"][position])

    def of_claim(name: str) -> Days:
        if name in columns:
            return _in_seconds(columns[name])[position]
        return np.full(position.size, np.datetime64("NaT", "s"))

    work: list[Callable[[], Any]] = [
        partial(labels.array.take, position),
        partial(of_claim, "dates"),
        partial(of_claim, "report_dates"),
        partial(_in_seconds, days),
    ]
    claim, *dates = all_of(work, position.size)
    unknown = pd.arrays.BooleanArray(np.zeros(days.size, np.bool_), np.ones(days.size, np.bool_))
    values = (claim, position, *dates, incurred, unknown if is_open is None else is_open)
    history = pd.DataFrame(dict(zip(HISTORY_COLUMNS, values, strict=True)), copy=False)
    if np.isnat(days).any():
        history = history[~np.isnat(days)].reset_index(drop=True)
    return None if run_ends(history["position"].to_numpy()).all() else history


def _in_seconds(days: Days) -> Days:
    """The coarsest unit that pandas holds. NumPy's own cast is several times slower."""
    ticks = days.view(np.int64)
    seconds = ticks * 86_400
    np.copyto(seconds, ticks, where=np.isnat(days))
    return seconds.view("datetime64[s]")


def _labels(entries: Entries, column: Column | None, which: IntArray) -> "pd.Series[str]":
    """A different name for each claim: its number where that is enough, or else with its row."""

    def in_row() -> "pd.Series[str]":
        rows = pa.array(entries.rows[which] + entries.table.first_row).cast(pa.string())
        return "row " + pd.Series(rows.to_pandas())

    if column is None:
        return in_row()
    texts, codes = entries.labels(column)
    own = codes[which]
    numbers, is_shared = pd.Series(texts.take(own).to_pandas()), np.bincount(own)[own] > 1
    return (
        numbers.mask(is_shared, (numbers + " " + in_row()).str.strip())
        if is_shared.any()
        else numbers
    )
