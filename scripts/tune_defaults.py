"""Tune the default weights for one size of memory on the dev sets: `python -m scripts.tune_defaults SIZE`.

One set of weights serves five language pairs, with and without learning and the web. It starts from the present
defaults and writes resources/weights.json after each round.
"""

import argparse
import json
from contextlib import ExitStack
from typing import NamedTuple

from benchmarks import corpora
from engine.base.kernels import Floats
from engine.decode.features import WEIGHTS_FILE, default_weights, named
from engine.decode.tuning import bleu, optimise
from engine.suggest.engine import Engine
from engine.suggest.tuning import Pool

_FULL = 50_000


class _Setting(NamedTuple):
    corpus: str
    learn: bool
    web: bool = False
    part: tuple[int, int] = (0, 2)
    """The first dev document to use, and the step to the next."""


_SETTINGS = (
    _Setting("docs/en-de", learn=False),
    _Setting("docs/en-de", learn=True, part=(1, 2)),
    _Setting("docs/zh-en", learn=False, web=True),
    _Setting("docs/zh-en", learn=True, part=(1, 2)),
    _Setting("docs/en-fr", learn=True, part=(1, 3)),
    _Setting("docs/ja-en", learn=False, part=(1, 3)),
    _Setting("docs/ru-en", learn=False, part=(2, 3)),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", type=int, help=f"pairs in the memory; {_FULL} stands for all of each corpus")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--pull", type=float, default=0.001, help="toward the present defaults")
    options = parser.parse_args()
    weights = prior = default_weights(options.size)
    with ExitStack() as stack:
        engines = {setting: stack.enter_context(_engine(setting, options.size)) for setting in _usable(options.size)}
        pools = {setting: Pool(corpora.languages(setting.corpus)[1]) for setting in engines}
        for _ in range(options.rounds):
            print(
                *(_translate(engines[setting], setting, weights, pool) for setting, pool in pools.items()),
                sep="; ",
                flush=True,
            )
            weights = optimise([pool.lists() for pool in pools.values()], weights, prior, options.pull)
            shipped = json.loads(WEIGHTS_FILE.read_text(encoding="utf-8")) | {str(options.size): named(weights)}
            WEIGHTS_FILE.write_text(json.dumps(shipped, indent=1) + "\n", encoding="utf-8")


def _usable(size: int) -> list[_Setting]:
    """With no memory, no learning and no web there is nothing to choose between."""
    return [setting for setting in _SETTINGS if size or setting.learn or setting.web]


def _engine(setting: _Setting, size: int) -> Engine:
    engine = Engine(corpora.project(setting.corpus, None if size == _FULL else size, web=setting.web))
    engine.warm_up()
    if engine.needs_training:
        engine.train()
    return engine


def _translate(engine: Engine, setting: _Setting, weights: Floats, pool: Pool) -> str:
    documents = corpora.documents(setting.corpus, "dev")[setting.part[0] :: setting.part[1]]
    with engine.turn() as translator:
        translator.weights = weights
        counts = pool.extend(translator, engine.replay(documents, setting.learn), engine.tuning_drafts, lambda _: None)
    return f"{setting.corpus} {bleu(counts):.2f} (length {counts[0] / counts[1]:.3f})"


if __name__ == "__main__":
    main()
