"""A long file's columns, parsed side by side before they are needed. It only saves time."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar, cast

from gpdlib.reading.columns import names
from gpdlib.reading.columns.column import Column
from gpdlib.reading.columns.entries import Entries
from gpdlib.reading.parallel import all_of
from gpdlib.reading.rows.keys import claim_numbers, may_all_differ
from gpdlib.reading.rows.kinds import kind_columns

_Result = TypeVar("_Result")
_LONG = 100_000


def parse_ahead(
    entries: Entries, losses: Sequence[Column], meanwhile: Callable[[], _Result]
) -> _Result:
    """Fill the stores of `entries` while `meanwhile` runs, and give what it returns."""
    work: list[Callable[[], Any]] = [meanwhile]
    if len(entries) >= _LONG:
        work += _likely_work(entries, losses)
    return cast(_Result, all_of(work, len(entries))[0])


def _likely_work(entries: Entries, losses: Sequence[Column]) -> list[Callable[[], object]]:
    """The longest first, so that the threads end together."""
    options = entries.findings.options
    numbers = [] if options.combine == "none" else claim_numbers(entries, losses)
    repeating = [column for column in numbers if not may_all_differ(entries, column)]
    kinds = kind_columns(entries) if repeating and len(losses) == 1 else []
    dated = [c for c in entries.columns if c.is_dates and c.moment != "policy"]
    return [
        *(partial(entries.labels if c in repeating else entries.surely_differ, c) for c in numbers),
        *(partial(entries.dates, c) for c in dated if not c.named(names.UNRELATED)),
        *(partial(entries.labels, c) for c in entries.columns if c.named(names.STATUS)),
        *(partial(entries.texts, c) for c in kinds),
    ]
