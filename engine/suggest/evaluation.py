"""Score the engine on finished translations that it has not seen."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from engine.base.progress import Progress
from engine.formats.model import Warn
from engine.suggest.engine import Engine
from engine.suggest.replay import Documents
from engine.suggest.results import Completion, next_word
from engine.suggest.scoring import Scorer
from engine.text.tagged import Text
from engine.text.tokens import is_word, tokenize

Complete = Callable[[str], Completion | None]


@dataclass
class Typing:
    """A typist who types each reference from left to right, and takes grey text wherever it is right."""

    tokens: int = 0
    tokens_right: int = 0
    words: int = 0
    words_right: int = 0
    characters: int = 0
    keys: int = 0
    seconds: list[float] = field(default_factory=list)
    later_seconds: list[float] = field(default_factory=list)

    def replay(self, reference: str, complete: Complete, later: Complete | None = None) -> None:
        """`complete` is given nothing but what has been typed. The answer of `later` takes the place of its own."""
        offers: dict[int, Completion | None] = {}

        def offer(typed: int) -> Completion | None:
            if typed not in offers:
                for ask, seconds in ((complete, self.seconds), (later, self.later_seconds)):
                    if ask:
                        start = time.perf_counter()
                        offers[typed] = ask(reference[:typed])
                        seconds.append(time.perf_counter() - start)
            return offers[typed]

        starts, typed = {token.start: token for token in tokenize(reference)}, 0
        for at in range(len(reference)):
            if token := starts.get(at):
                right = _first_token(offer(at)) == token.text
                self.tokens, self.tokens_right = self.tokens + 1, self.tokens_right + right
                if is_word(token.text):
                    self.words, self.words_right = self.words + 1, self.words_right + right
            if at == typed:
                typed += _taken(offer(at), reference[at:]) or 1
                self.keys += 1
        self.characters += len(reference)

    def figures(self) -> dict[str, float]:
        return {
            "next_word_accuracy": self.tokens_right / max(self.tokens, 1),
            "next_word_accuracy_without_marks": self.words_right / max(self.words, 1),
            "keystrokes_saved": 1 - self.keys / max(self.characters, 1),
            "completion_ms_p95": 1000 * float(np.percentile(self.seconds or [0], 95)),
        } | ({"continuation_ms_p95": 1000 * float(np.percentile(self.later_seconds, 95))} if self.later_seconds else {})


def evaluate(
    engine: Engine, documents: Documents, learn: bool, typing: bool, progress: Progress, warn: Warn
) -> tuple[dict[str, float], list[str]]:
    """The figures, and the translations behind them."""
    references = [example.reference for document in documents for example in document]
    translations: list[str] = []
    typist, wall, processor, slow = Typing(), 0.0, 0.0, engine.has_slow_sources
    for source, reference in engine.replay(documents, learn):
        progress("Translating", len(translations), len(references))
        text, start, processor_start = Text.of(source), time.perf_counter(), time.process_time()
        translations.append(engine.translate(text, 1, slow=slow, warn=warn)[0].text.plain)
        wall, processor = wall + time.perf_counter() - start, processor + time.process_time() - processor_start
        if typing:
            later = partial(engine.complete, text, slow=True) if engine.can_continue else None
            typist.replay(reference, partial(engine.complete, text), later)
    scorer = Scorer(engine.store.target_language)
    figures = {
        "bleu": scorer.bleu(translations, references),
        "chrf": scorer.chrf(translations, references),
        "ms_per_segment": 1000 * wall / len(references),
        "cpu_ms_per_segment": 1000 * processor / len(references),
        "segments": len(references),
    }
    return figures | (typist.figures() if typing else {}), translations


def _first_token(completion: Completion | None) -> str:
    tokens = tokenize(completion.text) if completion else []
    return tokens[0].text if tokens and not tokens[0].start else ""


def _taken(completion: Completion | None, wanted: str) -> int:
    """How many characters one key takes: all of the grey text or its next word, if that is what is wanted."""
    if completion is None or not completion.worth_showing:
        return 0
    return next((len(text) for text in (completion.text, next_word(completion.text)) if wanted.startswith(text)), 0)
