"""Rows that sum up other rows. Read as a claim, a total would be the largest of all."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gpdlib.core.inputs import BoolArray, FloatArray
from gpdlib.reading import vocabulary
from gpdlib.reading.chunks import Bytes, as_mask
from gpdlib.reading.edition import FIRST_EDITION
from gpdlib.reading.grid import Cells, matches_where
from gpdlib.reading.subtotals import adds_up, agree, find_subtotals, look_like
from gpdlib.reading.table import Table

_FOOTER_ROWS = 12


def find_totals(table: Table, column: int, amounts: FloatArray) -> tuple[BoolArray, BoolArray]:
    """The rows that are totals, and the rows that look like one but do not add up."""
    found = [_totals(part, column, amounts[rows]) for part, rows in _by_sheet(table)]
    totals, doubtful = (np.concatenate(masks) for masks in zip(*found, strict=True))
    return totals, doubtful


def ends_in_largest(amounts: FloatArray) -> bool:
    """A quick hint that there are totals: no amount exceeds all those in the last rows."""
    return bool(np.fmax.reduce(amounts[-_FOOTER_ROWS:]) >= np.fmax.reduce(amounts))


def _by_sheet(table: Table) -> Iterator[tuple[Table, slice]]:
    """Each of the sheets that were stacked has a foot of its own."""
    if table.sheet_column is None:
        yield table, slice(None)
        return
    sheets = table.columns[table.sheet_column].text
    starts = (np.flatnonzero(as_mask(pc.not_equal(sheets[1:], sheets[:-1]))) + 1).tolist()
    for rows in map(slice, [0, *starts], [*starts, len(table)]):
        columns = [cells[rows] for cells in table.columns[: table.sheet_column]]
        comments, misaligned = table.comments[rows], table.misaligned[rows]
        yield replace(table, columns=columns, comments=comments, misaligned=misaligned), rows


def _totals(table: Table, column: int, amounts: FloatArray) -> tuple[BoolArray, BoolArray]:
    totals, doubtful = _labelled_totals(table, column, amounts)
    if FIRST_EDITION.get():
        return totals, doubtful
    subtotals = find_subtotals(
        table, column, np.where(totals, np.nan, amounts) if totals.any() else amounts
    )
    if subtotals.any() and doubtful.any():  # a grand total adds up only without the subtotals
        more, doubtful = _labelled_totals(table, column, np.where(subtotals, np.nan, amounts))
        totals |= more
    if subtotals.any():
        doubtful |= look_like(table, subtotals, amounts)
    return totals | subtotals, doubtful & ~(totals | subtotals)


def _labelled_totals(table: Table, column: int, amounts: FloatArray) -> tuple[BoolArray, BoolArray]:
    """The word alone proves nothing: "Total loss" is a kind of claim and "Total" an oil company."""
    totals = np.zeros(len(table), dtype=np.bool_)
    doubtful = np.zeros_like(totals)
    has_amount = ~np.isnan(amounts) | table.misaligned
    for i, cells in enumerate(table.columns):
        if i == column:
            continue
        labelled = matches_where(cells, vocabulary.TOTAL_WORD, _may_hold_total) & has_amount
        if not labelled.any():
            continue
        bare = np.zeros_like(labelled)
        bare[labelled] = cells.where(labelled).matches(vocabulary.TOTAL_LABEL)
        odd = labelled if _is_out_of_place(cells) else _lacks_details(table, column, labelled)
        if any(_is_margin(table, j) for j in range(column + 1, i)):
            # Beyond an empty column, the label may belong to a summary beside the table.
            totals |= adds_up(amounts, labelled, at_least=2)
            continue
        totals |= _behave_like_totals(amounts, labelled, bare, odd)
        doubtful |= bare | odd
    totals |= _footer_statistics(table, column, has_amount)
    totals |= _footer_figures(table, column, amounts, totals)
    return totals, doubtful & ~totals


def _is_margin(table: Table, i: int) -> bool:
    return table.names[i] == f"Column {i + 1}" and bool(table.columns[i].sample().blank().all())


def _behave_like_totals(
    amounts: FloatArray, labelled: BoolArray, bare: BoolArray, odd: BoolArray
) -> BoolArray:
    """Of the `labelled` rows, `bare` ones say nothing but "Total" and `odd` ones lack details."""
    adding = adds_up(amounts, labelled, at_least=2)
    if 2 * adding.sum() >= labelled.sum():
        follows_total = labelled & np.roll(adding, 1)
        return adds_up(amounts, labelled) | bare | odd | follows_total
    # Among many claims so labelled, one may add up by chance.
    totals = adds_up(amounts, labelled) & odd | adding & _equals_rest(amounts, labelled)
    # A total that is out of date no longer adds up, but still stands out.
    unlabelled = np.flatnonzero(~labelled & ~np.isnan(amounts))
    in_footer = labelled.copy()
    in_footer[: unlabelled[-1] if unlabelled.size else None] = False
    near_sum = labelled & (amounts >= 0.8 * amounts[unlabelled].sum())
    if (in_footer | near_sum).sum() == labelled.sum():
        totals |= bare | odd | (in_footer & near_sum)
    return totals | (odd & np.isnan(amounts))


def find_unlabelled_totals(table: Table, column: int, amounts: FloatArray) -> BoolArray:
    """Amounts that equal the sum of all the others, or of the rows above a row with no details.

    `amounts` is NaN in the rows that are not claims.
    """
    return np.concatenate(
        [_suspects(part, column, amounts[rows]) for part, rows in _by_sheet(table)]
    )


def _suspects(table: Table, column: int, amounts: FloatArray) -> BoolArray:
    suspects = np.zeros(len(table), dtype=np.bool_)
    if np.count_nonzero(positive := amounts > 0) < 4:
        return suspects
    largest = np.fmax.reduce(amounts)
    # A total may or may not count the negative amounts.
    gains = (amounts if positive.all() else np.fmax(amounts, 0)).sum()
    rests = np.array([gains, gains + amounts[amounts < 0].sum()]) - largest
    if agree(np.full(2, largest), rests, amounts.size).any():
        suspects[np.argmax(amounts == largest)] = True
    details = _detail_columns(table, column)
    if details and details[0].has_empty:
        bare = details[0].blank() & (amounts > 0)
        suspects |= adds_up(amounts, bare, at_least=2)
    return suspects


def _may_hold_total(content: Bytes) -> bool:
    if (highest := content.max(initial=0)) < ord("A"):
        return False
    raw = content.tobytes()
    if highest < 128:
        has = cache(lambda letter: any(c <= highest and c in raw for c in (letter, letter - 32)))
        if not (stems := [stem for stem in vocabulary.TOTAL_STEMS if all(map(has, stem))]):
            return False
        lower = content | 0x20
        found = ((lower[:-2] == a) & (lower[1:-1] == b) & (lower[2:] == c) for a, b, c in stems)
        if not any(each.any() for each in found):
            return False
    text = pa.array([raw], pa.binary()).view(pa.string())
    return bool(pc.match_substring_regex(text, vocabulary.TOTAL_LETTERS)[0].as_py())


def _equals_rest(amounts: FloatArray, rows: BoolArray) -> BoolArray:
    result = np.zeros_like(rows)
    result[rows] = agree(amounts[rows], np.nansum(amounts) - amounts[rows], amounts.size)
    return result


def _detail_columns(table: Table, column: int) -> list[Cells]:
    """The other columns that claims nearly always fill."""
    others = (cells for i, cells in enumerate(table.columns) if i != column)
    return [cells for cells in others if cells.sample().blank().mean() < 0.4]


def _lacks_details(table: Table, column: int, rows: BoolArray) -> BoolArray:
    """Which of `rows` leave empty half of the cells that claims fill, their label aside."""
    details = [
        cells
        for cells in _detail_columns(table, column)
        if rows.all() or cells.where(~rows).sample().blank().mean() < 0.05
    ]
    result = rows & table.misaligned
    if details:
        blanks = np.sum([cells.where(rows).blank() for cells in details], axis=0)
        result[rows] |= blanks >= max(1, (len(details) - 1) / 2)
    return result


def _is_out_of_place(cells: Cells) -> bool:
    """Whether a word in this column stands among dates or numbers."""
    sample = cells.sample()
    return bool(sample.matches(r"^\PL*\d\PL*$").sum() > sample.matches(r"\pL").sum())


def find_detached(table: Table, column: int, amounts: FloatArray) -> BoolArray:
    """Amounts under the table, after a blank row, without the details that claims have."""
    return np.concatenate(
        [_detached(part, column, amounts[rows]) for part, rows in _by_sheet(table)]
    )


def _detached(table: Table, column: int, amounts: FloatArray) -> BoolArray:
    result = np.zeros(len(table), dtype=np.bool_)
    start, bare = _bare_footer(table, column, amounts)
    if bare.any():
        blank = np.logical_and.reduce([cells[start:].blank() for cells in table.columns])
        result[start:] = bare & np.logical_or.accumulate(blank)
    return result


def _bare_footer(table: Table, column: int, amounts: FloatArray) -> tuple[int, BoolArray]:
    """Where the last rows start, and which of them follow the last claim that has its details."""
    start = max(len(table) // 2, len(table) - _FOOTER_ROWS)
    if not np.isnan(amounts[-1]) and all(cells.cell(len(table) - 1) for cells in table.columns):
        return start, np.zeros(len(table) - start, dtype=np.bool_)
    blanks = [
        cells[start:].blank()
        for i, cells in enumerate(table.columns)
        if i != column and start and cells[max(0, start - 200) : start].blank().mean() < 0.05
    ]
    lacking = np.sum(blanks, axis=0) >= max(1, len(blanks) / 2)
    bare = lacking | np.isnan(amounts[start:])
    return start, np.logical_and.accumulate(bare[::-1])[::-1]


def _footer_figures(table: Table, column: int, amounts: FloatArray, totals: BoolArray) -> BoolArray:
    """Figures under the last claim: a sum or a statistic by any name, and all after the total."""
    result = np.zeros_like(totals)
    start, bare = _bare_footer(table, column, amounts)
    bare &= ~np.isnan(amounts[start:])
    if not bare.any():
        return result
    others = [cells[start:] for i, cells in enumerate(table.columns) if i != column]
    labelled = np.logical_or.reduce([cells.matches(r"^\D*\pL\D*$") for cells in others])
    statistic = np.logical_or.reduce([cells.matches(vocabulary.STATISTIC_WORD) for cells in others])
    result[start:] = bare
    claims, figures = amounts[~result & ~totals & ~np.isnan(amounts)], amounts[start:]
    if claims.size < 3:
        return np.zeros_like(result)
    is_sum = labelled & agree(figures, claims.sum(), claims.size)
    closed = np.logical_or.accumulate(bare & (is_sum | totals[start:] & (figures > claims.max())))
    # The word alone proves nothing: "General average" is a kind of marine claim.
    known = np.array([claims.size, claims.mean(), np.median(claims), claims.max()])
    statistic &= np.isclose(figures[:, None], known, rtol=1e-3, atol=0).any(axis=1)
    result[start:] = bare & (closed | statistic)
    return result


def _footer_statistics(table: Table, column: int, has_amount: BoolArray) -> BoolArray:
    """An average, a maximum or a count under the last claim."""
    result = np.zeros_like(has_amount)
    footer = slice(max(0, len(table) - _FOOTER_ROWS), len(table))
    texts = [text for cells in table.columns for text in cells[footer].text.to_pylist()]
    labelled = Cells(pa.chunked_array([texts], pa.string())).matches(vocabulary.STATISTIC_LABEL)
    by_column = np.split(labelled, len(table.columns))
    for i, (cells, found) in enumerate(zip(table.columns, by_column, strict=True)):
        if i == column or not found.any():
            continue
        summary = found | cells[footer].matches(vocabulary.TOTAL_WORD) | ~has_amount[footer]
        after_claims = np.logical_and.accumulate(summary[::-1])[::-1]
        # "Average" can also be a grade of risk, which then recurs.
        if cells.matches(vocabulary.STATISTIC_LABEL).sum() == (found & after_claims).sum():
            result[footer] |= found & has_amount[footer]
    return result
