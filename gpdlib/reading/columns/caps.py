"""Which losses stopped at a limit, and what each claim's limit is."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from gpdlib.core.errors import GPDError
from gpdlib.core.formatting import format_count
from gpdlib.core.inputs import BoolArray, FloatArray, IntArray
from gpdlib.reading import vocabulary
from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import UNNAMED, Column, stated
from gpdlib.reading.columns.entries import Entries
from gpdlib.reading.grid import Cells
from gpdlib.reading.numbers import parse_numbers
from gpdlib.reading.result import quote, quote_all

_PAIR = r"^([^/]*\d[^/]*?) */ *([^/]*\d[^/]*)$"


def read_caps(
    entries: Entries, loss_columns: Sequence[Column], losses: FloatArray, sources: IntArray
) -> tuple[BoolArray | None, FloatArray | None]:
    """Flags and limits. `sources` are the entries that hold the details of `losses`."""
    findings = entries.findings
    guessed = findings.options.cap_column is None
    if guessed:
        found = _candidates(entries.columns, loss_columns)
    else:
        found = list(filter(None, [stated(entries.columns, findings.options.cap_column)]))
    capped = limits = None
    for column in found:
        if not _holds_limits(entries, column):
            if (
                capped is None
                and (flags := read_flags(entries, column, guessed=guessed)) is not None
            ):
                capped = flags[sources]
                _report(entries, column, capped, f"flagged in {quote(column.name)}")
        elif (read := _limits(entries, column, losses, sources, guessed)) is not None:
            limits, basis = read
            is_named = column.named(names.LIMIT) or column.named(names.SUM_INSURED)
            if guessed and not is_named and not (losses >= limits * (1 - 1e-9)).any():
                return capped, None
            if capped is None:
                capped = losses >= limits * (1 - 1e-9)
                _report(entries, column, capped, f"at or above the limit in {basis}")
            else:
                findings.remark(f"Limits are from {basis}.", "limits")
            break
    return capped, limits


def _candidates(columns: Sequence[Column], losses: Sequence[Column]) -> list[Column]:
    """Flags, then limits, sums insured, and columns that only behave like a limit."""
    others = [c for c in columns if c not in losses and not c.named(names.OTHER_LIMIT)]
    amounts = [c for c in others if (c.values > 1).any() and not c.is_flags]
    limits = [c for c in amounts if c.named(names.LIMIT) and not _is_postcode(c)]
    limits.sort(key=lambda c: "agg" in c.words)  # an aggregate limit does not cap one loss
    insured = [c for c in amounts if c.named(names.SUM_INSURED)]
    unnamed = [c for c in amounts if _acts_as_limit(c, losses[0])]
    # Such as $1M/$2M, or 100/300/50, which gets a Check.
    unread = [c for c in others if c.named(names.LIMIT) and not (c.values.size or c.is_dates)]
    unread = [c for c in unread if c.has_digit.any()]
    flags = [c for c in others if c.is_flags]
    return list(dict.fromkeys([*flags, *limits, *insured, *unnamed, *unread]))


def _is_postcode(column: Column) -> bool:
    """In Italy it is called CAP."""
    codes = (column.values < 100_000) & (column.values % 500 != 0) & (column.values % 1 == 0)
    return column.name.upper().replace(".", "") == "CAP" and bool(codes.mean() > 0.8)


def _acts_as_limit(column: Column, losses: Column) -> bool:
    """A few round amounts under an unknown name, which some losses reach and none exceeds."""
    if column.standing > UNNAMED or column.measure or column.values.size < 10 or column.is_dates:
        return False
    if (column.values % 500).any():
        return False
    given = column.by_row != 0  # a total row has no limit
    limits, amounts = column.by_row[given], losses.by_row[given]
    if np.unique(limits).size > limits.size / 4 or (amounts > limits).any():
        return False
    # A loss may also stop short of the limit by a deductible.
    room = limits - amounts
    reached = (limits > 0) & (room % 250 == 0) & (room <= 0.1 * limits)
    enough = 1 if (amounts % 250 == 0).mean() < 0.1 else 2  # round losses may do so by chance
    return bool(enough <= reached.sum() <= limits.size / 2)


def _holds_limits(entries: Entries, column: Column) -> bool:
    # A total row may count the flags, so only the entries tell flags from limits.
    values = entries.numbers(column) if column.is_flags else column.values
    return bool((values > 1).any()) or _first_of_two(entries, column) is not None


def _first_of_two(entries: Entries, column: Column) -> FloatArray | None:
    """The limit for each loss, where that for the year follows it, as in $1M/$2M."""
    if not column.sample.matches(_PAIR).any():
        return None
    cells = entries.cells(column)
    halves = (pc.replace_substring_regex(cells.text, _PAIR, part) for part in (r"\1", r"\2"))
    each, in_all = (parse_numbers(Cells(half)).values for half in halves)
    # 100/300 is in thousands, and a smaller second amount is a deductible.
    return each if ((each >= 10_000) & (in_all >= each))[cells.matches(_PAIR)].all() else None


def _limits(
    entries: Entries, column: Column, losses: FloatArray, sources: IntArray, guessed: bool
) -> tuple[FloatArray, str] | None:
    """The most that each policy pays, and the words for where that comes from."""
    findings, basis = entries.findings, quote(column.name)
    if (firsts := _first_of_two(entries, column)) is None:
        limits = entries.numbers(column)[sources]
    else:
        limits, basis = firsts[sources], f"{basis} (the first of each pair)"
    if np.isnan(limits).any():
        limits[entries.cells(column).matches(names.UNLIMITED)[sources]] = np.inf
    limits[limits <= 0] = np.nan
    wanted = findings.options.deductible_column
    if wanted is None:
        deductible = _deductible(entries, column, limits - losses, sources)
    else:
        deductible = stated(entries.columns, wanted)
    if deductible is not None:
        net = limits - np.abs(np.nan_to_num(entries.numbers(deductible)[sources]))
        differs = (net > 0) & (net < limits)
        # Policies differ in whether the deductible comes off the limit, and the losses show which.
        at_net = differs & np.isclose(losses, net, rtol=1e-9)
        above_net = differs & ~at_net & (losses > net)
        if wanted is not None or at_net.any():
            is_rule = wanted is not None or at_net.sum() > above_net.sum()
            limits = np.where(differs & ~above_net if is_rule else at_net, net, limits)
            basis += f" less {quote(deductible.name)}"
            findings.understood(deductible_column=deductible.name)
    beyond, reached = (losses > limits * (1 + 1e-9)).sum(), (losses >= limits * (1 - 1e-9)).sum()
    if guessed and 2 * beyond > reached:
        text = (
            f"{quote(column.name)} was not used to mark capped losses, because it is exceeded by "
            f"{format_count(int(beyond), 'loss')}. To use it, choose it for the caps (cap_column)."
        )
        # A sum insured that caps nothing is common: it may be in other units, or for one section.
        if column.named(names.LIMIT) or reached - beyond > 1:
            findings.doubt(text, "limit_exceeded", "Use it", cap_column=column.name)
        else:
            findings.remark(text, "limit_exceeded")
        findings.understood(deductible_column=None)
        return None
    if unknown := int(np.isnan(limits).sum()):
        basis += f", which gives no limit for {format_count(unknown, 'loss')}"
    return limits, basis


def _deductible(
    entries: Entries, limit: Column, room: FloatArray, sources: IntArray
) -> Column | None:
    """By its name, or because it is exactly the `room` that some losses leave under their limit."""
    others = [c for c in entries.columns if c is not limit and c.values.any() and not c.is_dates]
    if named := [column for column in others if column.named(names.DEDUCTIBLE)]:
        return named[0]
    near = np.flatnonzero((room > 0) & (room % 50 == 0))[:1000]
    enough = 1 if near.size < 0.1 * room.size else 2  # round losses may match by chance
    for column in others if near.size else ():
        is_terms = column.standing <= UNNAMED and not (column.values % 50).any()
        if is_terms and (entries.numbers(column, sources[near]) == room[near]).sum() >= enough:
            return column
    return None


def read_flags(entries: Entries, column: Column, *, guessed: bool) -> BoolArray | None:
    texts, codes = entries.labels(column)
    labels = texts[:1000].to_pylist()
    answers = [as_flag(label) for label in labels]
    strange = [label for label, answer in zip(labels, answers, strict=True) if answer is None]
    if not strange and len(labels) == len(texts):
        return np.array(answers, dtype=np.bool_)[codes]
    problem = (
        f"{quote(column.name)} holds {quote_all(strange or labels, 3)}, not limits or flags such "
        "as 1 and 0"
    )
    if not guessed:
        raise GPDError(f"{problem}. Choose another column, or none (cap_column).")
    entries.findings.doubt(f"{problem}, so it marks no loss as capped.", "cap_column")
    return None


def as_flag(label: str) -> bool | None:
    try:
        # Access writes -1 for true.
        return {0.0: False, 1.0: True, -1.0: True}[float(label.replace(",", "."))]
    except (ValueError, KeyError):
        word = "" if re.search(r"\d", label) else vocabulary.bare_words(label)
    if word in vocabulary.YES:
        return True
    return False if word in vocabulary.NO or vocabulary.MISSING.fullmatch(label) else None


def _report(entries: Entries, column: Column, capped: BoolArray, reason: str) -> None:
    findings, count = entries.findings, int(capped.sum())
    findings.understood(cap_column=column.name)
    findings.remark(f"{format_count(count, 'loss')} marked as capped: {reason}.", "capped")
    if findings.options.cap_column is None and count > capped.size / 2:
        findings.doubt(
            f"{quote(column.name)} marks most losses as capped. If it means something else, use "
            "no column for the caps (cap_column=False).",
            "cap_column",
            "Mark none as capped",
            cap_column=False,
        )
