"""Machine translation against human translation of the same news documents, Russian to English.

python -m benchmarks.detection [--half dev] [wmt17] [wmt21]

The documents are cut into a dev and a test half by their names. Every choice was made on the dev half of wmt17.
"""

import argparse
import gzip
import zlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from benchmarks.corpora import WORK, project
from benchmarks.measure import DATA, measured, print_table
from engine.base.progress import silent
from engine.corpus.detection.detector import Verdict
from engine.corpus.detection.imitation import Attempt, Imitate
from engine.corpus.harvest.plan import Plan
from engine.store.store import Store
from engine.suggest.detection import project_detector

_CORPUS = "mt-detection/ru-en"
_HUMAN = "human"
_KEEP = 0.9
_PAPERS_MIX = 0.35
"""The share of machine translation in the paper's data."""

_Documents = dict[str, list[list[tuple[str, str]]]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("years", nargs="*", default=["wmt17", "wmt21"])
    parser.add_argument("--half", choices=("dev", "test"), default="test")
    options = parser.parse_args()
    with Store.open(project(_CORPUS, glossary=False)) as store:
        for year in options.years:
            with measured() as cost:
                _report(store, year, options.half)
            print(f"{year}, {options.half} half: {cost}\n")


def _report(store: Store, year: str, half: str) -> None:
    documents, others = _half(year, half), _half(year, "dev" if half == "test" else "test")
    detector = project_detector(store, None, print, silent)
    imitate = _remembering(detector.imitate)
    detector = replace(detector, imitate=imitate)
    # One pass over all origins, so that each source is looked up once.
    detector.judge([document for own in documents.values() for document in own], _KEEP, silent)
    human = detector.judge(documents[_HUMAN], _KEEP, silent)
    strict_human = detector.judge(documents[_HUMAN], Plan.human_share, silent)
    rows = []
    for origin in sorted(documents.keys() - {_HUMAN}):
        machine = detector.judge(documents[origin], _KEEP, silent)
        caught = 1 - _passed(detector.judge(documents[origin], Plan.human_share, silent))
        row = [origin, _auc([one.r_bleu for one in machine], [one.r_bleu for one in human]), *_figures(machine, human)]
        row.append(f"{_passed(strict_human):.0%} / {caught:.0%}")
        if half == "test":
            examples = WORK / "machine-examples.tsv"
            lines = (f"{source}\t{target}\n" for document in others[origin] for source, target in document)
            examples.write_text("".join(lines), encoding="utf-8")
            informed = replace(project_detector(store, examples, print, silent), imitate=imitate)
            figures = _figures(*(informed.judge(documents[name], _KEEP, silent) for name in (origin, _HUMAN)))
            row.append(" / ".join(figures[:3]))
        rows.append(row)
    header = [f"{year}, {len(human)} documents", "AUC of r-BLEU", "AUC of score", "Human kept", "Machine caught"]
    header += ["Kept text human, even mix", "The same, paper's mix", "In a harvest: kept / caught"]
    print_table(header + ["With examples: AUC / kept / caught"] * (half == "test"), rows)


def _half(year: str, half: str) -> _Documents:
    found: dict[str, dict[str, list[tuple[str, str]]]] = defaultdict(lambda: defaultdict(list))
    with gzip.open(DATA / _CORPUS / f"{year}.tsv.gz", "rt", encoding="utf-8", newline="\n") as lines:
        for name, origin, source, target in (line.rstrip("\n").split("\t") for line in lines):
            if ("dev", "test")[zlib.crc32(name.encode()) % 2] == half:
                found[origin][name].append((source, target))
    return {origin: list(documents.values()) for origin, documents in found.items()}


def _remembering(imitate: Imitate) -> Imitate:
    imitations: dict[tuple[str, ...], list[str]] = {}
    familiarity: dict[str, list[float]] = {}

    def remembered(source: str, references: Sequence[list[str]]) -> Attempt:
        keys = [(source, *reference) for reference in references]
        if not all(key in imitations for key in keys):
            found, familiarity[source] = imitate(source, references)
            imitations.update(zip(keys, found, strict=True))
        return Attempt([imitations[key] for key in keys], familiarity[source])

    return remembered


def _figures(machine: Sequence[Verdict], human: Sequence[Verdict]) -> list[str]:
    kept, missed = _passed(human), _passed(machine)
    purities = [(1 - mix) * kept / ((1 - mix) * kept + mix * missed) for mix in (0.5, _PAPERS_MIX)]
    auc = _auc([one.score for one in machine], [one.score for one in human])
    return [auc, *(f"{share:.0%}" for share in (kept, 1 - missed, *purities))]


def _passed(verdicts: Sequence[Verdict]) -> float:
    """By sentences, as the paper counts."""
    return sum(one.sentences for one in verdicts if not one.machine) / sum(one.sentences for one in verdicts)


def _auc(machine: Sequence[float], human: Sequence[float]) -> str:
    return f"{(np.sign(np.subtract.outer(machine, human)).mean() + 1) / 2:.3f}"


if __name__ == "__main__":
    main()
