"""From a file's units to segments, and from segments back to what is written for each unit."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from engine.formats.mending import mend_tags
from engine.formats.model import Translation, Unit, Warn
from engine.records import Status
from engine.store.segments import Segment, TargetOrigin
from engine.text.languages import is_unspaced, primary
from engine.text.tagged import Tag, TagKind, Text

# Thai and its neighbours have no spaces between words, but do have them between sentences.
_NO_SENTENCE_SPACE = frozenset({"zh", "yue", "ja"})
_WIDE_MARKS = tuple("。！？；：，、…」』）”’》")


def by_unit(segments: Iterable[Segment]) -> Iterator[list[Segment]]:
    return (list(parts) for _, parts in groupby(segments, lambda segment: (segment.document_id, segment.unit_number)))


def whole_segment(unit: Unit, unit_number: int) -> Segment:
    """The unit as one segment, still without an id and a document."""
    untranslated = Status.UNTRANSLATED
    return Segment(
        0,
        0,
        unit.source,
        unit.target,
        status=(Status.DRAFT if unit.status is untranslated else unit.status) if unit.target else untranslated,
        locked=unit.locked,
        comment=unit.comment,
        origin=TargetOrigin.FILE if unit.target else TargetOrigin.NONE,
        match_rate=unit.match_rate,
        place=unit.place,
        unit_id=unit.id,
        unit_number=unit_number,
    )


def glue_between(first: Segment, second: Segment, source_language: str, target_language: str) -> Text:
    """What stands between two targets: the source's glue, spaced as the target language wants it."""
    glue = Text.of(first.trailing, second.leading)
    left, right = (first.target or first.source).plain, (second.target or second.source).plain
    if not (first.target or second.target) or any(tag.kind is TagKind.EMPTY for tag in glue.tags):
        return glue
    if primary(target_language) in _NO_SENTENCE_SPACE:
        unwanted = first.target and left.endswith(_WIDE_MARKS) and not glue.plain.strip(" ")
        return Text.of(*glue.tags) if unwanted else glue
    if is_unspaced(source_language) and not (glue.plain or left[-1:].isspace() or right[:1].isspace()):
        return Text.with_tags(" ", _around_space(glue))
    return glue


def translation_of(
    parts: Sequence[Segment], first_number: int, source_language: str, target_language: str, warn: Warn
) -> Translation:
    """The unit's target. In a half-translated one the other sentences keep their source, so that none is dropped."""
    last_number = first_number + len(parts) - 1
    label = f"segment {first_number}" if len(parts) == 1 else f"segments {first_number} to {last_number}"
    locked = all(part.locked for part in parts)
    comment = "\n".join(part.comment for part in parts if part.comment)
    match_rate = parts[0].match_rate if len(parts) == 1 else None
    if not any(part.target for part in parts):
        return Translation(Text(), Status.UNTRANSLATED, locked, comment, match_rate, label)
    pieces = [parts[0].leading]
    for index, part in enumerate(parts):
        if index:
            pieces.append(glue_between(parts[index - 1], part, source_language, target_language))
        # A lone segment is mended with its unit, where a bilingual file's own extra tags are known.
        pieces.append(part.target if len(parts) == 1 else _mended(part, first_number + index, warn))
    status = Status.CONFIRMED if all(part.status is Status.CONFIRMED for part in parts) else Status.DRAFT
    return Translation(Text.of(*pieces, parts[-1].trailing), status, locked, comment, match_rate, label)


def _mended(segment: Segment, number: int, warn: Warn) -> Text:
    target, faults = mend_tags(segment.source, segment.target or segment.source)
    if faults:
        warn(f"segment {number}: {'; '.join(faults)}. The export is valid; check its formatting.")
    return target


def _around_space(glue: Text) -> Iterator[tuple[int, Tag]]:
    """Closing tags stay with the sentence before the space; the first opening one and all after it follow it."""
    offset = 0
    for tag in glue.tags:
        offset = 1 if tag.kind is TagKind.OPEN else offset
        yield offset, tag
