"""What training, translating and learning cost on docs en-de, beside Thot.

    python -m benchmarks.engine_speed [--thot PYTHON]

PYTHON is that of an environment with the packages that peers/thot_baseline.py names. Thot's model is trained once, in
about a quarter of an hour, and kept. Both translate every other test document.
"""

import argparse
import json
import time
from itertools import pairwise
from pathlib import Path

from benchmarks import corpora
from benchmarks.measure import SHARED, percentile, phrasewell, print_table, run
from engine.formats.bitext import write_bitext
from engine.records import Entry
from engine.text.tagged import Text

_CORPUS = "docs/en-de"


def _confirm_to_suggestion(folder: Path) -> list[float]:
    """For each test segment: store it, and translate the next one with it in use."""
    from engine.suggest.engine import Engine

    seconds, added = [], []
    with Engine(folder) as engine:
        engine.warm_up()
        try:
            for document in corpora.documents(_CORPUS, "test")[::2]:
                engine.open_document([example.source for example in document])
                engine.translate(Text.of(document[0].source), 1)
                for done, following in pairwise(document):
                    start = time.perf_counter()
                    added.append(engine.store.entries.add(Entry(Text.of(done.source), Text.of(done.reference))).id)
                    engine.translate(Text.of(following.source), 1)
                    seconds.append(time.perf_counter() - start)
        finally:
            engine.store.entries.remove(added)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--thot", type=Path, metavar="PYTHON")
    thot = parser.parse_args().thot
    folder, sample = corpora.project(_CORPUS), corpora.WORK / "speed.tsv"
    documents = enumerate(corpora.documents(_CORPUS, "test")[::2])
    write_bitext(
        sample,
        (
            Entry(Text.of(pair.source), Text.of(pair.reference), str(number))
            for number, document in documents
            for pair in document
        ),
    )

    # The first run may have to compile kernels, which happens once in the life of an installation.
    phrasewell("evaluate", folder, sample)
    rows: list[tuple[str, object]] = [("Phrasewell: training", phrasewell("train", folder)[1])]
    output, cost = phrasewell("evaluate", folder, sample, "--json")
    figures = json.loads(output)
    wall, processor = figures["ms_per_segment"], figures["cpu_ms_per_segment"]
    rows.append(("Phrasewell: a segment", f"{wall:.1f} ms ({processor:.1f} ms of CPU), {cost.peak_mb:.0f} MB"))
    if thot:
        script, report = SHARED / "peers" / "thot_baseline.py", corpora.WORK / "thot.json"
        files = corpora.split(_CORPUS, "train"), sample, corpora.WORK / "thot.txt", report
        _, cost = run(thot, script, "en-de", *files, "--model", corpora.WORK / "thot-model")
        mean = json.loads(report.read_text(encoding="utf-8"))["cpu_ms_per_segment"]["mean"]
        rows.append(("Thot: a segment", f"{mean:.1f} ms of CPU, {cost.peak_mb:.0f} MB"))
        rows.append(("Thot's time over ours", f"{mean / processor:.1f}"))
    seconds = _confirm_to_suggestion(folder)
    times = (f"{1000 * percentile(seconds, share):.0f} ms for {share:.0%}" for share in (0.5, 0.95))
    print_table(["", "Cost"], [*rows, ("From confirming to the next suggestion", ", ".join(times))])


if __name__ == "__main__":
    main()
