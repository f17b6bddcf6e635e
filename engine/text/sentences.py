"""Cut a paragraph into segments and the glue between them, so that joining gives the paragraph back."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from engine.text.sentence_ends import sentence_ends
from engine.text.srx import SrxRules
from engine.text.tagged import Tag, TagKind, Text

_Atom = str | Tag
"""One character or one tag."""

_WORD = "\ufffc"
_STOPS = frozenset(".!?…。！？")
_CLOSERS = frozenset("\"'”’“»«)]」』）")
_LAYOUT_LABELS = ("break", "tab", "bookmark")


@dataclass(frozen=True, slots=True)
class Segmentation:
    """`glue[0], segments[0], glue[1], ..., glue[-1]` is the paragraph. Glue is white space and tags.

    Both halves of a pair of tags are in glue, or both are in segments, though not always in the same one.
    """

    segments: tuple[Text, ...]
    glue: tuple[Text, ...]

    def join(self, segments: Sequence[Text]) -> Text:
        """The paragraph with other texts, such as translations, in place of the segments."""
        pieces = (piece for pair in zip(segments, self.glue[1:], strict=True) for piece in pair)
        return Text.of(self.glue[0], *pieces)


def sentence_spans(plain: str, language: str, rules: SrxRules | None = None) -> list[tuple[int, int]]:
    """The start and end of each sentence, without the white space around it."""
    ends = rules.ends(plain, language) if rules and rules.covers(language) else sentence_ends(plain, language)
    spans = []
    for start, end in pairwise([0, *ends, len(plain)]):
        sentence = plain[start:end]
        if sentence.strip():
            spans.append((end - len(sentence.lstrip()), start + len(sentence.rstrip())))
    return spans


def split_sentences(text: Text, language: str, rules: SrxRules | None = None) -> Segmentation:
    """Tags that only surround or follow sentences become glue. A text with nothing to read has no segments."""
    if not text.plain.strip():
        return Segmentation((), (text,))
    if not text.tags:
        return _cut(text.plain, sentence_spans(text.plain, language, rules))
    atoms: list[_Atom] = [atom for part in text.parts for atom in (part if isinstance(part, str) else (part,))]
    shadow, positions = _shadow(atoms)
    spans = [(positions[start], positions[end - 1] + 1) for start, end in sentence_spans(shadow, language, rules)]
    partners = _partners(atoms)
    spans = _join_inseparable(spans, atoms, partners)
    return _cut(atoms, _take_in_partners(spans, partners))


def _cut(atoms: Sequence[_Atom], spans: list[tuple[int, int]]) -> Segmentation:
    bounds = [0, *(bound for span in spans for bound in span), len(atoms)]
    slices = (atoms[start:end] for start, end in pairwise(bounds))
    pieces = [Text.of(piece) if isinstance(piece, str) else Text.of(*piece) for piece in slices]
    return Segmentation(tuple(pieces[1::2]), tuple(pieces[::2]))


def _shadow(atoms: list[_Atom]) -> tuple[str, list[int]]:
    """The text as the rules should see it, and the atom behind each of its characters.

    A lone tag may be a variable or a field, so it counts as a word; after a full stop it is a note or a line break.
    """
    characters: list[str] = []
    positions: list[int] = []
    after_stop = False
    for position, atom in enumerate(atoms):
        if isinstance(atom, str):
            characters.append(atom)
            after_stop = atom in _STOPS or (after_stop and atom in _CLOSERS)
        elif atom.kind is TagKind.EMPTY:
            characters.append(" " if after_stop or atom.label.endswith(_LAYOUT_LABELS) else _WORD)
        else:
            continue
        positions.append(position)
    return "".join(characters), positions


def _partners(atoms: list[_Atom]) -> dict[int, int]:
    """For the position of each half of a pair of tags, that of the other half."""
    opened: dict[int, int] = {}
    partners: dict[int, int] = {}
    for position, atom in enumerate(atoms):
        if isinstance(atom, Tag) and atom.kind is TagKind.OPEN:
            opened[atom.id] = position
        elif isinstance(atom, Tag) and atom.kind is TagKind.CLOSE and atom.id in opened:
            opening = opened.pop(atom.id)
            partners[position], partners[opening] = opening, position
    return partners


def _join_inseparable(
    spans: list[tuple[int, int]], atoms: list[_Atom], partners: dict[int, int]
) -> list[tuple[int, int]]:
    """Undo breaks inside the text of a link, and those that would leave a segment of tags alone."""
    in_link: set[int] = set()
    for opening, closing in partners.items():
        if isinstance(tag := atoms[opening], Tag) and tag.label == "link":
            in_link.update(range(opening + 1, closing))
    joined: list[tuple[int, int]] = []
    for start, end in spans:
        if joined and (
            {joined[-1][1] - 1, joined[-1][1], start - 1, start} <= in_link
            or _is_blank(atoms[start:end])
            or _is_blank(atoms[slice(*joined[-1])])
        ):
            start = joined.pop()[0]
        joined.append((start, end))
    return joined


def _is_blank(atoms: list[_Atom]) -> bool:
    return all(isinstance(atom, Tag) or atom.isspace() for atom in atoms)


def _take_in_partners(spans: list[tuple[int, int]], partners: dict[int, int]) -> list[tuple[int, int]]:
    """Widen the segments until no pair of tags has one half in a segment and the other in glue."""
    bounds = [list(span) for span in spans]
    inside = {position for start, end in spans for position in range(start, end)}
    waiting = sorted(inside & partners.keys())
    while waiting:
        position = waiting.pop()
        partner = partners[position]
        if partner in inside:
            continue
        if partner > position:
            nearest = max(span for span in bounds if span[1] <= partner)
            taken, nearest[1] = range(nearest[1], partner + 1), partner + 1
        else:
            nearest = min(span for span in bounds if span[0] > partner)
            taken, nearest[0] = range(partner, nearest[0]), partner
        inside.update(taken)
        waiting += (other for other in taken if other in partners)
    return [(start, end) for start, end in bounds]
