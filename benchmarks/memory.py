"""Matches, concordance and terms at scale: `python -m benchmarks.memory [PAIRS] [--terms N]`.

The queries are the sentences of the English-German test documents, and words and phrases taken from them.
"""

import argparse
import random
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from benchmarks.measure import measured, percentile, print_table
from benchmarks.varied import real_pairs, varied_pairs, varied_terms
from engine.memory.index import MemoryIndex
from engine.records import Entry, Term
from engine.store.importing import importing
from engine.store.store import Store
from engine.terms.index import TermIndex
from engine.text.tagged import Text

_Query = TypeVar("_Query")
_QUERIES = 500


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs", type=int, nargs="?", default=63_000)
    parser.add_argument("--terms", type=int, default=200_000)
    arguments = parser.parse_args()
    tests = random.Random(0).sample(real_pairs("test"), _QUERIES)
    with tempfile.TemporaryDirectory() as folder, Store.create(Path(folder), "en", "de") as store:
        rows = [*_memory_rows(store, arguments.pairs, tests), *_term_rows(store, arguments.terms, tests)]
    print_table(["Measure", "Result"], rows)


def _memory_rows(store: Store, size: int, tests: list[tuple[str, str, str]]) -> Iterator[tuple[str, object]]:
    with importing(store.entries) as staged:
        staged.add("varied", (Entry(Text.of(s), Text.of(t), document) for document, s, t in varied_pairs(size)))
    with measured() as cost:
        MemoryIndex(store).refresh()
    yield f"Indexing {size:,} pairs", cost
    yield "Size of the index", f"{sum(path.stat().st_size for path in store.cache.rglob('*.arrays')) / 2**20:.0f} MB"
    sources = [Text.of(source) for _, source, _ in tests]
    with measured() as cost:
        index = MemoryIndex(store)
        index.matches(sources[0], "", "")
    yield "Reopening, to the first match", cost
    yield "Five best matches", _latency(lambda source: index.matches(source, "", ""), sources)
    known = [Text.of(source) for _, source, _ in random.Random(0).sample(real_pairs("train"), _QUERIES)]
    yield "The same, for sources of the memory", _latency(lambda source: index.matches(source, "", ""), known)
    yield "Concordance, source", _latency(index.concordance, _phrases(source for _, source, _ in tests))
    targets = _phrases(target for _, _, target in tests)
    yield "Concordance, target", _latency(lambda phrase: index.concordance(phrase, "target"), targets)
    with measured() as cost:
        index.rates([(source, "", "") for source in sources])
    yield f"Rating {len(sources)} segments", cost

    def confirm(pair: tuple[str, str, str]) -> None:
        store.entries.add(Entry(Text.of(pair[1]), Text.of(pair[2])))
        index.refresh()

    yield "Storing and indexing a confirmed segment", _latency(confirm, tests)


def _term_rows(store: Store, size: int, tests: list[tuple[str, str, str]]) -> Iterator[tuple[str, object]]:
    with importing(store.terms) as staged:
        staged.add("varied", (Term(source, target) for source, target in varied_terms(size)))
    with measured() as cost:
        index = TermIndex(store)
        index.refresh()
    yield f"Opening {size:,} terms", cost
    yield "Finding a segment's terms", _latency(index.find, [source for _, source, _ in tests])
    yield "Catching up with no change", _latency(lambda _: index.refresh(), tests)


def _phrases(sentences: Iterable[str]) -> list[str]:
    """One to three words of each sentence, as a translator might select them."""
    chance = random.Random(0)
    phrases = []
    for words in map(str.split, sentences):
        start = chance.randrange(len(words))
        phrases.append(" ".join(words[start : start + chance.randint(1, 3)]).strip(".,:;"))
    return phrases


def _latency(ask: Callable[[_Query], object], queries: Iterable[_Query]) -> str:
    wall, cpu = [], []
    for query in queries:
        wall_start, cpu_start = time.perf_counter(), time.process_time()
        ask(query)
        wall.append(1000 * (time.perf_counter() - wall_start))
        cpu.append(1000 * (time.process_time() - cpu_start))
    return (
        f"half within {percentile(wall, 0.5):.2f} ms, 95% within {percentile(wall, 0.95):.2f} ms "
        f"({percentile(cpu, 0.5):.2f} and {percentile(cpu, 0.95):.2f} ms of CPU)"
    )


if __name__ == "__main__":
    main()
