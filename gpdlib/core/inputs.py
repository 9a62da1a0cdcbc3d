"""Checks that turn what a caller passed into the types the library works in."""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gpdlib.core.errors import GPDError

FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.int64]
BoolArray: TypeAlias = NDArray[np.bool_]
Seed: TypeAlias = int | np.random.Generator | None
# Long computations report the share done, from 0 to 1. The callback may raise to stop them.
Progress: TypeAlias = Callable[[float], object] | None


class _HandedOver(np.ndarray[Any, Any]):
    """A read-only flag would not do as the mark, since an earlier view can still write."""


def hand_over(array: NDArray[Any]) -> NDArray[Any]:
    """Promise not to change an array of the library's own, so that `Claims` need not copy it."""
    array.flags.writeable = False
    return np.ascontiguousarray(array).view(_HandedOver)


def own_copy(values: Any, kind: type[np.generic]) -> NDArray[Any]:
    return np.array(values, kind, copy=None if isinstance(values, _HandedOver) else True)


def finite_values(values: Any, what: str) -> FloatArray:
    """A read-only copy of a non-empty list of finite numbers."""
    if isinstance(values, np.ma.MaskedArray):
        values = np.where(np.ma.getmaskarray(values), np.nan, values.data)
    try:
        kind = np.asarray(values).dtype.kind
        array = own_copy(values, np.float64) if kind not in "cmM" else None
    except (TypeError, ValueError):
        array = None
    if array is None:
        raise GPDError(f"The {what} must be a list of numbers. To read a file, use read_claims.")
    if array.ndim != 1:
        raise GPDError(
            f"The {what} must be one column of numbers, not an array of shape {array.shape}."
        )
    if array.size == 0:
        raise GPDError(f"There are no {what}. Give at least one.")
    finite = np.isfinite(array)
    if not finite.all():
        bad = np.flatnonzero(~finite)
        raise GPDError(
            f"{bad.size:,} of the {what} {'is' if bad.size == 1 else 'are'} missing (NaN) or "
            f"infinite, the first at position {bad[0] + 1:,}. Remove or correct such values."
        )
    array.flags.writeable = False
    return array


def number(value: Any, what: str, *, allow_infinite: bool = False) -> float:
    """One real number: never NaN, and finite unless allowed."""
    try:
        result = float(value)
    except (TypeError, ValueError):
        raise GPDError(f"The {what} must be a number, not {value!r}.") from None
    except OverflowError:
        result = math.inf if value > 0 else -math.inf
    if math.isnan(result) or (math.isinf(result) and not allow_infinite):
        raise GPDError(f"The {what} must be a finite number, not {result}.")
    return result


def positive(value: Any, what: str, *, allow_infinite: bool = False) -> float:
    result = number(value, what, allow_infinite=allow_infinite)
    if result <= 0:
        raise GPDError(f"The {what} must be above 0, not {result:g}.")
    return result


def probability(value: Any, what: str) -> float:
    """A number strictly between 0 and 1."""
    result = number(value, what)
    if not 0 < result < 1:
        raise GPDError(
            f"The {what} must lie strictly between 0 and 1 (0.95 means 95%), not {result:g}."
        )
    return result


def whole_number(value: Any, what: str, *, at_least: int = 0) -> int:
    try:
        result = operator.index(value)
    except TypeError:
        if not number(value, what).is_integer():
            raise GPDError(f"The {what} must be a whole number, not {value}.") from None
        result = int(float(value))
    if result < at_least:
        raise GPDError(f"The {what} must be at least {at_least:,}, not {result:,}.")
    return result


def generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise GPDError(
            f"The seed must be a whole number from 0 up or a NumPy Generator, not {rng!r}."
        ) from None


def count_of_share(n: int, share: float) -> int:
    """⌊n × share⌋, unmoved by rounding: 100 × (1 − 0.9) is 9.999… in floating point."""
    return math.floor(n * (share + 1e-14))
