"""Line arguments up by their labels, and put results back under them."""

from collections import Counter
from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..exceptions import AssumptionWarning
from .containers import Operand, is_lazy, quantity_of
from .internals import quick_array, quick_variable, show_chunks, stored_data
from .notices import warn
from .spellings import EAST, LONGITUDE, UNAMBIGUOUS
from .units import fold, folded, is_quantity, unit_text

_AS_DIFFERENCE = {"K": "delta_degC", "degR": "delta_degF"}  # pint's units of a difference
_CERTAIN_UNITS = folded(UNAMBIGUOUS | {"m": "m"})
_DESCRIPTION = ("long_name", "standard_name", "reference_scale")


@dataclass
class Form:
    """The form that the results of one call take: their container, and its labels."""

    quantity: Any = None
    index: Any = None
    dims: tuple[Hashable, ...] | None = None
    coords: Any = None
    shape: tuple[int, ...] | None = None  # of the labelled arguments
    grid_mapping: tuple[str, str] | None = None  # in attrs or in encoding, and its text
    like: Operand | None = None  # an argument whose name and unit the result takes

    @property
    def bare(self) -> bool:
        """Whether results carry neither attributes nor a unit."""
        return self.dims is None and self.index is None and not self.quantity and not self.like

    def wrap(self, data: Any, name: str, attrs: Mapping[str, str]) -> Any:
        """One result in the callers' container."""
        attrs, quantity = dict(attrs), self.quantity
        if like := self.like:
            attrs = {key: attrs[key] for key in ("source", "references") if key in attrs}
            attrs |= {key: like.attrs[key] for key in _DESCRIPTION if key in like.attrs}
            attrs |= {} if like.unit is None else {"units": unit_text(like.unit)}
            name, quantity = like.name or name, like.quantity
        if quantity and "difference" in attrs.get("units_metadata", ""):
            attrs["units"] = _AS_DIFFERENCE.get(attrs["units"], attrs["units"])
        if self.index is not None:
            values: Any = np.ma.filled(data, np.nan)
            series: Any = pd.Series(values, self.index, name=name, copy=False)
            series.attrs = attrs
            return series
        if self.dims is None:
            data = data if is_lazy(data) else data[()]
            return quantity(data, _unit(quantity, attrs["units"])) if quantity else data
        if isinstance(data, np.ma.MaskedArray):
            data = data.data
        variable = quick_variable(self.dims, data, attrs)
        coords = xr.Coordinates() if self.coords is None else self.coords
        result = quick_array(variable, coords, name)
        if quantity:
            _quantify(variable, quantity, attrs["units"])
        if quantity and is_lazy(data):  # xarray cannot compute it beside a bare dask array
            for each in result.coords.variables.values():
                held = stored_data(each)
                unit = _CERTAIN_UNITS.get(fold(str(each.attrs.get("units"))))
                if is_lazy(held) and (unit or is_quantity(held)):
                    _quantify(each, quantity, unit)
        if self.grid_mapping:
            place, text = self.grid_mapping
            getattr(result, place)["grid_mapping"] = text
        return result


def _quantify(variable: xr.Variable, quantity: Any, unit: str | None) -> None:
    """Make a variable's data a Quantity in this unit, unless it is one, and drop the attribute."""
    if not is_quantity(data := stored_data(variable)):
        data = quantity(data, _unit(quantity, unit))
    if is_lazy(data):
        show_chunks(data)
    variable.data = data
    variable.attrs.pop("units", None)


@lru_cache(maxsize=128)
def _unit(quantity: Any, spelling: str) -> Any:
    """A unit of this Quantity class. It is cached, as parsing takes longer than a short call."""
    return quantity(1, spelling).units


def line_up(operands: Mapping[str, Operand]) -> tuple[list[Any], Form]:
    """The operands' arrays, ready to broadcast, and the form for the results."""
    arrays, form = by_labels(operands)
    check_shapes(arrays, form.shape)
    return list(arrays.values()), form


def by_labels(
    operands: Mapping[str, Operand], *, profiles: bool = False
) -> tuple[dict[str, Any], Form]:
    """The operands' arrays, broadcast by name where they are labelled, and the results' form.

    As in gsw, a Series loses its labels beside a bare array of more dimensions. For `profiles`,
    so does a DataArray with one dimension or none.
    """
    try:
        return _by_labels(operands, profiles)
    except ValueError:
        if not (ordered := _in_one_order(operands)):
            raise
    return _by_labels({**operands, **ordered}, profiles)


def order_of(index: Any, shuffled: Any) -> Any:
    """Where each label of an index lies in another, or None unless both have each label once."""
    if len(index) != len(shuffled) or not (index.is_unique and shuffled.is_unique):
        return None
    return None if -1 in (order := shuffled.get_indexer(index)) else order


def _in_one_order(operands: Mapping[str, Operand]) -> dict[str, Operand]:
    """Those operands that have an earlier one's index in another order, put in that order."""
    first: dict[Hashable, Any] = {}
    ordered: dict[str, Operand] = {}
    moved, unindexed = set(), set()
    for name, each in operands.items():
        if each.labels is None and each.data.size > 1:
            return {}  # nothing says which order a bare array is in
        is_series = isinstance(each.labels, pd.Series)
        for axis, dim in enumerate([None] if is_series else getattr(each.labels, "dims", ())):
            if (own := each.labels.index if is_series else each.labels.indexes.get(dim)) is None:
                unindexed.add(dim)
            elif not own.equals(index := first.setdefault(dim, own)):
                if (order := order_of(index, own)) is None:
                    return {}
                labels = each.labels.iloc[order] if is_series else each.labels.isel({dim: order})
                data = each.data[(slice(None),) * axis + (order,)]
                each = ordered[name] = replace(each, data=data, labels=labels)
                moved.add(dim)
    return {} if moved & unindexed else ordered


def _by_labels(operands: Mapping[str, Operand], profiles: bool) -> tuple[dict[str, Any], Form]:
    form = Form(quantity_of(operands))
    arrays = {name: each.data for name, each in operands.items()}
    if all(each.labels is None for each in operands.values()):
        return arrays, form
    labelled = {
        name: each.labels
        for name, each in operands.items()
        if isinstance(each.labels, xr.DataArray)
    }
    series = {
        name: each.labels for name, each in operands.items() if isinstance(each.labels, pd.Series)
    }

    if series:
        first, *others = series
        index = series[first].index
        for other in others:
            if not index.equals(series[other].index):
                raise ValueError(f"the indexes of {first} and {other} differ: align them first")
        if labelled or any(is_lazy(array) for array in arrays.values()):
            # Only a DataArray can keep both an index and laziness, or other dimensions.
            dims = list({dim: None for array in labelled.values() for dim in array.dims})
            template = series_as_labels(index, dims)
            labelled |= dict.fromkeys(series, template)
        else:
            form.index, form.shape = index, (len(index),)

    if labelled:
        sizes = dict(pair for array in labelled.values() for pair in _sizes(array))
        if len(sizes) > 1 and all(x.ndim <= 1 for x in labelled.values()):
            _warn_of_ragged([dim for dim in sizes if str(dim).endswith("_obs")])
        form.dims, form.coords = tuple(sizes), shared_coords(labelled)
        form.shape, form.grid_mapping = tuple(sizes.values()), grid_mapping(labelled.values())
        for name, array in labelled.items():
            arrays[name] = spread(arrays[name], array.dims, form.dims)
    ndim = len(form.shape or ())
    if (profiles or not labelled) and ndim <= 1 and any(a.ndim > ndim for a in arrays.values()):
        return {name: each.data for name, each in operands.items()}, Form(form.quantity)
    return arrays, form


def _warn_of_ragged(samples: list[Hashable]) -> None:
    """The World Ocean Database gives each variable a sample dimension of its own."""
    if len(samples) > 1:
        warn(
            AssumptionWarning,
            f"every sample along {samples[0]!r} is paired with every one along {samples[1]!r}. "
            "If this is a ragged array, use its Dataset's .coastal, which pairs them cast by cast",
        )


def grid_mapping(arrays: Iterable[xr.DataArray]) -> tuple[str, str] | None:
    """The first CF grid mapping among the arrays: "attrs" or "encoding", and its text there."""
    for array in arrays:
        for place in ("attrs", "encoding"):
            if text := getattr(array, place).get("grid_mapping"):
                return place, text
    return None


def spread(array: Any, own: Sequence[Hashable], dims: Sequence[Hashable]) -> Any:
    """Broadcast by name: a view of an array that has the dimensions `own`, with those of `dims`.

    The dimensions that it lacks get length 1. The array may be NumPy's or dask's.
    """
    if tuple(own) == tuple(dims):
        return array
    order = [own.index(dim) for dim in dims if dim in own]
    return array.transpose(order)[tuple(slice(None) if dim in own else None for dim in dims)]


def series_as_labels(index: Any, dims: Sequence[Hashable]) -> xr.DataArray:
    """A Series' index as an empty DataArray, on the dimension of its name or else the last."""
    dim = index.name if index.name in dims else dims[-1] if dims else index.name or "index"
    by_position = dims and index.name is None and index.equals(pd.RangeIndex(len(index)))
    empty = np.broadcast_to(0, len(index))
    return xr.DataArray(empty, None if by_position else {dim: index.to_flat_index()}, [dim])


def shared_coords(labelled: Mapping[str, xr.DataArray]) -> Any:
    """All coordinates of the arrays, which must agree. Lazy ones are not computed."""
    first, *others = labelled.values()
    if _labels_all(first, others):
        return first.coords
    try:
        xr.align(first, *others, join="exact", copy=False)
    except ValueError as error:
        raise ValueError(
            f"the coordinates of {', '.join(labelled)} do not match: select or interpolate "
            f"them onto the same points first ({error})"
        ) from None
    variables: dict[Hashable, xr.Variable] = {}
    indexes: dict[Hashable, Any] = {}
    # A scalar coordinate gives way to the dimension that it was selected from. As in xarray, it
    # is also dropped where two differ, as for a parcel from the surface at a deep pressure.
    dropped = {dim for array in labelled.values() for dim in array.dims}
    for label, array in labelled.items():
        own_indexes = array.xindexes
        for name, variable in array.coords.variables.items():
            known = variables.get(name)
            if name in own_indexes and name not in indexes:
                variables[name], indexes[name] = variable, own_indexes[name]
            elif known is None or known.ndim < variable.ndim:
                variables[name] = variable
            elif name not in own_indexes and conflict(known, variable):
                if variable.ndim:
                    raise ValueError(
                        f"the coordinate {name!r} of {label} does not match that of an earlier "
                        f"argument: use the same points, or drop it with .drop_vars({name!r})"
                    )
                dropped.add(name)
    kept = {name: v for name, v in variables.items() if v.ndim or name not in dropped}
    return xr.Coordinates(kept, indexes)


def _labels_all(first: xr.DataArray, others: Iterable[xr.DataArray]) -> bool:
    """Whether the first array has all the others' coordinates, as when they are of one dataset."""
    sizes, known = set(_sizes(first)), dict(first.coords.variables)
    for other in others:
        variables = other.coords.variables
        if not sizes.issuperset(_sizes(other)) or any(
            known.get(name) is not variables[name] for name in variables
        ):
            return False
    return True


def _sizes(array: xr.DataArray) -> Iterable[tuple[Hashable, int]]:
    """The items of ``array.sizes``, in a fraction of the time."""
    variable = array.variable
    return zip(variable.dims, variable.shape, strict=True)


def conflict(a: Any, b: Any) -> bool:
    """Whether two coordinates differ, as far as that shows without computing them."""
    if a is b or a.ndim != b.ndim or is_lazy(a) or is_lazy(b):
        return False
    return not a.broadcast_equals(b)


def check_shapes(
    arrays: Mapping[str, Any], labelled_shape: tuple[int, ...] | None
) -> tuple[int, ...]:
    """The shape that the arrays broadcast to. A length that dask does not yet know counts as 1."""
    # Such a length is NaN, the only number that is unequal to itself.
    shapes = {tuple([n if n == n else 1 for n in array.shape]) for array in arrays.values()}
    try:
        shape = np.broadcast_shapes(*shapes) if len(shapes) > 1 else shapes.pop()
    except ValueError:
        shape = None
    if shape is None or labelled_shape not in (None, shape):
        listed = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        problem = "do not broadcast" if shape is None else "reach beyond the labelled ones"
        raise ValueError(f"the shapes {listed} {problem}: reshape them, or use DataArrays for all")
    return shape


_STILL_TRUE = ("standard_name", "long_name", "units", "positive", "axis")


def reduced(form: Form, *axes: int) -> Form:
    """The form without these dimensions, and without the coordinates along them."""
    if form.dims is None:
        return replace(form, index=None) if axes else form
    gone = [form.dims[axis] for axis in axes]
    coords = form.coords.to_dataset().drop_dims(gone, errors="ignore").coords
    return replace(form, dims=tuple(dim for dim in form.dims if dim not in gone), coords=coords)


def midway(name: Hashable) -> str:
    """What a dimension or a coordinate is called between the levels."""
    return f"{name}_mid"


def at_midpoints(form: Form, axis: int) -> Form:
    """The form between the levels. The dimension and its coordinates gain the suffix _mid."""
    if form.index is not None:
        index = form.index
        if isinstance(index, pd.RangeIndex) or index.dtype.kind not in "fiuMm":
            return replace(form, index=pd.RangeIndex(max(len(index) - 1, 0)))
        name = None if index.name is None else midway(index.name)
        index = index.astype(float) if index.dtype.kind in "iu" else index
        return replace(form, index=(index[:-1] + (index[1:] - index[:-1]) / 2).rename(name))
    if form.dims is None:
        return form
    dim = form.dims[axis]
    # Integers are more likely flags or names than measurements, unless they label the dimension.
    middles = {
        midway(name): _middle(name, variable, dim)
        for name, variable in form.coords.variables.items()
        if dim in variable.dims and variable.dtype.kind in ("fiuMm" if name == dim else "fMm")
    }
    return _with_dimension(form, axis, midway(dim), middles)


def _middle(name: Hashable, variable: xr.Variable, dim: Hashable) -> xr.Variable:
    attrs = {key: variable.attrs[key] for key in _STILL_TRUE if key in variable.attrs}
    variable, described = variable.to_base_variable(), attrs
    if is_quantity(data := stored_data(variable)):
        described = attrs | {"units": unit_text(data.units)}
        if name == dim:  # an index holds bare numbers, so its unit becomes an attribute
            variable, attrs = xr.Variable(variable.dims, data.magnitude), described
    if variable.dtype.kind in "iu":
        variable = variable.astype(float)
    first = variable.isel({dim: slice(None, -1)})
    step = variable.isel({dim: slice(1, None)}) - first
    if _is_longitude(name, described):
        step = step - 360 * (step / 360).round()  # the short way, across the date line too
    dims = [midway(dim) if each == dim else each for each in variable.dims]
    return xr.Variable(dims, (first + step / 2).data, attrs)


def _is_longitude(name: Hashable, attrs: Mapping[str, Any]) -> bool:
    """Whether a coordinate is a longitude in degrees. One called long_shore is not."""
    unit = fold(str(attrs.get("units", "")))
    texts = f"{name} {attrs.get('standard_name')}".lower().replace("_", " ").split()
    named = {"lon", "longitude"} & set(texts) or str(name).lower() in ("long", "xlong")
    return unit in folded(EAST) or (bool(named) and (not unit or bool(folded(LONGITUDE).get(unit))))


def at_new_levels(form: Form, axis: int, name: str, levels: Operand, units: str) -> Form:
    """The form on the levels that the argument `name` gives, whose bare unit is `units`."""
    labels, values = levels.labels, levels.data
    listed = values.ndim <= 1 and not is_lazy(values)
    values = np.atleast_1d(np.asarray(values)) if listed else values
    if form.index is not None:
        index = labels.index if isinstance(labels, pd.Series) else pd.Index(values, name=name)
        return replace(form, index=index)
    if form.dims is None:
        return form
    attrs = {"units": units if levels.unit is None else unit_text(levels.unit)}
    if not isinstance(labels, xr.DataArray) or not labels.ndim:
        return _with_dimension(form, axis, name, {name: (name, values, attrs)} if listed else {})

    others = reduced(form, axis)
    dim = next(dim for dim in labels.dims if dim not in (others.dims or ()))
    sizes = [n for each, n in enumerate(form.shape or ()) if each != axis]
    profiles = xr.DataArray(np.broadcast_to(0, sizes), others.coords, others.dims)
    # A scalar coordinate, left by a selection, would say that all results are at that place.
    labels = labels.drop_vars([key for key, each in labels.coords.items() if not each.ndim])
    coords = shared_coords({"the profiles": profiles, name: labels})
    if listed and dim not in coords:
        coords = coords.assign({name: (dim, values, attrs)})
    return replace(form, dims=(*form.dims[:axis], dim, *form.dims[axis + 1 :]), coords=coords)


def _with_dimension(form: Form, axis: int, dim: Hashable, coords: dict[str, Any]) -> Form:
    """The form with another dimension at `axis`, which has these coordinates."""
    others = reduced(form, axis)
    dims = list(others.dims or ())
    dims.insert(axis, dim)
    return replace(form, dims=tuple(dims), coords=others.coords.assign(coords))


def free_name(name: str, taken: Container[Hashable], suffix: str = "_") -> str:
    """The name, with the suffix added until it is not taken."""
    while name in taken:
        name += suffix
    return name


def result_name(name: str, taken: Iterable[Hashable]) -> str:
    """A free name for a result. Letter case is ignored, as it is by Zarr on Windows and macOS."""
    folded = name.casefold()
    free = free_name(folded, {str(each).casefold() for each in taken}, "_coastal")
    return name + free.removeprefix(folded)


def numbered(names: Iterable[str]) -> list[str]:
    """The names of columns, with repeats told apart as pandas does: "t", "t.1", "t.2"."""
    keys: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for name in names:
        key = name
        while key in keys:
            copies[name] += 1
            key = f"{name}.{copies[name]}"
        keys[key] = None
    return list(keys)
