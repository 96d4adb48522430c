"""Open the files that coastal people have."""

import re
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd
import xarray as xr

from ._boundary.notices import warn
from .exceptions import CoastalWarning

if TYPE_CHECKING:
    from ._io.table import Table

__all__ = ["open_dataset"]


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
    variable for each column, along ``row``, and what its header states in the attributes.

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
    with opened(path, (), encoding, decimal, sheet) as source:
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
    """No input has been chosen yet, so the faults of all that could be are told now."""
    ds = table.dataset
    for place, (name, column) in enumerate(list(ds.variables.items())):
        problem = table.problems.get(str(name))
        if problem and column.dtype.kind == "f":
            if column.isnull().all():
                ds[name] = column.copy(data=table.cells[place].to_numpy())
                warn(CoastalWarning, f"{problem}. The column is left as text")
            else:
                count = int(column.isnull().sum())
                warn(CoastalWarning, f"{problem}. NaN in that column: {count} of {column.size}")
        elif column.dtype.kind in "OUT" and (times := _times(column.values)) is not None:
            attrs = {key: value for key, value in column.attrs.items() if key != "units"}
            ds[name] = column.dims, times, attrs
    return ds


def _times(cells: Any) -> Any:
    """ISO 8601 dates as such, in UTC if they name a zone. Other forms could mean two things."""
    if not re.match(r"\d{4}-\d\d-\d\d", cells[0]):
        return None
    try:
        return pd.to_datetime(cells, format="ISO8601", utc=True).tz_localize(None).as_unit("ns")
    except ValueError:
        return None
