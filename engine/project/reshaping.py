"""Mending sentence breaks and sources. The paragraph's tags stay the same, so it can always be exported."""

from engine.base.errors import PhrasewellError
from engine.project.drafts import drafted
from engine.project.journal import Step
from engine.project.paragraphs import glue_between
from engine.store.segments import Segment, TargetOrigin
from engine.store.store import Store
from engine.text.tagged import TagKind, Text


def cut(source: Text, offset: int) -> tuple[Text, Text, Text]:
    """What stands before an offset of the plain text, the white space at it, and what stands after it."""
    plain, offset = source.plain, max(offset, 0)
    end, start = len(plain[:offset].rstrip()), len(plain) - len(plain[offset:].lstrip())
    if end == 0 or start == len(plain):
        raise PhrasewellError("To split a segment, put the cursor inside its source, with text on both sides.")
    tags = source.placed_tags()
    # Of the tags at the cut, an opening one and all after it belong to what follows.
    count = sum(at < end for at, _ in tags)
    while count < len(tags) and tags[count][0] <= start and tags[count][1].kind is not TagKind.OPEN:
        count += 1
    end = max([end, *(at for at, _ in tags[:count])])
    start = min([start, *(at for at, _ in tags[count:])])
    tail = Text.with_tags(plain[start:], ((at - start, tag) for at, tag in tags[count:]))
    return Text.with_tags(plain[:end], tags[:count]), Text.of(plain[end:start]), tail


def split(store: Store, step: Step, segment: Segment, offset: int) -> None:
    """The target stays with the first part."""
    head, glue, tail = cut(segment.source, offset)
    second = Segment(
        store.segments.new_ids(1)[0],
        segment.document_id,
        tail,
        place=segment.place,
        unit_id=segment.unit_id,
        unit_number=segment.unit_number,
        part=segment.part + 1,
        trailing=segment.trailing,
    )
    _put_with_new_source(step, segment, segment._replace(source=head, trailing=glue))
    step.put(None, second)
    for later in store.segments.of_unit(segment):
        if later.part > segment.part:
            step.put(later, later._replace(part=later.part + 1))


def join(store: Store, step: Step, first: Segment) -> None:
    second = next((other for other in store.segments.of_unit(first) if other.part > first.part), None)
    if second is None:
        raise PhrasewellError("This segment ends its paragraph, and segments of two paragraphs cannot be joined.")
    if second.locked:
        raise PhrasewellError("The next segment is locked. Unlock it first.")
    glue = glue_between(first, second, store.source_language, store.target_language)
    joined = first._replace(
        source=Text.of(first.source, first.trailing, second.leading, second.source),
        target=Text.of(first.target, glue, second.target)
        if first.target and second.target
        else first.target or second.target,
        comment="\n".join(filter(None, (first.comment, second.comment))),
        origin=_joint_origin(first, second),
        trailing=second.trailing,
    )
    _put_with_new_source(step, first, joined)
    step.delete(second)
    step.set_entry(second.id, None)


def edit_source(step: Step, segment: Segment, source: Text) -> None:
    if source.tags != segment.source.tags:
        raise PhrasewellError("The source must keep its tags, in their order: the export needs them.")
    if not source.plain.strip():
        raise PhrasewellError("The source cannot be empty.")
    if source != segment.source:
        _put_with_new_source(step, segment, segment._replace(source=source))


def _put_with_new_source(step: Step, old: Segment, new: Segment) -> None:
    """A confirmation, a match rate and a memory entry were all about the old source."""
    origin = TargetOrigin.TYPED if new.origin is TargetOrigin.MATCH else new.origin
    step.put(old, drafted(new._replace(match_rate=None), new.target, origin))
    step.set_entry(old.id, None)


def _joint_origin(first: Segment, second: Segment) -> TargetOrigin:
    origins = {segment.origin for segment in (first, second) if segment.target}
    return origins.pop() if len(origins) == 1 else TargetOrigin.TYPED
