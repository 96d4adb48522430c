"""One call through the drop-in: take the units off, let gsw compute, and label the results."""

import functools
import inspect
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import gsw
import numpy as np
import pandas as pd
import xarray as xr

from .. import conversions, salinity, teos10
from .._boundary import Formula, QuantityKind, formula_of, spellings
from .._boundary.containers import is_lazy, unwrap
from .._boundary.decorator import held_still
from .._boundary.internals import empty_chunk, is_unedited, show_chunks, stored_data
from .._boundary.notices import warn
from .._boundary.units import conversion, fold, folded, is_quantity, unit_attribute, unit_text
from ..estuary.atlas import Atlas, atlas_of
from ..exceptions import LabelWarning, UnitError
from ..teos10._profiles import pchip_formula
from ..teos10._special import gibbs_formula
from ._ufunc import LARGE, Ufunc, in_estuaries, is_large

WITH_RIVERS = {name for name in salinity.__all__ if hasattr(gsw, name)}
# Each function of gsw that handles quantities, and our module that knows their kinds.
FUNCTIONS = {
    **{name: teos10 for name in teos10.__all__ if name not in teos10.HELPERS},
    **dict.fromkeys(WITH_RIVERS, salinity),
    "t90_from_t68": conversions,
}

_LABELLED = (xr.DataArray, xr.Variable, xr.Dataset, pd.Series, pd.DataFrame)

# These attributes tell where values lie, so they are true of a result too.
_OF_THE_GRID = ("cell_measures", "coordinates", "grid", "grid_mapping", "location", "mesh")
_PRACTICAL = "sea_water_practical_salinity"
_PSU = folded(spellings.PSU)

_NUMBERS = {float, int, np.float64, np.float32}
# What gsw puts around each ufunc, to deal with masked arrays. Older versions use the second.
_AS_GSW = getattr(gsw, "masked_array_support", None) or gsw.match_args_return
_DEFAULT = inspect.signature(salinity.SA_from_SP).parameters["estuaries"].default
_RIVERS_NOTE = """
    Notes
    -----
    gsw_coastal adds the salt of rivers, in the regions that the keyword `estuaries` names: by
    default that of the Changjiang alone. See :func:`gsw_coastal.SA_from_SP`.
"""


def like_gsw(name: str) -> Callable[..., Any]:
    """The drop-in's form of one of gsw's functions, with its signature and its help."""
    theirs = getattr(gsw, name)

    def function(*args: Any, **kwargs: Any) -> Any:
        if _are_small((*args, *kwargs.values()) if kwargs else args):
            return theirs(*args, **kwargs)
        return _call(name, args, kwargs, {})

    def with_rivers(*args: Any, estuaries: Any = _DEFAULT, **kwargs: Any) -> Any:
        atlas = atlas_of(estuaries := held_still(estuaries))  # a bad option fails now
        at_one_place = len(args) == 4 and type(args[2]) in _NUMBERS and type(args[3]) in _NUMBERS
        if at_one_place and _is_far(atlas, *args[2:]) and _are_small((*args, *kwargs.values())):
            return theirs(*args, **kwargs)
        return _call(name, args, kwargs, {"estuaries": estuaries})

    ours = functools.wraps(theirs)(with_rivers if name in WITH_RIVERS else function)
    ours.__module__, ours.__qualname__ = str(__package__), name  # where pickle finds it
    if name in WITH_RIVERS:
        # The signature stays gsw's too, since gsw-xarray builds its functions from it.
        ours.__doc__ = ours.__doc__ and ours.__doc__.rstrip() + "\n" + _RIVERS_NOTE
    return ours


def _are_small(arguments: Iterable[Any]) -> bool:
    """Whether these are numbers and short arrays, which need nothing of ours."""
    for each in arguments:
        if type(each) not in _NUMBERS and not (
            type(each) is np.ndarray and each.ndim < 2 and each.size < LARGE
        ):
            return False
    return True


@functools.lru_cache(maxsize=64)
def _is_far(atlas: Atlas, lon: float, lat: float) -> bool:
    """Whether no estuary reaches this place. A loop over a cast asks again and again."""
    return not in_estuaries(atlas, np.asarray(lon, float), np.asarray(lat, float)).any()


@functools.cache
def _signature(name: str) -> inspect.Signature:
    return inspect.signature(getattr(gsw, name))


def _call(name: str, args: Any, kwargs: Mapping[str, Any], options: Mapping[str, Any]) -> Any:
    """gsw's results, given the `options` that are ours."""
    if (given := _by_name(name, args, kwargs)) is None:
        return getattr(gsw, name)(*args, **kwargs)  # for gsw's own TypeError
    with_units = {key: each for key, each in given.items() if _is_quantified(each)}
    labelled = {key: each for key, each in given.items() if isinstance(each, _LABELLED)}
    # pchip_interp takes any quantity and gives a bare array, so labels mean nothing to it.
    if not with_units and (not labelled or name == "pchip_interp"):
        return _compute(name, args, kwargs, options)

    formula = _formula(name, given)
    plain, units = _without_units(formula, with_units)
    args = [plain.get(key, each) for key, each in zip(given, args, strict=False)]
    kwargs = {key: plain.get(key, each) for key, each in kwargs.items()}
    results = _compute(name, args, kwargs, options)
    for key, each in labelled.items():
        if key in formula.kinds and key not in with_units:
            _warn_if_mistaken(f"{name}: {key}", each, formula.kinds[key])
    if kwargs.get("out") is not None:  # the caller's own arrays, which stay as they are
        return results
    return _labelled(results, formula, _attrs(formula, given | plain, options), units)


def _by_name(name: str, args: Any, kwargs: Mapping[str, Any]) -> dict[str, Any] | None:
    """The arguments of a call in gsw's order, or None if they do not fit its signature."""
    try:
        return _signature(name).bind(*args, **kwargs).arguments
    except TypeError:
        return None


def _formula(name: str, given: Mapping[str, Any]) -> Formula:
    """The formula that knows the kinds of this call's arguments and results."""
    if name == "pchip_interp":
        return pchip_formula(given["x"], given["xi"])
    return formula_of(getattr(FUNCTIONS[name], name)) or gibbs_formula(name, given)


def _attrs(formula: Formula, given: Mapping[str, Any], options: Mapping[str, Any]) -> list[Any]:
    """The attributes of each result. Given the positions, they cite only the rivers there."""
    if options:
        place = {key: _without_attrs(given[key]) for key in ("lon", "lat")}
        with suppress(TypeError, ValueError):  # positions that only gsw can line up
            return formula.attrs({**options, **place})
    return formula.attrs(options)


def _compute(name: str, args: Any, kwargs: Mapping[str, Any], options: Mapping[str, Any]) -> Any:
    """gsw's results: with river salts if `options` name any estuaries, and on threads if large."""
    theirs, estuaries = getattr(gsw, name), options.get("estuaries")

    def through_ufunc(*args: Any, **kwargs: Any) -> Any:
        bound = _signature(name).bind(*args, **kwargs)
        bound.apply_defaults()
        return Ufunc(name, estuaries)(*bound.args, **bound.kwargs)

    if estuaries:
        return _AS_GSW(through_ufunc)(*args, **kwargs)
    is_ufunc = name in WITH_RIVERS or (name in teos10.ROWS and name != "f")
    has_keywords = not kwargs.keys() <= _signature(name).parameters.keys()  # such as out=
    if is_ufunc and not has_keywords and is_large([*args, *kwargs.values()]):
        return through_ufunc(*args, **kwargs)
    return theirs(*args, **kwargs)


# Quantities are converted. Labels are only read, for a warning, and written on the results.


class _Units(NamedTuple):
    """What a call's Quantities ask of its results."""

    quantity: Any = None  # the class of the caller's registry
    carried: Any = None  # the unit of a tracer, which its interpolated values keep


def _is_quantified(value: Any) -> bool:
    """Whether this is a Quantity, or a DataArray, Series or list that holds them."""
    if "pint" not in sys.modules:
        return False
    if isinstance(value, xr.DataArray | xr.Variable):
        value = stored_data(value.variable if isinstance(value, xr.DataArray) else value)
    if is_lazy(value) and not is_quantity(value):  # chunk() puts Quantities inside dask
        value = empty_chunk(value) if hasattr(value, "chunks") else None
    if isinstance(value, list | tuple):
        others = set(map(type, value)) - {float, int, np.float64}
        return bool(others) and any(map(_is_quantified, value))
    return is_quantity(value) or hasattr(getattr(value, "dtype", None), "units")  # pint-pandas


def _without_units(formula: Formula, given: Mapping[str, Any]) -> tuple[dict[str, Any], _Units]:
    """These Quantities as numbers in gsw's units, under the labels that they came with."""
    plain, units = {}, _Units()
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


def _without_attrs(value: Any) -> Any:
    """The same numbers, without the attributes by which the main namespace would convert them."""
    if isinstance(value, _LABELLED):
        value = value.copy(deep=False)
        value.attrs = {}
    return value


def _labelled(results: Any, formula: Formula, attributes: list[Any], units: _Units) -> Any:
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
        results[number] = _labelled_one(results[number], attrs, units.quantity, unit)
    return tuple(results) if several else results[0]


def _labelled_one(result: Any, attrs: dict[str, str], quantity: Any, unit: Any) -> Any:
    if not isinstance(result, _LABELLED):
        return result if unit is None else quantity(result, unit)
    for each in result.data_vars.values() if isinstance(result, xr.Dataset) else [result]:
        kept: dict[Any, Any] = {key: each.attrs[key] for key in _OF_THE_GRID if key in each.attrs}
        each.attrs = kept | attrs
        if unit is not None and isinstance(each, xr.DataArray | xr.Variable):
            each.data = data = quantity(each.data, each.attrs.pop("units"))
            if is_lazy(data):
                show_chunks(data)
    return result


def _warn_if_mistaken(label: str, value: Any, kind: QuantityKind) -> None:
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
