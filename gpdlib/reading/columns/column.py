"""What one column may hold, judged by its name and a sample of its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gpdlib.core.inputs import BoolArray, FloatArray
from gpdlib.reading.columns import names
from gpdlib.reading.dates import Dates, looks_like_date, parse_dates
from gpdlib.reading.grid import Cells
from gpdlib.reading.numbers import Numbers, has_no_number, parse_numbers
from gpdlib.reading.table import Table, find_name
from gpdlib.reading.vocabulary import bare_words

# A column's standing as the column of losses.
NOT_NUMBERS, UNLIKELY, UNNAMED, POSSIBLE, NAMED, NAMED_IN_FULL = range(6)

Measure: TypeAlias = Literal["incurred", "paid", "reserve", "recovery"]
Moment: TypeAlias = Literal["loss", "valuation", "report", "settlement", "transaction", "policy"]

# The more specific word comes first: a "loss report date" is not the date of loss.
_MOMENTS: dict[Moment, re.Pattern[str]] = {
    "valuation": re.compile(f"{names.VALUATION.pattern}|{names.DEVELOPMENT.pattern}"),
    "report": names.REPORT,
    "settlement": names.SETTLEMENT,
    "transaction": names.TRANSACTION,
    "policy": names.OF_POLICY,
    "loss": names.OCCURRENCE,
}


@dataclass(frozen=True, eq=False)
class Column:
    """`index` is its place in the table. `rows` samples the same rows in every column."""

    index: int
    name: str
    cells: Cells
    rows: Cells
    # What is judged in place of a name that would mislead.
    meaning: str = field(default="", kw_only=True)

    @cached_property
    def sample(self) -> Cells:
        """Cells that are not blank."""
        sample = self.rows if self.filled == 1 else self.rows.where(~self.rows.blank())
        if len(sample) < 10 and len(self.cells) > len(self.rows):
            return self.cells.where(~self.cells.blank()).sample()
        return sample

    @cached_property
    def filled(self) -> float:
        return float(1 - self.rows.blank().mean()) if len(self.rows) else 0.0

    @cached_property
    def all_words(self) -> str:
        return "" if re.fullmatch(r"Column \d+", self.name) else _words(self.meaning or self.name)

    @cached_property
    def words(self) -> str:
        """The name without what only qualifies it, such as "(USD)" or "net of deductible"."""
        if self.meaning or not self.all_words:
            return self.all_words
        name = re.sub(r"(?i)(?<=\w)\s*[(\[](?!(%|number|count)[)\]]).*", "", self.name)
        return names.QUALIFIER.sub("", _words(name)).strip() or _words(name)

    def named(self, pattern: re.Pattern[str]) -> bool:
        return pattern.search(self.words) is not None

    def mentions(self, pattern: re.Pattern[str]) -> bool:
        return pattern.search(self.all_words) is not None

    @cached_property
    def measure(self) -> Measure | None:
        """What its name says that an amount is."""
        # A plus sign is lost among the bare words, but tells a sum from a "payment reserve".
        summed = bare_words(re.sub("[+&]", " plus ", self.name))
        if "plus" in summed and measure_of(summed) == "incurred":
            return "incurred"
        return measure_of(self.words) or measure_of(names.NET_OF.sub("", self.all_words))

    @cached_property
    def moment(self) -> Moment | None:
        """What its name says that a date is the date of."""
        return next((key for key, pattern in _MOMENTS.items() if self.mentions(pattern)), None)

    @cached_property
    def numbers(self) -> Numbers:
        if has_no_number(self.sample):
            return Numbers(np.full(len(self.sample), np.nan))
        return parse_numbers(self.sample)

    @cached_property
    def values(self) -> FloatArray:
        return self.numbers.values[~np.isnan(self.numbers.values)]

    @cached_property
    def by_row(self) -> FloatArray:
        """The numbers in `rows`, with 0 for a blank, for arithmetic between columns."""
        numbers = self.numbers if self.sample is self.rows else parse_numbers(self.rows)
        return np.nan_to_num(numbers.values)

    @cached_property
    def has_digit(self) -> BoolArray:
        return self.sample.matches(r"\d")

    @cached_property
    def dates(self) -> Dates:
        return parse_dates(self.sample[:200], years=self.named(names.YEAR))

    @cached_property
    def days_by_row(self) -> NDArray[np.datetime64]:
        """The dates in `rows`, for comparisons between columns."""
        return parse_dates(self.rows, years=self.named(names.YEAR)).days

    @cached_property
    def is_dates(self) -> bool:
        """A name that says so needs most cells to agree; without one, only clear dates count."""
        top = self.sample[:200]
        with_digits = int(self.has_digit[:200].sum())
        if not with_digits or self.named(names.ENDS_AS_AMOUNT):
            return False
        # "Year reported" holds years, but "Incurred last year" holds amounts.
        if self.measure and self.named(names.YEAR) and self.values.max(initial=0) > 2200:
            return False
        if self.named(names.DATE) or self.named(names.YEAR):
            is_length = self.named(names.NOT_AMOUNT) or self.named(names.LENGTH_OF_TIME)
            is_count = is_length and self.values.size and self.values.max() < 1e3
            return not is_count and (~np.isnat(self.dates.days)).sum() >= 0.5 * with_digits
        if self.values.size < with_digits / 2:
            return sum(map(looks_like_date, top.text.to_pylist())) >= 0.8 * with_digits
        if self.named(names.AMOUNT) or self.named(names.IDENTIFIER) or (self.values % 1).any():
            return False
        if self.named(names.CLAIM_NUMBER):
            return False
        days = self.dates.days[~np.isnat(self.dates.days)]
        if days.size < max(0.98 * with_digits, 2) or days.max() >= np.datetime64("2040"):
            return False
        enough = {"year": 2, "compact": 2, "month": 5, "short compact": 8}
        if self.moment and self.values.min() > 0.7 * self.values.max():
            enough["serial"] = 5
        return days.size >= enough.get(self.dates.spelling, np.inf) and self.values.max() > 1900

    @cached_property
    def is_label(self) -> bool:
        """Whether the numbers look like a running number, an ID or a code."""
        values = self.values
        if (values % 1).any() or values.size < 3:
            return False
        steps = np.diff(values)
        padded = self.sample.matches(r"^0\d+$").mean() > 0.05 and not self.named(names.AMOUNT)
        # A claim's number stays the same over its rows, and then moves on by one.
        moves = steps[steps != 0]
        if (steps == 1).mean() > 0.7 or (moves.size > 4 and (moves == 1).mean() > 0.7) or padded:
            return True
        if values.size < 10:
            return bool(np.isin(values, (0, 1)).all())
        distinct = np.unique(values).size
        few_codes = distinct <= min(values.size / 3, 20) and values.max() < 100
        return bool(few_codes or values.min() > max(999, 0.8 * values.max()))

    @cached_property
    def is_even(self) -> bool:
        """Whether the numbers are spread evenly, as IDs and times are and losses are not."""
        values = self.values
        if values.size < 20 or np.unique(values).size < 0.9 * values.size:
            return False
        if (values % 1).any() and (np.diff(values) < 0).any():
            return False
        return bool(np.median(values) - values.min() > 0.3 * np.ptp(values))

    @cached_property
    def has_tail(self) -> bool:
        """Magnitudes, ages and speeds stay near their middle. Too few numbers cannot show it."""
        sizes = np.abs(self.values)
        return sizes.size < 20 or bool(sizes.max() > 2.5 * np.median(sizes))

    @cached_property
    def is_flags(self) -> bool:
        """Numbers above 1 may stand among them in total rows."""
        if not self.named(names.CAPPED):
            return False
        return bool((self.values > 1).sum() <= np.isin(self.values, (0, 1)).sum())

    @cached_property
    def is_amounts(self) -> bool:
        insured = self.named(names.SUM_INSURED) and not self.named(names.OF_CLAIM)
        return self.named(names.AMOUNT) and not (insured or self.is_dates or self.is_label)

    @cached_property
    def standing(self) -> int:
        named = self.named(names.AMOUNT) or self.measure in ("incurred", "paid")
        with_digits = self.has_digit.sum()
        if not self.values.size or self.values.size < (0.2 if named else 0.6) * with_digits:
            return NOT_NUMBERS
        if not named and self.values.size < 0.2 * len(self.sample):
            return NOT_NUMBERS
        others = [
            names.IDENTIFIER,
            names.NOT_AMOUNT,
            names.LIMIT,
            names.SUM_INSURED,
            names.DEDUCTIBLE,
        ]
        if self.words not in ("claims", "losses"):  # which may be counts or amounts
            others.append(names.COUNT)
        if not self.named(names.ENDS_AS_AMOUNT):
            others += [names.DATE] if self.measure else [names.DATE, names.YEAR]
        if any(map(self.named, others)):
            return UNLIKELY
        if self.is_flags or self.is_dates:
            return UNLIKELY
        if self.is_label:
            return UNNAMED if named else UNLIKELY
        if self._is_side_amount:
            return POSSIBLE if named else UNNAMED
        if named:
            is_whole = self.measure == "incurred" or self.named(names.TOTAL)
            return NAMED_IN_FULL if is_whole else NAMED
        return POSSIBLE if self.named(names.MAYBE_AMOUNT) or self.named(names.TOTAL) else UNNAMED

    @property
    def _is_side_amount(self) -> bool:
        # What is cumulative runs on down the whole file, or starts again with each claim.
        if self.named(names.CUMULATIVE) and not (self.measure and (np.diff(self.values) < 0).any()):
            return True
        return self.measure == "reserve" or self.named(names.SIDE_AMOUNT)

    @cached_property
    def resemblance(self) -> float:
        """Losses are large, varied and skewed. This decides only between columns without a name."""
        sizes = np.abs(self.values[self.values != 0])
        if not sizes.size:
            return -np.inf
        logs = np.log(sizes)
        variety = np.unique(sizes).size / self.values.size
        return float(logs.max() - np.median(logs) + 0.3 * np.median(logs) + 2 * np.log(variety))


def _words(name: str) -> str:
    """D.O.L. is one word, and RPTDTE is two."""
    words = re.sub(r"\b[a-z]( [a-z]\b){2,}", lambda x: x[0].replace(" ", ""), bare_words(name))
    return re.sub(
        r"\b(acc|occ|lo?ss?|rpt|rep|not|ntf|eff|e?val|meld)(date|dte?|datum)\b", r"\1 date", words
    )


def measure_of(words: str) -> Measure | None:
    paid, reserve = names.PAID.search(words), names.RESERVE.search(words)
    if names.RECOVERY.search(words):
        return "recovery"
    # In "inc paid", inc is incremental. Japanese calls a reserve the "payment reserve".
    if names.INCURRED.search(words) and not (paid and re.search(r"\binc\b", words)):
        return "incurred"
    if paid and reserve:
        return "incurred" if re.search(r" (and|plus|und|et|y|e) ", words) else "reserve"
    if paid or reserve:
        return "paid" if paid else "reserve"
    return "incurred" if names.REPORTED.search(words) else None


def describe_columns(table: Table) -> list[Column]:
    columns = [
        Column(i, name, cells, cells.sample())
        for i, (name, cells) in enumerate(zip(table.names, table.columns, strict=True))
    ]
    if any(c.named(names.OF_EVENT) and c.named(names.IDENTIFIER) for c in columns):
        return [replace(c, meaning="year") if _counts_years(c) else c for c in columns]
    return columns


def _counts_years(column: Column) -> bool:
    """A catastrophe model calls its years periods. A few hundred could be months or days."""
    values = column.values if column.named(names.PERIOD) else np.zeros(0)
    return bool(values.size and values.max() > 366 and values.min() < values.max() / 4)


def stated(columns: Sequence[Column], wanted: str | int | None) -> Column | None:
    """The column that an option names, or None if it names none."""
    if wanted is None or wanted is False:
        return None
    return columns[find_name([column.name for column in columns], wanted, "column")]
