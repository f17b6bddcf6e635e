"""Where a worksheet's cells are, and which of them can be seen."""

import re
from collections.abc import Iterator

from engine.formats.office.package import TRUE
from engine.formats.safexml import Element

Position = tuple[int, int]
"""Row and column, counted from 1."""

_LAST_COLUMN = 16_384
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d+)")


def corners(reference: str) -> tuple[Position, Position]:
    """The first and last cell of a range such as `B2:D9`."""
    found = [(int(row), _column(letters)) for letters, row in _REFERENCE.findall(reference)] or [(0, 0)]
    return found[0], found[-1]


def cell_name(position: Position) -> str:
    row, column = position
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"


def visible_strings(sheet: Element) -> Iterator[tuple[Position, Element]]:
    """The cells that hold typed text which shows. A merged cell shows its first cell's text while any of it is seen."""
    hidden_columns = {
        number
        for column in sheet.iterfind("{*}cols/{*}col")
        if column.get("hidden") in TRUE
        for number in range(_number(column, "min", 0), min(_number(column, "max", 0), _LAST_COLUMN) + 1)
    }
    rows = list(_rows(sheet))
    hidden_rows = {number for number, row in rows if row.get("hidden") in TRUE}
    ends = dict(corners(merge.get("ref", "")) for merge in sheet.iterfind("{*}mergeCells/{*}mergeCell"))
    ahead = sorted(ends, reverse=True)
    merged: list[Position] = []
    for number, row in rows:
        while ahead and ahead[-1][0] <= number:
            merged.append(ahead.pop())
        merged = [first for first in merged if ends[first][0] >= number]
        column = 0
        for cell in row.iterchildren("{*}c"):
            column = _column(cell.get("r", "").rstrip("0123456789")) or column + 1
            if cell.get("t") not in ("s", "inlineStr", "str") or cell.find("{*}f") is not None:
                continue
            position = (number, column)
            bottom, right = ends.get(position, position)
            if not (
                all(each in hidden_rows for each in range(number, bottom + 1))
                or all(each in hidden_columns for each in range(column, right + 1))
                or any(first[1] <= column <= ends[first][1] and first != position for first in merged)
            ):
                yield position, cell


def _rows(sheet: Element) -> Iterator[tuple[int, Element]]:
    number = 0
    for row in sheet.iterfind("{*}sheetData/{*}row"):
        number = _number(row, "r", number + 1)
        yield number, row


def _column(letters: str) -> int:
    number = 0
    for letter in letters[:3].upper():
        number = number * 26 + max(0, ord(letter) - ord("A") + 1)
    return number


def _number(element: Element, attribute: str, default: int) -> int:
    value = element.get(attribute, "")
    return int(value) if value.isdecimal() else default
