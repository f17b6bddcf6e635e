"""Giving a segment a target, its own or one borrowed from a segment with the same wording."""

from engine.records import Status
from engine.store.segments import Segment, TargetOrigin
from engine.text.tagged import Tag, Text


def drafted(segment: Segment, target: Text, origin: TargetOrigin, match_rate: int | None = None) -> Segment:
    """Only a match has a rate, and a correction of one keeps it: machine output must never look like a match."""
    if not target:
        return segment._replace(target=target, status=Status.UNTRANSLATED, origin=TargetOrigin.NONE, match_rate=None)
    if origin in (TargetOrigin.TYPED, TargetOrigin.REVIEW):
        match_rate = segment.match_rate
    elif origin is not TargetOrigin.MATCH:
        match_rate = None
    return segment._replace(target=target, status=Status.DRAFT, origin=origin, match_rate=match_rate)


def awaits_translation(segment: Segment) -> bool:
    """A bilingual file may have segments of tags alone, which need none."""
    return not segment.target and not segment.locked and bool(segment.source.plain.strip())


def has_same_tags(one: Text, other: Text) -> bool:
    """Whether they have the same kinds of tag at the same places, whatever their ids."""
    return _shape(one) == _shape(other)


def borrowed_target(model: Segment, source: Text) -> Text:
    """The target of `model` with the tags of `source`. Tags without a counterpart are left out."""
    if len(model.source.tags) == len(source.tags):
        pairs = zip(model.source.tags, source.tags, strict=True)
        counterparts = {old: new for old, new in pairs if old.kind is new.kind}
    else:
        counterparts = {}
    return Text.of(*(counterparts.get(part, "") if isinstance(part, Tag) else part for part in model.target.parts))


def _shape(text: Text) -> list[tuple[int, str]]:
    return [(offset, tag.kind) for offset, tag in text.placed_tags()]
