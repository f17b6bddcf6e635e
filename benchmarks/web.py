"""Accuracy and speed of web mining on the small frozen web.

    python -m benchmarks.web [--no-searx] [--memory PROJECT]

PROJECT is a trained Chinese-to-English project: with it, the library is also measured with a memory's lexicon.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from pathlib import Path
from unittest.mock import patch

from benchmarks.measure import DATA, percentile, phrasewell, print_table
from benchmarks.web_data import PAGES, Term, searx, terms
from engine.formats.bitext import read_bitext
from engine.store.store import Store
from engine.web.providers.engines import SearchEngine
from engine.web.providers.searxng import Searxng
from engine.web.search import WebSearch

_SEGMENTS = 200

_Rows = list[list[str]]


def _accuracy(name: str, web: WebSearch, asked: Sequence[Term], times: _Rows | None = None) -> list[str]:
    ranks: dict[Term, int] = {}

    def rank(term: Term) -> None:
        lookup = web.lookup(term.source)
        assert not lookup.faults, lookup.faults
        right = (at for at, candidate in enumerate(lookup.candidates) if term.is_rendered_by(candidate.text))
        ranks[term] = next(right, len(asked))

    timed = _timed(f"Candidates for a term: {name}", rank, asked)
    if times is not None:
        times.append(timed)
    groups = ([rank for term, rank in ranks.items() if half in ("", term.half)] for half in ("dev", "test", ""))
    return [
        name,
        *(", ".join(f"{sum(rank < top for rank in each) / len(each):.1%}" for top in (1, 5)) for each in groups),
    ]


def _timed(name: str, work: Callable[..., object], items: Iterable[object]) -> list[str]:
    wall, cpu = [], time.process_time()
    for item in items:
        start = time.perf_counter()
        work(item)
        wall.append(1000 * (time.perf_counter() - start))
    mean_cpu = 1000 * (time.process_time() - cpu) / len(wall)
    return [name, *(f"{value:.1f}" for value in (percentile(wall, 0.5), percentile(wall, 0.95), mean_cpu))]


def _segment_times(web: WebSearch) -> _Rows:
    sources = [entry.source.plain for entry in read_bitext(DATA / "docs" / "zh-en" / "test.tsv.gz")][:_SEGMENTS]

    def options(source: str) -> None:
        web.language_model(source, web.options(source, lambda phrase: 0, wait=False), wait=False)

    name = "Options and snippet model of a segment, no memory"
    return [_timed(f"{name}: first time", options, sources), _timed(f"{name}: again", options, sources)]


def _library(folder: Path, asked: Sequence[Term], memory: Path | None, times: _Rows) -> _Rows:
    Store.create(folder / "zh", "zh", "en").close()
    print(f"Adding and indexing the pages: {phrasewell('add', folder / 'zh', 'reference', PAGES)[1]}\n")
    with Store.open(folder / "zh") as store:
        with closing(WebSearch(store)) as web:
            assert (store.cache / "library.sqlite").exists(), "adding the pages should have indexed them"
            rows = [_accuracy("library", web, asked, times)]
            times += _segment_times(web)
        if memory:
            from engine.suggest.engine import Engine

            with closing(Engine(memory)) as engine, closing(WebSearch(store, engine.lexicon)) as web:
                rows.append(_accuracy("library, with the memory's lexicon", web, asked))
    Store.create(folder / "en", "en", "zh").close()
    phrasewell("add", folder / "en", "reference", PAGES)
    with Store.open(folder / "en") as store, closing(WebSearch(store)) as web:
        return [*rows, _accuracy("library, English into Chinese", web, [term.reversed() for term in asked])]


def _searx(folder: Path, asked: Sequence[Term], times: _Rows) -> _Rows:
    with Store.create(folder / "searx", "zh", "en") as store:
        store.settings.set("web.providers", "searxng")
        with searx() as url, closing(WebSearch(store)) as web:
            store.settings.set("web.searxng.url", url)
            rows = [_accuracy("searx", web, asked, times)]
        with closing(WebSearch(store)) as web:
            _accuracy("the cache", web, asked, times)
        # This searx matches punctuation, which the large engines do not: here is the figure without that help.
        with patch.object(Searxng, "_all_questions", SearchEngine._all_questions), closing(WebSearch(store)) as web:
            return [*rows, _accuracy("searx, without the query that ends in a bracket", web, asked)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-searx", action="store_true")
    parser.add_argument("--memory", type=Path, metavar="PROJECT")
    options = parser.parse_args()
    asked = [term for term in terms() if term.reachable]
    times: _Rows = []
    with tempfile.TemporaryDirectory() as scratch:
        rows = _library(Path(scratch), asked, options.memory, times)
        rows += [] if options.no_searx else _searx(Path(scratch), asked, times)
    dev = sum(term.half == "dev" for term in asked)
    print_table(["Top-1, top-5", f"Dev ({dev})", f"Test ({len(asked) - dev})", f"All ({len(asked)})"], rows)
    print()
    print_table(["Milliseconds", "Median", "95th percentile", "Mean CPU"], times)


if __name__ == "__main__":
    main()
