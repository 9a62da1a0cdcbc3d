"""Losses, with their dates and caps: the input to every analysis."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from gpdlib.empirical import EmpiricalCurve
from gpdlib.errors import GPDError
from gpdlib.formatting import format_amount, format_count
from gpdlib.inputs import BoolArray, FloatArray, finite_values, number

# Starts a note about a guess that was made in reading a file.
DOUBT_PREFIX = "Check: "
_NOT_DATES = (
    "The dates must be dates, four-digit years, or text such as 1990-01-31. "
    "For other spellings, use read_claims."
)


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Claims:
    """Losses in their original order, with optional dates and flags for capped payments.

    `dates` may be dates, ISO strings or four-digit years, which stand for 1 January; a missing
    one is NaT. A capped loss is right-censored: the true loss is at least the amount shown.
    Two objects are equal when all their contents are, so one can key a cache.
    """

    losses: FloatArray
    dates: NDArray[np.datetime64] | None
    capped: BoolArray | None
    notes: tuple[str, ...]

    def __init__(
        self,
        losses: ArrayLike,
        dates: ArrayLike | None = None,
        capped: ArrayLike | None = None,
        *,
        notes: Iterable[str] = (),
    ) -> None:
        amounts = finite_values(losses, "losses")
        vars(self).update(
            losses=amounts,
            dates=None if dates is None else _one_per_loss(_as_dates(dates), amounts, "dates"),
            capped=None if capped is None else _one_per_loss(_as_flags(capped), amounts, "flags"),
            notes=(notes,) if isinstance(notes, str) else tuple(notes),
        )

    def __len__(self) -> int:
        return self.losses.size

    def __repr__(self) -> str:
        return f"Claims({format_count(len(self), 'loss')}, {self.n_capped:,} capped)"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Claims) and (self.digest, self.notes) == (
            other.digest,
            other.notes,
        )

    def __hash__(self) -> int:
        return hash(self.digest)

    @cached_property
    def digest(self) -> str:
        """SHA-256 of every loss, date and flag."""
        digest = hashlib.sha256()
        for name, column in (("losses", self.losses), ("dates", self.dates), ("caps", self.capped)):
            if column is not None:
                digest.update(name.encode())
                digest.update(column.view(np.uint8).data)
        return digest.hexdigest()

    @property
    def doubts(self) -> tuple[str, ...]:
        """The notes about guesses that only the data's owner can confirm."""
        return tuple(note for note in self.notes if note.startswith(DOUBT_PREFIX))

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
    def empirical(self) -> EmpiricalCurve:
        return EmpiricalCurve(self.sorted_losses, self.sorted_capped)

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
        return self._changed(
            self.losses[keep],
            None if self.dates is None else self.dates[keep],
            None if self.capped is None else self.capped[keep],
            f"Ignored {ignored} at or below {format_amount(amount)}.",
        )

    def _changed(
        self, losses: ArrayLike, dates: ArrayLike | None, capped: ArrayLike | None, note: str
    ) -> "Claims":
        """Other rows, with all that is known of where these came from."""
        return type(self)(losses, dates, capped, notes=(*self.notes, note))


def as_claims(data: Claims | ArrayLike) -> Claims:
    return data if isinstance(data, Claims) else Claims(data)


def doubt_notes(claims: Claims) -> tuple[str, ...]:
    """A short reminder to carry beside every figure, since the doubts themselves can be long."""
    if not claims.doubts:
        return ()
    return (
        f"Reading the file left {format_count(len(claims.doubts), 'point')} to check, which may "
        "change this figure. See the Data page (in Python, claims.doubts).",
    )


def _as_dates(dates: ArrayLike) -> NDArray[np.datetime64]:
    try:
        given = np.asarray(dates)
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


def _as_flags(capped: ArrayLike) -> BoolArray:
    try:
        given = np.asarray(capped)
        valid = given.dtype.kind in "biufO" and bool(((given == 0) | (given == 1)).all())
    except (TypeError, ValueError):
        valid = False
    if not valid or (isinstance(capped, np.ma.MaskedArray) and capped.mask.any()):
        raise GPDError("The capped flags must each be True or False (or 1 or 0).")
    return given.astype(np.bool_)


def _one_per_loss(column: NDArray[Any], losses: FloatArray, what: str) -> NDArray[Any]:
    if column.shape != losses.shape:
        raise GPDError(
            f"There are {losses.size:,} losses but {column.size:,} {what}. Give one for each loss."
        )
    column.flags.writeable = False
    return column
