"""One number for each profile of any quantity: its mean, its integral, or where it has a value.

That quantity's argument is called `name`, because the accessor's methods take its name there.
"""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import quantities as q
from .._boundary import Floats, Profile, QuantityKind, spellings, unit_aware
from .._boundary.declarations import Attrs
from .._boundary.units import fold, folded, pint_spelling
from ._columns import at, at_bottom, crossing, depth_at, integral, latitude, tidy

_ANYTHING = QuantityKind("values", "values", "1")
_COLUMN: dict[str, Any] = {"name": _ANYTHING, "p": q.SEA_PRESSURE}
_DEGREES = {"degC": "K", "K": "K", "degF": "degR"}  # the same size, but with no offset
_PER_CUBIC_METRE = re.compile(r"(/m\^?|[ .]m\^?-)3$")


def _summary(result: str, words: str, relabel: Any, units: str = "1", **more: Any) -> Any:
    """How to declare a summary. Its unit comes from that of `name`, unless it has `units`."""
    return {
        "returns": QuantityKind(result, words, units, may_be_nan=True),
        "profile": Profile("reduced", carried="name", relabel=relabel, one_grid=True, **more),
    }


def _named(attrs: Attrs, inputs: Mapping[str, Attrs]) -> Attrs:
    """Labels that say what was summarised."""
    return attrs | {
        "long_name": attrs["long_name"].format(inputs["name"].get("long_name", "values"))
    }


def _in_its_unit(attrs: Attrs, inputs: Mapping[str, Attrs]) -> Attrs:
    """Labels with the unit of what was summarised, or with none if that has none."""
    attrs = _named(attrs, inputs) | {"units": inputs["name"].get("units", "")}
    return {key: text for key, text in attrs.items() if text}


def _times_metre(attrs: Attrs, inputs: Mapping[str, Attrs]) -> Attrs:
    attrs = _in_its_unit(attrs, inputs)
    if "units" not in attrs:
        return attrs
    unit = folded(spellings.UNAMBIGUOUS).get(fold(attrs["units"])) or attrs["units"]
    if _PER_CUBIC_METRE.search(unit):
        return attrs | {"units": f"{unit[:-1]}2"}
    return attrs | {"units": "m" if unit == "1" else f"({unit}) m" if "/" in unit else f"{unit} m"}


def _as_a_difference(attrs: Attrs, inputs: Mapping[str, Attrs]) -> Attrs:
    attrs = _in_its_unit(attrs, inputs)
    unit = pint_spelling(attrs.get("units", ""), folded(spellings.TEMPERATURE))
    if unit not in _DEGREES:
        return attrs
    return attrs | {"units": _DEGREES[unit], "units_metadata": "temperature: difference"}


@unit_aware(
    **_summary("depth_integral", "depth integral of {}", _times_metre), **_COLUMN, lat=q.LATITUDE
)
def depth_integral(name: Floats, p: Floats, lat: Floats) -> Any:
    """The integral of anything over depth, in its own unit times m.

    It is trapezoidal, from the surface to the deepest valid level, which may be well above the
    sea floor. The water above the shallowest valid level is taken to be like that level. If that
    is more than half of the column, the result is NaN, with a warning. Profiles may be
    :ref:`untidy <untidy-profiles>`. A temperature counts from the zero of its own unit.

    Parameters
    ----------
    name : array-like
        The values, in any unit. The accessor takes the name of a result or a variable.
    p, lat : array-like
        Sea pressure (dbar), and latitude, which turns that into depth.
    axis, dim
        The vertical axis of plain arrays, or the vertical dimension of DataArrays.

    Examples
    --------
    >>> chlorophyll = xr.DataArray([4, 4, 1], dims="z", attrs={"units": "mg/m^3"})
    >>> stock = gc.depth_integral(chlorophyll, gc.p_from_z([-1, -10, -20], 31), 31)
    >>> print(stock.values.round(1), stock.units)
    65.0 mg/m^2
    """
    return integral("depth_integral", name, p, lat)[0]


@unit_aware(**_summary("depth_mean", "depth mean of {}", _in_its_unit), **_COLUMN, lat=q.LATITUDE)
def depth_mean(name: Floats, p: Floats, lat: Floats) -> Any:
    """The mean of anything over depth: its :func:`depth_integral` over the deepest valid depth.

    Examples
    --------
    >>> print(gc.depth_mean([4, 4, 1], [1, 10, 20], 31).round(2))
    3.25
    """
    total, h = integral("depth_mean", name, p, lat)
    return total / h


@unit_aware(**_summary("bottom_less_top", "{}, bottom less top", _as_a_difference), **_COLUMN)
def bottom_less_top(name: Floats, p: Floats) -> Any:
    """The value at the deepest valid level, less that at the shallowest.

    It is in the unit of the values, but a difference of temperatures is labelled as one. It is
    NaN for a single level. The arguments are as for :func:`depth_integral`.

    Examples
    --------
    >>> print(gc.bottom_less_top([np.nan, 33, 31, 28], [30, 20, 10, 1]))
    5.0
    """
    p, values = tidy(p, name)
    return np.where(at_bottom(p, p) > p[0], at_bottom(values, p) - values[0], np.nan)


_VALUE = dict.fromkeys(["constants", "per_profile", "in_carried_unit"], ("value",))


@unit_aware(
    **_summary("depth_of", "depth at which {} has a given value", _named, "m", **_VALUE),
    **_COLUMN,
    value=_ANYTHING,
    lat=q.LATITUDE,
)
def depth_of(name: Floats, value: Floats | float, p: Floats, lat: Floats) -> Any:
    """The shallowest depth, in m, at which anything has a value, such as that of an isopycnal.

    It is interpolated linearly, and NaN if the profile never has that value. Profiles may be
    :ref:`untidy <untidy-profiles>`.

    Parameters
    ----------
    name, p, lat, axis, dim
        As for :func:`depth_integral`.
    value : array-like
        One value, or one for each profile. A bare number is in the unit of `name`.

    Examples
    --------
    >>> print(gc.depth_of([24, 25, 27], 26, gc.p_from_z([0, -10, -20], 31), 31).round(2))
    15.0
    """
    p, values = tidy(p, name)
    lat = latitude(lat)
    side = np.sign(values - value)
    reached = (side * side[0] <= 0) & ~np.isnan(p)
    level = reached.argmax(axis=0)
    depth = np.where(level == 0, depth_at(p[0], lat), crossing(values, value, p, lat, level))
    return np.where(at(reached, level), depth, np.nan)
