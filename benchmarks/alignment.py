"""Word alignment error and cost beside eflomal, and with each prior switched off in turn.

python -m benchmarks.alignment [--eflomal PATH_TO_eflomal-align] [--priors]
"""

import argparse
import gzip
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.measure import DATA, Cost, phrasewell, print_table, run
from engine.align.priors import Prior

Links = set[tuple[int, int]]

_NEIGHBOURS = ((-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1))
_BUILT_IN = (Prior.TERMS, Prior.PARAPHRASES, Prior.SPELLING)
_MOST_GOLD = 1000
_GLOSSARIES = {"en-fr": "en-fr", "en-ru": "ru-en"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--eflomal", default=shutil.which("eflomal-align"), help="its program (pip install eflomal)")
    parser.add_argument("--priors", action="store_true", help="also switch off each prior in turn")
    options = parser.parse_args()
    header = ("Pair", "System", "Error rate", "Precision", "Recall", "Cost")
    with tempfile.TemporaryDirectory() as folder:
        rows = (row for pair in _GLOSSARIES for row in _rows(pair, Path(folder), options.eflomal, options.priors))
        print_table(header, list(rows))
    if not options.eflomal:
        print("eflomal was not run: install it, or name its program with --eflomal.")


def _rows(pair: str, folder: Path, eflomal: str | None, priors: bool) -> Iterator[tuple[object, ...]]:
    data = DATA / "word-alignment" / pair
    gold = _table((data / "test.tsv").read_bytes())
    pairs = [row[1:] for row in _table(gzip.decompress((data / "train.tsv.gz").read_bytes()))]
    pairs += [row[:2] for row in gold]
    # The kernels are compiled outside the timing, as eflomal is.
    _ours(pair, _write(folder / "few.tsv", pairs[:5]))
    bitext = _write(folder / "bitext.tsv", pairs)
    systems = {"Phrasewell": _ours(pair, bitext)}
    if eflomal:
        forward, backward, cost = _eflomal(eflomal, pairs, folder)
        both = list(zip(forward, backward, strict=True))
        systems["eflomal, intersection"] = [one & other for one, other in both], cost
        systems["eflomal, grow-diag-final-and"] = [_grow_diag_final_and(*links) for links in both], cost
    if priors:
        for without in (*_BUILT_IN, ",".join(_BUILT_IN)):
            systems[f"without {without}"] = _ours(pair, bitext, "--without", without)
        terms = _table((DATA / "docs" / _GLOSSARIES[pair] / "glossary.tsv").read_bytes())
        glossary = _write(folder / "glossary.tsv", terms if _GLOSSARIES[pair] == pair else [t[::-1] for t in terms])
        systems["with the software glossary"] = _ours(pair, bitext, "--glossary", glossary)
    for name, (found, cost) in systems.items():
        yield pair, name, *(f"{100 * share:.1f}" for share in _score(found[-len(gold) :], gold)), cost


def _ours(pair: str, bitext: Path, *options: str | Path) -> tuple[list[Links], Cost]:
    source, target = pair.split("-")
    output, cost = phrasewell(
        "corpus", "words", bitext, "--source", source, "--target", target, "--tokenized", *options
    )
    return _last_links(output), cost


def _eflomal(program: str, pairs: Sequence[Sequence[str]], folder: Path) -> tuple[list[Links], list[Links], Cost]:
    source, target = (_write(folder / f"side{side}", [[pair[side]] for pair in pairs]) for side in (0, 1))
    outputs = folder / "forward", folder / "backward"
    _, cost = run(program, "--overwrite", "-s", source, "-t", target, "-f", outputs[0], "-r", outputs[1])
    forward, backward = (_last_links(path.read_text("utf-8")) for path in outputs)
    return forward, backward, cost


def _grow_diag_final_and(forward: Links, backward: Links) -> Links:
    links, either, size = forward & backward, forward | backward, -1
    while size < len(links):
        size = len(links)
        for link in [(i + down, j + right) for i, j in sorted(links) for down, right in _NEIGHBOURS]:
            if link in either and any(_unlinked(link, links)):
                links.add(link)
    for link in (*sorted(forward), *sorted(backward)):
        if all(_unlinked(link, links)):
            links.add(link)
    return links


def _unlinked(link: tuple[int, int], links: Links) -> list[bool]:
    return [all(other[side] != link[side] for other in links) for side in (0, 1)]


def _score(found: Sequence[Links], gold: Sequence[Sequence[str]]) -> tuple[float, float, float]:
    """Alignment error rate, precision and recall (Och and Ney 2003)."""
    proposed = wanted = sure_hits = possible_hits = 0
    for links, row in zip(found, gold, strict=True):
        sure = _links(row[2])
        proposed, wanted = proposed + len(links), wanted + len(sure)
        sure_hits += len(links & sure)
        possible_hits += len(links & _links(row[2].replace("?", "-")))
    return 1 - (sure_hits + possible_hits) / (proposed + wanted), possible_hits / proposed, sure_hits / wanted


def _last_links(output: str) -> list[Links]:
    """The gold pairs come last. Keeping all would add this process's memory to the peak of each one it starts."""
    return [_links(line) for line in output.splitlines()[-_MOST_GOLD:]]


def _links(line: str) -> Links:
    return {(int(i), int(j)) for i, j in (link.split("-") for link in line.split() if "-" in link)}


def _table(data: bytes) -> list[list[str]]:
    return [line.split("\t") for line in data.decode().removesuffix("\n").split("\n")]


def _write(path: Path, rows: Sequence[Sequence[str]]) -> Path:
    path.write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")
    return path


if __name__ == "__main__":
    main()
