"""Columns that divide the claims into classes: a line of business, or a currency."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from gpdlib.core.errors import GPDError
from gpdlib.core.inputs import BoolArray
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import Column
from gpdlib.reading.columns.entries import Entries, distinct
from gpdlib.reading.result import Findings, quote, quote_all
from gpdlib.reading.table import fold

MAX_SEGMENTS = 1_000
BLANK_SEGMENT = "(blank)"


def select_segments(column: Column, wanted: Sequence[str], findings: Findings) -> BoolArray:
    """The rows of the `wanted` segments, or all rows if none is named."""
    texts, codes = distinct(column.cells)
    name = quote(column.name)
    if len(texts) > MAX_SEGMENTS:
        raise GPDError(
            f"{name} has more than {MAX_SEGMENTS:,} different values. Choose a column with "
            "fewer, such as the line of business (segment_column)."
        )
    labels = [label or BLANK_SEGMENT for label in texts.to_pylist()]
    sizes: Counter[str] = Counter()
    spelling: dict[str, str] = {}
    for label, size in zip(labels, np.bincount(codes).tolist(), strict=True):
        sizes[spelling.setdefault(fold(label), label)] += size
    segments = tuple(label for label, _ in sizes.most_common())
    findings.understood(segments=segments)
    if not wanted:
        return np.ones(codes.size, dtype=np.bool_)
    if absent := [label for label in wanted if fold(label) not in spelling]:
        raise GPDError(
            f"{name} has no segment {quote_all(absent)}. Choose from {quote_all(segments, 20)}."
        )
    findings.remark(
        f"Kept only the rows where {name} is one of: {quote_all(wanted, 20)}.", "segments"
    )
    chosen = {fold(label) for label in wanted}
    return np.array([fold(label) in chosen for label in labels], dtype=np.bool_)[codes]


def doubt_currencies(entries: Entries, losses: Sequence[Column]) -> None:
    originals = [c for c in entries.columns if c.mentions(names.ORIGINAL_CURRENCY) and c.measure]
    if losses[0] not in originals and any(c.measure == losses[0].measure for c in originals):
        return  # the losses are the converted amounts
    for column in entries.columns:
        if column.named(names.CURRENCY) and not column.values.size and not column.is_dates:
            labels = entries.labels(column)[0][:MAX_SEGMENTS].to_pylist()
            if len(found := sorted({label.upper() for label in labels if label})) > 1:
                entries.findings.doubt(
                    f"{quote(column.name)} lists several currencies ({quote_all(found)}), and the "
                    "amounts were not converted. Unless they are all in one currency already, "
                    "keep one of them as a segment (segment_column).",
                    "currencies",
                )
