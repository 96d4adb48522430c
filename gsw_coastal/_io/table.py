"""Read delimited text: its cells as they stand, and a Dataset of what they mean."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd
import xarray as xr

from .._discovery.vocabulary import recognise
from ..exceptions import InputError
from . import header
from .columns import Column, fill
from .formats import Format, format_of
from .layout import Layout, unit_in
from .records import Records
from .rows import Rows, read_rows, refuse_a_second_header
from .splitting import GAPS, SPACES


@dataclass
class Table:
    """A table, taken apart."""

    names: list[str]  # as in the header, so perhaps empty or repeated
    units: list[str] | None
    rows: Rows
    remarks: list[str]  # every line that is neither header nor data
    dataset: xr.Dataset  # a variable for each column, in order
    problems: dict[str, str]  # why a variable is no use as an input

    @property
    def cells(self) -> pd.DataFrame:
        """Every cell as text, with decimal points."""
        return self.rows.cells

    @property
    def lines(self) -> list[str] | None:
        """The rows as CSV, if they need no quotation marks. This is much faster than `cells`."""
        return self.rows.as_csv()


def read_table(origin: str, text: str, named: Collection[str], decimal: str | None) -> Table:
    """The table in a text. `named` are columns that the user has named as inputs."""
    if not text or text.isspace():
        raise InputError(f"{origin} is empty: give a file with a header and rows of data")
    records, form = Records.of(text), format_of(text)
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
    notes = [*header.long_names(layout), *form.notes(preamble, layout.names)]
    notes = [note for note in notes if note not in above]
    described = header.descriptions([*header.legend(above, layout.names), *above, *notes])
    columns = columns_of(layout, described, named)
    fills = header.declared_fills(above)
    for column in columns:
        column.gap, column.fills = form.gap, fills + form.fills_of(column.key)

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
    dim, keys = "row", {column.key for column in columns}
    while dim in keys:
        dim += "_"
    variables = {column.key: (dim, column.values, column.attrs) for column in columns}
    dataset = xr.Dataset(variables, attrs=header.statements(remarks))
    depth = header.sample_depth(above)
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
    columns: dict[str, Column] = {}
    copies: Counter[str] = Counter()
    for place, name in enumerate(layout.names):
        key = name or f"column_{place + 1}"
        while key in columns:
            copies[name] += 1
            key = f"{name}.{copies[name]}"
        attrs = described.get(name, {}) | described.get(key, {})
        if unit := units.get(place):
            attrs["units"] = unit
        match = recognise(name[:200], attrs, attrs.get("units"))
        role = match.role if match else "named" if key.casefold() in named else None
        columns[key] = Column(key, attrs, role)
    return list(columns.values())
