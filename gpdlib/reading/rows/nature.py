"""Whether a claim's amounts are balances, of which the latest counts, or movements that add up."""

from dataclasses import dataclass

import numpy as np

from gpdlib.core.inputs import FloatArray, IntArray
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import Column, Measure


@dataclass(frozen=True)
class Evidence:
    """Points for each reading: about 1 for a hint, 2 for a sign and 4 or more for near proof."""

    balance: float
    movement: float

    @property
    def adds_up(self) -> bool:
        return self.movement > self.balance

    @property
    def is_clear(self) -> bool:
        weaker, stronger = sorted((self.balance, self.movement))
        return stronger - weaker >= 3 or (stronger >= 2 and not weaker)

    def __add__(self, other: "Evidence") -> "Evidence":
        return Evidence(self.balance + other.balance, self.movement + other.movement)


def from_names(column: Column, measure: Measure | None, clock: str | None) -> Evidence:
    """`clock` is the kind of column that orders the amounts."""
    is_movement = column.mentions(names.MOVEMENT) or (measure == "paid" and "inc " in column.words)
    if is_movement or column.mentions(names.CUMULATIVE):
        named = Evidence(0, 5) if is_movement else Evidence(5, 0)
    elif measure in ("incurred", "reserve"):
        named = Evidence(2, 0)
    elif column.named(names.TOTAL):
        named = Evidence(1, 0)
    else:
        named = Evidence(0, 2 if column.named(names.PAYMENT) or measure == "recovery" else 0)
    by_clock = {"valuation": (2, 0), "age": (1, 0), "transaction": (0, 2)}
    return named + Evidence(*by_clock.get(clock or "", (0, 0)))


def from_values(
    claim: IntArray, values: FloatArray, measure: Measure | None, clock: str | None
) -> Evidence:
    """The amounts of some claims, claim by claim and in order of time."""
    follows = np.diff(claim) == 0
    before, after = values[:-1][follows], values[1:][follows]
    if not before.size:
        return Evidence(0, 0)
    balance = movement = 0.0
    # A balance is seldom negative, and the movements of an estimate often are.
    negative = (after < 0).mean()
    if negative:
        movement += 5 if negative > 0.1 else 3 if negative > 0.02 else 0.5
    elif measure in ("incurred", "reserve") and before.size >= 10:
        balance += 3
    both = (before > 0) & (after > 0)
    # A closed claim repeats its balance. So does a pension its instalment, in a list of payments.
    if clock != "transaction" and both.sum() >= 4 and (before == after)[both].mean() > 0.15:
        balance += 2
    changed = (before > 0) & (after >= 0) & (before != after)
    if changed.sum() >= 8:
        falls = (after < before)[changed].mean()
        if falls <= 0.05:
            balance += 4
        elif falls > 0.25 and measure in ("paid", "recovery"):
            movement += 5
        if measure != "reserve" and (after == 0)[changed].mean() > 0.25:
            movement += 3 if measure != "incurred" else 0.5
    if (moved := both & changed).sum() >= 8 and measure != "reserve":
        typical = np.median(np.abs(np.log(after[moved] / before[moved])))
        balance += 1 if typical < 0.35 else 0
        movement += 1 if typical > 0.8 else 0
    return Evidence(balance, movement)


def are_payments(column: Column, measure: Measure | None) -> bool:
    return measure in ("paid", "recovery") or column.mentions(names.MOVEMENT)


def from_constancy(
    column: Column, measure: Measure | None, claim: IntArray, values: FloatArray
) -> Evidence:
    """A claim's size may stand on each of its payments. Only instalments are as constant."""
    same = (np.diff(values) == 0)[np.diff(claim) == 0]
    is_constant = same.size >= 10 and same.mean() > 0.95 and not are_payments(column, measure)
    is_of_claim = measure is not None or column.named(names.OF_CLAIM)
    return Evidence(8 if is_constant and is_of_claim else 0, 0)


def from_arithmetic(claim: IntArray, values: FloatArray, other: FloatArray) -> Evidence:
    """One column may be the running total of another."""
    follows = np.diff(claim) == 0

    def runs_up(total: FloatArray, steps: FloatArray) -> bool:
        moved = follows & (steps[1:] != 0)
        agree = np.isclose(np.diff(total), steps[1:], rtol=1e-3)
        return bool(moved.sum() >= 3 and agree[moved].mean() > 0.95)

    return Evidence(8 if runs_up(values, other) else 0, 8 if runs_up(other, values) else 0)
