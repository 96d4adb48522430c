"""Write the input, as it was stored, and the results to netCDF."""

import json
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from .._boundary.blocks import blocks
from .._boundary.notices import warn
from ..exceptions import AssumptionWarning
from .reading import CHUNK, Input
from .streaming import (
    Summary,
    chunk_shape,
    from_table,
    is_compressed,
    labels_of,
    longer_history,
    raw_attributes,
    stream,
    with_usable_fill,
    workers,
)


def write_netcdf(
    source: Input, results: xr.Dataset, history: str, path: Path, compress: bool
) -> dict[str, Summary]:
    if source.table:
        from_table(source.table).to_netcdf(path, engine="netcdf4")
    elif source.format == "zarr":
        _copy_zarr(source.path, path)
    else:
        _copy_netcdf(source.path, path)
    if labels := labels_of(results):
        xr.Dataset(labels).to_netcdf(path, mode="a", engine="netcdf4")

    with netCDF4.Dataset(path, "a") as file:
        file.history = longer_history(getattr(file, "history", ""), history)
        targets = {str(name): _add(file, str(name), results[name], compress) for name in results}
        return stream(results, targets)


def _add(file: Any, name: str, result: xr.DataArray, compress: bool) -> Any:
    for dim, size in result.sizes.items():
        if dim not in file.dimensions:
            file.createDimension(dim, size)
    target = file.createVariable(
        name,
        result.dtype,
        result.dims,
        fill_value=np.nan,
        chunksizes=chunk_shape(result.variable),
        zlib=compress,
        complevel=1,
    )
    if result.chunks:
        target.set_var_chunk_cache(size=1)  # whole chunks go straight to disk
    target.setncatts(result.attrs)
    return target


def _set_attributes(holder: Any, attrs: Mapping[str, Any]) -> None:
    """A name that netCDF-4 keeps for itself, such as NAME or _NCProperties, gets a prefix."""
    for key, value in attrs.items():
        try:
            holder.setncattr(key, value)
        except AttributeError:
            other = f"original_{key}"
            while other in (*attrs, *holder.ncattrs()):
                other += "_"
            holder.setncattr(other, value)
            warn(AssumptionWarning, f"netCDF-4 forbids the attribute {key!r}, so it is {other!r}")


def _copy_netcdf(origin: Path, path: Path) -> None:
    """Copy without decoding. A classic file becomes netCDF-4, which can grow in place."""
    with netCDF4.Dataset(origin) as old:
        if not old.data_model.startswith("NETCDF3"):
            shutil.copyfile(origin, path)
            return
        with netCDF4.Dataset(path, "w") as new:
            _set_attributes(new, raw_attributes(old))
            for name, dim in old.dimensions.items():
                new.createDimension(name, None if dim.isunlimited() else len(dim))
            for name, variable in old.variables.items():
                attrs = with_usable_fill(raw_attributes(variable), variable.dtype)
                fill = attrs.pop("_FillValue", None)
                copy = new.createVariable(
                    name, variable.dtype, variable.dimensions, fill_value=fill
                )
                _set_attributes(copy, attrs)
                for each in (variable, copy):
                    each.set_auto_maskandscale(False)
                    each.set_auto_chartostring(False)
                for index in blocks(variable.shape, size=CHUNK) if variable.size else ():
                    whole = tuple(
                        slice(*cut.indices(n)) for cut, n in zip(index, variable.shape, strict=True)
                    )
                    copy[whole] = variable[whole]


def _copy_zarr(store: Path, path: Path, group: str = "") -> None:
    """Copy a group and those below it. Values stay as they are stored, compressed if they were."""
    import zarr

    options: dict[str, Any] = {"engine": "zarr", "consolidated": False, "chunks": {}}
    options |= dict.fromkeys(
        ("mask_and_scale", "decode_times", "decode_timedelta", "decode_coords"), False
    )
    with xr.open_dataset(store / group, **options) as raw:
        bare = xr.Dataset({name: _for_netcdf(each) for name, each in raw.variables.items()})
        with workers():
            bare.to_netcdf(path, "a" if group else "w", group=group or None, engine="netcdf4")
    with netCDF4.Dataset(path, "a") as file:
        copy: Any = file[group] if group else file
        _set_attributes(copy, _storable(raw.attrs))
        for name, variable in raw.variables.items():
            _set_attributes(copy[name], _storable(variable.attrs))
    for name in zarr.open_group(str(store / group), mode="r").group_keys():
        _copy_zarr(store, path, f"{group}/{name}".lstrip("/"))


def _for_netcdf(variable: xr.Variable) -> xr.Variable:
    """A variable from Zarr with what must be known to create it, and no other attributes."""
    attrs = {key: value for key, value in variable.attrs.items() if key == "_FillValue"}
    encoding: dict[str, Any] = {} if attrs else {"_FillValue": None}
    if "char_dim_name" in variable.encoding:
        encoding["char_dim_name"] = variable.encoding["char_dim_name"]
    if is_compressed(variable) and variable.dtype.kind in "fiub" and variable.ndim:
        encoding |= {"zlib": True, "complevel": 1, "chunksizes": chunk_shape(variable)}
    return xr.Variable(variable.dims, variable.data, attrs, encoding)


def _storable(attrs: Mapping[str, Any]) -> dict[str, Any]:
    """Zarr's attributes are any JSON. What netCDF cannot hold is kept as JSON text."""

    def storable(value: Any) -> Any:
        items = value if isinstance(value, list) else [value]
        numeric = all(isinstance(x, int | float) and not isinstance(x, bool) for x in items)
        plain = items and (numeric or all(isinstance(x, str) for x in items))
        return value if plain else json.dumps(value, default=str)

    return {key: storable(value) for key, value in attrs.items() if key != "_FillValue"}
