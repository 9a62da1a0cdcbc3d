"""A column of amounts, in one number format decided from all its cells."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gpdlib.core.inputs import BoolArray, FloatArray
from gpdlib.reading.chunks import as_mask, raw_bytes
from gpdlib.reading.edition import FIRST_EDITION
from gpdlib.reading.grid import Cells
from gpdlib.reading.parallel import by_chunk
from gpdlib.reading.plain_numbers import read_plain
from gpdlib.reading.units import UNIT, are_months, with_exponents
from gpdlib.reading.vocabulary import CURRENCY_WORDS

# Â£ and â‚¬ are UTF-8 that Excel opened as Western text; a backslash is the yen of cp932.
_SIGN = r"\$ ?(?:US|CA)\b|[A-Z]{0,3}[$¢£¤¥₠-⃀฿￥]|Â[£¥]|â‚¬|\\"
_CURRENCY = rf"(?:{_SIGN}|(?i:{'|'.join(CURRENCY_WORDS)})\.?)"
_GAP = "[ '’‘`´\u00a0\u2007\u2009\u202f]"


def _number_pattern(decimal: str, thousands: str) -> str:
    # Groups of two are the Indian lakh and crore.
    groups = rf"(?:[{thousands}]\d{{3}})+|(?:{_GAP}\d{{3}})+"
    if thousands == ",":
        groups += r"|(?:,\d\d)+,\d{3}"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{groups}))"
    return rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d{{1,3}})?"


_POINT, _COMMA = _number_pattern(".", ","), _number_pattern(",", ".")
_FORMATS = {".": f"^[-+]?{_POINT}$", ",": f"^[-+]?{_COMMA}$"}
_DRESSING = rf"(?:[-−–+()\s\"'=]|(?=[^\d.,]){_CURRENCY})"
# Most cells are settled by these two, without a search among the currencies.
_BARE = re.compile(r"\d+(?:[.,]\d+)?")
_NO_NUMBER = re.compile(r"\D*$|.*(?:\d[-/:]\d|[;|])")
_NUMBER = re.compile(rf"{_DRESSING}{{0,9}}(?:{_POINT}|{_COMMA}){_DRESSING}{{0,9}}")
_WITH_UNIT = re.compile(
    # 12M alone may as well head a column of amounts at twelve months.
    rf"(?!\d{{1,3}} ?[mM]$){_DRESSING}{{0,9}}(?:{_POINT}|{_COMMA})\s?{UNIT}{_DRESSING}{{0,9}}"
)

_DATE_OR_CODE = r"^\d+[-/]\d+[-/]\d|^\d\d?\.\d\d?\.\d{4}|^[A-Za-z][\w-]*$"

# Rewrites that leave a signed number, each with the bytes without which it cannot apply.
_NOT_BARE = rb"[^\d.,+\- ']"
_UNDRESS = (
    (rb"[\x80-\xff]", r"[\pZ\x{200b}-\x{200f}\x{feff}]", " "),
    (rb"[\x80-\xff]", "[−–]", "-"),
    (rb"[\"'=]", r"""^(?:=?"(.*)"|'([^']*)'?)$""", r"\1\2"),
    (_NOT_BARE, rf"^([-+(]?) *{_CURRENCY} *([-+(]? *[\d.,])", r"\1\2"),
    (_NOT_BARE, rf"([\d.,)-]) *{_CURRENCY} *([-)]?)$", r"\1\2"),
    (rb"[.,]-", r"(\d)[.,]--?(\)?)$", r"\1\2"),  # 1.200,- is a whole amount, not a negative one
    (rb"\(", r"^\( *-?(.*?) *\)$", r"-\1"),
    (rb"-", r"^([\d.,].*?) *-$", r"-\1"),
    (rb"\+", r"^(0[\d.,]+|[\d.,]+[.,]\d\d)\+$", r"\1"),  # a ledger's sign, unlike 500+
    (rb"[-+] ", r"^([-+]) +", r"\1"),
    (rb"[dD]", r"(\.\d+)[dD]([-+]\d+)$", r"\1e\2"),  # Fortran's exponent
)


@dataclass(frozen=True, eq=False)
class Numbers:
    """`values` is NaN where a cell is not a number in the column's format."""

    values: FloatArray
    decimal: str | None = None
    # Whether some cell can be read with this decimal mark only.
    proven: bool = False
    # Cells such as 1.234, when no other cell shows what the mark means.
    ambiguous: BoolArray | None = None
    # Cells that are numbers only with the other decimal mark.
    conflicting: BoolArray | None = None
    currencies: tuple[str, ...] = ()
    # Cells such as 25K.
    with_unit: BoolArray | None = None


def looks_like_number(cell: str) -> bool:
    if len(cell) >= 60 or _NO_NUMBER.match(cell):
        return False
    if _BARE.fullmatch(cell):
        return True
    cell = cell.replace("．", ".").replace("，", ",")
    return bool(_NUMBER.fullmatch(cell) or (_WITH_UNIT.fullmatch(cell) and not FIRST_EDITION.get()))


def has_no_number(sample: Cells) -> bool:
    """A quick proof for dates, words and codes, on which `parse_numbers` tries all it knows."""
    if not len(sample) or not sample.matches(_DATE_OR_CODE).all():
        return False
    # A code may be an amount after all, as in CHF100.
    shapes = pc.unique(pc.replace_substring_regex(sample.text, r"\d+", "1"))
    return not any(map(looks_like_number, shapes.to_pylist()))


def parse_numbers(cells: Cells, decimal: str | None = None, *, hint: str | None = None) -> Numbers:
    """Read with `decimal` if given. `hint` is the mark to take if the cells do not settle it."""
    if cells.stored is None or not cells.stored.any():
        return _parse_text(cells.text, decimal, hint)
    exact = cells.values if cells.values.type == pa.float64() else cells.text
    values = np.full(len(cells), np.nan)
    values[cells.stored] = _to_floats(exact.filter(cells.stored))
    typed = ~cells.stored
    rest = _parse_text(cells.where(typed).text, decimal, hint)
    if rest.ambiguous is not None and not FIRST_EDITION.get():
        # Among stored amounts in the thousands, the text 46.720 is hardly 46.72.
        sizes = (np.median(np.abs(x)) for x in (values[cells.stored], rest.values[rest.ambiguous]))
        if next(sizes) > 100 * next(sizes):
            rest = _parse_text(cells.where(typed).text, None, "," if rest.decimal == "." else ".")
    values[typed] = rest.values

    def spread(flags: BoolArray | None) -> BoolArray | None:
        if flags is None:
            return None
        everywhere = np.zeros_like(typed)
        everywhere[typed] = flags
        return everywhere

    return Numbers(
        values,
        rest.decimal,
        rest.proven,
        spread(rest.ambiguous),
        spread(rest.conflicting),
        rest.currencies,
        spread(rest.with_unit),
    )


def _parse_text(text: pa.ChunkedArray, decimal: str | None, hint: str | None) -> Numbers:
    for mark in decimal or ".,":
        if numbers := _parse_plain(text, mark):
            return numbers
    currencies: set[str] = set()
    text, with_unit = _without_units(text)
    bare = pa.chunked_array(by_chunk(lambda chunk: _undress(chunk, currencies), text), pa.string())
    if with_unit is not None:
        bare = _with_one_mark(bare, with_unit, decimal)
    fits = {mark: Cells(bare).matches(pattern) for mark, pattern in _FORMATS.items()}
    only = {".": fits["."] & ~fits[","], ",": fits[","] & ~fits["."]}
    votes = {mark: int(flags.sum()) for mark, flags in only.items()}
    ambiguous = None
    if decimal is None and any(votes.values()):
        decimal = max(votes, key=votes.__getitem__)
    elif decimal is None:
        marked = fits["."] & Cells(bare).matches("[.,]")
        if marked.any():
            ambiguous = marked
            decimal = _likelier_mark(bare.filter(marked), bare.filter(fits["."] & ~marked), hint)
    mark, other = (",", ".") if decimal == "," else (".", ",")
    readable = bare.filter(fits[mark])
    values = np.full(len(text), np.nan)
    values[fits[mark]] = _to_floats(
        pa.chunked_array(by_chunk(lambda chunk: _to_plain(chunk, mark), readable), pa.string())
    )
    conflicting = only[other] if votes[other] else None
    return Numbers(
        values,
        decimal,
        votes[mark] > 0,
        ambiguous,
        conflicting,
        tuple(sorted(currencies)),
        with_unit,
    )


def _without_units(text: pa.ChunkedArray) -> tuple[pa.ChunkedArray, BoolArray | None]:
    if FIRST_EDITION.get():
        return text, None
    rewritten = pa.chunked_array(by_chunk(lambda chunk: with_exponents(chunk, _CURRENCY), text))
    if rewritten.equals(text) or are_months(text):
        return text, None
    changed = as_mask(pc.not_equal(*map(pc.utf8_trim_whitespace, (rewritten, text))))
    return rewritten, changed if changed.any() else None


def _with_one_mark(
    bare: pa.ChunkedArray, with_unit: BoolArray, decimal: str | None
) -> pa.ChunkedArray:
    """1.2M and 1,2 Mio mean the same, so they take the mark of the cells without a unit."""
    if decimal is None:
        others = Cells(bare.filter(~with_unit))
        point, comma = (others.matches(pattern).sum() for pattern in _FORMATS.values())
        if point == comma:
            return bare
        decimal = "." if point > comma else ","
    marked = pc.replace_substring_regex(bare, r"^(-?\d+)[.,](\d\d?e\d)$", rf"\1{decimal}\2")
    return pc.if_else(with_unit, marked, bare)


def _parse_plain(text: pa.ChunkedArray, decimal: str) -> Numbers | None:
    mark = f"[{decimal}]"
    proof = rf"{mark}(\d{{1,2}}|\d{{4,}})([eE]|$)|\d{{4}}{mark}|^0{mark}"
    proven = bool(Cells(text[:1000]).matches(proof).any())
    values = read_plain(text, decimal if proven else None)
    if values is None:
        return None
    # Words such as NA change nothing, but any other spelling of a number has a say in the format.
    unread = np.isnan(values)
    if unread.any() and Cells(text).where(unread).different().matches(r"\pN").any():
        return None
    return Numbers(values, decimal if proven else None, proven)


def _commas_to_points(chunk: pa.StringArray) -> pa.StringArray:
    """Swapping bytes moves no cell, so the offsets stay. It is several times quicker than Arrow."""
    if not len(chunk):
        return chunk
    chunk = pa.concat_arrays([chunk])  # a slice still holds all its parent's text
    validity, offsets, content = chunk.buffers()
    swapped = pa.py_buffer(content.to_pybytes().replace(b",", b"."))
    return pa.Array.from_buffers(pa.string(), len(chunk), [validity, offsets, swapped])


def _undress(chunk: pa.StringArray, currencies: set[str]) -> pa.StringArray:
    """Strip currencies, which are added to `currencies`, and turn brackets into a minus sign."""
    if not raw_bytes(chunk).translate(None, b"0123456789.,"):
        return chunk
    if len(chunk) > 1000:  # a few odd cells must not cost a search of all
        dressed = pc.match_substring_regex(chunk, r"[^\d.,]")
        if not pc.all(dressed).as_py():
            return pc.replace_with_mask(chunk, dressed, _undress(chunk.filter(dressed), currencies))
    chunk = pc.utf8_trim_whitespace(chunk)
    if b"\xef\xbc" in raw_bytes(chunk):
        # Only full-width cells: normalising a footnote mark would turn 500² into 5002.
        wide = pc.match_substring_regex(chunk, "[０-９]")
        chunk = pc.if_else(wide, pc.utf8_normalize(chunk, "NFKC"), chunk)
    signs = _signs(chunk)
    if re.search(_NOT_BARE, signs):
        shapes = pc.unique(pc.replace_substring_regex(chunk, r"[\d.,]*\d[\d.,]*", "0"))
        for shape in shapes[:1000].to_pylist():
            if looks_like_number(shape):
                currencies.update(c.upper().rstrip(".") for c in re.findall(_CURRENCY, shape))
    for needs, pattern, replacement in _UNDRESS:
        if re.search(needs, signs):
            chunk = pc.replace_substring_regex(chunk, pattern, replacement)
            signs = _signs(chunk)
    return pc.ascii_trim_whitespace(chunk)


def _signs(chunk: pa.StringArray) -> bytes:
    return raw_bytes(chunk).translate(None, b"0123456789")


def _likelier_mark(marked: pa.ChunkedArray, whole: pa.ChunkedArray, hint: str | None) -> str:
    """The decimal mark of a column in which every mark is followed by three digits."""
    if_thousands = "." if pc.any(pc.match_substring(marked, ",")).as_py() else ","
    # Beside 950, the cell 12.500 is in thousands: three fixed decimals would give 950.000.
    padded = as_mask(pc.ends_with(marked, "0")).any()
    small = Cells(whole).matches(r"^-?[1-9]\d{1,2}$").sum()
    if padded and small and not Cells(whole).matches(r"\d{4}").any():
        return if_thousands
    return hint or "."


def _to_plain(chunk: pa.StringArray, decimal: str) -> pa.StringArray:
    signs = _signs(chunk)
    if signs.translate(None, b".,+-eE"):
        chunk = pc.replace_substring_regex(chunk, _GAP, "")
    thousands = "," if decimal == "." else "."
    if thousands.encode() in signs:
        chunk = pc.replace_substring(chunk, thousands, "")
    return _commas_to_points(chunk) if decimal == "," else chunk


def _to_floats(values: pa.ChunkedArray) -> FloatArray:
    floats = np.array(values.cast(pa.float64()).to_numpy(), dtype=np.float64)
    floats[np.isinf(floats)] = np.nan
    return floats
