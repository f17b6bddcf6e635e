"""Run every kernel once on a toy memory, so that compiling them shows as progress and not as a stalled request."""

from engine.base.progress import Progress
from engine.decode.features import default_weights
from engine.store.ledger import Mark
from engine.suggest.completion.completer import Completer
from engine.suggest.completion.wordlist import Wordlist
from engine.suggest.gather.gathering import Outside, gather
from engine.suggest.gather.passage import analyse, tokens_of
from engine.suggest.models.memory import Memory
from engine.suggest.models.training import train_models
from engine.suggest.translator import Translator

_STAGE = "Starting the engine"
_STEPS = 5
_SOURCE, _TARGET = "one small step", "ein kleiner Schritt"


def compile_kernels(progress: Progress) -> None:
    progress(_STAGE, 0, _STEPS)
    memory = Memory(train_models([(1, 1, "", _SOURCE, _TARGET)], 1, (), ("en", "de"), Mark(1, 0)))
    progress(_STAGE, 1, _STEPS)
    memory.recent.add(2, _SOURCE, _TARGET)
    translator = Translator(memory, None, default_weights(0))
    progress(_STAGE, 2, _STEPS)
    gather(
        analyse(_SOURCE, tokens_of(_SOURCE, ()), memory),
        translator.brief(_SOURCE, Outside()),
        memory,
        translator.weights,
    )
    progress(_STAGE, 3, _STEPS)
    translator.draft(_SOURCE, Outside(), 1)
    progress(_STAGE, 4, _STEPS)
    Completer(translator, Wordlist(memory), "one step", Outside()).complete("ein ")
