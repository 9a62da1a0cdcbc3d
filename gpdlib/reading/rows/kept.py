"""Which rows belong to no claim. Each is counted under one reason."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow.compute as pc

from gpdlib.core.errors import GPDError
from gpdlib.core.formatting import format_amount, format_count
from gpdlib.core.inputs import BoolArray, FloatArray, IntArray
from gpdlib.reading import vocabulary
from gpdlib.reading.grid import Cells
from gpdlib.reading.result import Findings, LeftOut, Step, name_rows, quote, quote_all
from gpdlib.reading.subtotals import agree
from gpdlib.reading.table import Table, fold
from gpdlib.reading.totals import find_detached, find_totals, find_unlabelled_totals

_PHRASES = {
    "Skipped on request": "listed to be skipped",
    "Comment": "with a comment",
    "Total": "with a total or other summary",
    "Wrong number of fields": "with the wrong number of fields",
    "Other segment": "of other segments",
    "Blank": "with no amount",
    "Text": "with text for an amount",
    "Duplicate": "repeating another exactly",
    "Void": "with a payment marked as void",
    "Same amount": "giving their claim's amount again",
    "Other measure": "with paid or outstanding amounts beside the incurred",
    "Earlier valuation": "with an earlier valuation",
    "Zero": "with an amount of zero",
    "Negative": "with a negative amount",
}
_SKIP = "list the rows to leave out (skip_rows)"


def set_aside(
    table: Table,
    columns: Sequence[int],
    amounts: FloatArray,
    in_segment: BoolArray,
    findings: Findings,
) -> dict[str, BoolArray]:
    """The rows that are no entry of a claim, each under its first reason.

    `amounts` is what the `columns` come to in each row.
    """
    column, unread = columns[0], np.isnan(amounts)
    blank = np.zeros_like(unread)
    if unread.any():
        blank[unread] = np.all([table.columns[i].where(unread).blank() for i in columns], axis=0)
    skipped = _skipped(table, findings.options.skip_rows)
    totals, doubtful_totals = find_totals(table, column, amounts)
    reasons = {
        "Skipped on request": skipped,
        "Comment": table.comments,
        "Total": totals,
        "Wrong number of fields": table.misaligned,
        "Other segment": ~in_segment,
        "Blank": blank,
        "Text": unread,
    }
    keep = np.ones_like(unread)
    for reason, applies in reasons.items():
        if applies.any():
            reasons[reason] = applies & keep
            keep &= ~applies
    if not (keep := keep & (amounts > 0)).any():
        return reasons
    _doubt_losses_left_out(table, column, reasons, keep, findings)
    others = skipped | table.comments | totals | table.misaligned
    claims = np.where(others, np.nan, amounts) if others.any() else amounts
    if (sums := find_unlabelled_totals(table, column, claims) & keep).any():
        _doubt_rows(
            f"The amount in {name_rows(table.row_numbers(sums))} "
            f"({format_amount(amounts[sums].max())}{' at most' if sums.sum() > 1 else ''}) equals "
            f"the sum of other rows, but has no label and was kept. If it is a total, {_SKIP}.",
            table.row_numbers(sums),
            findings,
        )
    if (doubtful := doubtful_totals & keep & ~sums).any():
        _doubt_rows(
            f"What stands in {name_rows(table.row_numbers(doubtful))} looks like a total, but the "
            f"amounts do not add up, so it was kept as a loss. If it is a total, {_SKIP}.",
            table.row_numbers(doubtful),
            findings,
        )
    if (detached := find_detached(table, column, amounts) & keep & ~sums & ~doubtful).any():
        _doubt_rows(
            f"The amount in {name_rows(table.row_numbers(detached))} stands apart under the "
            f"table, and was kept. If it is not a loss, {_SKIP}.",
            table.row_numbers(detached),
            findings,
        )
    _doubt_heading(table, amounts, keep, findings)
    if np.count_nonzero(totals) == 1:
        _doubt_counted_twice(table, amounts, int(totals.argmax()), claims, findings)
    return reasons


def account_for(
    table: Table, column: int, amounts: FloatArray, reasons: Mapping[str, BoolArray]
) -> tuple[tuple[LeftOut, ...], tuple[Step, ...]]:
    """The rows left out for each reason, and what they take off the file's total."""
    cells, left_out, steps = table.columns[column], [], []
    for reason, rows in reasons.items():
        if rows.any():
            at = np.flatnonzero(rows)
            shown = (cells.cell(row) for row in at[:20].tolist())
            examples = tuple(dict.fromkeys(text[:40] for text in shown if text))[:3]
            left_out.append(LeftOut(reason, at + table.first_row, examples))
            amount = sum_of(amounts[at])
            steps.append(Step(f"Rows {_PHRASES[reason]}", -at.size, 0 - amount))
    return tuple(left_out), tuple(steps)


def sum_of(amounts: FloatArray) -> float:
    """`np.nansum`, without its copy where nothing is missing."""
    return float(np.nansum(amounts) if np.isnan(whole := amounts.sum()) else whole)


def no_losses(label: str, left_out: Sequence[LeftOut]) -> GPDError:
    advice = "Choose another column (column) or number format (decimal)."
    if any(part.reason == "Negative" for part in left_out):
        advice = "If losses are booked as negative amounts, reverse the signs (flip_sign=True)."
    why = " ".join(map(describe, left_out))
    return GPDError(f"{label} holds no positive amount. {why} {advice}")


def _doubt_rows(text: str, rows: IntArray, findings: Findings) -> None:
    skip_rows = sorted({*findings.options.skip_rows, *rows.tolist()})
    findings.doubt(text, "not_a_loss", f"Leave out {name_rows(rows)}", skip_rows=skip_rows)


def _doubt_counted_twice(
    table: Table, amounts: FloatArray, row: int, claims: FloatArray, findings: Findings
) -> None:
    """The file's own total shows if subtotals were kept: each level of them adds it once more."""
    times = np.arange(2.0, 5.0)
    fits = agree(times * amounts[row], np.nansum(claims), claims.size)
    if fits.any() and amounts[row] >= np.fmax.reduce(claims):
        findings.doubt(
            f"The amounts kept come to {times[fits][0]:.0f} times the total in row "
            f"{row + table.first_row}, so some may be subtotals. If so, {_SKIP}.",
            "not_a_loss",
        )


def _doubt_heading(table: Table, amounts: FloatArray, keep: BoolArray, findings: Findings) -> None:
    """A year or the number of losses may head a column that has no name."""
    if not keep[:3].any() or (findings.layout.header_row and len(table.columns) > 1):
        return
    row = int(keep.argmax())
    if findings.layout.header_row and keep[row + 1 : row + 2].all():
        return
    first, rest = amounts[row], amounts[row + 1 : row + 200][keep[row + 1 : row + 200]]
    is_heading = first in range(1980, 2040) or first == keep.sum() - 1
    if is_heading and rest.size >= 10 and (rest % 1 != 0).mean() > 0.8:
        _doubt_rows(
            f"The first amount, {first:.0f} in row {row + table.first_row}, may be a year or a "
            f"count. If it is not a loss, {_SKIP}.",
            np.array([row + table.first_row]),
            findings,
        )


def _skipped(table: Table, skip_rows: Sequence[int]) -> BoolArray:
    last = table.first_row + len(table) - 1
    skipped = np.zeros(len(table), dtype=np.bool_)
    for row in skip_rows:
        if not table.first_row <= row <= last:
            raise GPDError(
                f"Cannot leave out row {row}: the data is in rows {table.first_row} to {last}."
            )
        skipped[row - table.first_row] = True
    return skipped


def describe(part: LeftOut) -> str:
    examples = f": {quote_all(part.examples)}" if part.reason in ("Text", "Total") else ""
    return (
        f"Left out {format_count(part.rows.size, 'row')} {_PHRASES[part.reason]} "
        f"({name_rows(part.rows)}){examples if part.examples else ''}."
    )


def _doubt_losses_left_out(
    table: Table, column: int, reasons: dict[str, BoolArray], keep: BoolArray, findings: Findings
) -> None:
    """Rows left out that may well be losses, and perhaps the largest."""
    cells, text = table.columns[column], reasons["Text"]
    if text.any() and (unread := cells.where(text)).different().matches(r"\d").any():
        with_digits = np.zeros_like(text)
        with_digits[text] = unread.matches(r"^[^#]*\d") & ~unread.matches(vocabulary.FOOTNOTE)
        # Sentences above the first amount are the rest of the title.
        top = slice(0, int(keep.argmax()))
        with_digits[top] &= ~cells[top].matches(r"(\pL{2,}\PL+){2}\pL{2}")
        if with_digits.any():
            findings.doubt(
                f"Amounts such as {quote(cells.cell(int(with_digits.argmax())))} "
                f"({name_rows(table.row_numbers(with_digits))}) could not be read as numbers and "
                "were left out. If they are losses, write them like the others.",
                "unread_amounts",
            )
    if text.any():
        _doubt_second_table(table, text, keep, findings)
    misaligned = reasons["Wrong number of fields"].copy()
    if misaligned.any():
        with_numbers = [each.where(misaligned).matches(r"(^|\s)\W*\d") for each in table.columns]
        starts = [each.where(misaligned).text for each in table.columns[:2]]
        remarks = Cells(pc.binary_join_element_wise(*starts, " ")).matches(vocabulary.FOOTNOTE)
        misaligned[misaligned] = np.logical_or.reduce(with_numbers) & ~remarks
    if misaligned.any():
        findings.doubt(
            f"The fields of {name_rows(table.row_numbers(misaligned))} do not line up with the "
            "columns, so they were left out. If they are losses, look there for a missing value, "
            "a separator inside one, or a line cut short.",
            "misaligned",
        )


def _doubt_second_table(table: Table, text: BoolArray, keep: BoolArray, findings: Findings) -> None:
    first, last = int(keep.argmax()), keep.size - 1 - int(keep[::-1].argmax())
    for row in np.flatnonzero(text)[:50].tolist():
        if not max(first, 1) < row < last:
            continue
        is_filled = (keep[i] or any(c.cell(i) for c in table.columns) for i in (row - 1, row - 2))
        if len(table.columns) < 2 or all(is_filled):
            continue
        pairs = zip(table.columns, table.names, strict=True)
        if not all(fold(name).startswith(fold(cells.cell(row))) for cells, name in pairs):
            findings.doubt(
                f"A second table may start at row {row + table.first_row}, and its numbers were "
                f"read as losses. If they are not, {_SKIP}.",
                "second_table",
            )
            return
