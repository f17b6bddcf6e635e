"""A memory or glossary on disk: opening it, telling its kind, and reporting what is left out of it."""

import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import IO, cast

from engine.base import limits
from engine.base.errors import PhrasewellError
from engine.formats.decoding import open_text
from engine.formats.model import Warn

_HEAD = 1 << 16
_NAMED_SKIPS = 20
_ROOT = re.compile(r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>)*+<(?:[\w.-]+:)?([\w.-]+)", re.DOTALL)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_BINARY = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"SQLite format 3", b"%PDF-", b"\x00\x01\x00\x00Standard ")


@dataclass
class ImportedFile:
    name: str
    stream: IO[bytes]
    """Unpacked, if the file is gzipped."""
    languages: tuple[str, str]
    encoding: str
    warn: Warn
    _raw: IO[bytes]
    size: int
    skipped: int = field(default=0, init=False)
    garbled: int = field(default=0, init=False)

    @property
    def suffix(self) -> str:
        return PurePath(self.name.lower().removesuffix(".gz")).suffix

    @property
    def position(self) -> int:
        """How much of `size` has been read."""
        return self._raw.tell()

    def is_binary(self) -> bool:
        self.stream.seek(0)
        return self.stream.read(20).startswith(_BINARY)

    def read_all(self) -> bytes:
        self.stream.seek(0)
        data = self.stream.read(limits.DOCUMENT_BYTES + 1 if self.stream is not self._raw else self.size)
        if len(data) > limits.DOCUMENT_BYTES:
            raise self.error(f"is larger than {limits.DOCUMENT_BYTES >> 20} MB, which is the limit.")
        return data

    @contextmanager
    def text(self) -> Iterator[io.TextIOWrapper]:
        """The text from its start, with line ends untouched."""
        self.stream.seek(0)
        declared = _DECLARED.match(self.stream.read(200))
        languages = [language for language in self.languages if language]
        text = open_text(self.stream, self.name, languages, self.encoding, declared[1].decode() if declared else "")
        try:
            yield text
        finally:
            if not self.stream.closed:
                text.detach()

    def head(self) -> str:
        with self.text() as text:
            head = text.read(_HEAD)
        if len(_CONTROLS.findall(head)) > max(4, len(head) // 20):
            raise self.error("is not a text file. Check that it has the right extension and is not damaged.")
        return head

    def error(self, cause: str, place: str = "") -> PhrasewellError:
        return PhrasewellError(f"{self.name}, {place}: {cause}" if place else f"{self.name}: {cause}")

    def report_garbled(self, place: str) -> None:
        """For a text with U+FFFD, which stands for bytes that the encoding lacks. The text is kept."""
        self.garbled += 1
        if self.garbled == 1:
            self.warn(f"{self.name}, {place}: has damaged characters. If the encoding was misjudged, use --encoding.")

    def skip(self, place: str, cause: str) -> None:
        self.skipped += 1
        if self.skipped <= _NAMED_SKIPS:
            self.warn(f"{self.name}, {place}: skipped, as {cause}.")


@contextmanager
def open_imported(path: Path, languages: tuple[str, str], encoding: str, warn: Warn) -> Iterator[ImportedFile]:
    """Faults of the disk or of the packing, whenever they come, become errors that name the file."""
    try:
        with path.open("rb") as opened:
            raw: IO[bytes] = opened if opened.seekable() else io.BytesIO(opened.read())
            size = raw.seek(0, io.SEEK_END)
            raw.seek(0)
            is_packed = raw.read(2) == b"\x1f\x8b"
            raw.seek(0)
            stream = cast(IO[bytes], gzip.GzipFile(fileobj=raw)) if is_packed else raw
            file = ImportedFile(path.name, stream, languages, encoding, warn, raw, size)
            yield file
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise PhrasewellError(f"{path.name}: is damaged or cut off ({error}). Ask for the file again.") from error
    except OSError as error:
        raise PhrasewellError(f"{path}: cannot be read ({error.strerror or error}).") from error
    if file.garbled > 1:
        warn(f"{path.name}: has damaged characters in {file.garbled:,} places.")
    if file.skipped > _NAMED_SKIPS:
        warn(f"{path.name}: {file.skipped - _NAMED_SKIPS:,} more were skipped, {file.skipped:,} in all.")


def xml_root(head: str) -> str:
    """The lower-case name of the first element, or nothing if the text does not begin like XML."""
    found = _ROOT.match(head)
    return found[1].lower() if found else ""
