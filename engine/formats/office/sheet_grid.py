"""Where a worksheet's cells are, and which of them can be seen."""

import re
from collections.abc import Iterator

from engine.formats.office.package import TRUE
from engine.formats.safexml import Element

Position = tuple[int, int]
"""Row and column, counted from 1."""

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
    """The cells that hold typed text, but for those in hidden rows and columns or under a merged cell."""
    hidden = [
        range(_number(column, "min", 0), _number(column, "max", 0) + 1)
        for column in sheet.iterfind("{*}cols/{*}col")
        if column.get("hidden") in TRUE
    ]
    ahead = sorted(
        (corners(each.get("ref", "")) for each in sheet.iterfind("{*}mergeCells/{*}mergeCell")), reverse=True
    )
    merged: list[tuple[Position, Position]] = []
    number = 0
    for row in sheet.iterfind("{*}sheetData/{*}row"):
        number, column = _number(row, "r", number + 1), 0
        while ahead and ahead[-1][0][0] <= number:
            merged.append(ahead.pop())
        merged = [(first, last) for first, last in merged if last[0] >= number]
        for cell in () if row.get("hidden") in TRUE else row.iterchildren("{*}c"):
            column = _column(cell.get("r", "").rstrip("0123456789")) or column + 1
            if cell.get("t") not in ("s", "inlineStr", "str") or cell.find("{*}f") is not None:
                continue
            is_covered = any(first[1] <= column <= last[1] and first != (number, column) for first, last in merged)
            if not is_covered and not any(column in columns for columns in hidden):
                yield (number, column), cell


def _column(letters: str) -> int:
    number = 0
    for letter in letters[:3].upper():
        number = number * 26 + max(0, ord(letter) - ord("A") + 1)
    return number


def _number(element: Element, attribute: str, default: int) -> int:
    value = element.get(attribute, "")
    return int(value) if value.isdecimal() else default
