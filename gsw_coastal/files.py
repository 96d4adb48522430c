"""Open the files that coastal people have."""

import threading
import zlib
from collections.abc import Hashable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import xarray as xr

from ._boundary.attributes import OURS
from ._boundary.notices import warn
from ._boundary.units import conversion, fits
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
    from ._io import names
    from ._io.times import as_times

    ds, variables = table.dataset, {}
    for place, (name, column) in enumerate(ds.variables.items()):
        # No input has been chosen yet, so the faults of all that could be one are told now.
        if (problem := table.problems.get(str(name))) and column.dtype.kind == "f":
            if (count := int(column.isnull().sum())) == column.size:
                column = column.copy(data=table.rows.cells[place])
                warn(CoastalWarning, f"{problem}. The column is left as text")
            else:
                warn(CoastalWarning, f"{problem}. NaN in that column: {count} of {column.size}")
        if column.dtype.kind not in "fiu":
            column = as_times(column, iso_only=True)
        elif "units" not in column.attrs and (unit := names.unit_of(str(name), column.attrs)):
            column.attrs["units"] = unit
        variables[name] = column

    stated = _stated_in_every_row(variables, ds.attrs)
    for name in sorted(stated.keys() - variables):
        # Marked as ours, it gives way to a position that the user adds, and stays off results.
        values = np.full(len(table.rows.body), stated[name])
        variables[name] = xr.Variable(tuple(ds.sizes), values, {"source": OURS})
    coords = [*ds.coords, *(stated.keys() - ds.variables)]

    opened = names.saveable(xr.Dataset(variables, attrs=ds.attrs).set_coords(coords))
    opened.encoding = ds.encoding
    return opened


def _stated_in_every_row(
    columns: Mapping[Hashable, xr.Variable], attrs: Mapping[Any, Any]
) -> dict[str, float]:
    """What ``concat`` must not lose, although it keeps only the first file's attributes.

    That is the header's position, and a checksum of the units that rescale an input and are not in
    its name, by which the reader sees that files in different units were joined.
    """
    from ._discovery.position import in_header
    from ._discovery.roles import KINDS
    from ._discovery.vocabulary import recognise

    stated, roles, units = {}, set(), []
    for key, column in columns.items():
        name, unit = str(key)[:200], column.attrs.get("units")
        if match := recognise(name, column.attrs, unit):
            roles.add(match.role)
            kind, by_name = KINDS[match.role], recognise(name, {})
            if fits(kind, unit) and not (by_name and by_name.unit):
                change = conversion(kind, name, unit, {})
                units += [f"{name} {change}"] * (change != (1, 0))
    for role in {"lon", "lat"} - roles:
        if position := in_header(attrs, role):
            stated[f"header_{role}"] = position[1]
    if units:
        stated["header_units"] = float(zlib.crc32(str(sorted(units)).encode()))
    return stated
