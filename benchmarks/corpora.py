"""The evaluation corpora, and projects made of them. The projects are kept, so that each is trained only once."""

import gzip
import json
import os
import shutil
import tempfile
import zlib
from pathlib import Path

from benchmarks.measure import DATA, phrasewell
from engine.formats.bitext import read_bitext, write_bitext
from engine.suggest.replay import Example, as_documents

WORK = Path(os.environ.get("PHRASEWELL_BENCHMARKS") or Path(tempfile.gettempdir(), "phrasewell-benchmarks"))
DOCS = ("docs/en-de", "docs/zh-en", "docs/en-fr", "docs/ja-en", "docs/ru-en")
CAPTIONS = "multi30k/en-de"
# Anything shorter, such as "Save as", is a phrase that any text may have.
_TELLING_BYTES = 24


def languages(corpus: str) -> tuple[str, str]:
    source, target = corpus.rpartition("/")[2].split("-")
    return source, target


def split(corpus: str, part: str) -> Path:
    return DATA / corpus / f"{part}.tsv.gz"


def documents(corpus: str, part: str) -> list[list[Example]]:
    return as_documents(read_bitext(split(corpus, part)))


def project(corpus: str, pairs: int | None = None, glossary: bool = True, web: bool = False) -> Path:
    """With all of the training split as its memory, or whole documents from all over it up to so many `pairs`."""
    name = "-".join(
        [corpus.replace("/", "-"), str("all" if pairs is None else pairs), *["terms"] * glossary, *["web"] * web]
    )
    folder, unfinished = WORK / name, WORK / f"{name}.unfinished"
    if not folder.exists():
        shutil.rmtree(unfinished, ignore_errors=True)
        source, target = languages(corpus)
        phrasewell("new", unfinished, "--source", source, "--target", target)
        if pairs != 0:
            phrasewell("add", unfinished, "memory", split(corpus, "train") if pairs is None else _sample(corpus, pairs))
        if glossary and (DATA / corpus / "glossary.tsv").exists():
            phrasewell("add", unfinished, "glossary", DATA / corpus / "glossary.tsv")
        if web:
            phrasewell("add", unfinished, "reference", _unrelated_pages(corpus))
        unfinished.rename(folder)
    return folder


def _sample(corpus: str, pairs: int) -> Path:
    entries = sorted(read_bitext(split(corpus, "train")), key=lambda entry: zlib.crc32(entry.document.encode()))
    path = WORK / f"{corpus.replace('/', '-')}-{pairs}.tsv"
    write_bitext(path, entries[:pairs])
    return path


def _unrelated_pages(corpus: str) -> Path:
    """The frozen web without the Debian Reference, which the corpus draws on, or any page with a held-back sentence."""
    held_back = [
        text for part in ("dev", "test") for document in documents(corpus, part) for pair in document for text in pair
    ]
    sentences = {squeezed for text in held_back if len((squeezed := _squeezed(text)).encode()) >= _TELLING_BYTES}
    path = WORK / "pages.jsonl"
    with gzip.open(DATA / "web" / "pages.zh-en.jsonl.gz", "rt", encoding="utf-8") as lines:
        pages = [(line, _squeezed(page["text"])) for line in lines if "debian" not in (page := json.loads(line))["url"]]
    everything = "\n".join(text for _, text in pages)
    present = [sentence for sentence in sentences if sentence in everything]
    kept = [line for line, text in pages if not any(sentence in text for sentence in present)]
    path.write_text("".join(kept), encoding="utf-8")
    return path


def _squeezed(text: str) -> str:
    return "".join(text.lower().split())
