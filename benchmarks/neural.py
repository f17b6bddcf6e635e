"""The hybrid beside the model alone and the engine alone, on docs en-de with t5-small.

    python -m benchmarks.neural [--parts quality,typing,time] [--every N]

Quality is scored on every Nth test document; the model translates them once, for all sizes of memory. Typing and time
take fewer. Enforced terms are counted by `benchmarks.terminology --neural`.
"""

import argparse
import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks import corpora
from benchmarks.measure import phrasewell, print_table
from engine.base.progress import silent
from engine.formats.bitext import write_bitext
from engine.neural.local import open_model
from engine.records import Entry
from engine.store.store import Store
from engine.suggest.engine import Engine
from engine.suggest.evaluation import evaluate
from engine.text.tagged import Text

CORPUS, MODEL = "docs/en-de", "google-t5/t5-small"
_SIZES = (None, 10_000, 1000, 0)
_ALONE = ("memory", "glossary")
_TIMED, _TYPED = 12, 9


@contextmanager
def hybrid_project(pairs: int | None) -> Iterator[Path]:
    """A trained copy of the corpus's project, with the model turned on. One with no memory has no glossary either."""
    original = corpora.project(CORPUS, pairs, glossary=pairs != 0)
    phrasewell("translate", original, _empty_file())
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(original, Path(scratch, "project"))
        with Store.open(folder) as store:
            store.settings.set("neural.model", MODEL)
        yield folder


def _empty_file() -> Path:
    """Translating it trains a project only if that is needed."""
    (path := corpora.WORK / "empty.txt").write_bytes(b"\n")
    return path


def _fail(message: str) -> None:
    raise SystemExit(message)


def _figures(folder: Path, without: tuple[str, ...], step: int = 1, typing: bool = False) -> dict[str, float]:
    documents = corpora.documents(CORPUS, "test")[::step]
    with Engine(folder, without) as engine:
        engine.prepare([example.source for document in documents for example in document])
        return evaluate(engine, documents, False, typing, silent, _fail)[0]


def _quality(step: int) -> Iterator[list[str]]:
    for pairs in _SIZES:
        with hybrid_project(pairs) as folder:
            systems = [_figures(folder, without, step) for without in (_ALONE, ("neural",), ())]
        yield ["all" if pairs is None else f"{pairs:,}", *(f"{one['bleu']:.1f} / {one['chrf']:.1f}" for one in systems)]


def _typing() -> Iterator[list[str]]:
    with hybrid_project(None) as folder:
        for name, without in (("Engine alone", ("neural",)), ("Hybrid", ())):
            found = _figures(folder, without, _TYPED, typing=True)
            shares = (f"{found[key]:.1%}" for key in ("next_word_accuracy", "keystrokes_saved"))
            times = (
                f"{found[key]:.0f}" if key in found else "" for key in ("completion_ms_p95", "continuation_ms_p95")
            )
            yield [name, str(found["segments"]), *shares, *times]


def _time() -> Iterator[list[str]]:
    """A segment at a time, as in the editor, and each system in a process of its own."""
    documents = enumerate(corpora.documents(CORPUS, "test")[::_TIMED])
    entries = [Entry(Text.of(source), Text.of(target), str(at)) for at, pairs in documents for source, target in pairs]
    with hybrid_project(None) as folder:
        write_bitext(bitext := folder / "timed.tsv", entries)
        for name, without in (("Model alone", ",".join(_ALONE)), ("Hybrid", "")):
            output, cost = phrasewell("evaluate", folder, bitext, "--json", "--without", without)
            found = json.loads(output)
            figures = found["segments"], found["ms_per_segment"], found["cpu_ms_per_segment"], cost.peak_mb
            yield [name, *(f"{figure:.0f}" for figure in figures)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", default="time,quality,typing")
    parser.add_argument("--every", type=int, default=1, metavar="N")
    options = parser.parse_args()
    parts = options.parts.split(",")
    # This goes first, since a child's peak memory starts from its parent's.
    if "time" in parts:
        print_table(["", "Segments", "ms a segment", "of CPU", "Peak MB"], _time())
    model = open_model(MODEL, corpora.languages(CORPUS))
    if "quality" in parts:
        print("\nBLEU / chrF\n")
        print_table(["Pairs of memory", f"{model.label} alone", "Engine alone", "Hybrid"], _quality(options.every))
    if "typing" in parts:
        print()
        print_table(["", "Segments", "Next word right", "Keys saved", "ms, p95", "The model's, p95"], _typing())


if __name__ == "__main__":
    main()
