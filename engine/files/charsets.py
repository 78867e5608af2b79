"""Guesses the encoding of text that is not UTF-8."""

from __future__ import annotations

import codecs
import re

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}encoding=[\"']([\w-]{1,30})")
# Python also has codecs that are no character sets, such as punycode and unicode_escape.
_CHARACTER_SET = re.compile(r"(iso|cp|mac|koi8|gb|big5|euc|shift_jis|tis).*")
# Windows Western and Central European, then the "CSV (Macintosh)" and "CSV (MS-DOS)" of Excel.
_LATIN = ("cp1252", "cp1250", "mac-roman", "cp850")
# Each code page maps to a set of its everyday characters, by which it is tested. The full Chinese
# and Korean sets would decode almost any bytes.
_OTHER_SCRIPTS = {"cp1251": "cp1251", "cp1253": "cp1253", "cp932": "shift_jis"}
_OTHER_SCRIPTS |= {"gb18030": "gb2312", "cp949": "euc_kr"}
_WORD = re.compile(rb"[A-Za-z]{0,2}[\x80-\xff][@-~\x80-\xff]*")
_FOLLOWS_LETTERS = "’”»–—…°²³®™´·\u00a0"
_PRECEDES_LETTERS = "‘’“„«–—°¿¡´·\u00a0"
_WORDS_TRIED = 2000


def wide_encoding(start: bytes) -> str | None:
    """The UTF-16 or UTF-32 encoding that the `start` of a file shows, or None.

    The signs are a byte-order mark, or zeros in every other byte.
    """
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 4, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def declared_encoding(data: bytes) -> str | None:
    """The legacy character set that an XML declaration names, if Python knows it."""
    declared = _DECLARED.match(data)
    try:
        name = codecs.lookup(declared[1].decode()).name if declared else ""
    except LookupError:
        return None
    return name if _CHARACTER_SET.fullmatch(name) else None


def code_page(data: bytes) -> str:
    """The code page in which the words outside ASCII look most like words."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 2, 0) if first else 0
    words = list(dict.fromkeys(_WORD.findall(data, start, start + 2**20)))[:_WORDS_TRIED]
    sample = b" ".join(words)
    # Whole words are outside ASCII in other scripts, and hardly ever in Latin.
    if 5 * sum(bool(re.search(rb"[\x80-\xff]{4}", word)) for word in words) > len(words):
        from charset_normalizer import from_bytes

        pages = [
            page
            for page, everyday in _OTHER_SCRIPTS.items()
            if 20 * sample.decode(everyday, errors="replace").count("\ufffd") < len(sample)
        ]
        if pages and (best := from_bytes(sample, cp_isolation=pages).best()):
            return best.encoding
    return min(_LATIN, key=lambda page: _oddities(sample.decode(page, errors="replace")))


def _oddities(text: str) -> int:
    """How many characters look wrongly decoded, as in 'JosŽ' or '£ódŸ'."""
    count = 0
    for before, char, after in zip(f" {text}", text, f"{text[1:]} ", strict=False):
        if char.isascii():
            continue
        if char.isupper() or char.islower():
            count += char.isupper() and before.islower()
        elif char == "\ufffd":
            count += 1
        else:
            count += before.isalpha() and char not in _FOLLOWS_LETTERS
            count += after.isalpha() and char not in _PRECEDES_LETTERS
    return count
