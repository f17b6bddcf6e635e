"""The translator's corrections to a harvest, each of which can be undone."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from engine.corpus.harvest.results import DocumentPair, Fate, Harvest, Row

_SURE = 0.9
_UNDONE = 100


class Place(NamedTuple):
    pair: DocumentPair
    row: Row


class _Step(NamedTuple):
    rows: dict[DocumentPair, list[Row]]
    shown: list[Place]
    position: int


def is_doubtful(row: Row) -> bool:
    """Whether a look may well change its fate."""
    return row.fate is Fate.MISMATCHED or (row.fate is Fate.KEPT and row.confidence < _SURE)


class Review:
    """Commands name links by their positions in `shown`. A corrected link stays where it was in that list."""

    def __init__(self, harvest: Harvest) -> None:
        self.harvest = harvest
        self.shown: list[Place] = []
        self._steps: list[_Step] = []
        self.show(doubtful_first=True)

    @property
    def can_undo(self) -> bool:
        return bool(self._steps)

    def show(self, doubtful_first: bool, only: Fate | None = None) -> None:
        places = (Place(pair, row) for pair in self.harvest.pairs for row in pair.rows)
        self.shown = [place for place in places if only in (None, place.row.fate)]
        if doubtful_first:
            self.shown.sort(key=lambda place: _urgency(place.row))

    def around(self, position: int) -> list[Place]:
        """The link between its neighbours in the documents."""
        pair, row = self.shown[position]
        index = pair.rows.index(row)
        return [Place(pair, near) for near in pair.rows[max(index - 1, 0) : index + 2]]

    def decide(self, positions: Sequence[int], keep: bool) -> None:
        """A sentence with no partner cannot be kept."""
        places = [self.shown[position] for position in positions]
        changes = {
            place: [_decided(place.row.source, place.row.target) if keep else _rejected(place.row)]
            for place in places
            if place.row.source and place.row.target
        }
        if changes:
            self._change(changes, positions[0])

    def merge(self, position: int, upward: bool = False) -> int:
        """With the next link of the documents, or the one before. Gives the position of the result."""
        place = pair, row = self.shown[position]
        index = pair.rows.index(row) + (-1 if upward else 1)
        if not 0 <= index < len(pair.rows):
            return position
        other = pair.rows[index]
        first, second = (other, row) if upward else (row, other)
        merged = _decided(first.source + second.source, first.target + second.target)
        self._change({place: [merged], Place(pair, other): []}, position)
        return self.shown.index(Place(pair, merged))

    def split(self, position: int) -> None:
        """The first sentence of each side is parted from the rest; if there is no rest, from each other."""
        place = self.shown[position]
        source, target = place.row.source, place.row.target
        if len(source) > 1 or len(target) > 1:
            self._change({place: [_decided(source[:1], target[:1]), _decided(source[1:], target[1:])]}, position)
        elif source and target:
            self._change({place: [_decided(source, ()), _decided((), target)]}, position)

    def undo(self) -> int:
        """The list too is as it was then. Gives the position at which the undone command was given."""
        step = self._steps.pop()
        for pair, rows in step.rows.items():
            pair.rows = rows
        self.shown = step.shown
        return step.position

    def _change(self, changes: dict[Place, list[Row]], position: int) -> None:
        before = {place.pair: place.pair.rows for place in changes}
        self._steps = [*self._steps[-_UNDONE:], _Step(before, self.shown, position)]
        successors = {place.row: rows for place, rows in changes.items()}
        for pair in before:
            pair.rows = [new for row in pair.rows for new in successors.get(row, (row,))]
        shown: list[Place] = []
        for place in self.shown:
            if place.row in successors:
                shown += (Place(place.pair, row) for row in successors[place.row])
            else:
                shown.append(place)
        self.shown = shown


def _decided(source: tuple[str, ...], target: tuple[str, ...]) -> Row:
    return Row(source, target, 1.0, Fate.KEPT if source and target else Fate.UNMATCHED)


def _rejected(row: Row) -> Row:
    return replace(row, fate=Fate.REJECTED, detail="")


def _urgency(row: Row) -> tuple[bool, bool, float]:
    """A wrong link that is kept does more harm than a right one that is not."""
    return not is_doubtful(row), row.fate is not Fate.KEPT, row.confidence * is_doubtful(row)
