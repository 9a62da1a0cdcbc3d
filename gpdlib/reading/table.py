"""Named columns: the part of a Grid below its header."""

import operator
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from gpdlib.core.errors import GPDError
from gpdlib.core.inputs import BoolArray, IntArray
from gpdlib.reading import vocabulary
from gpdlib.reading.chunks import holds_byte
from gpdlib.reading.dates import looks_like_date
from gpdlib.reading.edition import FIRST_EDITION
from gpdlib.reading.grid import Cells, Grid, matches_where
from gpdlib.reading.header import Start, find_start, is_subheading
from gpdlib.reading.numbers import looks_like_number
from gpdlib.reading.result import Findings, name_rows, quote_all

_ID = r"(?i)\b(id|no|nr)\b|_id"
_YEAR = re.compile(r"(19|20)\d\d")


@dataclass(frozen=True, eq=False)
class Table:
    names: tuple[str, ...]
    columns: Sequence[Cells]
    first_row: int
    comments: BoolArray
    # Rows whose cells may stand in the wrong columns.
    misaligned: BoolArray
    # Where several sheets were stacked, the column that names the sheet of each row.
    sheet_column: int | None = None

    def __len__(self) -> int:
        return self.comments.size

    def row_numbers(self, where: BoolArray) -> IntArray:
        return np.flatnonzero(where) + self.first_row


def make_table(grid: Grid, header_row: int | None, findings: Findings) -> Table:
    if not len(grid):
        raise GPDError("The sheet is empty. Choose another one (sheet).")
    if header_row is None and grid.separator == "list":
        start = Start(None, 0)
    elif header_row is None:
        start = find_start(grid)
    elif header_row > len(grid):
        raise GPDError(f"There is no row {header_row:,}: the last is row {len(grid):,}.")
    else:
        start = Start(header_row - 1 if header_row else None, header_row)
    findings.understood(header_row=0 if start.header is None else start.header + 1)
    _report_start(grid, start, findings)
    rows = slice(start.data, _end_of_data(grid, start.data))
    columns = [cells[rows] for cells in grid.columns]
    names = [] if start.header is None else [cells.cell(start.header) for cells in grid.columns]
    if start.upper is not None:
        names = [
            name or _unless_amount(up)
            for name, up in zip(names, grid.head[start.upper], strict=True)
        ]
    if start.header and not FIRST_EDITION.get():
        names = _with_groups(names, grid.head[start.header - 1 : start.header])
    misaligned = np.zeros(len(grid), dtype=np.bool_)
    if grid.ragged is not None:
        names = _align_names(names, columns, grid)
        width = max(grid.ragged.usual, len(names))
        misaligned = _misaligned(grid, width, rows)
        columns = columns[:width]
    names = (names + [""] * len(columns))[: len(columns)]
    comments = _comments(columns[0])
    if start.header is not None and len(top := grid.head[start.data : start.data + 2]) == 2:
        comments[:1] |= is_subheading(*top)
    return Table(distinct_names(names), columns, start.data + 1, comments, misaligned[rows])


def distinct_names(names: Sequence[str]) -> tuple[str, ...]:
    result: dict[str, None] = {}
    for i, name in enumerate(names, 1):
        base = " ".join(unicodedata.normalize("NFC", name).split())[:200] or f"Column {i}"
        name, copy = base, 1
        while name in result:
            copy += 1
            name = f"{base} ({copy})"
        result[name] = None
    return tuple(result)


def find_name(names: Sequence[str], wanted: str | int, what: str) -> int:
    """The position of a column or sheet given by name or by 0-based index."""
    if isinstance(wanted, str):
        if wanted in names:
            return names.index(wanted)
        folded = [fold(name) for name in names]
        if fold(wanted) in folded:
            return folded.index(fold(wanted))
    elif hasattr(wanted, "__index__") and not isinstance(wanted, bool) and 0 <= wanted < len(names):
        return operator.index(wanted)
    raise GPDError(
        f"There is no {what} {wanted!r}. Choose from {quote_all(names, 20)}, "
        f"by name or by position from 0 to {len(names) - 1}."
    )


def fold(text: str) -> str:
    """The same for spellings that differ only in case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".")


def _unless_amount(name: str) -> str:
    """A title about losses must not lend its name to the column beneath it."""
    words = vocabulary.bare_words(name)
    is_amount = vocabulary.AMOUNT.search(words) or vocabulary.MAYBE_AMOUNT.search(words)
    others = (vocabulary.DATE, vocabulary.YEAR, vocabulary.IDENTIFIER)
    return "" if is_amount and not any(kind.search(words) for kind in others) else name


def _with_groups(names: list[str], above: Sequence[Sequence[str]]) -> list[str]:
    """Ages, and names that repeat as Paid does under each year end, take the heading above."""
    uses = Counter(names)
    repeated = {name for name in names if name.isdecimal() or (name and uses[name] > 1)}
    # A title starts in the first column, and stands alone.
    if not repeated or not above or not any(above[0][1:]):
        return names
    groups: list[str] = list(accumulate(above[0], lambda last, cell: str(cell or last)))
    return [
        f"{group} {name}".strip() if name in repeated else name
        for group, name in zip(groups, names, strict=True)
    ]


def _comments(first: Cells) -> BoolArray:
    comments = matches_where(first, r"^\s*#", lambda raw: holds_byte(raw, b"#"))
    if np.count_nonzero(comments) > comments.size / 2:  # claim numbers such as #1042
        comments[:] = False
    elif comments.any():  # nor is a spreadsheet's error a comment
        comments[comments] = ~first.where(comments).matches(r"^\s*#(N/?[AV]|\S+[!?]|#+)\s*$")
    return comments


def _report_start(grid: Grid, start: Start, findings: Findings) -> None:
    top = start.data if start.header is None else start.header
    skipped = np.flatnonzero([any(row) for row in grid.head[:top]]) + 1
    if skipped.size:
        findings.remark(f"Skipped {name_rows(skipped)} above the table.", "titles")
    if start.passed_over:
        findings.doubt(
            f"Row {top + 1} was taken as the header, so the numbers above it "
            f"({name_rows(np.array(start.passed_over) + 1)}) were not read. If they are losses, "
            "set the header row (header_row, 0 for none).",
            "header_row",
        )


def _end_of_data(grid: Grid, start: int) -> int:
    end, step = len(grid), 16
    while end > start:
        top = max(start, end - step)
        blank = np.logical_and.reduce([cells[top:end].blank() for cells in grid.columns])
        if not blank.all():
            return top + int(np.flatnonzero(~blank)[-1]) + 1
        end, step = top, 4 * step
    return start


def _align_names(names: list[str], columns: Sequence[Cells], grid: Grid) -> list[str]:
    """Drop the padding, and allow for R, which writes no name over its row names."""
    assert grid.ragged is not None
    usual = grid.ragged.usual
    while names and not names[-1]:
        names.pop()
    if names and re.match(r"#\s*\w", names[0]) and not names[0].lower().startswith("# of"):
        names[0] = names[0].lstrip("# ")
    if not names or len(names) >= usual or columns[usual - 1].sample().blank().all():
        return names
    # A header padded with separators is as wide as the data, and its names stand where they are.
    odd_rows = grid.ragged.rows[: len(grid.head)].tolist()
    if not any(grid.head[i][1 : len(names)] == names[1:] for i in odd_rows if i < len(grid.head)):
        return names
    parts = re.split(r"[\s,;]+", names[0])
    if len(names) == 1 and len(parts) == usual == _fit(parts, columns):
        return parts  # a header typed by hand, with another separator
    firsts = columns[0][:100].text.to_pylist()
    if len(names) == 1 and len(firsts) > 2 and all(map(_YEAR.fullmatch, firsts)):
        # One name over years and amounts is a title, unless it names the amounts.
        return ["", *names] if vocabulary.AMOUNT.search(vocabulary.bare_words(names[0])) else []
    row_names = len(names) == usual - 1 and len(set(firsts)) == len(firsts)
    # Row names stand under no name, whereas 1, 2, 3 under "id" are a column like any other.
    first_is_named = not row_names or re.search(f"{_ID}|year|date", names[0])
    like_decimals = columns[usual - 1].sample().matches(r"^(\d+|\d{3}\.\d+)$").all()
    gain = _fit(names, columns[1:]) - _fit(names, columns)
    as_r_writes = grid.ragged.starts_quoted and all(map(str.isdecimal, firsts))
    if row_names and as_r_writes and gain >= 0 and not re.search(_ID, names[0]):
        return ["", *names]
    if grid.separator == "," and like_decimals and first_is_named:
        raise GPDError(
            f"The header names {len(names)} columns but the rows have {usual} fields, so the "
            "amounts seem to contain commas that are not in quotes. Export the file again "
            "with semicolons between the fields, or without commas in the numbers."
        )
    shifted = grid.separator == " " or firsts[:1] == ["1"] or gain > 0
    return ["", *names] if row_names and shifted else names


def _fit(names: Sequence[str], columns: Sequence[Cells]) -> int:
    """How many names of amounts and dates stand over such cells."""
    score = 0
    for name, cells in zip(map(vocabulary.bare_words, names), columns, strict=False):
        top = [cell.strip() for cell in cells[:20].text.to_pylist()]
        if vocabulary.DATE.search(name) or vocabulary.YEAR.search(name):
            score += any(looks_like_date(c) for c in top) or all(map(_YEAR.fullmatch, top))
        elif vocabulary.AMOUNT.search(name):
            score += any(map(looks_like_number, top))
    return score


def _misaligned(grid: Grid, width: int, rows: slice) -> BoolArray:
    ragged = grid.ragged
    assert ragged is not None
    flags = np.zeros(len(grid), dtype=np.bool_)
    flags[ragged.rows if ragged.gaps_collapse else ragged.rows[ragged.fields > width]] = True
    # A last line that breaks off, unlike all before it, may end in half a number.
    short = ragged.rows[(ragged.fields < ragged.usual) & (ragged.rows >= rows.start)]
    if ragged.ends_in_mid_line and short.tolist() == [len(grid) - 1]:
        flags[-1] = True
    if not flags[rows].any():
        return flags
    # Spare separators at the end of a line are harmless, unless an empty last cell was pushed out.
    if ragged.gaps_collapse:
        spare = grid.columns[0].blank()
    elif grid.columns[width - 1][rows].sample().blank().mean() < 0.2 and grid.columns[width:]:
        spare = np.logical_and.reduce([cells.blank() for cells in grid.columns[width:]])
    else:
        spare = np.logical_and.reduce([cells.blank() for cells in grid.columns])
    spare[short] &= ragged.gaps_collapse
    return flags & ~spare
