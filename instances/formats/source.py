"""The one place that opens an input file and decodes its text."""

import codecs
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from instances import limits
from instances.errors import InputError, shown
from instances.formats.encodings import MARKS, guess_code_page, marked_encoding, odd_words
from instances.formats.files import PathLike
from instances.messages import Fault, Option, say

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|head|meta|style)\b", re.IGNORECASE)
_ENCODING = Option("--encoding")
_OTHER_FILES = {
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF; give the table that it was made from",
}


class LabelledFiles(dict[str, bytes]):
    """Contents by name, with the file of each table that has no option to name it."""

    def __init__(self, contents: Mapping[str, bytes], tables: Mapping[str, str]) -> None:
        super().__init__(contents)
        self.tables = tables


class Files:
    """The input files of one run, which share an `encoding`.

    If their contents are `given` by name, nothing on the disk is opened or looked for.
    """

    def __init__(self, encoding: str | None = None, given: Mapping[str, bytes] | None = None):
        self.encoding = encoding and _text_encoding(encoding)
        self._given = None if given is None else {Path(k): data for k, data in given.items()}
        self.tables = given.tables if isinstance(given, LabelledFiles) else {}
        self._opened: dict[Path, bytes] = {}

    def has(self, path: PathLike) -> bool:
        return os.path.lexists(path) if self._given is None else Path(path) in self._given

    def open(self, path: PathLike) -> "Source":
        key = Path(path)
        if key not in self._opened:
            if self._given is not None and key not in self._given:
                raise InputError(f"{path}: there is no such file among those given")
            data = _read_bytes(path) if self._given is None else self._given[key]
            limits.at_most(limits.FILE_BYTES, len(data), "bytes or more", str(path))
            self._opened[key] = data
        return Source(key, self._opened[key], files=self)

    def code_page(self, data: bytes) -> str:
        """The best guess for these bytes, in the light of all text files that are open."""
        others = [each for each in self._opened.values() if not each.startswith(_WORKBOOKS)]
        return guess_code_page([data, *others])


@dataclass
class Source:
    """An input file. Decoding its `text` may add to `warnings`."""

    path: Path
    data: bytes = field(repr=False)
    warnings: list[str] = field(default_factory=list)
    files: Files = field(default_factory=Files, repr=False)

    @classmethod
    def read(cls, path: PathLike) -> "Source":
        return Files().open(path)

    @property
    def name(self) -> str:
        return str(self.path)

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(_WORKBOOKS)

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
        if _MARKUP.match(text):
            raise InputError(
                f"{self.name}: the file is a web page or XML, whatever its name; open it in a"
                " spreadsheet and save it as .xlsx"
            )
        if "\x00" in text:
            raise InputError(f"{self.name}: the file is not text; give JSON, CSV or .xlsx")
        return text

    def _decode(self) -> str:
        """A byte-order mark outranks `--encoding`, which is for the files that lack one."""
        named, words = self.files.encoding, odd_words(self.data)
        if named and not self.data.startswith(MARKS) and (words or not _is_code_page(named)):
            return self._decode_as(named, say("give another {}, or save it as UTF-8", _ENCODING))
        if not words:
            return self._decode_as(marked_encoding(self.data) or "utf-8", "save it again")
        page = self.files.code_page(self.data)
        try:
            text = self.data.decode(page)
        except UnicodeDecodeError:
            remedy = say("name it with {}, or save it as UTF-8", _ENCODING)
            raise InputError(Fault(self.name, "the encoding is unknown", remedy)) from None
        what = f"{self.name} is not UTF-8 and was read as code page {page}"
        word = shown(words[0].decode(page, "replace"))
        remedy = say("if {} looks wrong, save it as UTF-8 or name its {}", word, _ENCODING)
        self.warnings.append(Fault("", what, remedy))
        return text

    def _decode_as(self, encoding: str, remedy: str) -> str:
        try:
            return self.data.decode(encoding)
        except UnicodeError as error:
            byte, name = getattr(error, "start", 0), encoding.upper()
            what = f"the file is cut off or damaged at byte {byte:,}, which is not {name}"
            raise InputError(Fault(self.name, what, remedy)) from None


def _read_bytes(path: PathLike) -> bytes:
    try:
        with Path(path).open("rb") as file:
            size = Path(path).stat().st_size
            limits.at_most(limits.FILE_BYTES, size, "bytes", str(path))
            if len(data := file.read(size + 1)) > size:
                # A pipe has no size, so the limit is also kept while reading.
                data += file.read(limits.FILE_BYTES - size)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None
    return data


def _text_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError, TypeError):
        remedy = "use a name such as utf-8, cp1252, cp1251 or shift_jis"
        raise InputError(Fault("", say("{} is {}", _ENCODING, shown(name)), remedy)) from None
    return codecs.lookup(name).name


def _is_code_page(encoding: str) -> bool:
    """Valid UTF-8 is hardly ever meant as one, so a run may mix the two."""
    return not encoding.startswith(("utf", "iso2022"))
