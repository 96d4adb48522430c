"""Read delimited text: its cells as they stand, and a Dataset of what they mean."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import partial
from itertools import compress

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary.labels import free_name, numbered
from .._discovery.position import degrees
from .._discovery.roles import group_of
from .._discovery.vocabulary import recognise
from ..exceptions import InputError
from .decoding import (
    COMMENT,
    GAPS,
    PADDING,
    SPACES,
    Records,
    decimal_mark,
    is_missing,
    is_number,
    spelling,
    split,
)
from .formats import (
    Format,
    declared_fills,
    descriptions,
    format_of,
    legend,
    long_names,
    remark_on,
    sample_depth,
    statements,
)
from .layout import Layout, unit_in
from .rows import WIDEST, Cells, Rows, read_rows, refuse_a_second_header, refuse_width

_BELOW_A_THOUSAND = ("SP", "SR", "SA", "t", "CT", "pt", "lon", "lat")
_LIKE_A_LABEL = re.compile(r"^(0\d+|\d{16,}|\d+e\d+)$", re.MULTILINE)
_SAMPLE = 1000  # rows
_MANY = 400  # with more different numbers than this in its sample, a column is no list of labels


@dataclass
class Column:
    key: str  # its name in the Dataset
    attrs: dict[str, str]
    role: str | None  # as an input; "named" if only the user knows which
    gap: str = ""  # a pattern for words that its format has for "missing"
    fills: tuple[float, ...] = ()  # and the numbers
    values: Cells = field(default_factory=lambda: np.empty(0))
    mark: str | None = None  # the decimal mark that its cells show
    factors: tuple[Cells, Cells] | None = None  # if read as text: codes, and the distinct cells
    problem: str | None = None  # why it is no use as an input

    def examine(self, cells: Cells, decimal: str | None, mark: str = ".") -> None:
        """Keep what pandas read with this decimal mark, and note which mark the cells show."""
        self.values = cells
        if cells.dtype.kind in "if":
            self.mark = mark if mark == "," or _has_fractions(cells) else None
        else:
            prose = not self.role and _is_word(cells[0], self)
            codes, distinct = pd.factorize(cells[:1] if prose else cells)
            self.factors = codes, distinct
            self.mark = decimal or _mark(distinct[:5000], self)

    def take(self, values: Cells) -> None:
        """Store the column's values, with NaN in place of its fill values."""
        if self.fills and values.dtype != object and (filled := np.isin(values, self.fills)).any():
            values = np.where(filled, np.nan, values)
        self.values = values

    def is_blank(self, cell: str) -> bool:
        return is_missing(cell) or bool(self.gap and re.fullmatch(self.gap, cell.strip()))

    @property
    def group(self) -> str | None:
        return self.role if self.role in (None, "named") else group_of(self.role)


def fill(columns: list[Column], rows: Rows, decimal: str | None) -> None:
    """Give each column its values: pandas' numbers if they are plain, or else each cell's."""
    _parse(columns, rows, decimal)
    if len(_shown(columns)) > 1:  # so what pandas took for a decimal mark may be none
        for place, cells in rows.parse(range(rows.width)).items():
            columns[place].examine(cells, decimal)
    usual = _the_only(_shown(columns))
    for place, column in enumerate(columns):
        values = column.values
        if column.factors is None:
            column.take(_narrowed(values) if values.dtype.kind == "i" else values)
            if column.mark == ",":
                rows.edits[place] = _with_points
            continue
        codes, distinct = column.factors
        mark = column.mark or usual
        spelt = _spellings(distinct, mark, column)
        if None in spelt:
            bad = spelt.index(None)
            where = rows.where(int(np.argmax(codes == bad)))
            column.problem = _problem(where, distinct[bad].strip(), column.key, mark)
        elif mark == "," and (column.role or column.mark):
            plain = np.array(spelt, dtype=object)
            rows.edits[place] = partial(_instead, np.where(plain == "nan", distinct, plain)[codes])
        meant = _values(spelt, is_input=bool(column.role))
        column.take(values if meant is None else meant[codes])


def _parse(columns: list[Column], rows: Rows, decimal: str | None) -> None:
    """Parse the table, asking pandas for numbers where a sample of rows shows measurements."""
    sample = {place: pd.unique(cells) for place, cells in rows.sample(_SAMPLE).items()}
    for place, cells in sample.items():
        columns[place].mark = _mark(cells, columns[place])
    mark = decimal or _the_only(_shown(columns)) or "."

    def is_numeric(column: Column, cells: Cells) -> bool:
        if column.role:
            return not _is_word(cells[0], column)
        return cells.size > _MANY and _values(_spellings(cells, mark, column), False) is not None

    numeric = {i for i in sample.keys() - rows.edits if is_numeric(columns[i], sample[i])}
    blanks = {"", "NaN", "nan", "NAN", "NA"}
    for place in numeric:
        blanks |= {x for x in sample[place] if not x[-1:].isdigit() and columns[place].is_blank(x)}
    for place, cells in rows.parse(sample.keys() - numeric, numeric, blanks, mark).items():
        columns[place].examine(cells, decimal, mark)


def _is_word(cell: str, column: Column) -> bool:
    return not is_number(cell) and not column.is_blank(cell)


def _mark(cells: Cells, column: Column) -> str | None:
    return decimal_mark(cells, small=column.role in _BELOW_A_THOUSAND)


def _shown(columns: list[Column]) -> set[str]:
    """The decimal marks that were seen in the input columns."""
    return {column.mark for column in columns if column.mark and column.role}


def _the_only(marks: set[str]) -> str | None:
    return next(iter(marks)) if len(marks) == 1 else None


def _with_points(cells: Cells) -> Cells:
    return np.array([cell.replace(",", ".") for cell in cells], dtype=object)


def _instead(new: Cells, _: Cells) -> Cells:
    """An edit that replaces all of a column's cells."""
    return new


def _has_fractions(values: Cells) -> bool:
    return values.dtype.kind == "f" and bool((np.floor(values) < values).any())


def _narrowed(whole: Cells) -> Cells:
    """Whole numbers in the type that every netCDF reader knows, if they fit."""
    return whole.astype(np.int32 if whole.min() > -1e9 and whole.max() < 1e9 else float)


def _spellings(cells: Cells, mark: str | None, column: Column) -> list[str | None]:
    """Each cell as a plain number, or None. A column that is no input stops at the first None."""
    spelt: list[str | None] = []
    group = column.group
    for cell in cells:
        number = None if mark is None and "," in cell else spelling(cell, mark or ".")
        if number is None and column.is_blank(cell):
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
    if mark is None and is_number(cell):
        cause = "may have a decimal comma or a thousands mark. Give decimal=',' or decimal='.'"
    return f"{where}: {cell[:60]!r} in {key!r} {cause}"


def _values(spelt: list[str | None], is_input: bool) -> Cells | None:
    """The cells as numbers, or None if they look like labels: 007, 1E5, or 1.10 beside 1.1."""
    if None in spelt and not is_input:
        return None
    texts = [each or "nan" for each in spelt]
    values, joined = np.array(texts, dtype=float), "\n".join(texts)
    if not is_input:
        sizeable = np.abs(values) > 0  # as 0.0 and -0.0 are not
        merged = np.unique(values[sizeable]).size < len(set(compress(texts, sizeable)))
        if merged or np.isnan(values).all() or _LIKE_A_LABEL.search(joined):
            return None
    return values if re.search(r"[^-+\d\n]", joined) else _narrowed(values)


@dataclass
class Table:
    """A table's header, rows and other lines, and the Dataset that was made of them."""

    names: list[str]  # as in the header, so perhaps empty or repeated
    units: list[str] | None
    rows: Rows
    remarks: list[str]  # every line that is neither header nor data
    dataset: xr.Dataset  # a variable for each column, in order
    problems: dict[str, str]  # why a variable is no use as an input

    @property
    def lines(self) -> list[str] | None:
        """The rows as CSV, if they need no quotation marks. Parsing their cells is far slower."""
        return self.rows.as_csv()


def read_table(origin: str, text: str, named: Collection[str], decimal: str | None) -> Table:
    """The table in a text. `named` are columns that the user has named as inputs."""
    if not text or text.isspace():
        raise InputError(f"{origin} is empty: give a file with a header and rows of data")
    records, form = Records.of(text), format_of(text)
    # Finding the layout of a very wide table takes long, so two of its rows are counted first.
    rows = records[len(records) // 2], records[-1]
    if all(len(row) > WIDEST and not COMMENT.match(row) for row in rows):
        for mark in ("\t", ";", ",", SPACES):
            refuse_width(origin, min(len(split(row.rstrip(PADDING), mark)) for row in rows))
    if (layout := form.layout(records)) is None:
        raise InputError(
            f"found no table in {origin}, read as {form.name}: it has no rows of numbers below "
            "column names"
        )
    return table_of(origin, records, layout, form, named, decimal)


def table_of(
    origin: str,
    records: Records,
    layout: Layout,
    form: Format,
    named: Collection[str],
    decimal: str | None,
) -> Table:
    """The table that has this layout and follows the conventions of this format."""
    above = records[: layout.start]
    preamble = "\n".join(above)
    notes = [*long_names(layout), *form.notes(preamble, layout.names)]
    notes = [note for note in notes if note not in above]
    described = descriptions([*legend(above, layout.names), *above, *notes])
    # Cells of a fixed width all hold numbers, so none is to be kept as a label.
    columns = columns_of(layout, described, layout.names if layout.cell_width else named)
    fills = declared_fills(above)
    explained = ["C"] * any(column.role == "C25" for column in columns)
    for column in columns:
        column.gap, column.fills = form.gap, fills + form.fills_of(column.key)
        # Beside a column of specific conductance, a remark on that is not about the conductivity.
        if column.role not in explained and (remark := remark_on(column.role, above)):
            column.attrs.setdefault("comment", remark.strip(PADDING))

    inputs = [place for place, column in enumerate(columns) if column.role]
    rows, remarks = read_rows(origin, records, layout, inputs)
    remarks += notes
    columns, names = columns[: rows.width], layout.names[: rows.width]
    form.expand(preamble, names, rows)
    units = layout.units and (layout.units + [""] * len(names))[: len(names)]
    if layout.delimiter in (GAPS, SPACES) and layout.units and len(layout.units) != len(names):
        raise InputError(
            f"{origin}, line {records.line(layout.heading[1])}: {len(layout.units)} units for "
            f"{len(names)} columns. Write - for a column without one"
        )

    fill(columns, rows, decimal)
    problems = {column.key: column.problem for column in columns if column.problem}
    if any(columns[place].problem for place in inputs):
        refuse_a_second_header(rows, layout)
    dim = free_name("row", {column.key for column in columns})
    variables = {column.key: (dim, column.values, column.attrs) for column in columns}
    stated = statements([line for line in remarks if not re.match(form.clutter, line)])
    dataset = form.finish(xr.Dataset(variables, attrs=stated), preamble)
    depth = sample_depth(above)
    if depth is not None and depth not in fills and all(x.group != "vertical" for x in columns):
        attrs = {"standard_name": "depth", "units": "m", "positive": "down"}
        dataset = dataset.assign_coords(measurement_depth=((), depth, attrs))
    return Table(names, units, rows, remarks, dataset, problems)


def columns_of(
    layout: Layout, described: dict[str, dict[str, str]], named: Collection[str]
) -> list[Column]:
    """The columns, each with a key of its own and with what is known of it, but no values."""
    named = {name.strip().casefold() for name in named}
    units = dict(enumerate(map(unit_in, layout.units or [])))
    keys = numbered(name or f"column_{place}" for place, name in enumerate(layout.names, 1))
    columns = []
    for place, (name, key) in enumerate(zip(layout.names, keys, strict=True)):
        attrs = described.get(name, {}) | described.get(key, {})
        if unit := units.get(place):
            attrs["units"] = unit
        match = recognise(name[:200], attrs, attrs.get("units"))
        role = match.role if match else "named" if key.casefold() in named else None
        columns.append(Column(key, attrs, role))
    return columns
