"""The small frozen web and its terms, for the benchmark of web mining and for the fit of its weights."""

import hashlib
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from benchmarks.measure import DATA, SHARED

PAGES = DATA / "web" / "pages.zh-en.jsonl.gz"


@dataclass(frozen=True)
class Term:
    source: str
    references: tuple[str, ...]
    reachable: bool
    half: str
    """Weights are fitted on "dev" alone."""

    def is_rendered_by(self, text: str) -> bool:
        return _folded(text) in self._folded_references

    @cached_property
    def _folded_references(self) -> frozenset[str]:
        return frozenset(map(_folded, self.references))

    def reversed(self) -> "Term":
        return Term(self.references[0], (self.source,), self.reachable, self.half)


def terms() -> list[Term]:
    rows = (line.split("\t") for line in (DATA / "web" / "terms.zh-en.tsv").read_text(encoding="utf-8").splitlines())
    return [
        Term(source, tuple(references.split("|")), reachable == "1", _half(source))
        for source, references, reachable in rows
    ]


@contextmanager
def searx() -> Iterator[str]:
    """The address of a real searx on loopback that searches the pages."""
    command = [sys.executable, str(SHARED / "tools" / "serve-searx"), str(PAGES), "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            assert server.stdout is not None
            yield server.stdout.readline().split()[1]
        finally:
            server.terminate()


def _half(source: str) -> str:
    return "test" if hashlib.sha256(source.encode()).digest()[0] % 2 else "dev"


def _folded(text: str) -> str:
    """The data's own rule: case, hyphen against space and a final "s" do not count."""
    return re.sub(r"s$", "", " ".join(text.lower().replace("-", " ").split()))
