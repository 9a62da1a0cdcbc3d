"""Any text file as UTF-8."""

import codecs
import re

import charset_normalizer
import numpy as np
import pyarrow as pa

from gpdlib.core.errors import GPDError
from gpdlib.reading import vocabulary
from gpdlib.reading.edition import FIRST_EDITION
from gpdlib.reading.files.kinds import SAVE_AS
from gpdlib.reading.result import Findings

CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gb18030", "cp932", "cp949", "big5")
ENCODINGS = ("utf-8", "utf-16", *CODE_PAGES, "cp1255", "cp1256", "cp1257", "cp850", "mac_roman")

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL_BYTES = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_BLOCK = 2**22


def to_utf8(data: bytes, encoding: str | None, findings: Findings) -> bytes:
    encoding, is_plain = encoding or _wide_encoding(data), False
    if encoding is None:
        _refuse_binary(data)
        encoding = "utf-8"
        is_plain = _is_ascii(data)
        if not is_plain and not _is_utf8(data):
            encoding = _guess_code_page(data)
            findings.remark(
                f"The file is not valid UTF-8 and was read as {encoding}. "
                "If letters look wrong, set the encoding.",
                "encoding",
            )
            data = _transcode(data, encoding, errors="replace")
    else:
        data = _transcode(data, encoding, errors="strict")
        _refuse_binary(data)
    findings.understood(encoding=encoding)
    # NULs pad fixed-width exports, and DOS programs end a file with Ctrl-Z.
    if not is_plain:
        data = data.removeprefix(codecs.BOM_UTF8).replace(b"\0", b"")
    return data.removesuffix(b"\x1a")


def with_unix_lines(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4096:2], data[1:4096:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros) and letters.count(0) < 0.05 * len(letters):
            return encoding
    return None


def _refuse_binary(data: bytes) -> None:
    head = data[:8192]
    if len(_CONTROL_BYTES.findall(head)) > 0.02 * len(head) or head.count(0) > 0.9 * len(head):
        raise GPDError(f"The file is binary, and neither a workbook nor Parquet. {SAVE_AS}")


def is_plain_utf8(data: bytes) -> bool:
    """Whether `to_utf8` would leave these lines as they are, if they stood below the first."""
    is_text = _is_ascii(data) or (b"\0" not in data and _is_utf8(data))
    return is_text and not data.endswith(b"\x1a")


def _is_ascii(data: bytes) -> bool:
    """As signed bytes, only NUL and what is not ASCII lie below 1."""
    return bool(np.frombuffer(data, np.int8).min(initial=1) > 0)


def _is_utf8(data: bytes) -> bool:
    """Arrow checks without decoding, and without holding Python's lock."""
    bounds = pa.py_buffer(np.array([0, len(data)], np.int64))
    whole = pa.Array.from_buffers(pa.large_binary(), 1, [None, bounds, pa.py_buffer(data)])
    try:
        whole.cast(pa.large_string())
    except pa.ArrowInvalid:
        return False
    return True


def _transcode(data: bytes, encoding: str, *, errors: str) -> bytes:
    try:
        b"0".decode(encoding, "ignore")  # also refuses codecs that are not for text
        blocks = (data[start : start + _BLOCK] for start in range(0, len(data), _BLOCK))
        return b"".join(text.encode() for text in codecs.iterdecode(blocks, encoding, errors))
    except LookupError:
        raise GPDError(f"There is no encoding called {encoding!r}. Try 'cp1252'.") from None
    except UnicodeError:
        raise GPDError(
            f"The file is not valid {encoding}: it is truncated or in another encoding. "
            "Export it again, or set the encoding."
        ) from None


def _guess_code_page(data: bytes) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    lines = data[start : start + 2**18].splitlines()
    sample = b"\n".join([line for line in lines if not line.isascii()][:200])
    as_utf8 = sample.decode(errors="replace")
    stray = as_utf8.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", as_utf8)) >= 3 * stray:
        return "utf-8"
    # Statistics cannot tell code pages apart on a few words, but a known column name can.
    pages = (*CODE_PAGES, "mac_roman", "cp850")
    known = {page: _known_words(sample.decode(page, "replace")) for page in pages}
    best = max(known, key=known.__getitem__)
    if (
        not known[best]
        and not FIRST_EDITION.get()
        and _splits_words(sample.decode(best, "replace"))
    ):
        best = best if _splits_words(sample.decode("cp1250", "replace")) else "cp1250"
    # Western text has an accent here and there; other scripts fill whole words.
    if known[best] or not re.search(rb"[\x80-\xff]{4}", sample):
        return best
    match = charset_normalizer.from_bytes(sample, cp_isolation=list(CODE_PAGES)).best()
    return match.encoding if match else CODE_PAGES[0]


def _splits_words(text: str) -> bool:
    """Polish read as Western text has signs for letters, as in "Wyp³acone"."""
    return re.search(r"[a-z][³¹¿¾][a-z]", text) is not None


def _known_words(text: str) -> int:
    words = {word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()}
    return sum(word in vocabulary.CURRENCY_WORDS or _is_evidence(word) for word in words)


def _is_evidence(word: str) -> bool:
    """A wrong code page turns signs into letters: "Paid£" into "PaidŁ", and a dash into "ñ"."""
    bare = vocabulary.bare_words(word)
    if not vocabulary.is_known(word) or (bare.isascii() and len(bare) < 3):
        return False
    return not vocabulary.is_known(re.sub(r"[^\x00-\x7f]", " ", word))
