"""The one place that opens an input file and decodes its text."""

import codecs
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from instances import limits
from instances.errors import InputError, shown
from instances.formats.files import PathLike

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected workbook; save it as plain .xlsx",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF; give the table that it was made from",
}
_CODE_PAGES = [f"cp{n}" for n in (*range(1250, 1259), 874, 932, 936, 949, 950, 850)]
_SAMPLE_BYTES = 1_000_000
_WORD = re.compile(rb"[@-~\x80-\xff]+")  # with the second bytes of East Asian code pages
# Read as Western European, other scripts show as runs of accents or as symbols inside words.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|\ufffd|\w[£¥³¹¼½¾¯¿Ÿ]\w|[£¥¯][a-zà-ÿ]")


@dataclass
class Source:
    """An input file. Decoding its `text` may add to `warnings`."""

    path: Path
    data: bytes = field(repr=False)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, path: PathLike) -> "Source":
        try:
            with Path(path).open("rb") as file:
                size = Path(path).stat().st_size
                limits.at_most(limits.FILE_BYTES, size, "bytes", str(path))
                if len(data := file.read(size + 1)) > size:
                    # A pipe has no size, so the limit is also kept while reading.
                    data += file.read(limits.FILE_BYTES - size)
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None
        limits.at_most(limits.FILE_BYTES, len(data), "bytes or more", str(path))
        return cls(Path(path), data)

    @property
    def name(self) -> str:
        return str(self.path)

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    @property
    def is_json(self) -> bool:
        if self.is_workbook:
            return False
        return self.path.suffix.lower() == ".json" or bool(
            re.match(r'\s*(\{|\[\s*[{\["\]])', self.text)
        )

    @cached_property
    def text(self) -> str:
        """The content, without byte-order mark or the end mark of DOS."""
        for start, what in _OTHER_FILES.items():
            if self.data.startswith(start):
                raise InputError(f"{self.name}: the file is {what}")
        text = self._decode().lstrip("\ufeff").rstrip("\x1a\x00")
        if not text or text.isspace():
            raise InputError(f"{self.name}: the file is empty; save it again")
        if "\x00" in text:
            raise InputError(f"{self.name}: the file is not text; give JSON, CSV or .xlsx")
        return text

    def _decode(self) -> str:
        encoding = _marked_encoding(self.data)
        try:
            return self.data.decode(encoding or "utf-8")
        except UnicodeDecodeError as error:
            if encoding or _is_mostly_utf8(self.data):
                raise InputError(
                    f"{self.name}: the file is cut off or damaged at byte {error.start:,},"
                    f" which is not {(encoding or 'utf-8').upper()}; save it again"
                ) from None
            return self._decode_code_page(error.start)

    def _decode_code_page(self, first_odd_byte: int) -> str:
        sample = self.data[max(0, first_odd_byte - 20) :][:_SAMPLE_BYTES]
        words = [word for word in _WORD.findall(sample) if not word.isascii()]
        page = _guess_code_page(list(dict.fromkeys(words)))
        try:
            text = self.data.decode(page)
        except UnicodeDecodeError:
            raise InputError(f"{self.name}: the encoding is unknown; save it as UTF-8") from None
        self.warnings.append(
            f"{self.name} is not UTF-8 and was read as code page {page}; if"
            f" {shown(words[0].decode(page, 'replace'))} looks wrong, save it as UTF-8"
        )
        return text


def _marked_encoding(data: bytes) -> str | None:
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


def _guess_code_page(words: list[bytes]) -> str:
    """Detectors err on a few accents, so they are asked only if the commonest page looks wrong."""
    odd = sum(bool(_NOT_WESTERN.search(word.decode("cp1252", "replace"))) for word in words)
    if odd <= len(words) / 10:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
