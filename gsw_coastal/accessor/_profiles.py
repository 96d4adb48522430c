"""Lay the rows of a table, or a CF ragged array, out as (profile, level)."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary.labels import free_name
from .._boundary.notices import collected, warn
from .._boundary.units import is_quantity
from .._discovery.candidates import listing, named, on_dimensions
from .._discovery.grid import on_one_dimension, profile_index
from .._discovery.position import FURTHEST
from .._discovery.roles import GROUPS, ROLES
from ..exceptions import AssumptionWarning, InputError
from ..stratification import round_trips
from ._adapters import plain_array
from ._evaluate import Values
from ._plan import Request

DIMS = PROFILE, LEVEL = "profile", "level"
_MOST_CELLS = 10**7  # beyond this, cells may not outnumber the rows 20 times
_LONGEST = np.timedelta64(1, "D")
_STALE = ("chunksizes", "chunks", "preferred_chunks", "original_shape", "contiguous", "shards")


@dataclass
class Profiles:
    """A dataset on (profile, level), and where it came from."""

    dataset: xr.Dataset
    rows: Hashable  # the input's dimension
    layout: Any  # for each profile and level, the row that is there, or -1
    keys: list[Any]  # the variables that tell profiles apart; none if a ragged array does


def profiles(ds: xr.Dataset, by: Any, inputs: Mapping[str, Any]) -> Profiles:
    """See the accessor's method."""
    request = Request(ds, {**inputs, "qc": None})  # a sample that is flagged keeps its place
    if len(request.find.sizes) != 1:
        raise InputError(
            "profiles() splits rows, and the salinity has the dimensions "
            f"{tuple(request.find.sizes)}: if one is the vertical, these are profiles already"
        )
    (rows,) = request.find.sizes
    values, owners = Values(), profile_index(ds, rows)
    with collected():  # the results will give these warnings
        down, place = _downwards(request, values), _place(request, values)
        tracers = _variables(request, "salinity", "temperature", "sediment")
    keys, codes = groups(request, values, by, rows, ~np.isnan(down))
    if not keys and not owners:
        raise InputError(f"say with by= which variables tell one cast from the next. {listing(ds)}")
    request.check_keywords([request.node("cast_number")] if "cast_number" in keys else [])
    vertical = _variables(request, "vertical")
    located = _variables(request, "lon", "lat") | {request.find.time}

    variables = {**on_one_dimension(ds, rows).variables, **keys}
    count = int(codes.max(initial=-1)) + 1
    if owners:  # what a ragged array holds for each of its profiles
        instances, index = owners
        if not keys:  # if there are any, the file's own profiles are only one more column
            count = max(count, size := ds.sizes[instances])
            index = xr.Variable(PROFILE, np.where(np.arange(count) < size, np.arange(count), -1))
        variables = {name: take(each, instances, index) for name, each in variables.items()}

    order = np.lexsort((down, codes))  # rows with no depth come last
    layout = _layout(order, np.bincount(codes, minlength=count))
    if mixture := _mixture(codes, order, layout, down, place):
        warn(AssumptionWarning, f"{mixture}, and may be several casts: {_advice(by, mixture)}")

    padded, coords = {}, {*ds.coords, *keys, *vertical, *located}
    for name, variable in variables.items():
        # A column that is constant within profiles keeps one value for each. A lazy one is read
        # to find that out only if it is a key, a position or the time.
        may_read = name in located or name in keys or variable.chunks is None
        if variable.dims == (rows,) and name not in tracers | vertical and may_read:
            first = row_for_each(variable, codes, order, count, gaps=name in located)
            if first is not None:
                variable = take(variable, rows, xr.Variable(PROFILE, first))
        if variable.dims == (PROFILE,) and name not in tracers:
            coords.add(name)
        padded[name] = take(variable, rows, xr.Variable(DIMS, layout))
        if owners and variable.attrs.get("instance_dimension") == owners[0]:
            padded[name] = padded[name].copy(deep=False)
            del padded[name].attrs["instance_dimension"]
    return Profiles(_assembled(ds, padded, coords, list(keys)), rows, layout, list(keys))


def warn_of_keywords(ds: xr.Dataset, inputs: Mapping[str, Any]) -> None:
    """The profiles do not remember keywords. Say so if their methods would go another way."""

    def found(keywords: Mapping[str, Any]) -> dict[str, Any]:
        nodes = Request(ds, keywords).possible(GROUPS)
        return {group: (x.variable, x.role, x.unit) for group, node in nodes if (x := node.source)}

    if not (given := [key for key in inputs if key != "reversal" and inputs[key] is not None]):
        return
    with collected():
        same = found({}).items() <= found(inputs).items()  # what is not found is a clear error
    if not same or any(
        key != "units" and not (key in ROLES and ROLES[key].sought) for key in given
    ):
        keywords = ", ".join(f"{key}=" for key in given)
        warn(
            AssumptionWarning, f"profiles() only lays rows out: give {keywords} to its results too"
        )


# Which rows belong together


def groups(
    request: Request, values: Values, by: Any, rows: Hashable, has_depth: Any
) -> tuple[dict[Any, xr.Variable], Any]:
    """The variables that tell casts apart, and the number of each row's group.

    With no such variables, the groups are a ragged array's profiles, or all rows are one group.
    """
    ds = request.find.ds
    keys = {k: _tidied(k, x, has_depth) for k, x in _keys(request, values, by, rows).items()}
    if not keys:
        if not (owners := profile_index(ds, rows)):
            return {}, np.zeros(ds.sizes[rows], int)
        index = owners[1].values  # samples that belong to no profile make one more group
        return {}, np.where(index < 0, ds.sizes[owners[0]], index)
    table = pd.DataFrame({place: _numbered(key) for place, key in enumerate(keys.values())})
    blank = (table < 0).all(axis=1).to_numpy()
    if (stray := blank & has_depth).any():
        warn(
            AssumptionWarning,
            f"{stray.sum():,} rows have no {' or '.join(map(repr, keys))}, and may be several "
            "casts: each run of such rows is kept apart",
        )
        table[len(keys)] = np.where(stray, np.cumsum(~blank), -1)
    return keys, table.groupby(list(table), sort=False).ngroup().to_numpy()


def _keys(request: Request, values: Values, by: Any, rows: Hashable) -> dict[Any, xr.Variable]:
    """The variables that tell casts apart, on the rows: those in `by`, or CF's profile_id."""
    ds = request.find.ds
    owners = profile_index(ds, rows)
    if by is None and not owners:
        by = [k for k, each in ds.variables.items() if each.attrs.get("cf_role") == "profile_id"]
        by = [name for name in by if ds.variables[name].ndim]
    several = isinstance(by, list | tuple) and all(isinstance(e, str) or np.ndim(e) for e in by)
    keys: dict[Any, xr.Variable] = {}
    for each in () if by is None else by if several else [by]:
        if isinstance(each, str) and each == "cast_number" and each not in ds.variables:
            with collected():
                name, variable = each, values[request.node(each)].variable.compute()
        elif isinstance(each, str):
            name, variable = each, named(ds, "by", each)
        else:
            name = free_name("cast", [*ds.variables, *keys])
            labelled = isinstance(each, xr.DataArray)
            variable = on_dimensions(ds, "by", each, {}) if labelled else xr.Variable(rows, each)
        if owners and variable.dims == owners[:1]:
            variable = take(variable, *owners)
        if variable.dims != (rows,) or variable.size != ds.sizes[rows]:
            raise InputError(f"by needs one value for each row, and {name!r} has {variable.shape}")
        keys[name] = variable
    return keys


def _tidied(name: str, key: xr.Variable, has_depth: Any) -> xr.Variable:
    """A key without spaces around its text, and filled in if only each cast's first row has it."""
    if key.dtype.kind in "OUST":
        places, labels = pd.factorize(plain_array(key.values))
        trimmed = [x.strip() if isinstance(x, str | bytes) else x for x in labels]
        if trimmed != list(labels):
            data = np.where(places < 0, key.values, np.array(trimmed, object)[places])
            key = xr.Variable(key.dims, data.astype(key.values.dtype), key.attrs)
    blank = _numbered(key) < 0
    after_a_label = blank[1:][~blank[:-1]]
    if (blank & has_depth).any() and not blank[0] and after_a_label.mean() > 0.5:
        warn(
            AssumptionWarning,
            f"{blank.sum():,} rows have no {name!r}, so each takes the one above it: fill it in "
            "if the rows below one label may be several casts",
        )
        above = np.maximum.accumulate(np.where(blank, 0, np.arange(blank.size)))
        return take(key, key.dims[0], xr.Variable(key.dims, above))
    return key


def _numbered(variable: xr.Variable) -> Any:
    """A number for each distinct value, and -1 where it is missing or empty."""
    data = plain_array(variable.compute().data)
    numbers, labels = pd.factorize(getattr(data, "magnitude", data))
    if labels.dtype.kind in "OUST":
        empty = [i for i, x in enumerate(labels) if isinstance(x, str | bytes) and not x]
        numbers[np.isin(numbers, empty)] = -1
    return numbers


def row_for_each(variable: xr.Variable, codes: Any, order: Any, count: int, gaps: bool) -> Any:
    """A row that stands for each group, if the variable is constant in all; or else None.

    `order` lists the rows that count. With `gaps`, missing values are passed over.
    """
    numbers = _numbered(variable)
    known = order[numbers[order] >= 0]
    first = np.full(count, -1)
    for rows in (order[::-1], known[::-1]):  # the last assignment holds
        first[codes[rows]] = rows
    rows = known if gaps else order
    return first if (numbers[rows] == numbers[first[codes[rows]]]).all() else None


def check_size(count: int, levels: int, rows: int, advice: str) -> None:
    """Refuse a grid that would be nearly all padding, and large."""
    if count * levels > max(_MOST_CELLS, 20 * rows):
        raise InputError(
            f"{count:,} profiles of up to {levels:,} levels would fill the memory with padding: "
            f"the limit is {_MOST_CELLS:,} cells, or 20 for each row. {advice}"
        )


def _layout(order: Any, lengths: Any) -> Any:
    """The rows in this order, cut into profiles of these lengths and padded with -1."""
    levels = int(lengths.max(initial=0))
    advice = "Check by=, lay the long casts out apart from the short, or use binned()"
    check_size(lengths.size, levels, order.size, advice)
    layout = np.full((lengths.size, levels), -1)
    layout[np.arange(levels) < lengths[:, np.newaxis]] = order
    return layout


# Signs that several casts were put together, which sorting would hide


def _variables(request: Request, *groups: str) -> set[Hashable]:
    """The names of the variables that serve as these inputs, as far as they are found."""
    sources = (node.source for _, node in request.possible(groups))
    return {each.variable for each in sources if each and each.variable}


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


def _mixture(codes: Any, order: Any, layout: Any, down: Any, place: Mapping[str, Any]) -> str:
    """The first such sign that any profile shows, or "" if there is none."""

    def total(rows: Any, weights: Any = None) -> Any:
        """How many of these rows each profile has, or the sum of their weights."""
        return np.bincount(codes[rows], weights, len(layout))

    def following(rows: Any) -> tuple[Any, Any]:
        """Each two neighbours among these rows that are in one profile."""
        same = np.diff(codes[rows]) == 0
        return rows[:-1][same], rows[1:][same]

    above, below = following(order)
    repeats = total(below[down[above] == down[below]])
    signs = {"each pressure more than once": (repeats > 1) & (2 * repeats >= total(order))}

    # Rows in no order are harmless. From row to row, n shuffled rows cover n²/3 levels, a round
    # trip covers 2n, and a single way down or up covers n - 1.
    known = order[~np.isnan(down[order])]
    level = np.zeros(codes.size, int)
    level[known] = np.arange(known.size)
    before, after = following(known[np.lexsort((known, codes[known]))])
    path, n = total(after, abs(level[after] - level[before])), total(known)
    signs["a way down and a way up"] = turns = (path >= n) & (path < n**2 / 8)
    if turns.any():
        recorded = np.sort(layout[turns, : n[turns].max()].astype(np.uintp), axis=1)  # -1 is last
        turns[turns] = round_trips(_values_at(down, recorded.astype(np.intp)).T) > 0

    for role, values in place.items():
        offset = values - pd.Series(values).groupby(codes).transform("first").to_numpy()
        if role == "time":
            signs["rows over a day apart"] = total(abs(offset) > _LONGEST) > 0
        else:
            far = abs((offset + 180) % 360 - 180) > FURTHEST
            signs[f"rows over {FURTHEST}° of {role} apart"] = total(far) > 0
    told = (f"{x.sum()} of {x.size} profiles have {sign}" for sign, x in signs.items() if x.any())
    return next(told, "")


def _advice(by: Any, mixture: str) -> str:
    """What to give for `by`, so that the casts in a mixture come apart."""
    given = by if isinstance(by, list | tuple) else [by]
    names = [each if isinstance(each, str) else getattr(each, "name", None) for each in given]
    advice = "add to by= the variable that tells those apart"
    if "apart" in mixture:
        return advice
    if "cast_number" not in names:
        advice += ", or 'cast_number'"
    elif "way up" in mixture:
        advice = "give cast_number a smaller reversal=, such as reversal=1"
    return f"{advice}. For raw scans, use binned()"


# Moving the values


def take(variable: xr.Variable, dim: Hashable, index: xr.Variable) -> xr.Variable:
    """The variable at these places along `dim`, and missing where the place is -1."""
    if dim not in variable.dims:
        return variable
    data, axis = plain_array(variable.to_base_variable().data), variable.dims.index(dim)
    numbers = data.magnitude if is_quantity(data) else data
    taken = _values_at(np.moveaxis(numbers, axis, 0), index.values)
    encoding = {key: value for key, value in variable.encoding.items() if key not in _STALE}
    is_plain = not encoding.keys() & {"_FillValue", "missing_value", "scale_factor"}
    if taken.dtype != numbers.dtype or (is_plain and taken.dtype.kind == "f"):
        encoding.pop("dtype", None)  # integers could not store the padding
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
    like: xr.Dataset, variables: Mapping[Hashable, xr.Variable], coords: set[Any], keys: list[Any]
) -> xr.Dataset:
    """The variables in their order, on which the reading of flag columns depends."""

    def free(name: Any) -> Any:
        return f"{name}_" if name in DIMS and variables[name].dims != (name,) else name

    ds = type(like)({free(name): each for name, each in variables.items()}, attrs=like.attrs)
    ds = ds.set_coords([free(name) for name in variables if name in coords])
    if len(keys) == 1 and PROFILE not in ds.variables:
        ds = ds.assign_coords({PROFILE: ds[free(keys[0])].values})
    return ds
