"""Whether a claim is open: from its status, its date of settlement, or its reserve."""

import re
from collections.abc import Sequence

import numpy as np

from gpdlib.core.errors import GPDError
from gpdlib.core.inputs import BoolArray
from gpdlib.reading.columns import names
from gpdlib.reading.columns.caps import as_flag
from gpdlib.reading.columns.column import UNNAMED, Column, measure_of, stated
from gpdlib.reading.columns.entries import Entries
from gpdlib.reading.result import quote, quote_all
from gpdlib.reading.vocabulary import bare_words

_MAX_STATES = 20
_INITIALS = {"o": True, "r": True, "op": True, "ro": True} | dict.fromkeys(
    ("c", "cl", "f", "s", "g"), False
)


def read_status(entries: Entries, taken: Sequence[Column | None]) -> BoolArray | None:
    """True where a column of statuses says that the claim is open, or says nothing."""
    findings = entries.findings
    if (wanted := findings.options.status_column) is None:
        found = [c for c in entries.columns if c not in taken and _may_be_status(c)]
        found.sort(key=lambda column: not column.named(names.STATUS))
    else:
        found = list(filter(None, [stated(entries.columns, wanted)]))
    for column in found:
        texts, codes = entries.labels(column)
        labels = texts[: _MAX_STATES + 1].to_pylist()
        states = [_is_open(label, column, is_stated=wanted is not None) for label in labels]
        strange = [x for x, state in zip(labels, states, strict=True) if state is None and x]
        if len(labels) > _MAX_STATES or all(state is None for state in states):
            if wanted is None:
                continue
            raise GPDError(
                f"{quote(column.name)} holds {quote_all(labels, 3)}, not statuses such as Open and "
                "Closed. Choose another column, or none (status_column)."
            )
        findings.understood(status_column=column.name)
        findings.remark(f"Open and closed claims are told by {quote(column.name)}.", "status")
        if strange:
            findings.caveat(
                f"Claims with the status {quote_all(strange)} were taken as open.", "unknown_status"
            )
        return np.array([state is not False for state in states])[codes]
    return None


def _may_be_status(column: Column) -> bool:
    labels = [label.strip() for label in column.sample.text.unique()[: _MAX_STATES + 1].to_pylist()]
    if not labels or len(labels) > _MAX_STATES or column.named(names.OF_HOLDER):
        return False
    states = [_is_open(label, column) for label in labels]
    known = sum(state is not None for state in states)
    if _is_named(column):
        return 2 * known >= len(states)
    # Under another name, it needs both states alone. Paid and Outstanding are kinds of row.
    is_kinds = all(measure_of(bare_words(label)) for label in labels)
    return set(states) == {True, False} and not is_kinds


def _is_named(column: Column) -> bool:
    return any(map(column.named, (names.STATUS, names.OPEN, names.CLOSED)))


def _is_open(label: str, column: Column, *, is_stated: bool = False) -> bool | None:
    word = bare_words(label)
    is_open, is_closed = names.OPEN.search(word), names.CLOSED.search(word)
    if is_open or is_closed:
        # "Reopened and closed" is closed, and "not settled" is not.
        return bool(not is_closed) != bool(re.match(r"(not|non|no|nicht) ", word))
    says_open, says_closed = column.named(names.OPEN), column.named(names.CLOSED)
    is_flag = (says_open != says_closed and column.measure is None) or "settled" in column.words
    if label and (is_flag or is_stated) and (flag := as_flag(label)) is not None:
        return flag != says_closed
    return _INITIALS.get(word) if is_stated or _is_named(column) else None


def open_by_reserve(entries: Entries, losses: Sequence[Column]) -> BoolArray | None:
    """A claim with something outstanding is open."""
    if entries.findings.options.status_column is False:
        return None
    found = [c for c in entries.columns if c.measure == "reserve" and c.standing >= UNNAMED]
    found = [c for c in found if not c.mentions(names.EARLIER) and (c,) != tuple(losses)]
    if not found or any(c.mentions(names.MOVEMENT) for c in found):
        return None
    entries.findings.remark(
        f"Claims with an amount in {quote_all([c.name for c in found])} are taken as open.",
        "status",
    )
    is_open: BoolArray = np.any([np.nan_to_num(entries.numbers(c)) != 0 for c in found], axis=0)
    return is_open
