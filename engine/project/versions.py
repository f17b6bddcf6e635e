"""Carrying the work on a document over to its new version."""

from collections import defaultdict, deque
from collections.abc import Hashable, Sequence

from engine.formats.model import Unit
from engine.project.drafts import borrowed_target, has_same_tags
from engine.project.paragraphs import by_unit, whole_segment
from engine.records import Status
from engine.store.segments import Segment, wording


def carry_over(
    old: Sequence[Segment], old_units: Sequence[Unit], new: Sequence[Segment], new_units: Sequence[Unit]
) -> list[Segment]:
    """The new version's segments. Those that continue an old one have its id, and with it its history and entry.

    An unchanged paragraph keeps its segments as they are, splits and joins included, wherever it has moved.
    In a changed one, each unchanged sentence keeps its translation.
    """
    units = {unit.id: unit for unit in old_units}
    old_parts = [parts for parts in by_unit(old) if parts[0].unit_id in units]
    new_parts = list(by_unit(new))
    same_units = _pair(
        [units[parts[0].unit_id].source for parts in old_parts],
        [new_units[parts[0].unit_number].source for parts in new_parts],
        [(parts[0].unit_id, parts[0].place) for parts in old_parts],
        [(parts[0].unit_id, parts[0].place) for parts in new_parts],
    )
    segments: list[Segment] = []
    for index, parts in enumerate(new_parts):
        if index in same_units:
            earlier = old_parts[same_units[index]]
            parts = _moved(earlier, units[earlier[0].unit_id], parts)
        segments += parts
    return _with_unchanged_sentences(old, segments)


def summary(old: Sequence[Segment], new: Sequence[Segment]) -> str:
    kept = {segment.id for segment in new}
    translated = [segment.id in kept for segment in old if segment.target]
    told = f"the new version keeps {sum(translated)} of {len(translated)} translations."
    return told if all(translated) else f"{told} The sources of the others have changed or gone."


def _moved(old: list[Segment], old_unit: Unit, new: list[Segment]) -> list[Segment]:
    """What the translator left as the old file had it follows the new file, such as the client's own corrections."""
    arrived, fresh = whole_segment(old_unit, 0), new[0]
    untouched = (old[0].target, old[0].status) == (arrived.target, arrived.status)
    if len(old) == len(new) == 1 and untouched and (fresh.target or not old[0].target):
        state = ("target", "status", "origin", "match_rate")
        old = [old[0]._replace(**{field: getattr(fresh, field) for field in state})]
    return [
        part._replace(
            unit_id=fresh.unit_id,
            unit_number=fresh.unit_number,
            place=fresh.place,
            locked=fresh.locked if part.locked == arrived.locked else part.locked,
            comment=fresh.comment if part is old[0] and part.comment == arrived.comment else part.comment,
        )
        for part in old
    ]


def _with_unchanged_sentences(old: Sequence[Segment], segments: list[Segment]) -> list[Segment]:
    kept = {segment.id for segment in segments}
    spare = [segment for segment in old if segment.id not in kept]
    wanting = [index for index, segment in enumerate(segments) if not segment.id and not segment.target]
    pairs = _pair([wording(one.source) for one in spare], [wording(segments[index].source) for index in wanting])
    for wanted, found in pairs.items():
        fresh, model = segments[wanting[wanted]], spare[found]
        # New formatting needs a second look.
        intact = not model.target or has_same_tags(model.source, fresh.source)
        segments[wanting[wanted]] = model._replace(
            source=fresh.source,
            target=borrowed_target(model, fresh.source),
            status=model.status if intact else Status.DRAFT,
            locked=fresh.locked or (model.locked and intact),
            comment=model.comment or fresh.comment,
            **{
                name: getattr(fresh, name)
                for name in ("place", "unit_id", "unit_number", "part", "leading", "trailing")
            },
        )
    return segments


def _pair(
    old: Sequence[Hashable],
    new: Sequence[Hashable],
    old_places: Sequence[Hashable] = (),
    new_places: Sequence[Hashable] = (),
) -> dict[int, int]:
    """For each new item, an equal old one. Repeats may differ in translation, so their surroundings count."""
    pairs: dict[int, int] = {}
    for old_keys, new_keys in zip(_keys(old, old_places), _keys(new, new_places), strict=True):
        taken = set(pairs.values())
        waiting: defaultdict[Hashable, deque[int]] = defaultdict(deque)
        for index, key in enumerate(old_keys):
            if index not in taken:
                waiting[key].append(index)
        for index, key in enumerate(new_keys):
            if index not in pairs and waiting.get(key):
                pairs[index] = waiting[key].popleft()
    return pairs


def _keys(items: Sequence[Hashable], places: Sequence[Hashable]) -> list[Sequence[Hashable]]:
    """Ways to know an item again, the surest first."""
    before, after = [None, *items][:-1], [*items, None][1:]
    contexts = ((before, after), (before,), (after,), (places or items,))
    return [*(list(zip(items, *context, strict=True)) for context in contexts), items]
