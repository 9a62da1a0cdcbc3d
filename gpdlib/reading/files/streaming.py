"""A long text file on disk, split a piece at a time. It only saves time and memory.

Getting fresh memory for a whole file takes several times as long as reading it.
"""

import codecs
import os
from dataclasses import replace
from pathlib import Path
from threading import Lock
from typing import IO

from gpdlib.core.errors import GPDError
from gpdlib.core.inputs import BoolArray
from gpdlib.reading import limits
from gpdlib.reading.files.delimited import Dialect, read_pieces
from gpdlib.reading.files.encoding import is_plain_utf8
from gpdlib.reading.files.kinds import kind_of
from gpdlib.reading.files.pieces import Piece, Span, cut_up, survey
from gpdlib.reading.files.separator import SAMPLE_BYTES
from gpdlib.reading.files.source import Source
from gpdlib.reading.files.text import prepare
from gpdlib.reading.grid import Grid
from gpdlib.reading.options import ReadOptions
from gpdlib.reading.result import Findings

_LONG = 4 * limits.MEGABYTE
# More than is looked at to tell the kind of a file and its dialect.
_TOP = SAMPLE_BYTES + 1024


def stream_text(source: Source, options: ReadOptions, findings: Findings) -> Grid | None:
    """What `read_text` would give. None leaves the file to it, along with any refusal."""
    if not isinstance(source, str | os.PathLike) or options.encoding is not None:
        return None
    trial = replace(findings, notes=[*findings.notes], doubts=[*findings.doubts])
    try:
        path = Path(source).expanduser()
        if not _LONG <= (size := path.stat().st_size) <= limits.MAX_BYTES:
            return None
        with path.open("rb") as file:
            grid = _read(file, limits.Allowance.for_size(size).for_text(size), options, trial)
    except (OSError, ValueError, RuntimeError):  # which covers GPDError
        return None
    if grid is not None:
        vars(findings).update(vars(trial))
        findings.understood(kind="text")
    return grid


def _read(
    file: IO[bytes], allowance: limits.Allowance, options: ReadOptions, findings: Findings
) -> Grid | None:
    top = file.read(_TOP) + file.readline(_TOP)
    if kind_of(top) != "text" or not is_plain_utf8(top):
        return None
    text, lines, separator = prepare(top, options, findings)
    if text != top.removeprefix(codecs.BOM_UTF8) or separator in ("list", " "):
        return None
    if (dialect := Dialect.of(lines, separator)).space_before_quotes:
        return None
    file.seek(len(top) - len(text))
    spans, in_turn = cut_up(file), Lock()

    def fetch(span: Span) -> tuple[Piece, BoolArray]:
        start, end = span
        with in_turn:
            file.seek(start)
            data = file.read(end - start)
        if len(data) < end - start or not is_plain_utf8(data):
            raise GPDError("A piece cannot be split as it stands.")
        return survey(data, (0, len(data)))

    return read_pieces(fetch, spans, dialect, allowance)
