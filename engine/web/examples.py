"""Example sentences: find them in snippets, align their words on the fly, and cut out phrase pairs."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import regex

from engine.options import Snippet
from engine.text.tokens import Token, is_word, tokenize
from engine.web.hints import hints
from engine.web.providers.base import Pair
from engine.web.results import Candidate
from engine.web.writing import find_phrase, letters_of, share_script, size, target_odds, variant_key

_SENTENCE = re.compile(r"(?:[^\W\d_]|[¿¡])[^\n。！？.!?]*+(?:[。！？]|[.!?](?![\x21-\x7e]))")
_BETWEEN = re.compile(r"[\s\-–—=/|:：(（\"“”„]{0,6}")
_SHORTEST, _LONGEST = 14, 300
_LENGTH_RATIO = 1.7
_PURITY = 0.9
_CLEAR_ODDS = 4.0
_LONGEST_TARGET = 7
_SNIPPETS_KEPT = 5
# The alignment of a few sentences is shaky: as if this many more examples had said something else.
_DOUBT = 3.0


class Examples:
    def __init__(self, source_language: str, target_language: str) -> None:
        self._source_language = source_language
        self._target_language = target_language
        self._shared_script = share_script(source_language, target_language)
        self._edge_words = hints(target_language).edge_words
        self._letters = [regex.compile(f"[{letters_of(each)}]+") for each in (source_language, target_language)]

    def in_snippets(self, phrase: str, snippets: Iterable[Snippet]) -> Iterator[Pair]:
        """Sentences with the phrase that stand next to their translation, as on a dictionary's page."""
        for snippet in snippets:
            sentences = list(_SENTENCE.finditer(snippet.text))
            index = 0
            while index + 1 < len(sentences):
                one, other = sentences[index : index + 2]
                pair = None
                if self._may_differ(one[0], other[0]) and _BETWEEN.fullmatch(snippet.text, one.end(), other.start()):
                    pair = self._as_pair(one[0], other[0])
                if pair and find_phrase(pair[0], phrase, self._source_language):
                    yield Pair(*pair, snippet.url, snippet.title)
                index += 2 if pair else 1

    def candidates(
        self, phrases: Iterable[str], examples: Sequence[Pair], known: Iterable[tuple[str, str]]
    ) -> dict[str, list[Candidate]]:
        """What the examples render each phrase as. `known` are mined pairs, which steady the alignment."""
        # The aligner loads the compiler, which most look-ups never need.
        from engine.align.aligner import train_aligner
        from engine.align.corpus import Side

        sources, targets = [tokenize(each.source) for each in examples], [tokenize(each.target) for each in examples]
        terms = [(_lowered(tokenize(source)), _lowered(tokenize(target))) for source, target in known]
        _, links = train_aligner(
            Side.of([_lowered(tokens) for tokens in sources], self._source_language),
            Side.of([_lowered(tokens) for tokens in targets], self._target_language),
            terms,
        )
        found = {}
        for phrase in phrases:
            occurrences = 0
            renderings: dict[str, list[tuple[str, Pair]]] = defaultdict(list)
            for number, example in enumerate(examples):
                for start, end in find_phrase(example.source, phrase, self._source_language):
                    occurrences += 1
                    covered = [
                        at for at, token in enumerate(sources[number]) if token.start < end and token.end > start
                    ]
                    if text := _cut(example.target, targets[number], covered, links.of(number), self._edge_words):
                        renderings[variant_key(text, self._target_language)].append((text, example))
            found[phrase] = [_candidate(group, occurrences) for group in renderings.values()]
        return found

    def _may_differ(self, one: str, other: str) -> bool:
        """A quick look at the scripts in which two sentences begin and end."""
        target = self._letters[1].match
        return self._shared_script or any(bool(target(one[at])) != bool(target(other[at])) for at in (0, -2))

    def _as_pair(self, one: str, other: str) -> tuple[str, str] | None:
        """The two sentences as source and target, if they are in the two languages and of fitting length."""
        shorter, longer = sorted((size(one), size(other)))
        if shorter < _SHORTEST or longer > min(_LONGEST, shorter * _LENGTH_RATIO):
            return None
        sides = self._side(one), self._side(other)
        return (one, other) if sides == (-1, 1) else (other, one) if sides == (1, -1) else None

    def _side(self, sentence: str) -> int:
        """-1 for the source language, 1 for the target language, 0 for a mixture."""
        if self._shared_script:
            odds = target_odds(sentence, self._source_language, self._target_language)
            return (odds > _CLEAR_ODDS) - (odds < -_CLEAR_ODDS)
        source, target = (size("".join(letters.findall(sentence))) for letters in self._letters)
        return (target > _PURITY * (source + target)) - (source > _PURITY * (source + target))


def _lowered(tokens: list[Token]) -> list[str]:
    return [token.text.lower() for token in tokens]


def _cut(
    target: str, tokens: list[Token], covered: list[int], links: list[tuple[int, int]], edge_words: frozenset[str]
) -> str:
    """The target words of a phrase pair that is consistent with the links (Koehn et al. 2003), or ""."""
    linked = [right for left, right in links if left in covered and is_word(tokens[right].text)]
    if not linked:
        return ""
    # An article clings to its noun when the other language has none, but is no part of the term.
    linked = [right for right in linked if tokens[right].text.lower() not in edge_words] or linked
    first, last = min(linked), max(linked)
    if last - first >= _LONGEST_TARGET or any(first <= right <= last and left not in covered for left, right in links):
        return ""
    return target[tokens[first].start : tokens[last].end]


def _candidate(renderings: list[tuple[str, Pair]], occurrences: int) -> Candidate:
    # A form from within a sentence has its own case.
    text, _ = min(renderings, key=lambda found: (found[1].target.startswith(found[0]), len(found[0])))
    snippets = tuple(dict.fromkeys(example.snippet for _, example in renderings))[:_SNIPPETS_KEPT]
    providers = tuple(dict.fromkeys(example.provider for _, example in renderings))
    return Candidate(text, len(renderings) / (occurrences + _DOUBT), snippets, providers)
