"""Find the data in a workbook. A sheet is then read as text is, so the same rules hold."""

import io
import posixpath
import re
import zipfile
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pandas as pd

from .._boundary.notices import silenced
from ..exceptions import InputError
from .decoding import PADDING, Records, check_size, decimal_mark, is_missing, split
from .formats import PLAIN, description
from .layout import Layout, find_layout
from .table import Table, columns_of, table_of

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # how .xlsx and .xls start

_HEAD = 300  # rows that show what a sheet holds
_CELLS = 20_000_000  # pandas makes every cell up to the farthest that is filled
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*+(?<!/)>')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):\1(\d+)"')
_NAME = re.compile(r"(?i)((variable|column|field) )?name|variable|parameter|column|field")
_ABOUT = re.compile(r"(?i)meta|calib|setting|set.?up|config|summary|statistics|read.?me")
_UNIT = re.compile(r"(?i)units?")


@dataclass(frozen=True)
class _Sheet:
    name: str
    lines: list[str]  # its first rows
    layout: Layout | None


def read_workbook(
    path: Path, raw: bytes, named: Collection[str], sheet: str | int | None, decimal: str | None
) -> Table:
    """The table on one sheet, with what the other sheets say about it."""
    with _book(path, raw) as book:
        sheets = [_peek(path, book, str(name)) for name in book.sheet_names]
        data = _data_sheets(sheets, named)
        chosen = (
            _only_data_sheet(path, sheets, data) if sheet is None else _given(path, sheets, sheet)
        )
        frame = _frame(path, book, chosen.name)

    origin = f"{path}, sheet {chosen.name!r}"
    decimal = decimal or _decimal_in_text(frame)
    records = Records.joining(_lines(frame, decimal or "."))
    if (layout := find_layout(records, delimiters=(",",))) is None:
        raise InputError(
            f"found no table in {origin}: it has no rows of numbers below column names"
        )
    if _fill_merged(frame, _merged(raw, chosen.name), layout.start):
        records = Records.joining(_lines(frame, decimal or "."))
    others = [each for each in sheets if each is not chosen and each not in data]
    notes = [f"sheet = {chosen.name}", *_units_listed(others, layout.names)]
    if any("Ruskin" in line for each in others for line in each.lines[:10]):
        notes += _ruskin_channels(layout.names)
    if data in ([], [chosen]):  # else a position there might be another sheet's
        short = (each.lines for each in others if len(each.lines) < _HEAD)
        notes += [
            x.rstrip(",").replace("\n", " ") for lines in short for x in lines if x.strip(PADDING)
        ]
    return table_of(
        origin, records, layout, replace(PLAIN, notes=lambda *_: iter(notes)), named, decimal
    )


def _book(path: Path, raw: bytes) -> pd.ExcelFile:
    try:
        if raw.startswith(ZIP):
            _check_archive(path, zipfile.ZipFile(io.BytesIO(raw)))
        with silenced():  # about styles
            return pd.ExcelFile(io.BytesIO(raw))
    except ImportError as error:
        raise ImportError(
            f"{path} is a workbook: save it as CSV, or install a reader. For .xlsx, pip install "
            "openpyxl; for .xls, xlrd; for .ods, odfpy"
        ) from error
    except InputError:
        raise
    except Exception as error:  # the engines raise errors of any class
        raise _damaged(path, error) from None


def _damaged(path: Path, error: Exception) -> InputError:
    return InputError(
        f"cannot read {path} as a workbook ({error}): if it is damaged or has a password, open it "
        "and save it as CSV"
    )


def _check_archive(path: Path, archive: zipfile.ZipFile) -> None:
    names = archive.namelist()
    if not any(name.lower().startswith("xl/") or name == "content.xml" for name in names):
        raise InputError(f"{path} is a zip archive: unpack it")
    check_size(path, sum(each.file_size for each in archive.infolist()), unpacked=True)
    for name in (name for name in names if name.startswith("xl/worksheets/")):
        if cells := _FILLED_CELL.findall(archive.read(name)):
            letters = max({column for column, _ in cells}, key=lambda x: (len(x), x))
            if _column_number(letters) * int(cells[-1][1]) > _CELLS:
                raise InputError(
                    f"{path} is too large: a sheet reaches column {letters.decode()} and row "
                    f"{int(cells[-1][1]):,}. Clear its stray cells, or save the data as CSV"
                )


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**power for power, code in enumerate(letters[::-1]))


def _merged(raw: bytes, name: str) -> list[tuple[bytes, bytes, bytes]]:
    """The column, first row and last row of each merged cell of a sheet. pandas does not tell."""
    with suppress(KeyError, StopIteration, zipfile.BadZipFile, ElementTree.ParseError):  # no .xlsx
        archive = zipfile.ZipFile(io.BytesIO(raw))
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        sheet = next(x for x in book.iterfind(".//{*}sheet") if x.get("name") == name)
        key = next(value for attribute, value in sheet.items() if attribute.endswith("}id"))
        parts = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        part = next(x.attrib["Target"] for x in parts if x.get("Id") == key)
        return _MERGED.findall(archive.read(posixpath.join("/xl", part)[1:]))
    return []


def _fill_merged(frame: pd.DataFrame, merged: list[tuple[bytes, bytes, bytes]], start: int) -> bool:
    """Repeat a cell, such as a station's position, in all the rows of data that it spans."""
    spans = [(_column_number(x) - 1, int(first) - 1, int(last)) for x, first, last in merged]
    spans = [x for x in spans if x[0] < frame.shape[1] and start <= x[1] < len(frame)]
    for column, first, end in spans:
        value: Any = frame.iat[first, column]
        frame.iloc[first:end, column] = value
    return bool(spans)


def _frame(path: Path, book: pd.ExcelFile, name: str, rows: int | None = None) -> pd.DataFrame:
    try:
        with silenced():
            return pd.read_excel(book, name, header=None, nrows=rows, dtype=object, na_filter=False)
    except Exception as error:
        raise _damaged(path, error) from None


def _lines(frame: pd.DataFrame, decimal: str) -> list[str]:
    """Each row as a record of CSV."""

    def cell(value: Any) -> str:
        if isinstance(value, float):  # NaN is an error, such as #DIV/0!
            text = repr(value).replace(".", decimal) if value == value else ""
        else:
            text = str(value).replace("\r", "")
        return '"' + text.replace('"', '""') + '"' if re.search('[,"\n]', text) else text

    return [",".join(map(cell, row)) for row in frame.to_numpy()]


def _decimal_in_text(frame: pd.DataFrame) -> str | None:
    """The decimal mark "," if numbers were typed as text with it, and otherwise None."""
    texts = (x for x in frame.to_numpy().flat if isinstance(x, str))
    return "," if decimal_mark(texts, small=False) == "," else None


def _peek(path: Path, book: pd.ExcelFile, name: str) -> _Sheet:
    lines = _lines(_frame(path, book, name, _HEAD), ".")
    return _Sheet(name, lines, find_layout(lines, delimiters=(",",)))


def _data_sheets(sheets: list[_Sheet], named: Collection[str]) -> list[_Sheet]:
    """The sheets with a salinity or a column that the user named, or else with a temperature."""
    tables = [(each, _groups(each.layout, named)) for each in sheets if each.layout]
    for wanted in ({"salinity", "named"}, {"temperature"}):
        if found := [each for each, groups in tables if groups & wanted]:
            return [each for each in found if not _describes(each)] or found
    return []


def _groups(layout: Layout, named: Collection[str]) -> set[str | None]:
    """The kinds of input among the columns of numbers."""
    columns = enumerate(columns_of(layout, {}, named))
    return {column.group for place, column in columns if place in layout.numeric}


def _describes(sheet: _Sheet) -> bool:
    """Whether a sheet holds settings or a summary: by its name, or as a lone row under blocks."""
    assert sheet.layout
    filled = "".join("x" if line.strip(PADDING) else " " for line in sheet.lines)
    above, below = filled[: sheet.layout.start].split(), filled[sheet.layout.start :].split()
    return bool(_ABOUT.search(sheet.name)) or (len(above) > 3 and below[:1] == ["x"])


def _only_data_sheet(path: Path, sheets: list[_Sheet], data: list[_Sheet]) -> _Sheet:
    likely = data or [each for each in sheets if each.layout]
    if not likely:
        raise InputError(f"found no table in {path}: no sheet has numbers below column names")
    if len(likely) > 1:
        raise InputError(
            f"several sheets of {path} could be the data ({_listed(likely)}): choose one, as with "
            f"sheet={likely[0].name!r}"
        )
    return likely[0]


def _given(path: Path, sheets: list[_Sheet], sheet: str | int) -> _Sheet:
    """The sheet with this name or, failing that, this index."""
    by_index = {str(index): each for index, each in enumerate(sheets)}
    by_name = {each.name.strip().casefold(): each for each in sheets if isinstance(sheet, str)}
    if found := (by_index | by_name).get(str(sheet).strip().casefold()):
        return found
    raise InputError(f"{path} has no sheet {sheet!r}: choose among {_listed(sheets)}")


def _listed(sheets: list[_Sheet]) -> str:
    return ", ".join(repr(each.name) for each in sheets)


def _units_listed(sheets: list[_Sheet], names: list[str]) -> Iterator[str]:
    """The units that other sheets give to our columns, under headings such as Name and Units."""
    units: dict[str, set[str]] = {}
    for sheet in sheets:
        places: list[int] = []
        for cells in (split(line, ",") for line in sheet.lines):
            found = [[i for i, x in enumerate(cells) if p.fullmatch(x)] for p in (_NAME, _UNIT)]
            if all(found) or not any(cells):
                places = [each[0] for each in found if each]
            elif places and cells[places[0]] in names and not is_missing(cells[places[1]]):
                units.setdefault(cells[places[0]], set()).add(cells[places[1]])
    for name, stated in units.items():  # two for one name make a unit that must be asked about
        yield description(name, "units", " or ".join(sorted(stated)))


def _ruskin_channels(names: list[str]) -> Iterator[str]:
    """Mark RBR's extra Temperature columns as auxiliary. The CTD's own follows Conductivity."""
    if "Temperature" in names and names[names.index("Temperature") - 1] == "Conductivity":
        for copy in range(1, names.count("Temperature")):
            text = "temperature of an auxiliary or internal sensor"
            yield description(f"Temperature.{copy}", "long_name", text)
