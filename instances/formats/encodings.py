"""Which encoding the bytes of a text file are in."""

import codecs
import re
from collections.abc import Iterable

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
MARKS = tuple(_MARKS)
_CODE_PAGES = [f"cp{n}" for n in (*range(1250, 1259), 874, 932, 936, 949, 950, 850)]
_SAMPLE_BYTES = 1_000_000
_WORD = re.compile(rb"[@-~\x80-\xff]+")  # with the second bytes of East Asian code pages
# Read as Western European, other scripts show as runs of accents or as symbols inside words.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|\ufffd|\w[£¥³¹¼½¾¯¿Ÿ]\w|[£¥¯][a-zà-ÿ]")


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 betray."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    text = data[:_SAMPLE_BYTES].decode(errors="replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) > 3 * broken > 0


def odd_words(data: bytes) -> list[bytes]:
    """The first words that are not ASCII, of a text that has a code page. Else there are none."""
    if data.isascii() or marked_encoding(data):
        return []
    try:
        data.decode()
    except UnicodeDecodeError as error:
        sample = data[max(0, error.start - 20) :][:_SAMPLE_BYTES]
        if not _is_mostly_utf8(data):
            return [word for word in _WORD.findall(sample) if not word.isascii()]
    return []


def guess_code_page(texts: Iterable[bytes]) -> str:
    """One for all the texts: a fleet of two names is too short to tell its own."""
    return _likeliest(list(dict.fromkeys(word for data in texts for word in odd_words(data))))


def _likeliest(words: list[bytes]) -> str:
    """Detectors err on a few accents, so they are asked only if the commonest page looks wrong."""
    odd = sum(bool(_NOT_WESTERN.search(word.decode("cp1252", "replace"))) for word in words)
    if odd <= len(words) / 10:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
