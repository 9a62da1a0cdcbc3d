"""A number with its uncertainty and its caveats."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    """A value, its delta-method standard error, and the ends of a confidence interval.

    An unbounded end is `inf`. A field that does not hold is NaN, and `notes` says why.
    """

    value: float
    standard_error: float
    low: float
    high: float
    notes: tuple[str, ...] = ()
