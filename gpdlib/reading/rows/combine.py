"""One amount for each claim, from its valuations or its payments."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

import numpy as np
import pandas as pd

from gpdlib.core.formatting import format_amount, format_count
from gpdlib.core.inputs import BoolArray, FloatArray, IntArray
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import UNNAMED
from gpdlib.reading.columns.entries import Entries
from gpdlib.reading.result import Step, quote
from gpdlib.reading.rows import nature
from gpdlib.reading.rows.codes import (
    in_order,
    joint_codes,
    run_ends,
    sample_of_repeats,
)
from gpdlib.reading.rows.identity import Identity
from gpdlib.reading.rows.kinds import find_void, split_by_kind
from gpdlib.reading.rows.ledger import Amounts, total_of
from gpdlib.reading.rows.repeats import find_duplicates, find_echoes, find_pieces, report_duplicates

# A row without a time comes before all the others.
_UNTIMED = -1e9


@dataclass(frozen=True, eq=False)
class Combined:
    """A piece is a claim, or one of its claimants or covers where these have rows of their own."""

    # The entries that count, piece by piece and in order of time, and the piece of each.
    order: IntArray
    piece: IntArray
    # What the piece had cost as at each of them.
    levels: FloatArray
    # The claim of each piece, numbered from 0.
    claim: IntArray
    how: str
    # Whether the levels are estimates of the whole cost, and not only the payments so far.
    are_valuations: bool
    dropped: dict[str, BoolArray] = field(default_factory=dict)
    steps: tuple[Step, ...] = ()
    # What each entry comes to after those steps, if there are any.
    worth: FloatArray | None = None

    @cached_property
    def ends(self) -> IntArray:
        """The place in `order` of each piece's last entry."""
        return np.flatnonzero(run_ends(self.piece))

    def owners(self, entries: int) -> IntArray:
        """The claim of each of this many entries, or -1 for none."""
        owners = np.full(entries, -1)
        owners[self.order] = self.claim[self.piece]
        return owners


def combine(entries: Entries, identity: Identity, amounts: Sequence[Amounts]) -> Combined:
    findings, clock = entries.findings, identity.clock
    asked = findings.options.combine
    ticks = np.fmax(clock.ticks, _UNTIMED) if clock else _file_order(entries, identity)
    # Without a clock, all the rows of a claim are of one moment.
    moment = ticks if clock else np.zeros_like(ticks)
    order, in_file = in_order(identity.claim, ticks), total_of(amounts)
    ties = ~(run_ends(identity.claim[order]) | run_ends(moment[order]))[:-1]
    tied = order[np.append(ties, False) | np.append(False, ties)]
    listed = np.sort(tied)
    alike = joint_codes(identity.claim[listed], in_file[listed], moment[listed])
    copies, originals = find_duplicates(entries, listed, alike)
    repeated = np.zeros(len(entries), dtype=np.bool_)
    if copies.size and not findings.options.keep_duplicates:
        # An amount that a claim returns to is as late as its last copy.
        repeated[copies] = True
        np.maximum.at(ticks, originals, ticks[copies])
        order = in_order(identity.claim, ticks)
    is_ledger = len(amounts) == 1 and not (clock and clock.kind in ("valuation", "age"))
    void = (
        find_void(entries, amounts[0], identity.claim) & ~repeated
        if is_ledger
        else np.zeros_like(repeated)
    )
    amounts, other_measure, steps = split_by_kind(entries, amounts, identity.claim, repeated | void)
    unused = repeated | void | other_measure
    echoes = find_echoes(entries, identity, amounts, np.sort(tied[~unused[tied]]), moment)
    dropped = {
        "Duplicate": repeated,
        "Void": void,
        "Other measure": other_measure,
        "Same amount": echoes,
    }
    if (unused := unused | echoes).any():
        order = order[~unused[order]]
    pieces, by = find_pieces(entries, identity, amounts, tied[~unused[tied]], moment)
    if by is not None:
        order = order[in_order(pieces[order], ticks[order])]
    ends = run_ends(pieces[order])
    sizes = np.diff(np.flatnonzero(ends), prepend=-1)
    piece = np.arange(sizes.size).repeat(sizes)
    repeats, total = bool(piece[-1] + 1 < piece.size), total_of(amounts)

    evidence = [_evidence(entries, identity, part, order, piece) for part in amounts]
    adds_up = [each.adds_up if asked == "auto" else asked == "sum" for each in evidence]
    if asked == "auto" and _are_different_claims(identity, amounts[0], evidence[0], order):
        rows, each = np.sort(order), np.arange(order.size)
        result = Combined(rows, each, total[rows], each, "none", False, dropped, steps, total)
    else:
        levels, counted = _levels(amounts, adds_up, order, piece)
        dropped["Earlier valuation"] = np.isnan(counted) & ~unused
        if len(amounts) > 1 and (earlier := float(np.nansum((total - counted)[~unused]))):
            steps += (Step("Earlier balances in the rows used", 0, -earlier),)
        how = "sum" if (adds_up[0] if repeats else by is not None) else "latest"
        is_estimate = any(part.measure in ("incurred", "reserve") for part in amounts)
        claim = np.arange(sizes.size) if by is None else joint_codes(identity.claim[order[ends]])
        are_valuations = is_estimate or not all(adds_up)
        worth = np.where(np.isnan(counted) | unused, total, counted) if steps else None
        result = Combined(order, piece, levels, claim, how, are_valuations, dropped, steps, worth)
        if by is not None:
            findings.remark(f"A claim's rows that differ in {quote(by.name)} add up.", "pieces")

    if copies.size:
        report_duplicates(entries, identity, copies, in_file, may_be_real=all(adds_up) and repeats)
    is_clear = by is None or by.named(names.PIECE) or by.named(names.KIND)
    if repeats:
        is_clear &= all(each.is_clear for each in evidence) and (clock is not None or all(adds_up))
        if tied.size or ticks.min() == _UNTIMED:
            is_clear &= not _is_restated(amounts, adds_up, order, piece, ticks)
    if asked == "auto" and (repeats or by is not None) and (identity.is_doubtful or not is_clear):
        _doubt(entries, identity, result, total, ticks)
    return result


def _are_different_claims(
    identity: Identity, part: Amounts, evidence: nature.Evidence, order: IntArray
) -> bool:
    """Where a shared number proves little, the amounts decide: a large claim stays large."""
    if not identity.is_doubtful or (evidence.adds_up and evidence.is_clear):
        return False
    follows = np.diff(identity.claim[order[:20_000]]) == 0
    values = pd.Series(part.values[order[:20_000]]).rank().to_numpy()
    pairs = pd.DataFrame({"before": values[:-1][follows], "after": values[1:][follows]})
    if len(pairs) < 15 or (identity.is_unlikely and evidence.adds_up):
        return identity.is_unlikely
    return not pairs.corr().to_numpy()[0, 1] > (0.5 if identity.is_unlikely else 0.2)


def _file_order(entries: Entries, identity: Identity) -> FloatArray:
    """Later rows are later, unless listings were pasted above one another: they grow with time."""
    places = np.arange(len(entries), dtype=np.float64)
    seen = np.diff(np.maximum.accumulate(identity.claim), prepend=-1) == 0
    is_adjacent = np.diff(identity.claim, prepend=-1) == 0
    first_repeat = int(seen.argmax())
    is_stacked = seen.any() and is_adjacent[seen].mean() < 0.2 and seen.mean() > 0.3
    return -places if is_stacked and seen[first_repeat:].all() else places


def _evidence(
    entries: Entries, identity: Identity, part: Amounts, order: IntArray, piece: IntArray
) -> nature.Evidence:
    if part.adds_up is not None:
        return nature.Evidence(0, 8) if part.adds_up else nature.Evidence(8, 0)
    clock = identity.clock
    kind: str | None = None
    if clock:
        kind = "transaction" if clock.column.moment == "transaction" else clock.kind
    places = sample_of_repeats(piece)
    places = places[~np.isnan(part.values[order[places]])]
    rows, claim = order[places], piece[places]
    values = part.values[rows] * (-1 if part.measure == "recovery" else 1)
    evidence = nature.from_names(part.column, part.measure, kind)
    evidence += nature.from_values(claim, values, part.measure, kind)
    evidence += nature.from_constancy(part.column, part.measure, claim, values)
    if clock and kind in ("valuation", "date"):
        # Listings are drawn on the same days for all claims, and payments fall on any day.
        regularity = clock.regularity(identity.claim)
        is_erratic = kind == "date" and regularity < 0.3 and evidence.adds_up
        evidence += nature.Evidence(int(regularity >= 0.9), int(is_erratic))
    for other in entries.columns:
        if (
            part.column in entries.columns
            and other is not part.column
            and other.standing >= UNNAMED
            and not other.is_label
        ):
            evidence += nature.from_arithmetic(claim, values, entries.numbers(other, rows))
    return evidence


def _levels(
    amounts: Sequence[Amounts], adds_up: Sequence[bool], order: IntArray, piece: IntArray
) -> tuple[FloatArray, FloatArray]:
    """The cost so far along `order`, and what each entry adds to its loss, or NaN for nothing."""
    levels, counted = [], []
    for part, adds in zip(amounts, adds_up, strict=True):
        values = part.values[order]
        if adds:
            sums = pd.DataFrame({"net": values, "gross": np.abs(values)}).fillna(0)
            sums = sums.groupby(piece, sort=False).cumsum()
            # Payments that were reversed must come to nothing, not to a rounding error.
            net = sums["net"].where(sums["net"].abs() > 1e-12 * sums["gross"], 0)
            levels.append(net.to_numpy())
            counted.append(part)
            continue
        if has_gaps := np.isnan(values).any():
            known = np.flatnonzero(~np.isnan(values))
            last = known[run_ends(piece[known])]
        else:
            last = np.flatnonzero(run_ends(piece))
        latest = np.full(part.values.size, np.nan)
        latest[order[last]] = values[last]
        counted.append(replace(part, values=latest))
        if has_gaps:
            carried = pd.Series(values).groupby(piece, sort=False).ffill()
            values = np.nan_to_num(np.asarray(carried, dtype=np.float64))
        levels.append(values)
    return reduce(np.add, levels), total_of(counted)


def _is_restated(
    amounts: Sequence[Amounts],
    adds_up: Sequence[bool],
    order: IntArray,
    piece: IntArray,
    ticks: FloatArray,
) -> bool:
    """Whether it is left open which balance is the latest: two share a moment, or one has none."""
    for part in (part for part, adds in zip(amounts, adds_up, strict=True) if not adds):
        known = ~np.isnan(part.values[order])
        rows = order[known]
        follows = np.diff(piece[known]) == 0
        is_last = np.append(~follows[1:], True)
        clash = is_last & (np.diff(ticks[rows]) == 0) & (np.diff(part.values[rows]) != 0)
        if (follows & (clash | (ticks[rows][:-1] == _UNTIMED))).any():
            return True
    return False


def _doubt(
    entries: Entries, identity: Identity, result: Combined, total: FloatArray, ticks: FloatArray
) -> None:
    rows = np.sort(result.order)
    claim, values = identity.claim[rows], total[rows]
    order = in_order(claim, ticks[rows])
    readings = {
        "latest": values[order[np.diff(claim[order], append=-1) != 0]],
        "sum": np.bincount(claim, values),
        "none": values,
    }
    readings[result.how] = np.bincount(result.claim, result.levels[result.ends])
    phrases = {
        "latest": "taking the latest of each",
        "sum": "adding them up",
        "none": "keeping each row as a loss",
    }

    def outcome(how: str) -> str:
        losses = readings[how][readings[how] > 0]
        return f"{format_count(losses.size, 'loss')} totalling {format_amount(losses.sum())}"

    first, second = (how for how in phrases if how != result.how)
    other = second if identity.is_doubtful and result.how != "none" else first
    shared = f"the same {quote(identity.column.name)}" if identity.column else "the same date"
    entries.findings.doubt(
        f"Some rows have {shared}, and the file does not show for certain how they belong "
        f"together. {phrases[result.how].capitalize()}, as was done, gives {outcome(result.how)}; "
        f"{phrases[first]} gives {outcome(first)}; {phrases[second]} gives {outcome(second)}. "
        "Say how to combine them (combine).",
        "repeated_claims",
        f"Try {phrases[other]}",
        combine=other,
    )
