"""Open the files that coastal people have."""

import threading
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import xarray as xr

from ._boundary.attributes import OURS
from ._boundary.notices import warn
from .exceptions import CoastalWarning

if TYPE_CHECKING:
    from ._io.table import Table

__all__ = ["open_dataset"]

# Neither the netCDF library nor pandas' first import of a workbook's reader is thread-safe.
_ONE_AT_A_TIME = threading.RLock()


def open_dataset(
    path: str | PathLike[str],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    **options: Any,
) -> xr.Dataset:
    """Any file that the command reads, as a Dataset.

    The format is told by content: netCDF, Zarr, delimited text or an Excel workbook, gzipped or
    not. netCDF and Zarr are opened lazily, as by :func:`xarray.open_dataset`. A table has one
    variable for each column, along ``row``, and what its header states in the attributes. A unit
    in a column's name becomes its ``units``, and a position in the header is given to every row.
    ``xarray.open_dataset(path, engine="coastal")`` does the same.

    Parameters
    ----------
    path
        The file, or the folder of a Zarr store.
    sheet
        The name of a workbook's sheet, or its index from 0, if several could be the data.
    encoding
        Of text, if it is not UTF-8, UTF-16, GBK or Latin-1.
    decimal
        The decimal mark, if a cell such as ``1,200`` leaves it in doubt.
    **options
        For netCDF and Zarr, passed on to :func:`xarray.open_dataset`: ``chunks``, for example.

    Warns
    -----
    CoastalWarning
        If a column that looks like an input has a cell that is not a number. It becomes NaN.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "cast.csv")
    ...     _ = path.write_text("Temp;Sal\\ndegC;psu\\n22,5;12,25\\n")
    ...     ds = open_dataset(path)
    >>> ds.Temp.item(), ds.Temp.units
    (22.5, 'degC')
    """
    from ._io.reading import opened  # slow to import

    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    path = Path(path).expanduser()
    with _ONE_AT_A_TIME, opened(path, (), encoding, decimal, sheet) as source:
        if source.table and options:
            raise TypeError(f"{path} is a table, so {', '.join(options)} cannot apply")
        if source.table:
            return _from_table(source.table)
        source.dataset.close()
        if source.format == "zarr":
            return _decoded(path, {"engine": "zarr", "consolidated": False} | options)
        ds = _decoded(source.path, {"engine": "netcdf4"} | options)
        if source.path != path:  # an unpacked copy, which is about to go
            ds.load().close()
        return ds


def _decoded(path: Path, options: dict[str, Any]) -> xr.Dataset:
    """With times as dates, unless they cannot be read so, as a climatology's months cannot."""
    try:
        return xr.open_dataset(path, **options)
    except (ValueError, OverflowError) as error:
        if "decode_times" in options:
            raise
        ds = xr.open_dataset(path, decode_times=False, **options)
        warn(CoastalWarning, f"times are left as numbers: {str(error).split('. ')[0]}")
        return ds


def _from_table(table: "Table") -> xr.Dataset:
    """A table's columns, labelled for the plain functions, with what its header states."""
    from ._discovery.position import in_header
    from ._discovery.vocabulary import recognise
    from ._io import names
    from ._io.times import as_times

    ds, variables = table.dataset, {}
    for place, (name, column) in enumerate(ds.variables.items()):
        # No input has been chosen yet, so the faults of all that could be one are told now.
        if (problem := table.problems.get(str(name))) and column.dtype.kind == "f":
            if (count := int(column.isnull().sum())) == column.size:
                column = column.copy(data=table.cells[place].to_numpy())
                warn(CoastalWarning, f"{problem}. The column is left as text")
            else:
                warn(CoastalWarning, f"{problem}. NaN in that column: {count} of {column.size}")
        if column.dtype.kind not in "fiu":
            column = as_times(column, iso_only=True)
        elif "units" not in column.attrs and (unit := names.unit_of(str(name), column.attrs)):
            column.attrs["units"] = unit
        variables[name] = column

    # concat keeps only the first file's attributes, so the header's position goes in every row.
    coords = list(ds.coords)
    matches = (recognise(str(k)[:200], x.attrs, x.attrs.get("units")) for k, x in variables.items())
    for role in sorted({"lon", "lat"} - {match.role for match in matches if match}):
        if (stated := in_header(ds.attrs, role)) and f"header_{role}" not in variables:
            # Marked as ours, it gives way to a position that the user adds, and stays off results.
            values = np.full(len(table.rows.body), stated[1])
            variables[f"header_{role}"] = xr.Variable(tuple(ds.sizes), values, {"source": OURS})
            coords.append(f"header_{role}")

    unstorable = names.legal_names(ds) or names.legal_names(ds, zarr=True)
    opened = (names.Dataset if unstorable else xr.Dataset)(variables, attrs=ds.attrs)
    opened = opened.set_coords(coords)
    opened.encoding = ds.encoding
    return opened
