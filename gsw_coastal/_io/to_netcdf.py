"""Write the input, as it was stored, and the results to netCDF.

netCDF4 is called directly: xarray takes quadratic time for many variables, gives each single
character a dimension, and makes paths absolute, which can fail on Windows.
"""

import json
import shutil
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import pandas as pd
import xarray as xr

from .._boundary.blocks import blocks
from .._boundary.labels import free_name
from .._boundary.notices import warn
from ..exceptions import AssumptionWarning
from .names import legal_names, renamed
from .reading import CHUNK, Input
from .streaming import (
    Summary,
    chunk_shape,
    from_table,
    is_compressed,
    labels_of,
    longer_history,
    raw_attributes,
    store,
    stream,
    with_usable_fill,
)


def write_netcdf(
    source: Input, results: xr.Dataset, history: str, path: Path, compress: bool
) -> dict[str, Summary]:
    """Copy the input to `path`, and compute the results into it."""
    if is_copied := source.format == "netcdf":
        shutil.copyfile(source.path, path)
    with netCDF4.Dataset(path, "a" if is_copied else "w") as file:
        if source.table:
            table = from_table(source.table)
            _set_attributes(file, table.attrs)
            _write(file, table.variables)
        elif source.format == "zarr":
            _copy_zarr(source.path, file)
        elif source.format == "classic":
            _copy_classic(source.path, file)
        _write(file, labels_of(results))
        file.history = longer_history(getattr(file, "history", ""), history)
        targets = {
            str(name): _define(file, name, x.variable, x.attrs | {"_FillValue": np.nan}, compress)
            for name, x in results.items()
        }
        return stream(results, targets)


def save(ds: xr.Dataset, path: Path) -> None:
    """As ``ds.to_netcdf(path)``, in a time that is in proportion to the number of variables."""
    variables, attrs = xr.conventions.encode_dataset_coordinates(renamed(ds, legal_names(ds)))
    with netCDF4.Dataset(path, "w") as file:
        _set_attributes(file, attrs)
        _write(file, variables)


def _write(group: Any, variables: Mapping[Hashable, xr.Variable]) -> None:
    """Store variables. All are defined before any is filled, as each change of mode is slow."""
    pairs = []
    for name, variable in variables.items():
        compress = is_compressed(variable) and variable.dtype.kind in "fiub" and variable.ndim > 0
        stored = _encoded(name, variable)
        pairs.append((stored, _define(group, name, stored, stored.attrs, compress)))
    store(pairs)


def _encoded(name: Hashable, variable: xr.Variable) -> xr.Variable:
    """The variable in a type that netCDF has: numbers, strings or single characters."""
    variable = xr.conventions.encode_cf_variable(variable.to_base_variable(), name=name)
    dims, kind, size = variable.dims, variable.dtype.kind, variable.dtype.itemsize
    if kind in "OUT":
        cells = variable.values.astype(object)
        text = [str(cell) for cell in np.where(pd.isna(cells), "", cells).flat]
        return xr.Variable(dims, np.array(text, object).reshape(cells.shape), variable.attrs)
    if kind == "S" and size > 1:
        characters = np.ascontiguousarray(variable.values).view("S1").reshape(*variable.shape, size)
        return xr.Variable((*dims, f"string{size}"), characters, variable.attrs)
    return variable


def _define(
    group: Any, name: Hashable, like: xr.Variable, attrs: Mapping[Any, Any], compress: bool = False
) -> Any:
    """A new variable with the shape, type and chunks of another, to be filled as it is stored."""
    for dim, size in like.sizes.items():
        if dim not in group.dimensions:
            group.createDimension(dim, size)
    target = group.createVariable(
        name,
        str if like.dtype == object else like.dtype.newbyteorder("="),
        like.dims,
        fill_value=attrs.get("_FillValue"),
        chunksizes=chunk_shape(like),
        zlib=compress,
        complevel=1,
    )
    if like.chunks:
        target.set_var_chunk_cache(size=1)  # whole chunks go straight to disk
    _set_attributes(target, {key: each for key, each in attrs.items() if key != "_FillValue"})
    return _as_stored(target)


def _as_stored(variable: Any) -> Any:
    variable.set_auto_maskandscale(False)
    variable.set_auto_chartostring(False)
    return variable


def _set_attributes(holder: Any, attrs: Mapping[Any, Any]) -> None:
    """A name that netCDF-4 keeps for itself, such as NAME or _NCProperties, gets a prefix."""
    for key, value in attrs.items():
        try:
            holder.setncattr(key, value)
        except AttributeError:
            other = free_name(f"original_{key}", [*attrs, *holder.ncattrs()])
            holder.setncattr(other, value)
            warn(AssumptionWarning, f"netCDF-4 forbids the attribute {key!r}, so it is {other!r}")


def _copy_classic(origin: Path, new: Any) -> None:
    """Copy a classic file, undecoded, into netCDF-4, which can grow in place."""
    with netCDF4.Dataset(origin) as old:
        _set_attributes(new, raw_attributes(old))
        for name, dim in old.dimensions.items():
            new.createDimension(name, None if dim.isunlimited() else len(dim))
        for name, variable in old.variables.items():
            attrs = with_usable_fill(raw_attributes(variable), variable.dtype)
            fill = attrs.pop("_FillValue", None)
            copy = new.createVariable(name, variable.dtype, variable.dimensions, fill_value=fill)
            _set_attributes(copy, attrs)
        for name, variable in old.variables.items():
            source, copy, shape = _as_stored(variable), _as_stored(new[name]), variable.shape
            for index in blocks(shape, size=CHUNK) if variable.size else ():
                whole = tuple(slice(*cut.indices(n)) for cut, n in zip(index, shape, strict=True))
                copy[whole] = source[whole]


def _copy_zarr(path: Path, group: Any) -> None:
    """Copy a group and those below it. Values stay as they are stored, compressed if they were."""
    import zarr

    options: dict[str, Any] = {"engine": "zarr", "consolidated": False, "decode_cf": False}
    with xr.open_dataset(path, chunks={}, **options) as raw:
        _set_attributes(group, _storable(raw.attrs))
        variables = {}
        for name, each in raw.variables.items():
            encoding: dict[str, Any] = {"zlib": is_compressed(each)}
            encoding |= {} if "_FillValue" in each.attrs else {"_FillValue": None}
            variables[name] = xr.Variable(each.dims, each.data, _storable(each.attrs), encoding)
        _write(group, variables)
    for name in zarr.open_group(str(path), mode="r").group_keys():
        _copy_zarr(path / name, group.createGroup(name))


def _storable(attrs: Mapping[str, Any]) -> dict[str, Any]:
    """Zarr's attributes are any JSON. What netCDF cannot hold is kept as JSON text."""

    def storable(value: Any) -> Any:
        items = value if isinstance(value, list) else [value]
        numeric = all(isinstance(x, int | float) and not isinstance(x, bool) for x in items)
        plain = items and (numeric or all(isinstance(x, str) for x in items))
        return value if plain else json.dumps(value, default=str)

    return {key: each if key == "_FillValue" else storable(each) for key, each in attrs.items()}
