"""Which columns hold the losses, the dates and the caps, judged by their names and contents."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gpdlib.errors import GPDError
from gpdlib.inputs import FloatArray
from gpdlib.reading import vocabulary as words
from gpdlib.reading.dates import Dates, looks_like_date, parse_dates
from gpdlib.reading.grid import Cells
from gpdlib.reading.numbers import Numbers, parse_numbers
from gpdlib.reading.result import Findings, quote, quote_all
from gpdlib.reading.table import Table

# How strongly a column claims to hold the losses.
NO_CLAIM, UNLIKELY, UNNAMED, POSSIBLE, NAMED, NAMED_IN_FULL = range(6)


@dataclass(frozen=True, eq=False)
class Profile:
    """A column as a sample of its cells shows it."""

    index: int
    name: str
    sample: Cells  # without blanks
    filled: float

    @cached_property
    def words(self) -> str:
        if re.fullmatch(r"Column \d+", self.name):
            return ""
        name = re.sub(r"(?<=\w)\s*[(\[].*", "", self.name)
        return words.QUALIFIER.sub("", words.plain(name)).strip() or words.plain(name)

    def named(self, pattern: re.Pattern[str]) -> bool:
        return pattern.search(self.words) is not None

    @cached_property
    def numbers(self) -> Numbers:
        return parse_numbers(self.sample)

    @cached_property
    def values(self) -> FloatArray:
        return self.numbers.values[~np.isnan(self.numbers.values)]

    @cached_property
    def dates(self) -> Dates:
        return parse_dates(self.sample[:200], years=self.named(words.YEAR))

    @cached_property
    def is_dates(self) -> bool:
        """A name that says so needs most cells to agree; without one, only clear dates count."""
        top = self.sample[:200]
        with_digits = int(top.matches(r"\d").sum())
        if not with_digits:
            return False
        if self.named(words.DATE) or self.named(words.YEAR):
            is_count = self.named(words.NOT_AMOUNT) and self.values.size and self.values.max() < 1e3
            return not is_count and (~np.isnat(self.dates.days)).sum() >= 0.5 * with_digits
        if self.values.size < with_digits / 2:
            return sum(map(looks_like_date, top.text.to_pylist())) >= 0.8 * with_digits
        if self.named(words.AMOUNT) or self.named(words.IDENTIFIER) or (self.values % 1).any():
            return False
        days = self.dates.days[~np.isnat(self.dates.days)]
        if days.size < max(0.98 * with_digits, 2) or days.max() >= np.datetime64("2040"):
            return False
        enough = {"year": 2, "compact": 2, "month": 5, "short compact": 8}
        return days.size >= enough.get(self.dates.spelling, np.inf) and self.values.max() > 1900

    @cached_property
    def is_label(self) -> bool:
        """Whether the numbers look like a running number, an ID or a code."""
        values = self.values
        if (values % 1).any() or values.size < 3:
            return False
        steps = np.diff(values)
        if (steps == 1).mean() > 0.7 or self.sample.matches(r"^0\d+$").mean() > 0.05:
            return True
        if values.size < 10:
            return False
        distinct = np.unique(values).size
        few_codes = distinct <= min(values.size / 3, 20) and values.max() < 100
        return bool(few_codes or values.min() > max(999, 0.8 * values.max()))

    @cached_property
    def is_amounts(self) -> bool:
        return self.named(words.AMOUNT) and not (self.is_dates or self.is_label)

    @cached_property
    def claim(self) -> int:
        named = self.named(words.AMOUNT)
        with_digits = self.sample.matches(r"\d").sum()
        if not self.values.size or self.values.size < (0.2 if named else 0.6) * with_digits:
            return NO_CLAIM
        if not named and self.values.size < 0.2 * len(self.sample):
            return NO_CLAIM
        others = (words.IDENTIFIER, words.NOT_AMOUNT, words.LIMIT, words.DATE, words.YEAR)
        is_flag = self.named(words.CAPPED) and self.values.max() <= 1
        if any(map(self.named, others)) or is_flag or self.is_dates:
            return UNLIKELY
        if self.is_label:
            return UNNAMED if named else UNLIKELY
        if self.named(words.SIDE_AMOUNT):
            return UNNAMED if not named else POSSIBLE
        if named:
            return NAMED_IN_FULL if self.named(words.WHOLE_AMOUNT) else NAMED
        return POSSIBLE if self.named(words.MAYBE_AMOUNT) else UNNAMED

    @cached_property
    def resemblance(self) -> float:
        """Losses are large, varied and skewed. This decides only between columns without a name."""
        sizes = np.abs(self.values[self.values != 0])
        if not sizes.size:
            return -np.inf
        logs = np.log(sizes)
        variety = np.unique(sizes).size / sizes.size
        return float(logs.max() - np.median(logs) + 0.3 * np.median(logs) + 2 * np.log(variety))


def profile_columns(table: Table) -> list[Profile]:
    profiles = []
    for i, (name, cells) in enumerate(zip(table.names, table.columns, strict=True)):
        sample = cells.sample()
        filled = ~sample.blank()
        sample = sample.where(filled)
        if len(sample) < 10 and len(cells) > filled.size:
            sample = cells.where(~cells.blank()).sample()
        profiles.append(Profile(i, name, sample, float(filled.mean())))
    return profiles


def guess_losses(profiles: Sequence[Profile], findings: Findings) -> Profile:
    numeric = [profile for profile in profiles if profile.claim > NO_CLAIM]
    if not numeric:
        raise GPDError(
            f"No column holds numbers: found {quote_all([p.name for p in profiles])}. "
            "Check the separator and the header row, or choose the column of losses (column)."
        )
    # Of equally well named columns the first wins, as authors put the main one first.
    best = max(numeric, key=lambda p: (p.claim, 0 if p.claim >= NAMED else p.resemblance))
    # Names such as "Excess loss" point both ways.
    mixed = [p for p in numeric if p.claim == UNLIKELY and p.is_amounts]
    if best.claim == UNLIKELY:
        if not mixed and len(profiles) > 1:
            raise GPDError(
                f"No column looks like losses: {quote_all([p.name for p in numeric])} "
                "may be IDs, dates, limits or codes. Choose the column of losses (column)."
            )
        best = mixed[0] if mixed else best
        findings.doubts.append(
            f"The losses were taken from {quote(best.name)}, which may hold IDs, dates, limits "
            "or other figures instead. Choose the column of losses (column)."
        )
        return best
    rivals = [p for p in numeric if p.claim >= (NAMED if best.claim >= NAMED else UNNAMED)]
    if best.claim < NAMED:
        unread = [p for p in profiles if p.claim == NO_CLAIM and p.named(words.AMOUNT)]
        rivals += mixed + unread
    if len(rivals) > 1:
        all_alike = findings.layout.header_row == 0 and len(rivals) == len(profiles)
        or_list = ", or if every number is a loss, read them as a list (separator='list')"
        findings.doubts.append(
            f"The losses were taken from {quote(best.name)}, but could be in "
            f"{quote_all([p.name for p in rivals if p is not best])}. Choose the column of losses "
            f"(column){or_list if all_alike and findings.layout.kind == 'text' else ''}."
        )
    return best


def guess_dates(profiles: Sequence[Profile], losses: Profile) -> Profile | None:
    """The column most likely to say when each loss occurred."""

    def rank(profile: Profile) -> tuple[bool, ...]:
        return (
            not profile.named(words.NOT_OCCURRENCE),
            profile.filled >= 0.95 * losses.filled,
            profile.named(words.OCCURRENCE),
            "year" not in profile.dates.spelling,
        )

    unrelated = re.compile(r"birth|\bdob\b|geburt|naissance|built|construct|vehicle|model|export")
    candidates = [p for p in profiles if p is not losses and not p.named(unrelated) and p.is_dates]
    return max(candidates, key=rank, default=None)


def guess_caps(profiles: Sequence[Profile], losses: Profile) -> Profile | None:
    """A column of flags if there is one, or else of policy limits."""
    others = [profile for profile in profiles if profile is not losses]
    flags = [p for p in others if p.named(words.CAPPED) and not (p.values > 1).any()]
    limits = [p for p in others if p.named(words.LIMIT) and (p.values > 1).any()]
    return next(iter(flags + limits), None)
