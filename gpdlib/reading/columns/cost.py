"""How the amounts of a claim fit together: incurred is paid plus outstanding, less recoveries."""

import re
from collections.abc import Sequence
from itertools import islice, product

import numpy as np

from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import NAMED, POSSIBLE, UNNAMED, Column
from gpdlib.reading.columns.heads import head_of
from gpdlib.reading.columns.series import Series
from gpdlib.reading.result import Findings, quote, quote_all

_COMMON_WORDS = re.compile(
    "|".join(each.pattern for each in (names.PAID, names.RESERVE, names.CUMULATIVE, names.ESTIMATE))
)


def whole_cost(best: Column, columns: Sequence[Column], findings: Findings) -> tuple[Column, ...]:
    """What has been paid is not yet the loss, if the file shows what is still to come."""
    numeric = [c for c in columns if c is not best and c.values.size and not c.is_dates]
    amounts = [c for c in numeric if c.standing >= UNNAMED and not c.mentions(names.EARLIER)]
    reserve = next((c for c in amounts if c.measure == "reserve"), None)
    paid = next((c for c in amounts if c.measure == "paid" and c.standing >= NAMED), None)
    if best.measure == "paid":
        return _beyond_paid(best, amounts, columns, findings)
    if best.measure == "reserve" and paid:
        return paid, best
    if best.measure == "incurred" and paid:
        return _unless_uncalculated(best, paid, amounts, findings)
    if best.measure == "reserve" and len(columns) > 1:
        text = f"The losses were taken from {quote(best.name)}, which may leave out what was paid."
        findings.doubt(f"{text} Choose the column of losses (column).", "loss_column")
    elif best.measure is None and reserve and not covers(best, reserve):
        text = (
            f"{quote(best.name)} is often less than {quote(reserve.name)}, so it may be only what "
            "has been paid. If so, add the two up (column)."
        )
        _doubt(text, "loss_column", "Add the reserve", (best, reserve), findings)
    return (best,)


def _beyond_paid(
    paid: Column, amounts: Sequence[Column], columns: Sequence[Column], findings: Findings
) -> tuple[Column, ...]:
    for other in amounts:
        is_named = (
            other.standing >= NAMED or other.named(names.TOTAL) or other.named(names.ESTIMATE)
        )
        may_be_whole = (is_named and not other.measure) or settles_at(other, paid)
        is_other = other.measure == "paid" or other.named(names.CLAIMED)
        # A total that dwarfs the payments is of something else, such as the sums insured.
        is_other |= other.by_row.sum() > 20 * paid.by_row.sum() > 0
        if may_be_whole and not is_other and covers(other, paid):
            return (other,)
    reserve = _reserve_of(paid, amounts)
    empty = next((column for column in columns if is_empty(column)), None)
    if reserve is None:
        if empty:
            findings.doubt(
                f"{quote(empty.name)} holds few amounts or none, perhaps because its formulas "
                f"were never calculated, so the losses are only what is in {quote(paid.name)}. "
                "Open the file in a spreadsheet and save it again, or choose the column of losses "
                "(column).",
                "empty_incurred",
            )
        return (paid,)
    if empty:
        findings.remark(f"{quote(empty.name)} holds few amounts or none.", "empty_incurred")
    # A reserve is nil on closed claims, whereas an estimate of the whole is not.
    if reserve.measure is None and (reserve.by_row == 0)[paid.by_row > 0].mean() < 0.1:
        text = (
            f"{quote(reserve.name)} was added to {quote(paid.name)}, as what is still to pay. If "
            "it is something else, choose the column of losses (column)."
        )
        _doubt(text, "loss_column", f"Use {quote(paid.name)} alone", (paid,), findings)
    return paid, reserve


def doubt_expenses(added: Sequence[Column], columns: Sequence[Column], findings: Findings) -> None:
    """Expenses are left out of a loss that is built up from parts, or that is one of its heads."""
    if len(added) == 1 and not (added[0].measure == "incurred" and head_of(added[0])):
        return
    side = [c for c in columns if c.named(names.SIDE_AMOUNT) and c.values.size and c not in added]
    side = [c for c in side if c.standing >= UNNAMED and not c.mentions(names.EARLIER)]
    measures = {column.measure for column in added} - {None}
    if expenses := [c for c in side if c.measure in measures and not c.is_dates]:
        text = (
            f"The losses leave out {quote_all([column.name for column in expenses])}. If the cover "
            "pays these too, choose all the columns to add up (column)."
        )
        _doubt(text, "expenses", "Add them", (*added, *expenses), findings)


def _doubt(text: str, kind: str, fix: str, instead: Sequence[Column], findings: Findings) -> None:
    if any(isinstance(column, Series) for column in instead):
        findings.doubt(text, kind)
    else:
        findings.doubt(text, kind, fix, column=[column.name for column in instead])


def is_empty(column: Column) -> bool:
    """Whether a column that should hold the incurred lacks its amounts."""
    if any(map(column.named, (names.DATE, names.YEAR, names.NOT_AMOUNT, names.IDENTIFIER))):
        return False
    if column.cells.uncalculated:
        return True
    is_whole = column.measure == "incurred" or names.TOTAL.fullmatch(column.words) is not None
    if not is_whole or column.is_dates or column.sample.matches(r"^[^=#]*\pL").any():
        return False
    return int(np.count_nonzero(column.by_row)) < len(column.rows) / 3


def settles_at(whole: Column, paid: Column) -> bool:
    """Whether the two agree as often as incurred and paid do, which is on every closed claim."""
    rows = paid.by_row > 0
    return bool(rows.any() and (whole.by_row == paid.by_row)[rows].mean() > 0.2)


def _unless_uncalculated(
    incurred: Column, paid: Column, amounts: Sequence[Column], findings: Findings
) -> tuple[Column, ...]:
    """A formula that was not filled down leaves claims with payments but no incurred."""
    gaps = incurred.rows.blank() & (paid.by_row > 0)
    if not gaps.any():
        return (incurred,)
    if reserve := _reserve_of(paid, amounts):
        error = np.abs(paid.by_row + reserve.by_row - incurred.by_row)
        if (error <= 1e-3 * np.abs(incurred.by_row))[incurred.by_row != 0].mean() > 0.95:
            findings.remark(f"{quote(incurred.name)} is blank for some claims.", "empty_incurred")
            return paid, reserve
    findings.doubt(
        f"{quote(incurred.name)} is blank in rows where {quote(paid.name)} has an amount, and "
        "these were left out. Fill it in, or choose the column of losses (column).",
        "empty_incurred",
    )
    return (incurred,)


def _reserve_of(paid: Column, amounts: Sequence[Column]) -> Column | None:
    """The reserve with the most words in common: "Gross O/S" goes with "Gross paid"."""
    reserves = [c for c in amounts if c.measure == "reserve" or c.named(names.ESTIMATE)]
    own = set(_COMMON_WORDS.sub("", paid.all_words).split())

    def likeness(reserve: Column) -> tuple[bool, int, bool]:
        other = set(_COMMON_WORDS.sub("", reserve.all_words).split())
        is_whole = reserve.named(names.TOTAL) and not reserve.named(names.SIDE_AMOUNT)
        return reserve.measure == "reserve", len(own & other) - len(own ^ other), is_whole

    return max(reserves, key=likeness, default=None)


def covers(whole: Column, part: Column) -> bool:
    """Whether one amount includes the other, but for a few recoveries."""
    rows = part.by_row > 0
    return not rows.any() or (whole.by_row >= 0.999 * part.by_row)[rows].mean() >= 0.85


def may_be_unpaid(column: Column, paid: Column) -> bool:
    """Under a name that we do not know, amounts of like size may be the incurred or the reserve."""
    if column.standing not in (UNNAMED, POSSIBLE) or column.named(names.SIDE_AMOUNT):
        return False
    variety, used = np.unique(column.values).size, np.count_nonzero(column.by_row)
    # A reserve is nil on most claims of a mature listing.
    is_sparse = 3 <= used < column.by_row.size / 2
    is_varied = variety > (0.5 * used if is_sparse else 0.2 * np.unique(paid.values).size)
    share = column.by_row.sum() / max(paid.by_row.sum(), 1e-300)
    is_alike = (0.01 if is_sparse else 0.1) < share < 10
    return bool(is_varied and is_alike) and column.has_tail and not column.is_even


def is_net_incurred(column: Column, columns: Sequence[Column]) -> bool:
    """Whether it is paid plus outstanding, less recoveries."""
    parts = ([c.by_row for c in columns if c.measure == m] for m in ("paid", "reserve", "recovery"))
    return column.measure == "incurred" and any(
        np.isclose(paid + reserve - np.abs(back), column.by_row, 1e-3).mean() > 0.95
        for paid, reserve, back in islice(product(*parts), 100)
    )


def debit_and_credit(columns: Sequence[Column]) -> tuple[Column, Column] | None:
    """The sides of an account of claims: each row is on one, and less comes back than was paid."""
    sides = (
        [c for c in columns if c.named(x) and c.values.any()] for x in (names.DEBIT, names.CREDIT)
    )
    for debit, credit in product(*sides):
        paid, back = debit.by_row, credit.by_row
        is_apart = (paid * back != 0).sum() <= 0.05 * paid.size  # totals have both
        if is_apart and np.abs(back).sum() < 0.5 * paid.sum():
            return debit, credit
    return None


def guess_recovery(
    added: Sequence[Column], columns: Sequence[Column], findings: Findings
) -> Column | None:
    """Recoveries count where the loss is built up from payments, not where the file gives it."""
    if (sides := debit_and_credit(columns)) and sides[0] in added:
        return sides[1]
    found = [c for c in columns if c.measure == "recovery" and c.values.any() and not c.is_dates]
    found = [c for c in found if c.standing >= UNNAMED and c not in added]
    found = [c for c in found if not c.mentions(names.OTHER_UNIT)]
    main = added[0]
    if not found or main.measure == "incurred" or main.mentions(names.PARTIAL):
        return None
    recovery = max(found, key=lambda column: column.named(names.TOTAL))
    nets = (c for c in columns if c.named(names.PARTIAL) and c.values.size)
    if len(added) == 1 and any(
        np.allclose(c.by_row, main.by_row - recovery.by_row, 1e-3) for c in nets
    ):
        return None  # the file gives both the gross and the net
    in_own_rows = not (main.by_row * recovery.by_row).any()
    is_ledger = in_own_rows or any(c.moment == "transaction" and c.is_dates for c in columns)
    if not is_ledger and len(added) == 1:
        return None
    if not is_ledger or len(found) > 1:
        findings.doubt(
            f"{quote(recovery.name)} was taken off the losses. If they are net of it already, or "
            "should be gross, use no column of recoveries (recovery_column=False).",
            "recoveries",
            "Leave the recoveries in",
            recovery_column=False,
        )
    return recovery
