"""Open the files that coastal people have."""

from os import PathLike
from pathlib import Path
from typing import Literal

import xarray as xr

__all__ = ["open_dataset"]


def open_dataset(
    path: str | PathLike[str],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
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

    Warns
    -----
    CoastalWarning
        If a column that looks like an input has a cell that is not a number.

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
    from ._io.reading import as_dataset  # netCDF4 and dask are slow to import

    return as_dataset(Path(path).expanduser(), encoding, decimal, sheet)
