"""Read delimited text: its cells as they stand, and a Dataset of what they mean."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._discovery.position import degrees
from .._discovery.vocabulary import group_of, recognise
from ..exceptions import InputError
from . import numbers
from .decoding import read_text
from .layout import COMMENT, PADDING, SPACES, find_layout, role_of, unit_in
from .rows import read_rows

# What a comment such as "# temp:units = K" may say about a column. The command writes these.
_DESCRIPTIVE = ("units", "standard_name", "long_name", "reference_scale", "positive", "source")


@dataclass
class Table:
    """A text file, taken apart."""

    names: list[str]  # as in the header, so perhaps empty or repeated
    units: list[str] | None
    cells: pd.DataFrame  # text, with the line numbers as index
    remarks: list[str]  # every line that is neither header nor data
    dataset: xr.Dataset  # a variable for each column, in order
    problems: dict[str, str]  # why a variable is no use as an input
    lines: list[str] | None = None  # the rows as CSV, if they need no quotation marks


def read_table(
    path: Path, named: Collection[str] = (), encoding: str | None = None, decimal: str | None = None
) -> Table:
    """Read a table. `named` are columns that the user has named as inputs."""
    lines = read_text(path, encoding).split("\n")
    if not any(line.strip() for line in lines):
        raise InputError(f"{path} is empty: give a file with a header and rows of data")
    if lines[0].startswith("* Sea-Bird") or "*END*" in lines[:2000]:
        raise InputError(
            f"{path} is a Sea-Bird file: read it in Python with the ctd package, as in "
            "ctd.from_cnv(path).to_xarray().coastal.derive()"
        )
    named = {name.strip().casefold() for name in named}
    if (layout := find_layout(lines, named)) is None:
        raise InputError(
            f"found no table in {path}: it needs a row of column names above rows of numbers"
        )
    inputs = [i for i, name in enumerate(layout.names) if role_of(name) or name.casefold() in named]
    cells, remarks = read_rows(path, lines, layout, inputs)
    names = layout.names[: cells.shape[1]]
    units = layout.units and (layout.units + [""] * len(names))[: len(names)]
    if layout.delimiter == SPACES and layout.units and len(layout.units) != len(names):
        raise InputError(
            f"{path}, line {(layout.units_line or 0) + 1}: {len(layout.units)} units for "
            f"{len(names)} columns. Write - for a column without one"
        )
    table = Table(names, units, cells, remarks, xr.Dataset(attrs=_statements(remarks)), {})
    _interpret(table, path, named, decimal)
    return table


def _statements(remarks: list[str]) -> dict[str, str]:
    """Lines such as ``LATITUDE = 47.5`` or ``% Start latitude,-36.2``, as attributes."""
    found: dict[str, str] = {}
    for line in remarks:
        text = line.strip(PADDING)
        text = text[marker.end() :] if (marker := COMMENT.match(text)) else text
        parts = re.split(
            r"(?:[,;\t]| \*)\s*(?=[^\W\d][^,;\t*]*[=:：])", text[:2000]
        )  # several on a line
        for part in parts:
            if pair := re.match(r'[\s":]*([^=:：,;\t"]+)"?[=:：,;\t]+(.*)', part):
                key = pair[1].strip()
                while key in found:  # a repeat must not hide the first
                    key += " "
                found[key] = pair[2].strip(PADDING)
    return found


def _interpret(table: Table, path: Path, named: Collection[str], decimal: str | None) -> None:
    """Add a variable for each column: numbers where the cells allow, and text otherwise."""
    described: dict[str, dict[str, str]] = {}
    for line in table.remarks:
        if found := re.fullmatch(rf"# (.+):({'|'.join(_DESCRIPTIVE)}) = (.*)", line):
            described.setdefault(found[1], {})[found[2]] = found[3]

    columns: dict[str, tuple[int, dict[str, str], str | None]] = {}
    for place, name in enumerate(table.names):
        attrs = dict(described.get(name, {}))
        if unit := table.units and unit_in(table.units[place]):
            attrs["units"] = unit
        match = recognise(name, attrs, attrs.get("units"))
        group = group_of(match.role) if match else "named" if name.casefold() in named else None
        key, copies = name or f"column_{place + 1}", 0
        while key in columns:
            key = f"{name}.{(copies := copies + 1)}"
        columns[key] = place, attrs, "C" if match and match.role == "C" else group

    small = ("salinity", "temperature", "lon", "lat")
    marks = {
        key: decimal or numbers.decimal_mark(table.cells[place].unique()[:5000], group in small)
        for key, (place, _, group) in columns.items()
    }
    shown = {marks[key] for key, (_, _, group) in columns.items() if group and marks[key]}
    usual = next(iter(shown)) if len(shown) == 1 else None
    dim = next(name for name in ("row", "row_", "row__") if name not in columns)

    for key, (place, attrs, group) in columns.items():
        cells, mark = table.cells[place], marks[key] or usual
        codes, distinct = pd.factorize(cells)
        spelt = _spellings(distinct, mark or ".", group)
        bad = [i for i, each in enumerate(spelt) if each is None]
        cause = "is not a number. Correct it, or leave the cell empty"
        if not bad and mark is None and (bad := [i for i, c in enumerate(distinct) if "," in c]):
            cause = "may have a decimal comma or a thousands mark. Say which with --decimal"
        if bad:
            line = cells.index[int(np.argmax(codes == bad[0]))]
            table.problems[key] = (
                f"{path}, line {line}: {distinct[bad[0]].strip()!r} in {key!r} {cause}"
            )
        elif mark == "," and (group or marks[key]):
            plain = [
                cell if new == "nan" else new for cell, new in zip(distinct, spelt, strict=True)
            ]
            table.cells[place] = np.array(plain, dtype=object)[codes]
        values = _values(spelt, bool(group)) if not bad or group else None
        table.dataset[key] = dim, cells.to_numpy() if values is None else values[codes], attrs


def _spellings(cells: Any, mark: str, group: str | None) -> list[str | None]:
    """Each cell as a plain number, or None. A column that is no input stops at the first None."""
    spelt: list[str | None] = []
    for cell in cells:
        number = "nan" if numbers.is_missing(cell) else numbers.spelling(cell, mark)
        if number is None and group in ("lon", "lat") and re.search("[°NSEW]", cell):
            angle = degrees(cell, group)
            number = None if angle is None else repr(angle)
        spelt.append(number)
        if number is None and not group:
            break
    return spelt


def _values(spelt: list[str | None], is_input: bool) -> Any:
    """Numbers, unless they would lose something: stations 007, 1E5, or 1.10 beside 1.1."""
    texts = [each or "nan" for each in spelt]
    values = np.array(texts, dtype=float)
    if not is_input:
        known = [each for each in texts if each != "nan"]
        labels = any(re.fullmatch(r"0\d+|\d{16,}|\d+e\d+", each) for each in known)
        if labels or not known or len(set(known)) > np.unique(values[~np.isnan(values)]).size:
            return None
    whole = all(re.fullmatch(r"[-+]?\d{1,9}", each) for each in texts)
    return values.astype(np.int32) if whole else values
