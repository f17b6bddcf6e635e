"""Documents, folders, saved web pages and JSON Lines as pages of plain text."""

import email
import email.policy
import gzip
import json
import re
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import IO, cast

from engine.base import limits
from engine.base.errors import Cancelled, PhrasewellError
from engine.base.progress import Progress, silent
from engine.formats.decoding import decode, open_text
from engine.formats.documents import SUFFIXES, format_of, load_original
from engine.formats.model import Original, Warn
from engine.formats.plain.html import declared_encoding
from engine.formats.plain.html_reading import visible_text
from engine.formats.slots import writable
from engine.records import Page

_STAGE = "Reading pages"
_WEB_PAGES = (".html", ".htm", ".xhtml")
_WEB_ARCHIVES = (".mht", ".mhtml")
_JSON_LINES = (".jsonl", ".ndjson", ".jsonl.gz", ".ndjson.gz", ".json.gz")
_SAVED_FROM = re.compile(
    r"saved from url=\(\d+\)(https?://\S+)"
    r"""|<link(?=[^>]{0,300}rel=["']?canonical)[^>]{0,300}?href=["']?(https?://[^\s"'>]+)""",
    re.IGNORECASE,
)
_MOST_WARNINGS = 20


def read_pages(path: Path, language: str, warn: Warn, progress: Progress = silent) -> Iterator[Page]:
    """The pages of a file, or of the files under a folder. There, one that cannot be read is reported and skipped."""
    if not path.is_dir():
        yield from _file_pages(path, language, warn, progress)
        return
    files = sorted(file for file in path.rglob("*") if _is_page_file(file.relative_to(path)) and file.is_file())
    if not files:
        raise PhrasewellError(f"{path}: holds no documents, saved pages or JSON Lines files.")
    done = 0

    def by_file(stage: str, _done_in_file: int, _size: int) -> None:
        progress(stage, done, len(files))

    for done, file in enumerate(files):
        progress(_STAGE, done, len(files))
        try:
            yield from _file_pages(file, language, warn, by_file)
        except Cancelled:
            raise
        except PhrasewellError as error:
            warn(f"{error} It is skipped.")


def html_page(data: bytes, url: str, language: str, declared: str = "") -> Page:
    """What a reader sees of a web page, a line a paragraph. `declared` is the charset that the server gave."""
    title, text = visible_text(decode(data, url, [language], declared=declared or declared_encoding(data)).text)
    return Page(url, title, text)


def _is_page_file(relative: Path) -> bool:
    """Browsers save a page's scripts and frames in a folder beside it, and Office leaves lock files."""
    is_litter = any(part.startswith((".", "~$")) or part.endswith("_files") for part in relative.parts)
    return not is_litter and relative.name.lower().endswith((*SUFFIXES, *_WEB_ARCHIVES, *_JSON_LINES))


def _file_pages(path: Path, language: str, warn: Warn, progress: Progress) -> Iterator[Page]:
    name = path.name.lower()
    if name.endswith((*_JSON_LINES, ".gz")):
        yield from _json_lines(path, language, warn, progress)
        return
    original, url = load_original(path, language, language), path.resolve().as_uri()
    if name.endswith(".json") and re.match(rb'(?:\xef\xbb\xbf)?\s*\{[^\n]*"text"[^\n]*\}\s*\n\s*\{', original.data):
        yield from _json_lines(path, language, warn, progress)
        return
    if name.endswith(_WEB_ARCHIVES):
        page = _archived_page(original, url)
    elif name.endswith(_WEB_PAGES):
        saved = _SAVED_FROM.search(original.data[: 1 << 16].decode("latin-1"))
        page = replace(html_page(original.data, path.name, language), url=saved[1] or saved[2] if saved else url)
    else:
        units = format_of(original).read(original, lambda _about_translating: None)
        page = Page(url, "", "\n".join(unit.source.plain for unit in units))
    if page.text:
        yield replace(page, title=page.title or path.stem)
    else:
        warn(f"{path.name}: has no text.")


def _archived_page(original: Original, url: str) -> Page:
    for part in email.message_from_bytes(original.data, policy=email.policy.default).walk():
        if part.get_content_type() == "text/html" and isinstance(data := part.get_payload(decode=True), bytes):
            address = str(part.get("Content-Location", url))
            return html_page(data, address, original.source_language, part.get_content_charset(""))
    raise PhrasewellError(f"{original.name}: holds no web page. Save the page again as HTML.")


def _json_lines(path: Path, language: str, warn: Warn, progress: Progress) -> Iterator[Page]:
    number, read, url = 0, 0, path.resolve().as_uri()
    faults: list[int] = []
    try:
        with path.open("rb") as raw:
            stream = cast(IO[bytes], gzip.GzipFile(fileobj=raw)) if raw.peek(2).startswith(b"\x1f\x8b") else raw
            lines, size = open_text(stream, path.name, [language]), path.stat().st_size
            while line := lines.readline(limits.REPLY_BYTES + 1):
                number += 1
                if len(line) > limits.REPLY_BYTES:
                    raise PhrasewellError(
                        f"{path.name}, line {number}: is longer than {limits.REPLY_BYTES >> 20} MB, which is the limit."
                    )
                if number % 200 == 1:
                    progress(_STAGE, raw.tell(), size)
                if (page := _page_of(line, f"{url}#{number}")) is None:
                    faults += [number] if line.strip() else []
                elif page.text:
                    read += 1
                    yield page
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or f"it is damaged or cut off after line {number}"
        raise PhrasewellError(f"{path}: cannot be read ({cause}).") from error
    if not read:
        raise PhrasewellError(f"{path.name}: has no pages. Each line must be a JSON object with url, title and text.")
    for number in faults[:_MOST_WARNINGS]:
        warn(f"{path.name}, line {number}: is not a JSON object with a text, so it is skipped.")
    if len(faults) > _MOST_WARNINGS:
        warn(f"{path.name}: {len(faults) - _MOST_WARNINGS} more lines are skipped for the same reason.")


def _page_of(line: str, default_url: str) -> Page | None:
    try:
        record = json.loads(line, strict=False)
    except (ValueError, RecursionError):
        return None
    if not isinstance(record, dict) or not isinstance(record.get("text"), str):
        return None
    return Page(
        *(
            writable(str(value))
            for value in (record.get("url") or default_url, record.get("title") or "", record["text"])
        )
    )
