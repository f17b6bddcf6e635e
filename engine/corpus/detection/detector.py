"""Judge documents by the tests that are at hand."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

from engine.base.progress import Progress
from engine.corpus.detection.calibration import ImitationTest, Pairs, is_telling
from engine.corpus.detection.imitation import Imitate, observe, r_bleu
from engine.corpus.detection.style import StyleTest

_MOST_SENTENCES = 100


class Verdict(NamedTuple):
    r_bleu: float
    score: float
    """How far the document lies towards a machine, in standard deviations of the memory's own documents."""
    machine: bool
    sentences: int
    """How many it rests on. With none, nothing is known."""


@dataclass(frozen=True)
class Detector:
    imitate: Imitate
    imitation: ImitationTest
    style: StyleTest | None
    known: Container[str]
    """The sources that the decoder has learnt: it would imitate any translation of them that is in the memory."""

    def judge(self, documents: Sequence[Pairs], human_share: float, progress: Progress) -> list[Verdict]:
        """`human_share` is the share of the memory's own documents that would pass."""
        samples = list(map(self._sample, documents))
        observed = observe(
            (pair for sample in samples for pair in sample),
            self.imitate,
            lambda done, total: progress("Looking for machine translation", done, total),
        )
        threshold = NormalDist().inv_cdf(human_share ** (0.5 if self.style else 1))
        verdicts = []
        for sample in samples:
            if not sample:
                verdicts.append(Verdict(0.0, 0.0, False, 0))
                continue
            document = [observed[pair] for pair in sample]
            score = self.imitation.score(document)
            if self.style:
                score = max(score, self.style.score([target for _, target in sample]))
            verdicts.append(Verdict(r_bleu(document), score, score > threshold, len(sample)))
        return verdicts

    def _sample(self, document: Pairs) -> Pairs:
        new = [pair for pair in dict.fromkeys(document) if pair[0] not in self.known and is_telling(pair)]
        return new[:: (len(new) - 1) // _MOST_SENTENCES + 1 or 1]
