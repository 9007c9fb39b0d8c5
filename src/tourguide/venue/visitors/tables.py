"""Rows of text from a CSV file in any dialect, or from a workbook."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from tourguide.model import InputError
from tourguide.venue import limits
from tourguide.venue.faults import too_many
from tourguide.venue.text import check_size, decode, encoding_of, tidy
from tourguide.venue.visitors import workbooks

_SEPARATORS = ",;\t|"


@dataclass(frozen=True)
class SheetRow:
    """A row that is not empty, without the empty cells at its end."""

    place: str
    cells: list[str]
    width: int
    """How many cells were written, empty ones included."""

    def __getitem__(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """One way to read a file: a sheet, or the text cut at one separator. Rows are read on demand."""

    rows: Iterator[SheetRow]
    sheet: str | None = None
    encoding: str = ""


def tables_in(data: bytes, name: str, expected: Iterable[str], encoding: str | None = None) -> list[Sheet]:
    """Every way to read `data`; only the header can tell which is right. `expected` words help to find its encoding."""
    check_size(len(data), name, limits.FILE_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return _sheets(workbooks.xls_sheets(data, name), name)
    if data.startswith(b"PK\x03\x04"):
        with workbooks.readable(name), zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(part.file_size for part in archive.infolist()), f"{name}, unpacked", limits.EXPANDED_BYTES)
            parts = [part for part in archive.namelist() if not part.startswith("__MACOSX")]
            if "content.xml" in parts:
                return _sheets(workbooks.ods_sheets(archive, name), name)
            # Google Forms and Qualtrics hand out their CSV file in a zip archive.
            if len(lists := [part for part in parts if part.lower().endswith((".csv", ".tsv"))]) != 1:
                return _sheets(workbooks.xlsx_sheets(data, name), name)
            check_size(len(data := archive.read(lists[0])), f"{name}, unpacked", limits.FILE_BYTES)
    encoding = encoding or encoding_of(data, expected)
    text = decode(data, name, encoding)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError(f"{name}: this is a web page or XML. Open it in a spreadsheet, and save it as .xlsx or CSV.")
    declared = re.match(r'\s*"?sep=(.)"?[,;\t ]*(?=\n)', text, re.IGNORECASE)
    separators = _SEPARATORS
    if declared and declared[1] not in '" ':
        text, separators = "\n" * declared[0].count("\n") + text[declared.end() :], declared[1]
    return [Sheet(_rows(_records(text, separator, name), name), encoding=encoding) for separator in separators]


def _sheets(sheets: list[workbooks.Sheet], name: str) -> list[Sheet]:
    def records(title: str, cells: workbooks.Cells) -> Iterator[tuple[str, list[str]]]:
        return ((f'{name}, sheet "{title}", row {number}', row) for number, row in cells)

    return [Sheet(_rows(records(title, cells), name), title) for title, cells in sheets]


def _rows(records: Iterable[tuple[str, list[str]]], name: str) -> Iterator[SheetRow]:
    count = 0
    for place, record in records:
        count += len(record)
        if count > limits.VALUES:
            raise InputError(f"{name}: the table has too many cells; the limit is {limits.VALUES:,}.")
        width = len(record)
        while record and not record[-1].strip():
            record.pop()
        if len(record) > limits.COLUMNS:
            raise InputError(f"{place}: {too_many('columns', len(record), limits.COLUMNS)}")
        # Line breaks within a cell are kept, since they can part requests.
        cells = ["\n".join(filter(None, map(tidy, cell.split("\n")))) if cell else "" for cell in record]
        if any(cells):
            yield SheetRow(place, cells, width)


def _records(text: str, separator: str, name: str) -> Iterator[tuple[str, list[str]]]:
    # The extra last line comes back as a record of its own unless an open quote swallows it.
    lines = chain((line[0] for line in re.finditer(".+\n?|\n", text)), ["\x01"])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for record in reader:
            if record == ["\x01"]:
                return
            if record and record[-1].endswith("\x01"):
                raise InputError(f'{name}, line {line}: a quotation mark (") is opened but never closed.')
            if record:
                yield f"{name}, line {line}", record
            line = reader.line_num + 1
    except csv.Error:
        limit = csv.field_size_limit()
        raise InputError(
            f"{name}, line {line}: a cell passes the limit of {limit:,} characters. Is a quotation mark left open?"
        ) from None
