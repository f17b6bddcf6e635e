"""The sheets of a workbook or of a text file, as rows of text."""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

from engine.formats.archive import Archive
from engine.formats.imported_file import ImportedFile
from engine.formats.tables.delimited import Row, delimited_rows

_SAMPLE_ROWS = 200
_MOST_CELLS = 100_000_000
_CELL_REFERENCE = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*[^/]>')


@dataclass(frozen=True)
class Sheet:
    name: str
    """Empty for a text file."""
    sample: list[Row]
    """The first rows. Here and in `rows`, cells are trimmed and empty rows are left out."""
    _rest: Iterator[Row]

    def rows(self) -> Iterator[Row]:
        return chain(self.sample, self._rest)

    def place(self, row: Row) -> str:
        return f"sheet {self.name}, row {row.number}" if self.name else f"line {row.number}"


def read_sheets(file: ImportedFile) -> list[Sheet]:
    """The visible sheets that are not empty."""
    named = _workbook(file) if file.is_binary() else [("", delimited_rows(file, file.head()))]
    sheets = []
    for name, rows in named:
        trimmed = (Row(row.number, [cell.strip().strip("\0\x1a\ufeff\u200b") for cell in row.cells]) for row in rows)
        filled = (row for row in trimmed if any(row.cells))
        if sample := list(islice(filled, _SAMPLE_ROWS)):
            sheets.append(Sheet(name, sample, filled))
    if not sheets:
        raise file.error("is empty.")
    return sheets


def _workbook(file: ImportedFile) -> list[tuple[str, Iterable[Row]]]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    data = file.read_all()
    if data.startswith(b"PK"):
        _check_extent(file, Archive(data, file.name))
    elif "EncryptedPackage".encode("utf-16-le") in data:
        raise file.error("is encrypted. Save a copy without the password, and add that.")
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            (sheet.name, _rows(workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)))
            for sheet in workbook.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
    except CalamineError as error:
        raise file.error(f"is not a workbook, or is damaged ({error}). Save it as XLSX or CSV.") from error


def _check_extent(file: ImportedFile, archive: Archive) -> None:
    """The reader fills in the whole rectangle, so one cell in a far corner would exhaust the memory."""
    for part in archive.names:
        if "worksheets/" in part and (cells := _CELL_REFERENCE.findall(archive.read(part))):
            letters = max({letters for letters, _ in cells}, key=lambda name: (len(name), name))
            width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
            if width * int(cells[-1][1]) > _MOST_CELLS:
                raise file.error(f"has a sheet that spans over {_MOST_CELLS:,} cells. Delete its far rows and columns.")


def _rows(values: Iterable[Iterable[object]]) -> Iterator[Row]:
    return (Row(number, [_shown(value) for value in row]) for number, row in enumerate(values, 1))


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return str(value).upper() if isinstance(value, bool) else str(value)
