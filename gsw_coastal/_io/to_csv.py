"""Write the input and the results as CSV. What is not a column becomes a comment above it."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..exceptions import InputError
from .decoding import is_missing, is_number
from .formats import description
from .reading import Input
from .streaming import Summary, stream
from .times import as_times

_QUOTED = '",\r\n#'  # without quotation marks, a # would start a comment
# Cells are searched many at once, with a NUL around each. Plain negative numbers are passed over.
_LIKE_A_FORMULA = re.compile(r"\0\s*(?:[=+@]|-(?!\d+\.?\d*\0))")


def cells(values: Any) -> list[str]:
    """A column's values as CSV cells. A missing value becomes an empty cell."""
    if values.dtype == np.float64:
        return [repr(x) if x == x else "" for x in values.tolist()]
    if values.dtype.kind in "fiubMm":
        texts: list[str] = pd.Series(values).astype(str).where(~pd.isna(values), "").tolist()
        return texts
    texts = [x if type(x) is str else as_text(x) for x in np.where(pd.isna(values), "", values)]
    if _are_plain("\0".join(texts)):
        return texts
    safe = {text: _cell(text) for text in set(texts)}
    return [safe[text] for text in texts]


def guarded(lines: list[str]) -> list[str]:
    """Unquoted CSV lines, with any cell that a spreadsheet would run as a formula disarmed."""
    if _are_plain(",".join(lines).replace(",", "\0")):
        return lines
    return [
        line if _are_plain(line.replace(",", "\0")) else ",".join(map(_cell, line.split(",")))
        for line in lines
    ]


def comment(line: str) -> str:
    """A line of comment, none of whose parts a spreadsheet would run."""
    parts = re.split(r"([,;\t])", line if line.startswith("#") else f"# {line}")
    return "".join(f"'{part}" if _is_formula(part.lstrip('" ')) else part for part in parts)


def as_text(value: Any) -> str:
    return value.decode("utf-8", "backslashreplace") if isinstance(value, bytes) else str(value)


def _are_plain(joined: str) -> bool:
    return not (any(mark in joined for mark in _QUOTED) or _LIKE_A_FORMULA.search(f"\0{joined}\0"))


def _is_formula(text: str) -> bool:
    risky = text.lstrip().startswith(("=", "+", "-", "@"))
    return risky and not is_number(text) and not is_missing(text)


def _cell(text: str) -> str:
    text = f"'{text}" if _is_formula(text) else text
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in _QUOTED) else text


ROWS = 5_000_000
_AT_ONCE = 20_000  # rows
_IN_A_COMMENT = 100_000  # values


def write_csv(
    source: Input,
    results: xr.Dataset,
    history: str,
    path: Path,
    sizes: Mapping[Any, int],
    place: Callable[[xr.Variable], xr.Variable],
    describe: bool,
) -> dict[str, Summary]:
    """Write a row for each point of the grid `sizes`. `place` puts a result on that grid.

    With `describe`, the results' attributes are written even above a plain table.
    """
    if (rows := math.prod(sizes.values())) > ROWS and not source.table:
        raise InputError(
            f"that would be {rows:,} rows, and the limit for CSV is {ROWS:,}: write .nc"
        )
    if table := source.table:
        lines = table.lines
        columns = [] if lines else list(table.rows.cells.values())
        names, units, remarks = table.names, table.units, list(table.remarks)
    else:
        flat, remarks = _flatten(source, sizes)
        lines, columns, names, units = None, list(flat.values()), list(flat), None

    arrays = {
        str(name): np.empty(x.shape, "i8" if x.dtype.kind == "i" else "f8")
        for name, x in results.items()
    }
    summaries = stream(results, arrays)
    for name, values in arrays.items():
        columns.append(_column(place(xr.Variable(results[name].dims, values)), sizes))
    if remarks or describe:  # a plain table stays plain
        remarks += [line for name in arrays for line in _described(name, results[name].attrs)]
        remarks += _described("", {"history": history})
    head = [[*names, *arrays]]
    if units:
        head.append([*units, *(results[name].attrs.get("units", "") for name in arrays)])

    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(comment(line) + "\n" for line in remarks)
        file.writelines(",".join(cells(np.array(row, dtype=object))) + "\n" for row in head)
        file.writelines(_rows(lines, columns))
    return summaries


def _rows(lines: list[str] | None, columns: list[Any]) -> Iterator[str]:
    """Many rows at a time: the input's own lines, if it has any, and then the columns."""
    for start in range(0, len(columns[0]), _AT_ONCE):
        some = slice(start, start + _AT_ONCE)
        parts = [guarded(lines[some])] if lines else []
        parts += [cells(column[some]) for column in columns]
        yield "\n".join(map(",".join, zip(*parts, strict=True))) + "\n"


def _column(variable: Any, sizes: Mapping[Any, int]) -> Any:
    return variable.set_dims(sizes).transpose(*sizes).values.ravel()


def _flatten(source: Input, sizes: Mapping[Any, int]) -> tuple[dict[str, Any], list[str]]:
    """Columns for the variables that lie on the results' grid, and comments for all else."""
    ds = source.dataset
    apart = [name for name, v in ds.variables.items() if not set(v.dims) <= set(sizes)]
    if lost := [*source.groups, *(name for name in apart if ds[name].size > _IN_A_COMMENT)]:
        raise InputError(
            f"{', '.join(map(str, lost))} would not fit in one table with the results: write .nc"
        )
    columns = {
        str(dim): _column(xr.Variable(dim, np.arange(n)), sizes)
        for dim, n in sizes.items()
        if dim not in ds.variables
    }
    remarks = _described("", ds.attrs)
    for name in [*ds.coords, *ds.data_vars]:
        stored = ds.variables[name]
        variable = as_times(stored) if stored.dtype.kind in "fiu" else stored
        if name in apart:
            remarks += _described(
                str(name), {"dimensions": variable.dims, "values": variable.values}
            )
        else:
            columns[str(name)] = _whole_again(_column(variable, sizes), stored.encoding)
        remarks += _described(str(name), stored.attrs | _moved(variable, stored))
    return columns, remarks


def _whole_again(values: Any, encoding: Mapping[str, Any]) -> Any:
    """Integers that became floats for having a fill value, as the text of integers."""
    packed = encoding.keys() & {"scale_factor", "add_offset"}
    if packed or values.dtype.kind != "f" or np.dtype(encoding.get("dtype")).kind not in "iu":
        return values
    return np.array([f"{x:.0f}" if x == x else "" for x in values.tolist()], object)


def _moved(written: xr.Variable, stored: xr.Variable) -> dict[str, Any]:
    """The attributes that xarray moved to the encoding, and a mark if times became dates."""
    keys = ("coordinates", "_FillValue", "missing_value", "scale_factor", "add_offset")
    moved = {f"stored_{key}": stored.encoding[key] for key in keys if key in stored.encoding}
    return moved if written is stored else moved | {"written_as": "dates"}


def _described(name: str, attrs: Mapping[Any, Any]) -> list[str]:
    def text(value: Any) -> str:
        items = np.ravel(np.asarray(value, dtype=object))
        return re.sub(r"\r?\n|\r", r"\\n", " ".join(map(as_text, items)))

    return [description(name, key, text(value)) for key, value in attrs.items()]
