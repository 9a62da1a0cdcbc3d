"""Rows that sum up other rows and do not say so. They are known by their arithmetic."""

import numpy as np
import pyarrow.compute as pc

from gpdlib.core.inputs import BoolArray, FloatArray
from gpdlib.reading.chunks import as_mask
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import measure_of
from gpdlib.reading.grid import Cells
from gpdlib.reading.numbers import parse_numbers
from gpdlib.reading.table import Table
from gpdlib.reading.vocabulary import bare_words

# By class within year within the whole.
_LEVELS = 3
# A lone sum is believed if it has this many terms, and is this many times their common unit.
# With no blank cell to mark it, one listing in a few hundred would pass that by chance.
_ENOUGH_TERMS, _ENOUGH_UNITS, _ENOUGH_UNITS_UNMARKED = 4, 100, 2_000
_LONGEST_BLOCK = 20_000


def look_like(table: Table, subtotals: BoolArray, amounts: FloatArray) -> BoolArray:
    """Other amounts in rows that lack just what the `subtotals` lack, where claims do not."""
    alike = ~np.isnan(amounts) & (amounts != 0)
    for cells in table.columns:
        if (blank := cells.blank())[subtotals].all():
            alike &= blank
    others: BoolArray = alike & ~subtotals
    are_few = others.sum() <= subtotals.sum() and alike.sum() < 0.6 * np.isfinite(amounts).sum()
    return others if are_few else np.zeros_like(subtotals)


def find_subtotals(table: Table, column: int, amounts: FloatArray) -> BoolArray:
    """The rows that are sums beyond reasonable doubt. `amounts` is NaN in labelled totals."""
    formulas = table.columns[column].sums
    found = np.zeros(len(table), dtype=np.bool_) if formulas is None else formulas.copy()
    if found.any():
        amounts = np.where(found, np.nan, amounts)
    others = [cells for i, cells in enumerate(table.columns) if i != column]
    for cells in others:
        if cells.has_empty and cells.sample().blank().mean() < 0.6:
            bare = cells.blank() & ~np.isnan(amounts)
            if (sums := _sums_among(amounts, bare)).any():
                return found | sums
    known = ~np.isnan(amounts)
    values = amounts if known.all() else amounts[known]
    total = float(values.sum())
    sums = _closing_blocks(values, total, known)
    if sums.any() and _count_too_few(table, sums):
        return found
    if sums.any() and not _have_own_details(others, sums):
        return found | sums
    # A pivot table names each group, and may put its sum above its rows.
    if not sums.any():
        sums = _closing_blocks(values[::-1], total, known[::-1])[::-1]
    return found | sums if np.count_nonzero(sums) > 1 and not _are_incurred(others, sums) else found


def _count_too_few(table: Table, rows: BoolArray) -> bool:
    """A sum stands for as many claims as the row above it, at least. A ladder of sizes does not."""
    for name, cells in zip(table.names, table.columns, strict=True):
        if names.COUNT.search(words := bare_words(name)) and not names.ANY_NUMBER.search(words):
            counts = parse_numbers(cells).values
            if (counts[rows] < np.roll(counts, 1)[rows]).any():
                return True
    return False


def _are_incurred(others: list[Cells], rows: BoolArray) -> bool:
    """A claim's incurred is the sum of its rows for paid and outstanding, and says so."""
    labels = (cells.where(rows).text.unique().to_pylist() for cells in others)
    return any(len(each) == 1 and measure_of(bare_words(each[0])) for each in labels)


def _sums_among(amounts: FloatArray, bare: BoolArray) -> BoolArray:
    """Of rows that lack a detail, those that add up, if most of them do."""
    found = np.zeros_like(bare)
    proofs = adds_up(amounts, bare, at_least=2) & (amounts != 0)
    if not proofs.any():
        return found
    for _ in range(_LEVELS):
        found |= adds_up(np.where(found, np.nan, amounts), bare & ~found)
    if found.sum() < 0.6 * bare.sum():
        return np.zeros_like(bare)
    if proofs.sum() < 3 and not _is_beyond_chance(amounts, found, proofs, _ENOUGH_UNITS):
        return np.zeros_like(bare)
    return found


def _is_beyond_chance(amounts: FloatArray, sums: BoolArray, proofs: BoolArray, enough: int) -> bool:
    """1,000 and 2,000 are often followed by 3,000, but 1,017 and 2,480 not by 3,497."""
    terms = amounts[~sums & ~np.isnan(amounts)]
    cents = np.round(np.clip(100 * terms[:1000], -1e18, 1e18)).astype(np.int64)
    units = 100 * np.abs(amounts[proofs]) / max(np.gcd.reduce(cents), 1)
    return bool(terms.size >= _ENOUGH_TERMS and np.log(units.clip(1)).sum() >= np.log(enough))


def _closing_blocks(values: FloatArray, total: float, known: BoolArray) -> BoolArray:
    """Sums that cut the whole column into blocks, each closed by its sum, with no other sign.

    `values` stand in the rows that are `known`, and come to `total`.
    """
    found = np.zeros(known.size, dtype=np.bool_)
    if values.size <= _ENOUGH_TERMS:
        return found
    for at_least in (2, 1):
        ends = _block_ends(values, at_least)
        if ends and ends[-1] == values.size - 1:
            break
    else:
        ends = [values.size - 1] if agree(values[-1:], total - values[-1], values.size) else []
    if not ends:
        return found
    rows = np.flatnonzero(known)
    found[rows[ends]] = True
    # A block of one amount twice proves nothing: rows may have been pasted twice.
    proofs = np.zeros_like(found)
    proofs[rows[ends][np.diff([-1, *ends]) > 2]] = True
    blocks = np.count_nonzero(np.diff([-1, *ends]) > 1)
    is_sure = 2 * proofs.sum() >= blocks and _is_beyond_chance(
        values, found[known], proofs[known], _ENOUGH_UNITS_UNMARKED
    )
    return found & is_sure


def _block_ends(values: FloatArray, at_least: int) -> list[int]:
    ends: list[int] = []
    unclosed: list[list[float]] = [[] for _ in range(_LEVELS)]
    start, length = 0, 64
    while start + at_least < values.size and len(ends) < _LONGEST_BLOCK:
        block = values[start : start + length]
        sums = np.cumsum(block[:-1])
        near = np.flatnonzero(np.abs(sums) < 1.001 * np.abs(block[1:]))
        near = near[near + 1 >= at_least]
        if (
            near.size
            and (closes := near[agree(block[near + 1], sums[near], (near + 1).astype(float))]).size
        ):
            ends.append(start + 1 + int(closes[0]))
            _close_groups(values, ends, unclosed)
            start, length = ends[-1] + 1, 64
        elif length < min(_LONGEST_BLOCK, values.size - start):
            length *= 512
        else:
            break
    return ends


def _close_groups(values: FloatArray, ends: list[int], unclosed: list[list[float]]) -> None:
    """Add to `ends` the sums of sums that follow the last. `unclosed` has those of each level."""
    for sums in unclosed:
        sums.append(values[ends[-1]])
        following = values[ends[-1] + 1 : ends[-1] + 2]
        if sums is unclosed[-1] or not agree(following, sum(sums), len(sums)).any():
            return
        ends.append(ends[-1] + 1)
        sums.clear()


def _have_own_details(others: list[Cells], rows: BoolArray) -> bool:
    """Whether a row has a word or a date that the row above has not, as a claim would."""
    above = np.roll(rows, -1)
    for cells in others:
        own = cells.where(rows)
        is_new = as_mask(pc.not_equal(own.text, cells.where(above).text)) & ~own.blank()
        # Other columns of amounts have sums of their own.
        if (is_new & np.isnan(parse_numbers(own).values)).any():
            return True
    return False


def agree(totals: FloatArray, sums: FloatArray | float, terms: FloatArray | int) -> BoolArray:
    """Equal but for the rounding of each term, which grows as the root of their number."""
    rounding = np.minimum(0.5 * np.sqrt(terms) + 0.5, 1e-4 * np.abs(totals))
    equal: BoolArray = np.abs(totals - sums) <= rounding + 1e-9 * np.abs(totals)
    return equal


def adds_up(amounts: FloatArray, rows: BoolArray, at_least: int = 1) -> BoolArray:
    """Which of `rows` equal the sum of the block above, the block below, or all other rows."""
    at = np.flatnonzero(rows)
    is_part = ~rows & ~np.isnan(amounts)
    block = np.cumsum(rows)
    sums = np.bincount(block[is_part], amounts[is_part], at.size + 1).astype(np.float64)
    terms = np.bincount(block[is_part], minlength=at.size + 1).astype(np.float64)
    result = np.zeros_like(rows)
    for total, count in (
        (sums[:-1], terms[:-1]),
        (sums[1:], terms[1:]),
        (np.full(at.size, sums.sum()), np.full(at.size, terms.sum())),
    ):
        result[at] |= agree(amounts[at], total, count) & (count >= at_least)
    return result
