"""Losses, with their dates and caps: the input to every analysis."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, partial
from numbers import Real
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from gpdlib.core.empirical import EmpiricalCurve
from gpdlib.core.errors import GPDError
from gpdlib.core.formatting import format_amount, format_count
from gpdlib.core.inputs import BoolArray, FloatArray, IntArray, finite_values, number, own_copy
from gpdlib.core.notes import Note, as_notes

_NOT_DATES = (
    "The dates must be dates, four-digit years, or text such as 1990-01-31. "
    "For other spellings, use read_claims."
)


# The fields with one entry for each loss.
_COLUMNS = (
    "losses",
    "dates",
    "capped",
    "reported_above",
    "limits",
    "report_dates",
    "settlement_dates",
    "is_open",
)
_Converter = Callable[[Any], NDArray[Any]]
HISTORY_COLUMNS = (
    "claim",
    "position",
    "loss_date",
    "report_date",
    "valuation_date",
    "incurred",
    "is_open",
)


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Claims:
    """One loss for each claim, in the original order, with whatever else is known of each.

    Two objects are equal when all their contents are, so one can key a cache.

    Parameters
    ----------
    losses : array_like
        The amounts. A pandas Series with a date index also gives the dates.
    dates : array_like, optional
        Dates of loss: dates, ISO strings, or four-digit years, which stand for 1 January.
    capped : array_like of bool, optional
        True where the loss stopped at a policy limit, so that the true loss is at least as large.
    reported_above : float or array_like, optional
        A loss would have been listed only above this amount: one for all, or one for each.
    limits : array_like, optional
        The most that each claim's policy pays: `inf` for no limit, NaN where unknown.
    report_dates, settlement_dates : array_like, optional
        When each claim was reported, and when it was settled.
    is_open : array_like of bool, optional
        True where the amount may still change.
    valuation_date : date or str, optional
        The day on which the listing was drawn.
    history : pandas.DataFrame, optional
        A row for each claim and valuation, with the columns claim, position, loss_date,
        report_date, valuation_date, incurred and is_open. `position` is the claim's place among
        the losses, or -1 if it is not among them, as when it was closed at nothing.
    notes : iterable of str
        What a reader of any result should know about the data.

    Examples
    --------
    >>> gpdlib.Claims([120.0, 95.5, 500.0], dates=[2021, 2021, 2022], capped=[0, 0, 1])
    Claims(3 losses, 1 capped)
    """

    losses: FloatArray
    dates: NDArray[np.datetime64] | None
    capped: BoolArray | None
    reported_above: FloatArray | None
    limits: FloatArray | None
    report_dates: NDArray[np.datetime64] | None
    settlement_dates: NDArray[np.datetime64] | None
    is_open: BoolArray | None
    valuation_date: np.datetime64 | None
    history: pd.DataFrame | None
    notes: tuple[Note, ...]

    def __init__(
        self,
        losses: ArrayLike,
        dates: ArrayLike | None = None,
        capped: ArrayLike | None = None,
        *,
        notes: Iterable[str] = (),
        reported_above: ArrayLike | None = None,
        limits: ArrayLike | None = None,
        report_dates: ArrayLike | None = None,
        settlement_dates: ArrayLike | None = None,
        is_open: ArrayLike | None = None,
        valuation_date: object = None,
        history: pd.DataFrame | None = None,
    ) -> None:
        amounts = finite_values(losses, "losses")

        def column(given: Any, convert: _Converter, what: str) -> Any:
            return None if given is None else _one_per_loss(convert(given), amounts, what)

        vars(self).update(
            losses=amounts,
            dates=column(_index_dates(losses) if dates is None else dates, as_dates, "dates"),
            capped=column(capped, partial(_as_flags, what="capped"), "flags"),
            reported_above=column(
                reported_above, partial(_as_entry_points, losses=amounts), "reporting thresholds"
            ),
            limits=column(limits, _as_limits, "limits"),
            report_dates=column(report_dates, as_dates, "report dates"),
            settlement_dates=column(settlement_dates, as_dates, "settlement dates"),
            is_open=column(is_open, partial(_as_flags, what="open"), "open flags"),
            valuation_date=None if valuation_date is None else as_dates([valuation_date])[0],
            history=None if history is None else _checked_history(history),
            notes=as_notes((notes,) if isinstance(notes, str) else notes),
        )

    def __len__(self) -> int:
        return self.losses.size

    def __repr__(self) -> str:
        return f"Claims({format_count(len(self), 'loss')}, {self.n_capped:,} capped)"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Claims) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self.digest)

    @cached_property
    def digest(self) -> str:
        """SHA-256 of every loss, date, capped flag and reporting threshold.

        Scripts and links hold it, so a file must always give the same one.
        """
        return _sha256(
            losses=self.losses, dates=self.dates, caps=self.capped, entries=self.reported_above
        )

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        history = self.history
        rest = _sha256(
            history=None if history is None else pd.util.hash_pandas_object(history).to_numpy(),
            **{name: getattr(self, name) for name in _COLUMNS[4:]},
        )
        return self.digest, rest, self.valuation_date, self.notes

    @property
    def doubts(self) -> tuple[Note, ...]:
        """The Checks: guesses that only the data's owner can confirm."""
        return tuple(note for note in self.notes if note.is_check)

    @cached_property
    def n_capped(self) -> int:
        return 0 if self.capped is None else int(self.capped.sum())

    @cached_property
    def sorted_losses(self) -> FloatArray:
        ordered = np.sort(self.losses)
        ordered.flags.writeable = False
        return ordered

    @cached_property
    def sorted_capped(self) -> BoolArray:
        """Flags for `sorted_losses`. A capped loss ranks above an exact one of the same amount."""
        flags = np.zeros(len(self), dtype=np.bool_)
        if self.capped is not None:
            caps = np.sort(self.losses[self.capped])
            later_ties = np.searchsorted(caps, caps, side="right") - np.arange(caps.size)
            flags[np.searchsorted(self.sorted_losses, caps, side="right") - later_ties] = True
        flags.flags.writeable = False
        return flags

    @cached_property
    def sorted_reported_above(self) -> FloatArray:
        """The reporting threshold of each of `sorted_losses`, or −inf if there are none."""
        entries = self.reported_above
        if entries is None or entries.min() == entries.max():
            return np.broadcast_to(-np.inf if entries is None else entries[0], len(self))
        if self.capped is None:
            return entries[self.losses.argsort()]
        return entries[np.lexsort((self.capped, self.losses))]

    @cached_property
    def empirical(self) -> EmpiricalCurve:
        entries = None if self.reported_above is None else self.sorted_reported_above
        return EmpiricalCurve(self.sorted_losses, self.sorted_capped, entries)

    def count_above(self, amount: float) -> int:
        """How many losses lie strictly above `amount`."""
        return len(self) - int(self.sorted_losses.searchsorted(amount, side="right"))

    def above(self, amount: float) -> "Claims":
        """The same claims without the losses at or below `amount`."""
        amount = number(amount, "amount to ignore")
        keep = self.losses > amount
        if keep.all():
            return self
        if not keep.any():
            raise GPDError(
                f"No loss lies above {format_amount(amount)}: the largest is "
                f"{format_amount(self.losses.max())}. Ignore losses up to a smaller amount."
            )
        ignored = format_count(int((~keep).sum()), "loss")
        note = Note(f"Ignored {ignored} at or below {format_amount(amount)}.", "ignored", "info")
        return self._rows(np.flatnonzero(keep))._changed(note)

    def _rows(self, positions: IntArray) -> Self:
        """These claims in this order. One may repeat, and its history then follows the last."""
        columns = {
            name: values[positions]
            for name in _COLUMNS
            if (values := getattr(self, name)) is not None
        }
        history = self.history
        if history is not None:
            # The extra entry keeps a position of -1 as it is.
            moved = np.full(len(self) + 1, -1)
            moved[positions] = np.arange(positions.size)
            history = history.assign(position=moved[history["position"].to_numpy()])
        return self._changed(**columns, history=history)

    def _changed(self, *notes: Note, **changes: Any) -> Self:
        """A copy with other values for some arguments, and with these notes added."""
        if changes:
            return type(self)(**(self._arguments | changes), notes=(*self.notes, *notes))
        # The columns are read-only and already checked, so they can be shared.
        noted = object.__new__(type(self))
        vars(noted).update(self._arguments, notes=as_notes(self.notes, notes))
        return noted

    @property
    def _arguments(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in (*_COLUMNS, "valuation_date", "history")}


def as_claims(data: Claims | ArrayLike) -> Claims:
    return data if isinstance(data, Claims) else Claims(data)


def doubt_notes(claims: Claims) -> tuple[Note, ...]:
    """A short reminder to carry beside every figure, since the doubts themselves can be long."""
    if not claims.doubts:
        return ()
    text = (
        f"Reading the file left {format_count(len(claims.doubts), 'point')} to check, which may "
        "change this figure. See the Data page (in Python, claims.doubts)."
    )
    return (Note(text, "doubts_remain", setting="reading"),)


def _sha256(**columns: NDArray[Any] | None) -> str:
    digest = hashlib.sha256()
    for name, column in columns.items():
        if column is not None:
            digest.update(name.encode())
            digest.update(column.view(np.uint8).data)
    return digest.hexdigest()


def _index_dates(losses: object) -> NDArray[np.datetime64] | None:
    index = losses.index if isinstance(losses, pd.Series) else None
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        return index.tz_localize(None).to_numpy()
    if index is not None and index.inferred_type in ("date", "datetime"):
        return as_dates(index.to_numpy())
    return None


def as_dates(dates: Any) -> NDArray[np.datetime64]:
    is_plain = isinstance(dates, np.ndarray) and not isinstance(dates, np.ma.MaskedArray)
    if is_plain and dates.dtype == "datetime64[D]":
        # NumPy copies integers several times faster than dates.
        return own_copy(dates.view(np.int64), np.int64).view("datetime64[D]")
    try:
        given = np.asarray(dates)
        if given.dtype.kind == "M" and not isinstance(dates, np.ma.MaskedArray):
            is_frozen = given.flags.owndata and not given.flags.writeable
            return given.astype("datetime64[D]", copy=not is_frozen)
        missing = pd.isna(given) | (dates.mask if isinstance(dates, np.ma.MaskedArray) else False)
        days = np.full(given.shape, "NaT", dtype="datetime64[D]")
        days[~missing] = _as_days(given[~missing])
    except GPDError:
        raise
    except (TypeError, ValueError):
        raise GPDError(_NOT_DATES) from None
    return days


def _as_days(known: NDArray[Any]) -> NDArray[np.datetime64]:
    if known.dtype.kind == "M":
        return known.astype("datetime64[D]")
    if known.dtype.kind == "O":
        # NumPy would move a time to UTC, perhaps into another year, and read a number as days.
        items = [each.date() if isinstance(each, datetime) else each for each in known]
        numbers = any(isinstance(each, Real) for each in items)
        known = np.array(items, dtype=np.float64 if numbers else object)
    if known.dtype.kind in "iuf":
        if ((known < 1000) | (known > 9999) | (known != known.round())).any():
            raise GPDError("Dates given as numbers must be four-digit years, such as 1990.")
        return (known.astype(np.int64) - 1970).astype("datetime64[Y]").astype("datetime64[D]")
    if known.dtype.kind not in "OSU":
        raise GPDError(_NOT_DATES)
    days = known.astype("datetime64[D]")
    # NumPy reads the text 19900131 as a year, and 01-02-03 as a day in the year 1.
    if ((days < np.datetime64("1000-01-01")) | (days > np.datetime64("9999-12-31"))).any():
        raise GPDError(_NOT_DATES)
    return days


def _as_flags(flags: ArrayLike, what: str) -> BoolArray:
    try:
        given = np.asarray(flags)
        valid = given.dtype.kind in "biufO" and bool(((given == 0) | (given == 1)).all())
    except (TypeError, ValueError):
        valid = False
    if not valid or (isinstance(flags, np.ma.MaskedArray) and flags.mask.any()):
        raise GPDError(f"The {what} flags must each be True or False (or 1 or 0).")
    return given.astype(np.bool_)


def _as_entry_points(given: ArrayLike, losses: FloatArray) -> FloatArray:
    one_for_all = np.ndim(given) == 0
    amounts = finite_values([given] if one_for_all else given, "reporting thresholds")
    if one_for_all:
        amounts = np.full(losses.size, amounts[0])
    if amounts.size == losses.size and (below := np.flatnonzero(losses < amounts)).size:
        raise GPDError(
            f"{format_count(below.size, 'loss')} could not have been listed: the first, "
            f"{format_amount(losses[below[0]])} at position {below[0] + 1:,}, lies below its "
            f"reporting threshold of {format_amount(amounts[below[0]])}. Lower the threshold, or "
            "leave such losses out."
        )
    return amounts


def _as_limits(given: ArrayLike) -> FloatArray:
    try:
        limits = np.array(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise GPDError("The policy limits must be a list of numbers.") from None
    if (limits <= 0).any():
        raise GPDError("A policy limit must be above 0. Use inf for none, or NaN if unknown.")
    return limits


def _checked_history(history: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(history, pd.DataFrame) or not set(HISTORY_COLUMNS) <= set(history):
        raise GPDError(f"A history is a DataFrame with the columns {', '.join(HISTORY_COLUMNS)}.")
    return history


def _one_per_loss(column: NDArray[Any], losses: FloatArray, what: str) -> NDArray[Any]:
    if column.shape != losses.shape:
        raise GPDError(
            f"There are {losses.size:,} losses but {column.size:,} {what}. Give one for each loss."
        )
    column.flags.writeable = False
    return column
