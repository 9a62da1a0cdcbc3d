"""Which character separates the fields of a text file."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import islice, pairwise
from typing import TypeVar

from gpdlib.reading.dates import looks_like_date
from gpdlib.reading.numbers import looks_like_number
from gpdlib.reading.result import Findings, quote
from gpdlib.reading.vocabulary import CURRENCY_WORDS

WORD = r'"[^"]*"|\S+'
LIST_ITEM = r"[^\s;,]+(?:,[^\s;,]+)*"
# A vector as R or NumPy writes it.
LIST_CALL = r"(?:[\w.]+ *(?:<-|=) *)?(?:c\(|(?:np\.)?array\(\[|\[)"
SAMPLE_BYTES, _SAMPLE_LINES = 2**20, 300
_ALIKE = bytes.maketrans(b"23456789", b"11111111")
_Verdict = TypeVar("_Verdict")


def sample_lines(data: bytes) -> list[str]:
    """The first lines that are neither blank nor comments."""
    top = io.BytesIO(data[:SAMPLE_BYTES])
    filled: list[bytes] = []
    comments: list[bytes] = []
    for line in islice(top, 20 * _SAMPLE_LINES):
        is_cut = len(data) > SAMPLE_BYTES == top.tell() > len(line)
        if len(filled) == _SAMPLE_LINES or is_cut:
            break
        if line.strip():
            (comments if line.startswith((b"# ", b"```")) else filled).append(line.rstrip(b"\r\n"))
    return [line.decode(errors="ignore") for line in filled or comments[:_SAMPLE_LINES]]


def is_value(cell: str) -> bool:
    """Whether a cell is a number or a date, as opposed to a name or a remark."""
    cell = cell.strip()
    return looks_like_number(cell) or looks_like_date(cell)


def by_shape(judge: Callable[[str], _Verdict]) -> Callable[[str], _Verdict]:
    """`judge`, which must treat the digits 1 to 9 alike, asked once for all cells of one shape."""
    remembered = cache(lambda shape: judge(shape.decode()))
    return lambda cell: remembered(cell.encode().translate(_ALIKE))


def split_line(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [word.strip('"') for word in re.findall(WORD, line)]
    if separator == "none":
        return [line.strip().strip('"')]
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:  # a field beyond the csv module's size limit
        return line.split(separator)


def usual_width(rows: Iterable[Sequence[str]]) -> int:
    """The commonest number of fields among the rows that hold values."""
    rows, holds_value = list(rows), by_shape(is_value)
    with_values = [row for row in rows if any(map(holds_value, row))] or rows
    widths = Counter(len(row) for row in with_values)
    return max(widths, key=lambda width: (widths[width], width), default=1)


def guess_separator(lines: Sequence[str], findings: Findings) -> str:
    """The separator that leaves the most text as whole numbers and dates."""
    if _is_list(lines):
        return "list"
    body = [line for line in lines if re.search(r"\d", line)][-100:] or lines
    rows = {mark: [split_line(line, mark) for line in body] for mark in ("none", *"\t;|~, ")}
    cells = {cell for split in rows.values() for row in split for cell in row}
    count_digits = by_shape(lambda cell: len(re.findall(r"\d", cell)) if is_value(cell) else 0)
    digits = {cell: count_digits(cell) for cell in cells}
    score = {mark: sum(digits[cell] for row in rows[mark] for cell in row) for mark in rows}
    share = {mark: sum(len(r) > 1 for r in rows[mark]) / max(len(body), 1) for mark in "\t;|,~"}
    # Rows may stop at their last filled cell, so a separator need not be on most lines.
    present = [
        mark
        for mark in share
        if share[mark] >= 0.5 or (share[mark] and score[mark] >= max(score.values()))
    ]
    best = max(present, key=score.__getitem__, default=" ")
    if score[" "] > score[best] or (best == "\t" and score[" "] == score[best]):
        # Titles aside, which count for much in a short file.
        others = sum(bool(re.search(r"\D,|,\D", line)) for line in body)
        commas_in_numbers = others <= max(0.1 * len(body), min(2, len(body) / 4))
        uneven_tabs = _evenness(rows["\t"]) < 0.9 <= _evenness(rows[" "])
        if (best == "," and commas_in_numbers) or (best == "\t" and uneven_tabs):
            best = " "
    if best == " " and 2 * sum(len(row) == 1 for row in rows[" "]) > len(body):
        return "none"
    numbers = [row[0] for row in rows["none"] if looks_like_number(row[0].strip())]
    mostly_numbers = len(numbers) >= 0.5 * len(body) and score["none"] >= 0.8 * score[best]
    if best in ", " and mostly_numbers and _is_one_column(lines, best, findings):
        return "none"
    return best


def _evenness(rows: Sequence[Sequence[str]]) -> float:
    return max(Counter(map(len, rows)).values(), default=0) / max(len(rows), 1)


def _is_list(lines: Sequence[str]) -> bool:
    """Numbers run together on one line, or wrapped over several as a console prints them."""
    if all(re.match(r"\s*\[\d+\] ", line) for line in lines):
        return True
    if re.match(rf"\s*{LIST_CALL} *[\d.]+[ ,e]", lines[0]) and "".join(lines).count("[") < 2:
        return True
    titled = len(lines) > 1 and re.fullmatch(r"[^\d,;\t|]+", lines[0]) and ", " in lines[1]
    lines = lines[1:] if titled and not re.search(r"[^\d\s.,]", lines[1]) else lines
    if len(lines) > 1 and " " not in lines[-2] and sum(map(lines[-2].count, ",;\t")) < 4:
        return False  # too few items for a wrapped line, and not typed with spaces
    if len(lines) > 1 and not all(map(looks_like_number, _items(lines[-1]))):
        return False
    if len(lines) > 1 and sum(map(is_value, lines)) > len(lines) / 2:
        return False
    rows = list(map(_items, lines))
    if len(rows) == 1:
        items = [item for word in rows[0] for item in word.split(",")]
        one_number = is_value(lines[0]) and (len(items) < 3 or "." in lines[0])
        return not one_number and sum(map(looks_like_number, items)) > len(items) / 2
    if any(re.search(r"[;\t,]\s*[;\t,]|^[;\t,]", line) for line in lines):
        return False  # an empty field means that position matters
    widths = [len(row) for row in rows]
    wrapped = min(widths[:-1]) >= 5 and widths[-1] < min(widths[:-1])
    typed = len(set(widths)) > 1 and all(", " in line for line in lines[:-1])
    return (wrapped or typed) and all(looks_like_number(item) for row in rows for item in row)


def _items(line: str) -> list[str]:
    return re.findall(LIST_ITEM, line.strip("c()[] "))


def _is_one_column(lines: Sequence[str], mark: str, findings: Findings) -> bool:
    """Whether lines such as 1234,56 or 12 500 are one number each, not two."""
    first = next((i for i, line in enumerate(lines) if is_value(split_line(line, "none")[0])), 0)
    body = [line for line in lines[first:] if is_value(split_line(line, "none")[0])]
    rows = [split_line(line, mark) for line in body]
    split = [row for row in rows if len(row) > 1]
    with_unit = sum(bool(re.search(r"[^\d\s.,eE+-]", "".join(row))) for row in split)
    if 2 * with_unit >= len(split):
        return True
    names = split_line(lines[first - 1], mark) if first else []
    if names and "(" in names[0] and ")" not in names[0]:
        names = [mark.join(names)]
    if len(rows) > 2 and _are_years([row[0] for row in rows], short=len(names) == 1):
        return False
    if len(names) == 1 and not (mark == " " and _counts_up(rows)):
        return True
    if len(rows) > 2 and (_counts_up(rows) or (mark == "," and _unlike_decimals(rows))):
        return False
    if mark == "," and len(names) == 2 and not names[1].startswith(" "):
        # "Loss,EUR" is one name.
        return names[1].strip() in CURRENCY_WORDS and all(len(row[-1]) <= 2 for row in split)
    if len({len(row) for row in rows}) > 1 and (mark == " " or _evenness(rows) < 0.95):
        return True
    if any(re.match(r"0\d", row[1]) for row in split):
        return True
    if len(split) > 2 and all(re.fullmatch(r"\d{3}[.,]\d+", row[-1]) for row in split):
        return True
    if mark == "," and len(names) == len(split[0]) and not names[1].startswith(" "):
        return False
    findings.doubt(
        f"Lines such as {quote(mark.join(split[0]))} were read as one number each. "
        f"If they are two columns, set the separator (separator={mark!r}).",
        "one_column",
    )
    return True


def _are_years(cells: Sequence[str], *, short: bool) -> bool:
    pattern = r"(19|20)\d\d" if short else r"(19|20)\d\d(\d{4})?"
    return all(re.fullmatch(pattern, cell.strip()) for cell in cells)


def _unlike_decimals(rows: Sequence[Sequence[str]]) -> bool:
    """Whether what follows each comma is a year, a flag or a whole amount of its own."""
    if any(len(row) != 2 or not re.fullmatch(r"0|[1-9]\d*", row[1]) for row in rows):
        return False
    tails = [row[1] for row in rows]
    # Decimals end in 0 only when padded to one length, and one in ten starts with 0.
    unpadded = len(set(map(len, tails))) > 1 and any(re.fullmatch(r"\d{3,}0", t) for t in tails)
    flags = set(tails) == {"0", "1"}
    return _are_years(tails, short=True) or (len(rows) >= 10 and (unpadded or flags))


def _counts_up(rows: Sequence[Sequence[str]]) -> bool:
    firsts = [row[0].strip() for row in rows]
    return all(map(str.isdecimal, firsts)) and all(
        int(after) == int(before) + 1 for before, after in pairwise(firsts)
    )
