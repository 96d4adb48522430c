"""The values of each column: numbers where the cells allow, and text otherwise."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._discovery.position import degrees
from .._discovery.vocabulary import group_of
from . import numbers
from .rows import Rows

_BELOW_A_THOUSAND = ("SP", "SR", "SA", "t", "CT", "pt", "lon", "lat")
_LIKE_A_LABEL = re.compile(r"^(0\d+|\d{16,}|\d+e\d+)$", re.MULTILINE)
_MANY = 1000  # with more different fractions than this, a column is no list of labels


@dataclass
class Column:
    key: str  # its name in the Dataset
    attrs: dict[str, str]
    role: str | None  # as an input; "named" if only the user knows which
    gap: str = ""  # a pattern for words that its format has for "missing"
    fills: tuple[float, ...] = ()  # and the numbers
    values: NDArray[Any] | None = None
    problem: str | None = None  # why it is no use as an input

    def take(self, values: NDArray[Any]) -> None:
        """Take these values, less the fills."""
        if values.dtype != object and (filled := np.isin(values, self.fills)).any():
            values = np.where(filled, np.nan, values)
        self.values = values

    @property
    def group(self) -> str | None:
        return self.role if self.role in (None, "named") else group_of(self.role)


def fill(columns: list[Column], rows: Rows, numeric: tuple[int, ...], decimal: str | None) -> None:
    """Give each column its values. Where pandas reads every input, its numbers are taken."""
    inputs = {place for place, column in enumerate(columns) if column.role}
    likely = inputs | {place for place in numeric if place < len(columns)}
    parsed = {} if decimal == "," else rows.numbers(likely)
    parsed = parsed if inputs <= parsed.keys() else {}
    shown = {"." for place in inputs & parsed.keys() if _has_fractions(parsed[place])}
    for place, values in parsed.items():
        if place in inputs or (_has_fractions(values) and pd.unique(values).size > _MANY):
            columns[place].take(_narrowed(values) if values.dtype.kind == "i" else values)

    texts = rows.text([place for place, column in enumerate(columns) if column.values is None])
    factors = {place: pd.factorize(cells) for place, cells in texts.items()}
    marks = {
        place: decimal
        or numbers.decimal_mark(distinct[:5000], columns[place].role in _BELOW_A_THOUSAND)
        for place, (_, distinct) in factors.items()
    }
    shown |= {mark for place, mark in marks.items() if mark and place in inputs}
    usual = shown.pop() if len(shown) == 1 else None
    for place, (codes, distinct) in factors.items():
        column, mark = columns[place], marks[place] or usual
        spelt = _spellings(distinct, mark, column)
        if None in spelt:
            bad = spelt.index(None)
            where = rows.where(int(np.argmax(codes == bad)))
            column.problem = _problem(where, distinct[bad].strip(), column.key, mark)
        elif mark == "," and (column.role or marks[place]):
            plain = np.array(spelt, dtype=object)
            rows.replace(place, np.where(plain == "nan", distinct, plain)[codes])
        read = _values(spelt, is_input=bool(column.role))
        column.take(texts[place] if read is None else read[codes])


def _has_fractions(values: NDArray[Any]) -> bool:
    return bool(np.modf(values)[0][np.isfinite(values)].any())


def _narrowed(whole: NDArray[Any]) -> NDArray[Any]:
    """Whole numbers in the type that every netCDF reader knows, if they fit."""
    return whole.astype(np.int32 if whole.min() > -1e9 and whole.max() < 1e9 else float)


def _spellings(cells: NDArray[Any], mark: str | None, column: Column) -> list[str | None]:
    """Each cell as a plain number, or None. A column that is no input stops at the first None."""
    spelt: list[str | None] = []
    group = column.group
    for cell in cells:
        number = None if mark is None and "," in cell else numbers.spelling(cell, mark or ".")
        if number is None and (numbers.is_missing(cell) or re.fullmatch(column.gap, cell.strip())):
            number = "nan"
        elif number is None and group in ("lon", "lat") and re.search("[°NSEW]", cell):
            angle = degrees(cell, group)
            number = None if angle is None else repr(angle)
        spelt.append(number)
        if number is None and not group:
            break
    return spelt


def _problem(where: str, cell: str, key: str, mark: str | None) -> str:
    cause = "is not a number. Correct it, or leave the cell empty"
    if mark is None and numbers.is_number(cell):
        cause = "may have a decimal comma or a thousands mark. Give decimal=',' or decimal='.'"
    return f"{where}: {cell[:60]!r} in {key!r} {cause}"


def _values(spelt: list[str | None], is_input: bool) -> NDArray[Any] | None:
    """Numbers, unless they would lose something: stations 007, 1E5, or 1.10 beside 1.1."""
    if None in spelt and not is_input:
        return None
    texts = [each or "nan" for each in spelt]
    values, joined = np.array(texts, dtype=float), "\n".join(texts)
    if not is_input:
        different = pd.unique(values[~np.isnan(values)]).size
        if not different or different < len(set(texts) - {"nan"}) or _LIKE_A_LABEL.search(joined):
            return None
    return values if re.search(r"[^-+\d\n]", joined) else _narrowed(values)
