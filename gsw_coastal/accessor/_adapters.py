"""Bring a DataFrame or a DataArray into a Dataset and results back out, and attach pint units."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary import spellings
from .._boundary.internals import registry_of, stored_data
from .._boundary.labels import numbered, order_of
from .._boundary.notices import warn
from .._boundary.units import fits, folded, is_quantity, pint_spelling
from .._discovery.arrays import declared_unit
from .._discovery.roles import KINDS, ROLES
from .._discovery.vocabulary import recognise, scale_of
from ..exceptions import AssumptionWarning, InputError

ROWS = "rows of the DataFrame"  # a dimension that no column is likely to be named after


def as_dataset(frame: pd.DataFrame) -> xr.Dataset:
    """A variable for each column and each named level of the index."""
    variables: dict[str, xr.Variable] = {}
    columns = [(*_name_and_unit(label), values) for label, values in _columns(frame)]
    keys = numbered(name for name, _, _ in columns)  # a repeat must not hide the first
    for key, (_, attrs, values) in zip(keys, columns, strict=True):
        # Unlike a Series' attributes, a unit in the header does not follow arithmetic elsewhere.
        encoding = {"source": "the DataFrame's header"} if attrs else {}
        variables[key] = xr.Variable(ROWS, plain_array(values.array), attrs, encoding)
    return xr.Dataset(variables, attrs=frame.attrs)


def _columns(frame: pd.DataFrame) -> Iterator[tuple[Hashable, Any]]:
    yield from frame.items()
    for level, name in enumerate(frame.index.names):
        if name is not None and name not in frame.columns:
            yield name, frame.index.get_level_values(level)
    if isinstance(frame.index, pd.DatetimeIndex) and frame.index.name is None:
        yield "time", frame.index


def _name_and_unit(label: Hashable) -> tuple[str, dict[str, str]]:
    """A header of two rows holds names and units, as pint-pandas and ERDDAP write it."""
    if not (isinstance(label, tuple) and len(label) == 2):
        return str(label), {}
    name, unit = map(str, label)
    blank = unit in ("", "nan", "No Unit") or unit.startswith("Unnamed: ")
    return name, {} if blank else {"units": unit}


def plain_array(array: Any) -> Any:
    """One of pandas' arrays as NumPy's, or as a Quantity if it is one of pint-pandas."""
    if not isinstance(array, pd.api.extensions.ExtensionArray):
        return array
    quantity: Any = getattr(array, "quantity", None)
    if is_quantity(quantity):
        return type(quantity)(plain_array(quantity.magnitude), quantity.units)
    if isinstance(array.dtype, pd.DatetimeTZDtype):
        return pd.DatetimeIndex(array).tz_convert(None).to_numpy()
    if array.dtype.kind in "fiub" and array.isna().any():
        return array.to_numpy(dtype=np.float64, na_value=np.nan)
    return np.asarray(array)


def on_rows(index: Any, inputs: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs, with each Series laid along the rows."""
    placed = dict(inputs)
    for key, value in inputs.items():
        if isinstance(value, pd.Series):
            if not value.index.equals(index):
                if (order := order_of(index, value.index)) is None:
                    raise InputError(f"the index of {key} is not the DataFrame's: align them first")
                value = value.iloc[order]
            values = plain_array(value.array)
            placed[key] = xr.DataArray(values, dims=ROWS, name=value.name, attrs=value.attrs)
    return placed


def as_series(result: xr.DataArray, index: Any) -> Any:
    """A result on the rows, or on its own mid-points; one for a whole profile is a number."""
    data: Any = result.data
    if result.ndim > 1:
        raise InputError(
            f"{result.name} has the dimensions {result.dims}, which a Series cannot hold: "
            "give inputs that lie along the rows"
        )
    if not result.ndim:
        return data[()]
    if result.dims != (ROWS,) or result.size != len(index):
        own = [result[key] for key in ("p_mid", "p_i") if key in result.coords]
        index = pd.Index(own[0].values, name=own[0].name) if own else None
    series = pd.Series(_as_column(data), index, name=result.name)
    series.attrs = dict(result.attrs)
    return series


def as_frame(results: Mapping[str, xr.DataArray], index: Any) -> pd.DataFrame:
    """Results as columns. ``attrs`` holds the attributes of each under its name."""
    columns = {name: as_series(result, index) for name, result in results.items()}
    indexes = [each.index for each in columns.values() if isinstance(each, pd.Series)]
    if any(not each.equals(indexes[0]) for each in indexes):
        raise InputError(
            "some of these results lie between the rows, so one DataFrame cannot hold them all: "
            "ask for those apart, or call profiles(by=...) first"
        )
    frame = pd.DataFrame(columns, index=indexes[0] if indexes else index)
    frame.attrs = {name: dict(result.attrs) for name, result in results.items()}
    return frame


def with_units(frame: pd.DataFrame, quantified: xr.Dataset) -> pd.DataFrame:
    """A copy in which each column that has gained a unit is one of pint-pandas."""
    frame = frame.copy()
    for place, variable in zip(range(frame.shape[1]), quantified.variables.values(), strict=False):
        if is_quantity(variable.data):
            frame.isetitem(place, _as_column(variable.data))
    return frame


def _as_column(data: Any) -> Any:
    if not is_quantity(data):
        return data
    try:
        import pint_pandas
    except ImportError:
        raise ImportError(
            "units in a DataFrame need pint-pandas: pip install pint-pandas"
        ) from None
    return pint_pandas.PintArray(data.magnitude, data.units)


def name_in_dataset(array: xr.DataArray) -> Hashable:
    """What to call a DataArray in a Dataset of its own."""
    return array.name if array.name and array.name not in array.coords else "the DataArray"


def role_of(array: xr.DataArray) -> str:
    """The kind of salinity that a DataArray holds."""
    unit = declared_unit(array.variable)
    match = recognise(str(array.name), array.attrs, unit) or recognise("salinity", {}, unit)
    role = ROLES[match.role if match else "SP"]
    if role.group != "salinity":
        raise InputError(
            f"{array.name!r} is {role.kind.long_name}: call .coastal on the salinity, "
            "or on the Dataset"
        )
    return role.name


def quantify(ds: xr.Dataset, unit_registry: Any = None) -> xr.Dataset:
    """A copy with units. A variable whose unit cannot be read for certain stays as it is."""
    import pint_xarray

    held = list(filter(is_quantity, map(stored_data, ds.variables.values())))
    registry = unit_registry or (registry_of(held[0]) if held else pint_xarray.unit_registry)
    ds = ds.copy()
    units: dict[Hashable, str] = {}
    unread: dict[Hashable, Any] = {}
    for name, variable in ds.variables.items():
        text = declared_unit(variable)
        if hasattr(text, "dimensionality"):
            continue
        match = recognise(str(name), variable.attrs, text)
        role, text = (match.role, match.unit) if match else (None, text)
        spelt = variable.attrs.pop("units", None)  # pint must not see the file's spelling
        measured = text is not None and variable.dtype.kind in "fiu" and " since " not in str(text)
        if measured and (unit := _spelling(str(text), role, registry)):
            units[name] = unit
            if variable.attrs.keys() & {"valid_min", "valid_max", "valid_range"}:
                variable.attrs["valid_range_units"] = unit  # the range does not follow .pint.to
            if role in ("t", "pt") and scale_of(str(name), variable.attrs, text) == "IPTS-68":
                variable.attrs["reference_scale"] = "IPTS-68"  # pint has no such unit
            continue
        if measured:
            message = f"quantify: {name!r} stays bare, as its unit {text!r} is unclear"
            warn(AssumptionWarning, message)
        if spelt is not None:
            unread[name] = spelt
    result: xr.Dataset = ds.pint.quantify(units, unit_registry=registry)
    for name, spelt in unread.items():
        result.variables[name].attrs["units"] = spelt
    return result


def _spelling(text: str, role: str | None, registry: Any) -> str | None:
    """What pint should read, or None if it would fail or misread."""
    table = spellings.UNAMBIGUOUS
    if role in ("SA", "SR"):
        table = spellings.MASS_FRACTION
    elif role and fits(KINDS[role], text):
        table = table | dict(KINDS[role].spellings)
    elif text in spellings.MISREAD or text.lower() in spellings.MISREAD:
        return None
    spelling = pint_spelling(text, folded(table))
    try:
        registry.parse_units(spelling or "?")
    except Exception:  # pint's parser raises errors of many unrelated classes
        return None
    return spelling
