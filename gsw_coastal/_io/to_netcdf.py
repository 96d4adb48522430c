"""Write the input, as it was stored, and the results to netCDF."""

import json
import re
import shutil
from collections.abc import Collection, Hashable, Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from .._boundary.blocks import blocks
from .._boundary.notices import warn
from .._discovery.position import in_header
from ..exceptions import AssumptionWarning
from .reading import CHUNK, Input
from .streaming import Summary, chunk_shape, stream, workers
from .table import Table

_COMPRESSION = ("zlib", "zstd", "bzip2", "szip", "blosc", "compressor", "compressors")


def write_netcdf(
    source: Input, results: xr.Dataset, like: xr.Variable, history: str, path: Path
) -> dict[str, Summary]:
    """The results take their compression from the variable `like`."""
    if source.table:
        _from_table(source.table).to_netcdf(path, engine="netcdf4")
    elif source.format == "zarr":
        _copy_zarr(source.path, path)
    else:
        _copy_netcdf(source.path, path)

    with netCDF4.Dataset(path, "a") as file:
        earlier = np.ravel(getattr(file, "history", []))
        file.history = "\n".join([*(str(each).rstrip("\n") for each in earlier if each), history])
        targets = {str(name): _add(file, str(name), results[name], like) for name in results}
        return stream(results, targets)


def _add(file: Any, name: str, result: xr.DataArray, like: xr.Variable) -> Any:
    for dim, size in result.sizes.items():
        if dim not in file.dimensions:
            file.createDimension(dim, size)
    target = file.createVariable(
        name,
        "f8",
        result.dims,
        fill_value=np.nan,
        chunksizes=chunk_shape(result.variable),
        zlib=_is_compressed(like),
        complevel=1,
    )
    if result.chunks:
        target.set_var_chunk_cache(size=1)  # whole chunks go straight to disk
    target.setncatts(result.attrs)
    return target


def _is_compressed(variable: xr.Variable) -> bool:
    return any(variable.encoding.get(key) for key in _COMPRESSION)


def _set_attributes(holder: Any, attrs: Mapping[str, Any]) -> None:
    """A name that netCDF-4 keeps for itself, such as NAME or _NCProperties, gets a prefix."""
    for key, value in attrs.items():
        try:
            holder.setncattr(key, value)
        except AttributeError:
            other = legal_name(f"original_{key}", [*attrs, *holder.ncattrs()])
            holder.setncattr(other, value)
            warn(AssumptionWarning, f"netCDF-4 forbids the attribute {key!r}, so it is {other!r}")


def legal_name(name: str, taken: Collection[Hashable]) -> str:
    """A name that netCDF allows, and that is not taken."""
    legal = re.sub(r"^[^\w]|[/\x00-\x1f\x7f]| $", "_", name)
    while legal in taken:
        legal += "_"
    return legal


def _copy_netcdf(origin: Path, path: Path) -> None:
    """Copy without decoding. A classic file becomes netCDF-4, which can grow in place."""
    with netCDF4.Dataset(origin) as old:
        if not old.data_model.startswith("NETCDF3"):
            shutil.copyfile(origin, path)
            return
        with netCDF4.Dataset(path, "w") as new:
            _set_attributes(new, _attributes(old))
            for name, dim in old.dimensions.items():
                new.createDimension(name, None if dim.isunlimited() else len(dim))
            for name, variable in old.variables.items():
                attrs = _attributes(variable)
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


def _attributes(holder: Any) -> dict[str, Any]:
    """Attributes with text as its bytes, whatever their encoding."""
    values = {key: holder.getncattr(key, encoding="latin-1") for key in holder.ncattrs()}
    return {key: v.encode("latin-1") if isinstance(v, str) else v for key, v in values.items()}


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
    if _is_compressed(variable) and variable.dtype.kind in "fiub" and variable.ndim:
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


def _from_table(table: Table) -> xr.Dataset:
    attrs: dict[str, Any] = {"comment": "\n".join(table.remarks)} if table.remarks else {}
    for role, key in (("lon", "longitude"), ("lat", "latitude")):
        if stated := in_header(table.dataset.attrs, role):
            attrs[key] = stated[1]
    ds = xr.Dataset(attrs=attrs)
    for place, (name, column) in enumerate(table.dataset.items()):
        variable = column.variable.copy(deep=False)
        if name in table.problems:
            variable = xr.Variable(variable.dims, table.cells[place].to_numpy(), variable.attrs)
        variable.attrs.setdefault("long_name", name)
        ds[legal_name(str(name), {*ds, *table.dataset} - {name})] = variable
    return ds
