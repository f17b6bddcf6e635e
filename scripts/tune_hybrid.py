"""Tune the shipped weights of the hybrid for one size of memory: `python -m scripts.tune_hybrid SIZE`.

With t5-small on the dev set of docs en-de: the search on one half, a third of that with learning, and the rescoring on
the other half. It starts from the present weights and writes resources/hybrid_weights.json.
"""

import argparse
import json
from functools import partial

from benchmarks import corpora
from benchmarks.neural import CORPUS, hybrid_project
from engine.base.kernels import Floats
from engine.base.progress import silent
from engine.decode.tuning import bleu, chosen_counts, optimise
from engine.suggest.engine import Engine
from engine.suggest.hybrid.tuning import shortlists
from engine.suggest.hybrid.weights import WEIGHTS_FILE, Weights, shipped_weights
from engine.suggest.replay import Documents
from engine.suggest.tuning import Pool

_FULL = 50_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", type=int, help=f"pairs in the memory; {_FULL} stands for all of the corpus")
    parser.add_argument("--rounds", type=int, default=4, help="for the search")
    parser.add_argument("--search-only", action="store_true")
    parser.add_argument("--pull", type=float, default=0.002, help="toward the present weights")
    options = parser.parse_args()
    (search, rescoring), documents = shipped_weights(options.size), corpora.documents(CORPUS, "dev")
    with hybrid_project(None if options.size == _FULL else options.size) as folder, Engine(folder) as engine:
        search = _tune_search(engine, documents[::2], search, options.rounds, options.pull)
        if not options.search_only:
            rescoring = _tune_rescoring(engine, documents[1::2], Weights(search, rescoring), options.pull)
    _save(options.size, Weights(search, rescoring))


def _tune_search(engine: Engine, documents: Documents, prior: Floats, rounds: int, pull: float) -> Floats:
    engine.prepare([example.source for document in documents for example in document])
    drafter, pools = partial(engine.tuning_drafts, with_model=True), [Pool("de") for _ in range(3)]
    with engine.turn() as translator:
        translator.weights = prior
        for _ in range(rounds):
            counts = [
                pool.extend(translator, engine.replay(documents[third::3], third == 0), drafter, lambda _: None)
                for third, pool in enumerate(pools)
            ]
            print("search", *(f"{bleu(one):.2f} (length {one[0] / one[1]:.3f})" for one in counts), flush=True)
            translator.weights = optimise([pool.lists() for pool in pools], translator.weights, prior, pull)
        return translator.weights


def _tune_rescoring(engine: Engine, documents: Documents, weights: Weights, pull: float) -> Floats:
    model = engine.prepare([example.source for document in documents for example in document])
    assert model is not None
    with engine.turn() as translator:
        translator.weights = weights.search
        drafter = partial(engine.tuning_drafts, with_model=True)
        lists = shortlists(translator, model, engine.replay(documents, learn=False), drafter, silent)
    tuned = optimise([lists], weights.rescoring, weights.rescoring, pull)
    before, after = bleu(lists.counts[lists.starts].sum(axis=0)), bleu(chosen_counts(lists, tuned).sum(axis=0))
    print(f"search {before:.2f}, rescored {after:.2f}")
    return tuned


def _save(size: int, weights: Weights) -> None:
    shipped = json.loads(WEIGHTS_FILE.read_text(encoding="utf-8")) | {str(size): weights.named()}
    WEIGHTS_FILE.write_text(json.dumps(shipped, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
