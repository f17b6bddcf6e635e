"""Tune the shipped weights of the hybrid for one size of memory: `python -m scripts.tune_hybrid SIZE`.

It uses half of the dev set of docs en-de with t5-small, a third of that with learning. It starts from the present
weights and writes resources/hybrid_weights.json.
"""

import argparse
import json
from functools import partial

from benchmarks import corpora
from benchmarks.neural import CORPUS, hybrid_project
from engine.base.progress import silent
from engine.decode.tuning import bleu, chosen_counts, optimise
from engine.suggest.engine import Engine
from engine.suggest.hybrid.tuning import shortlists
from engine.suggest.hybrid.weights import WEIGHTS_FILE, Weights, shipped_weights
from engine.suggest.tuning import Pool

_FULL = 50_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", type=int, help=f"pairs in the memory; {_FULL} stands for all of the corpus")
    parser.add_argument("--rounds", type=int, default=4)
    parser.add_argument("--pull", type=float, default=0.002, help="toward the present weights")
    options = parser.parse_args()
    prior, documents = shipped_weights(options.size), corpora.documents(CORPUS, "dev")[::2]
    # The two parts without learning count as two sets, so that each sentence weighs about the same.
    parts = [(documents[first::3], first == 0) for first in range(3)]
    with hybrid_project(None if options.size == _FULL else options.size) as folder, Engine(folder) as engine:
        model = engine.prepare([example.source for document in documents for example in document])
        assert model is not None
        drafter, pools = partial(engine.tuning_drafts, with_model=True), [Pool("de") for _ in parts]
        with engine.turn() as translator:
            translator.weights = prior.search
            for _ in range(options.rounds):
                counts = [
                    pool.extend(translator, engine.replay(*part), drafter, lambda _: None)
                    for pool, part in zip(pools, parts, strict=True)
                ]
                print("search", *(f"{bleu(one):.2f} (length {one[0] / one[1]:.3f})" for one in counts), flush=True)
                sets = [pool.lists() for pool in pools]
                translator.weights = optimise(sets, translator.weights, prior.search, options.pull)
                _save(options.size, Weights(translator.weights, prior.rescoring))
            sets = [shortlists(translator, model, engine.replay(*part), drafter, silent) for part in parts]
    rescoring = optimise(sets, prior.rescoring, prior.rescoring, options.pull)
    print("search", *(f"{bleu(one.counts[one.starts].sum(axis=0)):.2f}" for one in sets))
    print("rescored", *(f"{bleu(chosen_counts(one, rescoring).sum(axis=0)):.2f}" for one in sets))
    _save(options.size, Weights(translator.weights, rescoring))


def _save(size: int, weights: Weights) -> None:
    shipped = json.loads(WEIGHTS_FILE.read_text(encoding="utf-8")) | {str(size): weights.named()}
    WEIGHTS_FILE.write_text(json.dumps(shipped, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
