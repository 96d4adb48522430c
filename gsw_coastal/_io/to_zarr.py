"""Write the input, as it was stored, and the results to a Zarr store."""

import os
import shutil
from pathlib import Path
from typing import Any

import dask.array as da
import netCDF4
import numcodecs
import numpy as np
import xarray as xr
import zarr

from ..exceptions import InputError
from .names import legal_names, renamed
from .reading import LOCK, WHOLE, Input, chunks_for
from .streaming import (
    Summary,
    chunk_shape,
    from_table,
    labels_of,
    longer_history,
    raw_attributes,
    stream,
    with_usable_fill,
    workers,
)

# A new store has format 2: every reader knows it, and it alone has netCDF's characters. A chunk
# of zeros must be written, since without a fill value that format leaves a missing one undefined.
_NEW: dict[str, Any] = {"zarr_format": 2, "consolidated": False, "write_empty_chunks": True}


def write_zarr(
    source: Input, results: xr.Dataset, history: str, path: Path, compress: bool
) -> dict[str, Summary]:
    """Copy the input to `path`, and compute the results into it. `compress` compresses harder."""
    if source.table:
        _store(from_table(source.table), path)
    elif source.format == "zarr":
        _copy_folder(source.path, path)
    else:
        with netCDF4.Dataset(source.path) as file:
            _copy_group(file, path)

    version: Any = 3 if (path / "zarr.json").exists() else 2
    codec = _strong_codec(version) if compress else {}
    empty = {name: _empty_like(each.variable, codec) for name, each in results.items()}
    root = zarr.open_group(str(path), mode="r")
    attrs = dict(root.attrs)
    if source.format != "zarr":
        attrs[WHOLE] = [name for name, each in root.arrays() if each.fill_value is None]
    attrs["history"] = longer_history(attrs.get("history", ""), history)
    added = xr.Dataset(empty | labels_of(results), attrs=attrs)
    added.to_zarr(path, mode="a", compute=False, consolidated=True, zarr_format=version)
    return stream(results, {str(name): zarr.open_array(str(path / str(name))) for name in results})


def _strong_codec(version: int) -> dict[str, Any]:
    """Zstandard on shuffled bytes, as each format and each release of zarr wants it said."""
    if version == 3:
        from zarr.codecs import BloscCodec

        return {"compressors": [BloscCodec(cname="zstd", shuffle="shuffle")]}
    codec = numcodecs.Blosc("zstd", shuffle=numcodecs.Blosc.SHUFFLE)
    return {"compressor": codec} if zarr.__version__.startswith("2.") else {"compressors": [codec]}


def _empty_like(result: xr.Variable, encoding: dict[str, Any]) -> xr.Variable:
    chunks = chunk_shape(result) or tuple(chunks_for(result).values())
    data = da.empty(result.shape, dtype=result.dtype, chunks=chunks)
    return xr.Variable(result.dims, data, result.attrs, encoding)


def _copy_folder(origin: Path, path: Path) -> None:
    """Unlike ``shutil.copytree``, this leaves the copy of a read-only store writable."""
    path.mkdir()
    for entry in os.scandir(origin):
        copy = _copy_folder if entry.is_dir() else shutil.copyfile
        copy(Path(entry), path / entry.name)


def _copy_group(group: Any, path: Path) -> None:
    """Copy a group of a netCDF file, and those below it, without decoding."""
    for name, variable in group.variables.items():
        if not isinstance(variable.datatype, np.dtype) and variable.dtype is not str:
            raise InputError(f"{name!r} has a type that only netCDF can hold: write .nc")
    raw = xr.open_dataset(xr.backends.NetCDF4DataStore(group, lock=LOCK), decode_cf=False)
    variables = {}
    for name, variable in raw.variables.items():
        attrs = with_usable_fill(variable.attrs | _texts(group.variables[name]), variable.dtype)
        data = variable.to_base_variable().chunk(chunks_for(variable)).data
        variables[name] = xr.Variable(variable.dims, data, attrs, {"_FillValue": None})
    with workers():
        _store(xr.Dataset(variables, attrs=raw.attrs | _texts(group)), path, group.path)
    for each in group.groups.values():
        _copy_group(each, path)


def _texts(holder: Any) -> dict[str, str]:
    """The attributes that are text. JSON is Unicode, so what is not UTF-8 is taken as Latin-1."""

    def decoded(value: bytes) -> str:
        try:
            return value.decode("utf-8")
        except UnicodeDecodeError:
            return value.decode("latin-1")

    attrs = raw_attributes(holder).items()
    return {key: decoded(v) for key, v in attrs if isinstance(v, bytes) and key != "_FillValue"}


def _store(ds: xr.Dataset, path: Path, group: str = "/") -> None:
    ds = renamed(ds, legal_names(ds, zarr=True))
    ds.to_zarr(path, mode="a", group=group.strip("/") or None, **_NEW)
