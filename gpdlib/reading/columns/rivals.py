"""The other columns that could hold the losses, which a Check must name."""

from collections.abc import Sequence

import numpy as np

from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import NAMED, NOT_NUMBERS, POSSIBLE, UNNAMED, Column
from gpdlib.reading.columns.cost import covers, is_empty, settles_at
from gpdlib.reading.columns.series import Series


def rivals_of(best: Column, columns: Sequence[Column]) -> list[Column]:
    """The columns that a person might take for the losses, `best` among them."""

    def is_rival(other: Column) -> bool:
        if other is best or other.standing >= NAMED:
            return True
        if other.standing == NOT_NUMBERS:
            if best.standing >= NAMED or other.is_dates:
                return False
            unread = other.sample.matches(r"^\D{0,4}\d[\d\W]*[.,]\d+\D{0,4}$").sum()
            is_text = " " in other.words and other.filled and not other.has_digit.any()
            if other.named(names.AMOUNT):
                return not is_text
            return best.is_even and 2 * unread > len(other.sample)
        is_code = other.is_label and other.values.max() < 100
        if (other.is_even and not best.is_even) or (is_code and not best.is_label):
            return False
        if are_terms(best) and other.standing >= UNNAMED and other.has_tail:
            return not are_terms(other)
        if best.standing < NAMED:
            return other.standing > UNNAMED or (
                other.standing == UNNAMED and (other.has_tail or not best.has_tail)
            )
        # "Contract amount" is better named than "Claim", but only one of them is about claims.
        vague = " " in best.words and not best.named(names.OF_CLAIM) and not best.measure
        return vague and other.standing == POSSIBLE and other.named(names.OF_CLAIM)

    return list(filter(is_rival, columns))


def is_outranked(rival: Column, added: Sequence[Column]) -> bool:
    """Whether nobody would want this column where they could have the chosen ones."""
    best = added[0]
    if rival.mentions(names.EARLIER) or is_empty(rival):
        return True
    if rival.named(names.OF_WHICH) and covers(best, rival):
        return True
    if rival.mentions(names.ORIGINAL_CURRENCY) and not best.mentions(names.ORIGINAL_CURRENCY):
        return best.measure == rival.measure
    if len(added) > 1 and rival.measure == "incurred" and rival.rows.blank().any():
        return True
    if rival.values.size and is_near_zero(rival, added):
        return rival.standing < NAMED or not rival.values.any() or " / " in rival.name
    if any(c.mentions(names.MOVEMENT) or c.mentions(names.CUMULATIVE) for c in (rival, best)):
        # The same amount may be given both for each period and for all so far.
        if best.measure and rival.measure == best.measure:
            is_entry = rival.named(names.PAYMENT) or best.named(names.PAYMENT)
            return is_entry or _kernel(rival) == _kernel(best)
        if best.measure == "incurred" and rival.measure in ("paid", "reserve"):
            return True
    if best.measure == "incurred" and best.named(names.TOTAL) and covers(best, rival):
        return not rival.named(names.PARTIAL) and not (
            rival.measure == "incurred" and rival.named(names.TOTAL)
        )
    is_whole = best.measure in ("incurred", "reserve") or isinstance(best, Series)
    is_whole |= best.measure is None and best.named(names.TOTAL)
    is_whole |= best.named(names.ESTIMATE) and settles_at(best, rival)
    is_part = rival.measure in ("paid", "reserve") and best.measure != "paid"
    return is_whole and is_part and covers(best, rival)


def is_near_zero(column: Column, others: Sequence[Column]) -> bool:
    """Whether it is all but empty, or vanishes beside another column of amounts."""
    sizes = [np.abs(c.values).max() for c in others if c.standing >= UNNAMED and not c.is_even]
    return bool(np.abs(column.values).max() <= min(1.0, 1e-3 * max(sizes, default=0)))


def are_terms(column: Column) -> bool:
    """A handful of amounts over many rows, or a few more that are all round, as limits are."""
    values = column.values
    most = 5 if (values % 5000).any() else values.size / 5
    return values.size >= 30 and np.unique(values).size <= most


def _kernel(column: Column) -> set[str]:
    """The words of a name but those that say what it measures, and over which time."""
    general = (names.CUMULATIVE, names.MOVEMENT, names.AMOUNT, names.TOTAL)
    words = column.all_words.replace("to date", "").split()
    return {word for word in words if not any(each.search(word) for each in general)}
