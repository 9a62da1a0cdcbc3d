"""The columns that may tell claims apart, and the numbers in them that are only placeholders."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gpdlib.core.inputs import BoolArray, IntArray
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import POSSIBLE, Column, stated
from gpdlib.reading.columns.entries import Entries
from gpdlib.reading.columns.periods import Days
from gpdlib.reading.grid import Cells
from gpdlib.reading.result import quote, quote_all
from gpdlib.reading.rows.codes import (
    firsts,
    joint_codes,
    refined,
)

_PLACEHOLDER = (
    r"(?i)^(\W*|x+|#?n\W?a\W?|nan|null|none|tb[acd]|unknown|various|pending|missing|new|not? \D*|"
    r"unbekannt|diverse?s?|inconnu|varios|-1|0{2,}|9{5,})$"
)
_CODE = r"^(\S*\pL\S*\d\S*|\d+[-/]\d{3,})$"
_VERSION = r"(\d)[-_/. ](?:V|VER|REV)\.? ?\d\d?$"
_MANY = 90_000
_MAX_OTHER_KEYS = 4


def claim_numbers(entries: Entries, losses: Sequence[Column]) -> list[Column]:
    """The columns that are named as claim numbers, and are not counts of claims."""
    if (wanted := entries.findings.options.claim_column) is not None:
        return list(filter(None, [stated(entries.columns, wanted)]))

    def is_number(column: Column) -> bool:
        values = column.values
        if values.size < len(column.sample) / 2:
            return bool(column.has_digit.any())
        is_count = values.size > 9 and values.max() < 30 and (values <= 1).mean() > 0.5
        return bool(values.size) and not is_count and not (values % 1).any()

    named = [c for c in entries.columns if c not in losses and c.named(names.CLAIM_NUMBER)]
    # "Case 12" beside "Case 24" is a reserve at an age.
    aged = Counter(c.words for c in named if re.search(r"\d", c.name))
    named = [c for c in named if aged[c.words] < 2 or " " in c.words]
    return [column for column in named if is_number(column) and not column.is_dates]


def is_any_number(column: Column) -> bool:
    return column.named(names.ANY_NUMBER)


def is_of_others(column: Column | None) -> bool:
    return column is None or column.named(names.OF_HOLDER) or column.named(names.OF_EVENT)


def other_keys(columns: Sequence[Column], has_clock: bool) -> list[Column]:
    """Columns that might tell claims apart, the likeliest first."""
    variety = {
        column: len(column.sample.text.unique())
        for column in columns
        if column.filled > 0.5 and not (column.is_dates or column.is_amounts or column.measure)
        if not (column.values % 1).any() and column.moment != "valuation"
    }
    keys = sorted(variety, key=lambda c: (not is_any_number(c), is_of_others(c), -variety[c]))
    if has_clock:
        return [c for c in keys if variety[c] > 3 or is_any_number(c)][:_MAX_OTHER_KEYS]
    codes = [c for c in keys if c.words and c.standing < POSSIBLE]
    codes = [c for c in codes if c.is_label or c.is_even or c.sample.matches(_CODE).mean() > 0.9]
    codes = [c for c in codes if 2 * variety[c] > len(c.sample) and not is_of_others(c)]
    return [c for c in keys if is_any_number(c)] or codes[:1]


def read_ids(entries: Entries, column: Column, loss_date: Column | None) -> IntArray | None:
    """A code for each entry, or -1 for a placeholder. None if no other number repeats."""
    if may_all_differ(entries, column) and entries.surely_differ(column):
        return None
    labels, ids = _respelt(*entries.labels(column))
    if len(labels) in (1, len(entries)):
        return None
    texts = Cells(pa.chunked_array([labels]))
    blank = texts.blank()
    days = None if loss_date is None else entries.dates(loss_date).days
    if blank.any() and not blank[0] and days is not None and (np.isnat(days) == blank[ids]).all():
        # A report prints a claim's number and date on the first of its rows only.
        ids = ids[np.maximum.accumulate(np.where(blank[ids], 0, np.arange(ids.size)))]
        labels, ids = labels.take(pd.unique(ids)), joint_codes(ids)
        texts = Cells(pa.chunked_array([labels]))
    # Among very many running numbers, 99999 is one like any other.
    unknown = texts.matches(_PLACEHOLDER) if len(labels) < _MANY else texts.blank()
    if texts.sample().matches(r"\d").mean() > 0.7:
        # Text among many numbers, which is searched for only where it would matter.
        counts = np.bincount(ids)
        common = counts > (1 if len(labels) < _MANY else np.median(counts))
        words = np.zeros_like(common)
        words[common] = ~texts.where(common).matches(r"\d")
        if words.any():
            unknown[words] = ~_name_claims(entries, column, texts, words, ids, loss_date)
    unknown[_odd_one_out(ids, len(labels), days, loss_date)] = True
    if (policy := policies(entries, column)) is not None:
        # A claim is under one policy, or under two if its number was corrected.
        under = np.bincount(ids[firsts(refined(ids, policy))], minlength=unknown.size)
        unknown |= (under > 2) & (not is_counter(column))
    if not unknown.any():
        return ids
    shown = texts.where(unknown & (np.bincount(ids) > 1)).text[:10].to_pylist()
    if any(shown) and column.named(names.CLAIM_NUMBER):
        entries.findings.remark(
            f"{quote_all(list(filter(None, shown)), 3)} in {quote(column.name)} stands for "
            "different claims, which were kept apart.",
            "placeholder",
        )
    ids = np.where(unknown[ids], -1, ids)
    return ids if np.bincount(ids + 1)[1:].max(initial=0) > 1 else None


def _name_claims(
    entries: Entries,
    column: Column,
    texts: Cells,
    words: BoolArray,
    ids: IntArray,
    loss_date: Column | None,
) -> BoolArray:
    """Which of the `words` among the numbers stand for one claim, as a claimant's name may."""
    possible = ~texts.where(words).matches(_PLACEHOLDER) & column.named(names.CLAIM_NUMBER)
    if loss_date is not None and loss_date.moment in ("loss", None):
        dates, rows = entries.dates(loss_date), words[ids]
        days = pd.Series(dates.days[rows]).groupby(ids[rows]).nunique().to_numpy()
        possible &= days <= 1
        if "year" not in dates.spelling and dates.spelling != "month" and days[possible].all():
            return possible
    if possible.any():
        entries.findings.doubt(
            f"{quote_all(texts.where(words).where(possible).text[:10].to_pylist(), 3)} in "
            f"{quote(column.name)} was taken to stand for different claims. If its rows are one "
            "claim, give it a number like the others.",
            "placeholder",
        )
    return np.zeros_like(possible)


def may_all_differ(entries: Entries, column: Column) -> bool:
    """Whether the quick proof that no number repeats is worth a try."""
    if len(entries) < _MANY or len(column.sample.text.unique()) < len(column.sample):
        return False
    valuations = (c for c in entries.columns if c.moment == "valuation")
    return all(len(c.sample.text.unique()) <= 1 for c in valuations)


def _respelt(labels: pa.Array, ids: IntArray) -> tuple[pa.Array, IntArray]:
    """One number may differ in case, in a version, or in zeros that a spreadsheet changed."""
    if len(labels) >= _MANY:
        return labels, ids
    bare = pc.replace_substring_regex(pc.utf8_upper(labels), _VERSION, r"\1")
    bare = pc.replace_substring_regex(bare, r"^0*(\d+?)(\.0)?$", r"\1")
    same = pc.dictionary_encode(bare).indices.to_numpy().astype(np.int64)
    return labels.filter(firsts(same)), same[ids]


def policies(entries: Entries, key: Column) -> IntArray | None:
    found = (c for c in entries.columns if c is not key and c.named(names.POLICY_NUMBER))
    column = next(found, None) if key.named(names.CLAIM_NUMBER) else None
    return None if column is None or column.filled < 1 else entries.labels(column)[1]


def is_counter(column: Column) -> bool:
    """Whether it numbers the claims within something else, such as a policy."""
    return bool(0 < column.values.max(initial=0) < 100)


def _odd_one_out(
    ids: IntArray, size: int, days: Days | None, loss_date: Column | None
) -> list[int]:
    """A number that stands for far more losses than any other is a placeholder."""
    at_least = max(10, ids.size // 2)
    if days is not None and loss_date is not None and loss_date.moment in ("loss", None):
        if (pairs := refined(ids, days.view(np.int64))) is ids:
            return []
        counts = np.bincount(ids)
        if counts.max() >= at_least and np.unique(pairs[ids == counts.argmax()]).size > 2:
            return [int(counts.argmax())]
        ids = ids[firsts(pairs)]
        at_least = 3 if loss_date.moment == "loss" else max(5, ids.size // 2)
    counts = np.bincount(ids, minlength=size)
    second, first = np.argpartition(counts, -2)[-2:].tolist()
    return [first] if counts[first] >= max(at_least, 3 * counts[second]) else []
