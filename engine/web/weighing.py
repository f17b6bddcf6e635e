"""Bring together what the providers found for a phrase: mined snippets, dictionaries and example sentences."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from engine.options import Snippet
from engine.web.examples import Examples
from engine.web.mining import Miner
from engine.web.providers.base import Findings, Pair
from engine.web.results import Candidate
from engine.web.writing import find_phrase, variant_key

Lexicon = Callable[[str], Mapping[str, float]]
"""Gives the lower-case target words that the memory links with a source phrase, and their probabilities."""

_CANDIDATES = 10
_SNIPPETS_KEPT = 6
_EXAMPLES = 300
_SURE = 0.5


@dataclass(frozen=True, slots=True)
class Weighed:
    candidates: tuple[Candidate, ...] = ()
    examples: tuple[Pair, ...] = ()
    """Yet to be aligned, which is better done for all the phrases of a segment at once."""


class Weigher:
    def __init__(self, source_language: str, target_language: str, lexicon: Lexicon | None) -> None:
        self._source_language = source_language
        self._target_language = target_language
        self._lexicon = lexicon
        self._miner = Miner(source_language, target_language)
        self._examples = Examples(source_language, target_language)

    def weigh(self, phrase: str, found: Sequence[tuple[str, Findings]], thorough: bool) -> Weighed:
        """`found` holds each provider's name with its findings."""
        origins = {
            snippet: name for name, findings in found for snippet in self._with_phrase(phrase, findings.snippets)
        }
        lexicon = self._lexicon(phrase) if self._lexicon and origins else {}
        total = max(findings.total for _, findings in found)
        candidates = [
            replace(mined, providers=tuple(dict.fromkeys(origins[snippet] for snippet in mined.snippets)))
            for mined in self._miner.mine(phrase, origins, lexicon, thorough, total)[: 2 * _CANDIDATES]
        ]
        for name, findings in found:
            pairs = (pair for pair in findings.equivalents if pair.target)
            candidates += (Candidate(pair.target, pair.confidence, (pair.snippet,), (name,)) for pair in pairs)
        examples = [replace(pair, provider=name) for name, findings in found for pair in findings.examples]
        for snippet, name in origins.items():
            examples += (replace(pair, provider=name) for pair in self._examples.in_snippets(phrase, [snippet]))
        return Weighed(self._merged(candidates), tuple(examples))

    def with_examples(self, weighed: Mapping[str, Weighed]) -> dict[str, tuple[Candidate, ...]]:
        """Each phrase's candidates, with those cut from the example sentences that any of the phrases brought."""
        examples = {(pair.source, pair.target): pair for each in weighed.values() for pair in each.examples}
        sure = [(phrase, one.text) for phrase, each in weighed.items() for one in each.candidates if one.score > _SURE]
        aligned = self._examples.candidates(weighed, list(examples.values())[:_EXAMPLES], sure)
        return {phrase: self._merged([*each.candidates, *aligned[phrase]]) for phrase, each in weighed.items()}

    def _with_phrase(self, phrase: str, snippets: Iterable[Snippet]) -> Iterable[Snippet]:
        """Engines also return pages without the phrase. A title may hold a gloss, so it is a snippet too."""
        for snippet in snippets:
            if find_phrase(snippet.text, phrase, self._source_language):
                yield snippet
            if snippet.title not in snippet.text and find_phrase(snippet.title, phrase, self._source_language):
                yield replace(snippet, text=snippet.title)

    def _merged(self, candidates: Iterable[Candidate]) -> tuple[Candidate, ...]:
        """Variants are joined. They come from independent sources, so all must be wrong for the whole to be."""
        merged: dict[str, Candidate] = {}
        for candidate in candidates:
            key = variant_key(candidate.text, self._target_language)
            if earlier := merged.get(key):
                first, second = sorted((earlier, candidate), key=lambda each: -each.score)
                candidate = Candidate(
                    second.text if second.text == first.text.lower() else first.text,
                    1 - (1 - first.score) * (1 - second.score),
                    tuple(dict.fromkeys(first.snippets + second.snippets))[:_SNIPPETS_KEPT],
                    tuple(dict.fromkeys(first.providers + second.providers)),
                )
            merged[key] = candidate
        return tuple(sorted(merged.values(), key=lambda each: -each.score)[:_CANDIDATES])
