"""What the drop-in does about units: it converts Quantities, and only reads or writes labels."""

import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary import Formula, QuantityKind, spellings
from .._boundary.containers import is_lazy, unwrap
from .._boundary.internals import empty_chunk, is_unedited, show_chunks, stored_data
from .._boundary.notices import warn
from .._boundary.units import conversion, fold, folded, is_quantity, unit_attribute, unit_text
from ..exceptions import LabelWarning, UnitError

LABELLED = (xr.DataArray, xr.Variable, xr.Dataset, pd.Series, pd.DataFrame)

# These attributes tell where values lie, so they are true of a result too.
_OF_THE_GRID = ("cell_measures", "coordinates", "grid", "grid_mapping", "location", "mesh")
_PRACTICAL = "sea_water_practical_salinity"
_PSU = folded(spellings.PSU)


class Units(NamedTuple):
    """What a call's Quantities ask of its results."""

    quantity: Any = None  # the class of the caller's registry
    carried: Any = None  # the unit of a tracer, which its interpolated values keep


def is_quantified(value: Any) -> bool:
    """Whether this is a Quantity, or a DataArray, Series or list that holds them."""
    if "pint" not in sys.modules:
        return False
    if isinstance(value, xr.DataArray | xr.Variable):
        value = stored_data(value.variable if isinstance(value, xr.DataArray) else value)
    if is_lazy(value) and not is_quantity(value):  # chunk() puts Quantities inside dask
        value = empty_chunk(value) if hasattr(value, "chunks") else None
    if isinstance(value, list | tuple):
        others = set(map(type, value)) - {float, int, np.float64}
        return bool(others) and any(map(is_quantified, value))
    return is_quantity(value) or hasattr(getattr(value, "dtype", None), "units")  # pint-pandas


def without_units(formula: Formula, given: Mapping[str, Any]) -> tuple[dict[str, Any], Units]:
    """These Quantities as numbers in gsw's units, under the labels that they came with."""
    plain, units = {}, Units()
    for key in (key for key in formula.kinds if key in given):
        label, value = f"{formula.name}: {key}", given[key]
        operand = unwrap(label, value)
        data, units = operand.data, units._replace(quantity=units.quantity or operand.quantity)
        if formula.profile and key == formula.profile.carried:
            units = units._replace(carried=operand.unit)
        elif (change := conversion(formula.kinds[key], label, operand.unit, {})) != (1, 0):
            data = data.astype(np.float64) * change.scale + change.offset
        if isinstance(value, pd.Series):
            plain[key] = pd.Series(data, value.index, name=value.name)
        else:
            plain[key] = value.copy(deep=False, data=data) if operand.labels is not None else data
    return plain, units


def without_attrs(value: Any) -> Any:
    """The same numbers, without the attributes by which the main namespace would convert them."""
    if isinstance(value, LABELLED):
        value = value.copy(deep=False)
        value.attrs = {}
    return value


def described(results: Any, formula: Formula, attributes: list[Any], units: Units) -> Any:
    """gsw's results with these attributes, and as Quantities if any went in."""
    several = isinstance(results, tuple)
    results = list(results) if several else [results]
    for number, attrs in enumerate(attributes):
        unit = attrs["units"] if units.quantity else None
        if formula.profile and formula.profile.carried and not number:
            unit = units.carried
        elif not attrs["units"]:
            if units.quantity:
                raise UnitError(f"{formula.name} has a unit for each order: call it once for each")
            del attrs["units"]
        results[number] = _described(results[number], attrs, units.quantity, unit)
    return tuple(results) if several else results[0]


def _described(result: Any, attrs: dict[str, str], quantity: Any, unit: Any) -> Any:
    if not isinstance(result, LABELLED):
        return result if unit is None else quantity(result, unit)
    for each in result.data_vars.values() if isinstance(result, xr.Dataset) else [result]:
        kept: dict[Any, Any] = {key: each.attrs[key] for key in _OF_THE_GRID if key in each.attrs}
        each.attrs = kept | attrs
        if unit is not None and isinstance(each, xr.DataArray | xr.Variable):
            each.data = data = quantity(each.data, each.attrs.pop("units"))
            if is_lazy(data):
                show_chunks(data)
    return result


def warn_if_mistaken(label: str, value: Any, kind: QuantityKind) -> None:
    """Warn if the label of an argument shows a mistake that is near certain.

    A label outlives arithmetic, so a correct script passes many that are wrong. It is believed
    only on a variable that came straight from a file, or where the values bear it out.
    """
    if not isinstance(value, xr.DataArray | xr.Variable | pd.Series) or not value.attrs:
        return
    if other := _other_quantity(value, kind):
        advice = "with SA_from_SP" if kind.name == "SA" else "first, or mend the arguments' order"
        warn(
            LabelWarning,
            f"{label} is {other} by its file's label, but was used as {kind.long_name}: "
            f"convert it {advice}",
        )
    elif _is_unconverted(value, kind):
        warn(
            LabelWarning,
            f"{label} is in {unit_text(unit_attribute(value.attrs))!r} by its label, but was read "
            f"as {kind.units}, as in gsw: convert it first, or pass a pint Quantity",
        )


def _other_quantity(value: Any, kind: QuantityKind) -> str | None:
    """What a file's variable is labelled as, if that cannot be of this kind."""
    attrs = value.attrs
    # NEMO's writer, which leaves online_operation, can call Absolute Salinity practical.
    if not getattr(value, "encoding", None) or "online_operation" in attrs:
        return None
    # A result that plain gsw saved has its input's attributes, so that only its name is true.
    stated, name = str(attrs.get("standard_name")), str(getattr(value, "name", "")).casefold()
    if name == kind.name.casefold():
        return None
    if _PRACTICAL in kind.unlike:
        if "abs" in f"{name} {stated} {attrs.get('long_name')}".casefold():
            return None
        if stated == _PRACTICAL or fold(str(unit_attribute(attrs))) in _PSU:
            return "Practical Salinity"
    return stated if stated in kind.unlike else None


def _is_unconverted(value: Any, kind: QuantityKind) -> bool:
    """Whether the values are still in the unit of their label, and that is not gsw's."""
    try:
        scale, offset = conversion(kind, "", unit_attribute(value.attrs), {})
    except UnitError:  # such as S/m on a salinity, which it only inherited
        return False
    if (abs(scale - 1) < 0.01 and not offset) or is_lazy(value) or value.dtype.kind not in "fiu":
        return False
    values = np.asarray(value)
    sample = values.flat[:: values.size // 1000 + 1].astype(np.float64)
    if not (sample := sample[np.isfinite(sample) & (sample != 0)]).size:
        return False
    typical, (low, high) = np.median(sample), kind.possible
    if not low <= typical * scale + offset <= high:
        return False
    variable = getattr(value, "variable", value)
    return not low <= typical <= high or (
        isinstance(variable, xr.Variable) and is_unedited(variable)
    )
