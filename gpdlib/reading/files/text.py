"""A text file of any dialect, as a Grid."""

import re

from gpdlib.core.errors import GPDError
from gpdlib.reading.files.delimited import Dialect, read_delimited
from gpdlib.reading.files.encoding import to_utf8, with_unix_lines
from gpdlib.reading.files.kinds import SAVE_AS
from gpdlib.reading.files.separator import guess_separator, is_value, sample_lines
from gpdlib.reading.files.spaced import read_list, read_spaced
from gpdlib.reading.grid import Grid
from gpdlib.reading.limits import MEGABYTE, Allowance
from gpdlib.reading.options import ReadOptions
from gpdlib.reading.result import Findings

_EXCEL_HINT = re.compile(rb'"?sep=([^\w\n"])"?[,;\t]*\n', re.IGNORECASE)
_MARKUP = re.compile(r'(<(\?xml|!doctype|html|table|meta)|\[?\s*\{\s*"|\{\\rtf)', re.IGNORECASE)


def read_text(data: bytes, options: ReadOptions, allowance: Allowance, findings: Findings) -> Grid:
    allowance = allowance.for_text(len(data))
    if len(data) > 100 * MEGABYTE:  # before any copy is made
        allowance.check_table(max(data.count(b"\n"), data.count(b"\r") // 2), 1)
    data, lines, separator = prepare(data, options, findings)
    if separator == "list":
        return read_list(with_unix_lines(data), allowance, findings)
    if separator == " ":
        return read_spaced(with_unix_lines(data), lines, allowance)
    return read_delimited(data, Dialect.of(lines, separator), allowance, findings)


def prepare(data: bytes, options: ReadOptions, findings: Findings) -> tuple[bytes, list[str], str]:
    """The text as plain UTF-8, a sample of lines from its top, and its separator."""
    data = to_utf8(data, options.encoding, findings)
    # Arrow reads Windows line ends as they are, which saves a long file three copies.
    top = data[: MEGABYTE // 16]
    if len(data) < MEGABYTE or re.match(rb"(?i)\W?sep=", top) or re.search(rb"\r(?!\n|\Z)", top):
        data = with_unix_lines(data)
    separator = options.separator
    if hint := _EXCEL_HINT.match(data):
        separator = separator or hint[1].decode("latin-1")
        data = data[hint.end() - 1 :]  # the line stays, empty, so that rows keep their numbers
    lines = sample_lines(data)
    if not lines:
        raise GPDError("The file is empty. Export it again.")
    if _MARKUP.match("".join(lines[:3]).lstrip()):
        raise GPDError(f"The file is HTML, XML or JSON, whatever its name says. {SAVE_AS}")
    if _whole_lines_quoted(lines):
        data = re.sub(rb'(?m)^"(.*)"$', rb"\1", with_unix_lines(data)).replace(b'""', b'"')
        lines = sample_lines(data) or lines
    separator = separator or guess_separator(lines, findings)
    findings.understood(separator=separator)
    return data, lines, separator


def _whole_lines_quoted(lines: list[str]) -> bool:
    """Excel saves a CSV file that it opened into one column with quotes round each line."""
    wrapped = all(re.fullmatch(r'"(?:[^"]|"")*[,;\t](?:[^"]|"")*"', line) for line in lines[:50])
    return wrapped and not all(is_value(line[1:-1]) for line in lines[1:50])
