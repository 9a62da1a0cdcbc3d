"""Amounts with a word for their size: 25K, 1.2M, 3 Mio, 2bn."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from gpdlib.reading.chunks import raw_bytes

# "mil" is left out: it is a thousand in Spanish and a million in English.
_WORDS = {
    3: "k|thousands?|tsd|tausend|tys|tis|тыс|千|천",
    4: "万|萬|만",
    5: "lakhs?|lacs?",
    6: "m|mm|mn|mio|mln|mill|milj|millions?|million(?:en|er)|mill[oó]n|millones|milion[ei]|"
    "milh[aã]o|milh[oõ]es|miljoen|miljoner|млн|百万",
    7: "crores?",
    8: "亿|億|억",
    9: "b|bn|bln|billions?|mrd|mia|mds?|mdr|mld|milliard(?:s|en?|er)?|miliard[io]|miljard|млрд",
}
# The currencies that take a letter for their size, as in TEUR, MSEK and mkr.
_CODES = "eur|usd|gbp|chf|dkk|sek|nok|kr"
_LETTERS = {3: "[kt]", 6: "m"}

UNIT = rf"(?i:(?:{'|'.join(_WORDS.values())})\.?|[ktm](?:{_CODES}))"
_STARTS_NO_UNIT = bytes(byte for byte in range(128) if chr(byte).lower() not in "kmbtlc")


def with_exponents(chunk: pa.StringArray, currency: str) -> pa.StringArray:
    """46.7K becomes 46.7e3, which is exactly 46,700 where 46.7 times 1,000 is not."""
    if not raw_bytes(chunk).translate(None, _STARTS_NO_UNIT):
        return chunk
    if not pc.any(pc.match_substring_regex(chunk, rf"\d\pZ?{UNIT}|^{UNIT}")).as_py():
        return chunk
    chunk = pc.utf8_trim_whitespace(chunk)
    for power, letter in _LETTERS.items():
        code = rf"(?i:{letter}({_CODES}))\.?"
        chunk = pc.replace_substring_regex(chunk, rf"(\d)\pZ?{code}(\)?)$", rf"\1e{power} \2\3")
        chunk = pc.replace_substring_regex(chunk, rf"^{code}\pZ?(.*\d)$", rf"\1 \2e{power}")
    for power, words in _WORDS.items():
        after = rf"((?:\pZ(?:{currency})|[\p{{Sc}}円元원])? *[-)]?)$"
        chunk = pc.replace_substring_regex(
            chunk, rf"(\d)\pZ?(?i:{words})\.?{after}", rf"\1e{power}\2"
        )
    return chunk


def are_months(text: pa.ChunkedArray) -> bool:
    """12M, 24M and 36M are ages, where the column holds nothing else."""
    top = {cell.strip().lower() for cell in text[:1000].to_pylist()} - {""}
    found = [re.fullmatch(r"(\d{1,3}) ?m", cell) for cell in top]
    return len(top) > 1 and all(age and int(age[1]) % 3 == 0 for age in found) and "12m" in top
