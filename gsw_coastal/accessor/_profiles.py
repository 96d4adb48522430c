"""Lay the rows of a table, or a CF ragged array, out as (profile, level)."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary.notices import collected, warn
from .._boundary.units import is_quantity
from .._discovery.candidates import listing, named, on_dimensions
from .._discovery.grid import profile_index
from ..exceptions import AssumptionWarning, InputError, UnitError
from ..stratification import round_trips
from ._evaluate import Values
from ._frames import plain_array
from ._plan import Request

DIMS = "profile", "level"
_MOST_CELLS = 10**8  # beyond this, padding may not outnumber the rows 20 times
_FURTHEST = 0.5  # degrees
_LONGEST = np.timedelta64(1, "D")
_STALE = ("chunksizes", "chunks", "preferred_chunks", "original_shape", "contiguous", "shards")


def profiles(ds: xr.Dataset, by: Any, inputs: Mapping[str, Any]) -> xr.Dataset:
    """See the accessor's method."""
    request = Request(ds, {**inputs, "qc": None})  # a sample that is flagged keeps its place
    if len(request.find.sizes) != 1:
        raise InputError(
            "profiles() splits rows, and the salinity has the dimensions "
            f"{tuple(request.find.sizes)}: if one is the vertical, these are profiles already"
        )
    (rows,) = request.find.sizes
    with collected():  # the results will give these warnings
        values = Values()
        keys, owners = _keys(request, values, by, rows), profile_index(ds, rows)
        down, place = _downwards(request, values), _place(request, values)
        tracers = _variables(request, "salinity", "temperature", "sediment")
    request.check_keywords([request.node("cast_number")] if "cast_number" in keys else [])
    vertical, located = _variables(request, "vertical"), _variables(request, "lon", "lat")
    located |= {request.find.time}

    variables = {**ds.variables, **keys}
    if owners:
        instances, index = owners[0], owners[1].values
        size = ds.sizes[instances]
        for name, variable in variables.items():
            if variable.attrs.get("instance_dimension") == instances:
                variables[name] = variable.copy(deep=False)
                del variables[name].attrs["instance_dimension"]
        if keys:  # the file's own profiles are only one more column then
            variables = _taken(variables, instances, xr.Variable(rows, index))
        else:  # samples of no profile make one more
            codes, count = np.where(index < 0, size, index), size + int((index < 0).any())
            order = np.where(np.arange(count) < size, np.arange(count), -1)
            variables = _taken(variables, instances, xr.Variable(DIMS[0], order))
    if keys:
        columns = pd.DataFrame(
            {i: plain_array(variables[key].values) for i, key in enumerate(keys)}
        )
        codes = columns.groupby(list(columns), sort=False, dropna=False).ngroup().to_numpy()
        count = int(codes.max(initial=-1)) + 1

    layout = _layout(codes, count, down)
    _warn_of_mixtures(layout, down, place)
    padded, coords = {}, {*ds.coords, *keys, *vertical, *located}
    for name, variable in variables.items():
        if variable.dims == (rows,) and name not in tracers | vertical:
            gaps = name in located
            if (gaps or name in keys or variable.chunks is None) and (
                (one := _one_for_each(variable, layout, gaps)) is not None
            ):
                variable = one
        if variable.dims == DIMS[:1] and name not in tracers:
            coords.add(name)
        padded[name] = _take(variable, rows, xr.Variable(DIMS, layout))
    return _assembled(padded, coords, list(keys), ds.attrs)


def is_ragged(ds: xr.Dataset) -> bool:
    """Whether the dataset says itself which samples make a profile."""
    return any(profile_index(ds, dim) for dim in ds.dims)


def _keys(request: Request, values: Values, by: Any, rows: Hashable) -> dict[Hashable, xr.Variable]:
    """The variables that tell profiles apart. There are none if a ragged array does so."""
    ds = request.find.ds
    owners = profile_index(ds, rows)
    if by is None and not owners:
        by = [k for k, each in ds.variables.items() if each.attrs.get("cf_role") == "profile_id"]
    several = isinstance(by, list | tuple) and all(isinstance(e, str) or np.ndim(e) for e in by)
    keys: dict[Hashable, xr.Variable] = {}
    for each in () if by is None else by if several else [by]:
        if isinstance(each, str) and each == "cast_number" and each not in ds.variables:
            name, variable = each, values[request.node(each)].variable
        elif isinstance(each, str):
            name, variable = each, named(ds, "by", each)
        else:
            name = "cast"
            while name in ds.variables or name in keys:
                name += "_"
            labelled = isinstance(each, xr.DataArray)
            variable = on_dimensions(ds, "by", each, {}) if labelled else xr.Variable(rows, each)
        if (
            variable.dims not in [(rows,), owners and owners[:1]]
            or variable.size != ds.sizes[variable.dims[0]]
        ):
            raise InputError(f"by needs one value for each row, and {name!r} has {variable.shape}")
        keys[name] = variable
    if not keys and not owners:
        raise InputError(f"say with by= which variables tell one cast from the next. {listing(ds)}")
    return keys


def _variables(request: Request, *groups: str) -> set[Hashable]:
    """The names of the variables that serve as these inputs."""
    names: set[Hashable] = set()
    for group in groups:
        with suppress(InputError, UnitError):  # a result that needs it will say what is wrong
            if source := request.source(group):
                names.add(source.variable)
    return names - {None}


def _downwards(request: Request, values: Values) -> Any:
    """For each row, a number that grows with depth."""
    if request.find.source("vertical") is None or not values[request.node("vertical")].ndim:
        raise InputError(
            "profiles need a pressure or depth for each row: name it with p= or depth="
        )
    return values[request.node("vertical")].values * (-1 if request.has("z") else 1)


def _place(request: Request, values: Values) -> dict[str, Any]:
    """The position and time of each row, as far as they are known and vary."""
    found = {role: values[node].values for role, node in request.possible(["lon", "lat"])}
    if time := request.find.time:
        found["time"] = plain_array(request.find.ds.variables[time].values)
    return {key: each for key, each in found.items() if each.ndim == 1}


def _layout(codes: Any, count: int, down: Any) -> Any:
    """For each profile and level, the row that goes there, or -1. Rows with no depth come last."""
    lengths = np.bincount(codes, minlength=count)
    levels = int(lengths.max(initial=0))
    if count * levels > max(_MOST_CELLS, 20 * codes.size):
        raise InputError(
            f"one of {count:,} profiles has {levels:,} rows, so padding the others would fill the "
            "memory: check by=, and that its variables have no gaps"
        )
    layout = np.full((count, levels), -1)
    layout[np.arange(levels) < lengths[:, np.newaxis]] = np.lexsort((down, codes))
    return layout


def _warn_of_mixtures(layout: Any, down: Any, place: Mapping[str, Any]) -> None:
    """Sorting would hide it if `by` put several casts together."""
    repeats = (np.diff(_values_at(down, layout), axis=1) == 0).sum(axis=1)
    signs = {"each pressure more than once": (repeats > 1) & (2 * repeats >= (layout >= 0).sum(1))}
    signs["a way down and a way up"] = _turns_back(layout, down)
    for role, values in place.items():
        values = _values_at(values, layout)
        offset = values - _first_valid(values, layout)[:, np.newaxis]
        if role == "time":
            signs["rows over a day apart"] = (abs(offset) > _LONGEST).any(axis=1)
        else:
            far = (abs((offset + 180) % 360 - 180) > _FURTHEST).any(axis=1)
            signs[f"rows over {_FURTHEST}° of {role} apart"] = far
    for sign, found in signs.items():
        if found.any():
            warn(
                AssumptionWarning,
                f"{found.sum()} of {found.size} profiles have {sign}, and may be several casts: "
                "add to by= the variable that tells those apart, or 'cast_number'",
            )
            return


def _turns_back(layout: Any, down: Any) -> Any:
    """Whether each profile's rows go down and up again, and are not simply in no order."""
    levels = np.argsort(np.where(layout < 0, down.size, layout), axis=1)  # as they were recorded
    recorded = np.take_along_axis(_values_at(down, layout), levels, axis=1)
    levels = np.where(np.isnan(recorded), np.nan, levels)
    # For n rows, shuffling gives a path of n²/3 levels, and a round trip one of 2n.
    path, n = np.nansum(abs(np.diff(levels, axis=1)), axis=1), (~np.isnan(recorded)).sum(axis=1)
    return (path < n**2 / 8) & (round_trips(recorded.T) > 0)


def _first_valid(values: Any, layout: Any) -> Any:
    level = (pd.notna(values) & (layout >= 0)).argmax(axis=1)
    return values[np.arange(len(values)), level]


def _one_for_each(variable: xr.Variable, layout: Any, gaps: bool) -> xr.Variable | None:
    """The variable by profile, if it is the same at all levels, perhaps apart from `gaps`."""
    data = plain_array(variable.compute().data)
    codes = pd.factorize(getattr(data, "magnitude", data))[0][layout]  # -1 where it is missing
    level = ((codes >= 0) & (layout >= 0)).argmax(axis=1)[:, np.newaxis]
    same = (codes == np.take_along_axis(codes, level, 1)) | (layout < 0) | (gaps & (codes < 0))
    if not same.all():
        return None
    first = xr.Variable(DIMS[0], np.take_along_axis(layout, level, 1)[:, 0])
    return _take(variable, variable.dims[0], first)


def _taken(
    variables: Mapping[Hashable, xr.Variable], dim: Hashable, index: xr.Variable
) -> dict[Hashable, xr.Variable]:
    return {name: _take(each, dim, index) for name, each in variables.items()}


def _take(variable: xr.Variable, dim: Hashable, index: xr.Variable) -> xr.Variable:
    """The variable at these places along `dim`, and missing where the place is -1."""
    if dim not in variable.dims:
        return variable
    data, axis = plain_array(variable.to_base_variable().data), variable.dims.index(dim)
    numbers = data.magnitude if is_quantity(data) else data
    taken = _values_at(np.moveaxis(numbers, axis, 0), index.values)
    encoding = {key: value for key, value in variable.encoding.items() if key not in _STALE}
    if taken.dtype != numbers.dtype:
        encoding.pop("dtype", None)
    attrs = {key: value for key, value in variable.attrs.items() if key != "sample_dimension"}
    dims = (*index.dims, *variable.dims[:axis], *variable.dims[axis + 1 :])
    taken = type(data)(taken, data.units) if is_quantity(data) else taken
    return xr.Variable(dims, taken, attrs, encoding)


def _values_at(values: Any, index: Any) -> Any:
    """NumPy or dask values along their first axis, with NaN, NaT or "" for the index -1."""
    if (index < 0).any():
        if values.dtype.kind in "iub":  # float64 would round a long serial number
            long = isinstance(values, np.ndarray) and (abs(values.astype(float)) > 2**53).any()
            values = values.astype(object if long else float)
        text = values.dtype.kind in "US" or (values.dtype == object and _has_text(values))
        blank = np.full((1, *values.shape[1:]), "" if text else None, values.dtype)
        values = np.concatenate([values, blank])
    return values[index.ravel()].reshape(*index.shape, *values.shape[1:])


def _has_text(values: Any) -> bool:
    return not isinstance(values, np.ndarray) or any(isinstance(x, str) for x in values.flat)


def _assembled(
    variables: Mapping[Hashable, xr.Variable], coords: set[Any], keys: list[Hashable], attrs: Any
) -> xr.Dataset:
    """The variables in their order, on which the reading of flag columns depends."""

    def free(name: Any) -> Any:
        return f"{name}_" if name in DIMS and variables[name].dims != (name,) else name

    ds = xr.Dataset({free(name): each for name, each in variables.items()}, attrs=attrs)
    ds = ds.set_coords([free(name) for name in variables if name in coords])
    if len(keys) == 1 and DIMS[0] not in ds.variables:
        ds = ds.assign_coords({DIMS[0]: ds[free(keys[0])].values})
    return ds
