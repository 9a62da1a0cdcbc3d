"""Which rows belong to the same claim.

A claim number says so, but numbers also repeat as placeholders, from year to year, or because they
are a policy's. What marks a claim is that its date of loss stays the same while its clock moves.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gpdlib.core.errors import GPDError
from gpdlib.core.formatting import format_count
from gpdlib.core.inputs import IntArray
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import Column
from gpdlib.reading.columns.counts import count_column
from gpdlib.reading.columns.entries import Entries
from gpdlib.reading.result import quote
from gpdlib.reading.rows.clock import Clock, find_clock, may_be_clock, read_clock
from gpdlib.reading.rows.codes import (
    count_distinct,
    firsts,
    joint_codes,
    refined,
    sample_of_repeats,
)
from gpdlib.reading.rows.keys import (
    claim_numbers,
    is_any_number,
    is_counter,
    is_of_others,
    other_keys,
    policies,
    read_ids,
)


@dataclass(frozen=True, eq=False)
class Identity:
    """`claim` numbers each entry's claim from 0, in the order in which they first appear."""

    column: Column | None
    claim: IntArray
    clock: Clock | None
    # Whether rows with the same number could just as well be different claims.
    is_doubtful: bool = False
    # Whether they more probably are.
    is_unlikely: bool = False


def find_identity(
    entries: Entries, losses: Sequence[Column], loss_date: Column | None
) -> Identity | None:
    """None where each row is a claim of its own."""
    options = entries.findings.options
    if options.claim_column is False or options.combine == "none":
        return None
    counts = count_column(entries, losses)
    others = [c for c in entries.columns if c not in (*losses, loss_date, counts)]
    clocks = [column for column in others if may_be_clock(column)]
    numbers = claim_numbers(entries, losses)
    repeating = [(c, ids) for c in numbers if (ids := read_ids(entries, c, loss_date)) is not None]
    is_history = any(column.moment in ("valuation", "transaction") for column in clocks)
    if repeating and (len(repeating) == len(numbers) or is_history):
        column, ids = max(repeating, key=lambda each: each[1].max())
        return _by_number(entries, column, ids, loss_date, clocks)
    if numbers:
        return None
    clocks = [c for c in clocks if c.moment not in ("loss", "report", "settlement")]
    if loss_date is not None and loss_date.moment in ("valuation", "transaction"):
        clocks, loss_date = [loss_date, *clocks], None
    has_clock = any(c.is_dates or c.moment or not c.values.size for c in clocks) or any(
        not (c.values % 12).any() for c in clocks
    )
    keys = other_keys(others, has_clock or entries.table.sheet_column is not None)
    for column in keys:
        if (ids := read_ids(entries, column, loss_date)) is not None:
            own = [clock for clock in clocks if clock is not column]
            if found := _by_behaviour(entries, column, ids, loss_date, own):
                return found
    if loss_date is not None and (named := [c for c in clocks if _heads_listing(entries, c)]):
        one = np.zeros(len(entries), dtype=np.int64)
        if found := _by_behaviour(entries, None, one, loss_date, named):
            return found
    if options.combine != "auto" and not any(map(is_any_number, keys)):
        raise GPDError(
            f"To combine the rows of each claim (combine={options.combine!r}), choose the column "
            "of claim numbers (claim_column)."
        )
    return None


def _heads_listing(entries: Entries, column: Column) -> bool:
    return column.moment == "valuation" or column.index == entries.table.sheet_column


def _apart(ids: IntArray, within: IntArray | None = None) -> IntArray:
    """Claim codes, in which each entry with a placeholder is a claim of its own."""
    codes = ids if within is None else within
    if ids.min() >= 0:
        return codes
    return joint_codes(np.where(ids < 0, -1 - np.arange(ids.size), codes))


def _with_dates(entries: Entries, ids: IntArray, loss_date: Column) -> tuple[IntArray, float]:
    """Codes for number and date together, and the share of repeats that keep their date."""
    days = entries.dates(loss_date).days
    if np.isnat(days).any():
        known = pd.Series(days).groupby(ids).transform("first").to_numpy().astype(days.dtype)
        days = np.where(np.isnat(days) & (ids >= 0), known, days)
    pairs = refined(ids if ids.min() >= 0 else joint_codes(ids), days.view(np.int64))
    if pairs is ids:
        return pairs, 1.0
    numbered = ids >= 0
    repeats = numbered.sum() - np.count_nonzero(np.bincount(ids[numbered]))
    return pairs, float((numbered & ~firsts(pairs)).sum() / repeats)


def _matched(codes: IntArray, clock: Clock) -> IntArray:
    """Tell apart claims that share a code by their order within each listing."""
    listed = joint_codes(codes, clock.ticks)
    if listed.max() + 1 == listed.size:
        return joint_codes(codes)
    return joint_codes(
        codes, pd.Series(listed).groupby(listed).cumcount().to_numpy().astype(np.int64)
    )


def _by_number(
    entries: Entries, column: Column, ids: IntArray, loss_date: Column | None, clocks: list[Column]
) -> Identity:
    findings, claim = entries.findings, _apart(ids)
    pairs, agreement = (ids, 1.0) if loss_date is None else _with_dates(entries, ids, loss_date)
    clock = find_clock(entries, claim if agreement == 1 else _apart(ids, pairs), clocks)
    if clock and _only_pieces_differ(entries, claim, clock):
        clock = None
    identity = Identity(column, claim, clock)
    if loss_date is not None and agreement < 1:
        restarts = _restarts(entries, column, ids, loss_date)
        if agreement < 0.5 and loss_date.moment != "loss" and not restarts:
            # The only date is that of each valuation or payment.
            clock = find_clock(entries, claim, [loss_date, *clocks])
            is_unsure = loss_date.moment is None
            return Identity(column, claim, clock, is_unsure, is_unsure and is_counter(column))
        split = _apart(ids, pairs)
        redated = np.bincount(claim[firsts(split)]) > 1
        if clock and clock.kind != "transaction" and redated.mean() <= 0.2:
            # A date that differs between valuations was corrected, unless both are listed at once.
            listed = joint_codes(claim, clock.ticks)
            clash = np.bincount(listed[firsts(joint_codes(listed, pairs))]) > 1
            redated = np.bincount(claim[firsts(listed)], clash, redated.size) > 0
            split = joint_codes(claim, np.where(redated[claim], split, -1))
        if restarts:
            findings.remark(
                f"The numbers in {quote(column.name)} start again each year.", "numbers_restart"
            )
            identity = replace(identity, claim=split)
        elif findings.options.combine == "auto":
            identity = replace(identity, claim=split)
            if redated.any():
                findings.doubt(
                    f"{format_count(int(redated.sum()), 'number')} in {quote(column.name)} "
                    f"{'stands' if redated.sum() == 1 else 'stand'} with more than one date of "
                    "loss, and each date was kept as a claim of its own. If a number is one claim "
                    "whatever its date, say how to combine its rows (combine).",
                    "numbers_redated",
                )
    if clock and clock.kind in ("valuation", "age") and (ids < 0).any():
        # Claims without a number recur in each listing like the others.
        unnumbered = -1 - _matched(np.where(ids < 0, pairs + 1, 0), clock)
        claim = joint_codes(np.where(ids < 0, unnumbered, identity.claim))
        identity = replace(identity, claim=claim, is_doubtful=loss_date is None)
    if (is_counter(column) or not clock) and (policy := policies(entries, column)) is not None:
        # Only time explains how one claim comes to have two policy numbers.
        identity = replace(identity, claim=refined(identity.claim, policy))
    return identity


def _only_pieces_differ(entries: Entries, claim: IntArray, clock: Clock) -> bool:
    """Whether each row is another claimant or cover, with a date of its own that orders nothing."""
    pieces = [
        c for c in entries.columns if c.named(names.PIECE) and not (c.is_amounts or c.is_dates)
    ]
    is_stated = entries.findings.options.valuation_column is not None
    if not pieces or clock.kind == "transaction" or is_stated:
        return False
    rows = sample_of_repeats(claim)
    claims = count_distinct(claim[rows])
    parted = max(count_distinct(claim[rows], entries.labels(c)[1][rows]) for c in pieces)
    return parted - claims >= 0.95 * (rows.size - claims) and clock.regularity(claim) < 0.7


def _restarts(entries: Entries, column: Column, ids: IntArray, loss_date: Column) -> bool:
    """Whether the claims of each year are numbered from the same start."""
    days = entries.dates(loss_date).days
    if column.values.size < len(column.sample) or np.isnat(days).any():
        return False
    years = days.astype("datetime64[Y]").view(np.int64)
    # A few dates that many rows share are valuations, if each listing is longer than the last.
    is_shared = loss_date.moment != "loss" and 3 * count_distinct(days.view(np.int64)) < days.size
    if is_shared and (np.diff(np.unique(years, return_counts=True)[1]) >= 0).all():
        return False
    starts = pd.Series(entries.numbers(column)).groupby(years).min()
    one_date = count_distinct(ids, years) == count_distinct(ids, days.view(np.int64))
    return one_date and starts.size > 1 and starts.nunique() == 1


def _by_behaviour(
    entries: Entries,
    column: Column | None,
    ids: IntArray,
    loss_date: Column | None,
    clocks: list[Column],
) -> Identity | None:
    """Without a column named as the claim's number, the rows must behave like one claim's."""
    pairs, agreement = (ids, 1.0) if loss_date is None else _with_dates(entries, ids, loss_date)
    claim, is_number = _apart(ids, pairs), column is not None and is_any_number(column)
    if is_number and entries.findings.options.combine != "auto":
        claim = claim if agreement >= 0.5 else _apart(ids)
        return Identity(column, claim, find_clock(entries, claim, clocks))
    if column and loss_date and loss_date.moment is None and not agreement:
        # The only date may be that of each listing.
        dated, is_sheet = read_clock(entries, loss_date), _heads_listing(entries, loss_date)
        if (is_number or is_sheet) and dated.regularity(_apart(ids)) > 0.9:
            if _restarts(entries, column, ids, loss_date):
                return None
            return Identity(column, _apart(ids), dated, is_doubtful=True, is_unlikely=True)
    clock = find_clock(entries, claim, clocks)
    repeats = 1 - (claim.max() + 1) / claim.size
    if clock and clock.kind in ("valuation", "age", "date") and clock.regularity(claim) >= 0.7:
        matched = _matched(claim, clock)
        is_unique = matched.max() == claim.max()
        if is_number and agreement >= 0.9:
            return Identity(column, claim, clock)
        is_anchored = loss_date is not None or (is_unique and not is_of_others(column))
        if is_anchored and 1 - (matched.max() + 1) / claim.size >= 0.2:
            is_clear = column is not None and is_unique and loss_date is not None
            is_clear = is_clear and (clock.kind != "date" or not is_of_others(column))
            return Identity(column, matched, clock, is_doubtful=not is_clear)
    if column is None or not repeats:
        return None
    if clock is None and repeats > 0.95 and is_counter(column):
        return None  # a few small numbers over many rows are a count or a class
    is_daily = loss_date is not None and "year" not in entries.dates(loss_date).spelling
    if is_of_others(column):
        is_ledger = clock is not None and clock.kind == "transaction" and repeats >= 0.3
        return Identity(column, claim, clock, is_doubtful=True) if is_ledger and is_daily else None
    if agreement < 0.9:
        return None
    if not (is_number or is_daily):
        # Under an unknown name and without days, only exact copies show that it is a claim's.
        are_copies = all(refined(claim, entries.labels(c)[1]) is claim for c in entries.columns)
        return Identity(column, claim, None, is_doubtful=True) if are_copies else None
    is_named = clock is not None and clock.kind in ("valuation", "transaction")
    return Identity(
        column,
        claim,
        clock,
        is_doubtful=not (is_named and (is_number or repeats >= 0.3)),
        is_unlikely=clock is None,
    )
