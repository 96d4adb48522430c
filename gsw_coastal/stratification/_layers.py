"""One number for each profile: its layers, its stability, or a summary of any quantity."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import gsw
import numpy as np

from .. import quantities as q
from .._boundary import Floats, Profile, QuantityKind, spellings, unit_aware
from .._boundary.declarations import TINY, Attrs
from .._boundary.units import fold, folded, pint_spelling
from ..sediment import QUARTZ, with_sediment
from ._columns import (
    at,
    at_bottom,
    crossing,
    depth_at,
    height,
    integral,
    last_level,
    latitude,
    middle,
    on_line,
    tidy,
    total,
    warn_of_deep_starts,
)
from ._from_gsw import WATER, buoyancy

__all__ = [
    "bottom_less_top",
    "depth_integral",
    "depth_mean",
    "depth_of",
    "freshwater_thickness",
    "mixed_layer_depth",
    "mixed_layer_resolution",
    "potential_energy_anomaly",
    "pycnocline_depth",
]

_ROUNDING = 1e-3  # dbar or m: more than a depth loses on its way to a pressure, even as float32
_USUAL_RISE = 0.03  # kg/m³
_DEEPEST_START = 20  # m: twice the reference depth that is usual in the open ocean
_BELOW_THE_LAYER = (
    f"more than {_DEEPEST_START} m down, and so has missed the surface layer. To measure from a "
    "deeper level, give a reference_depth= that lies within the profile"
)
_CRITERION = {
    "threshold": QuantityKind(
        "threshold", "rise in potential density", "kg/m^3", (TINY, 100), spellings=spellings.DENSITY
    ),
    "temperature_threshold": QuantityKind(
        "temperature_threshold",
        "change of temperature",
        "K",
        (TINY, 40),
        spellings={  # a threshold of 0.2 °C can only be a difference
            text: unit if unit == "K" else f"delta_{unit}"
            for text, unit in spellings.TEMPERATURE.items()
        },
    ),
    "reference_depth": q.DEPTH,
}
_MIXED_LAYER = QuantityKind(
    "mixed_layer_depth",
    "mixed-layer depth",
    "m",
    standard_name="ocean_mixed_layer_thickness_defined_by_sigma_theta",
    may_be_nan=True,
)
_RESOLUTION = QuantityKind(
    "mixed_layer_resolution", "spacing of levels at the mixed layer's base", "m", may_be_nan=True
)
_PYCNOCLINE = QuantityKind("pycnocline_depth", "depth of the pycnocline", "m", may_be_nan=True)
_FRESHWATER = QuantityKind("freshwater_thickness", "freshwater thickness", "m", may_be_nan=True)
_ENERGY = QuantityKind(
    "potential_energy_anomaly", "potential energy anomaly", "J/m^3", may_be_nan=True
)


def _by_criterion(attrs: Attrs, inputs: Mapping[str, Attrs]) -> Attrs:
    """The labels of a mixed layer, which must not speak of density if temperature defined it."""
    if "temperature_threshold" not in inputs:
        return attrs
    source = re.sub(r"\(threshold=[^,)]*(, )?", "(", attrs["source"])
    attrs = attrs | {"long_name": f"{attrs['long_name']}, by temperature", "source": source}
    return {key: text.replace("sigma_theta", "temperature") for key, text in attrs.items()}


_LAYER: dict[str, Any] = {
    "profile": Profile(
        "reduced", constants=(*_CRITERION,), per_profile=(*_CRITERION,), relabel=_by_criterion
    ),
    **_CRITERION,
    **WATER,
}


@unit_aware(returns=_MIXED_LAYER, **_LAYER)
def mixed_layer_depth(
    SA: Floats,
    CT: Floats,
    p: Floats,
    lat: Floats,
    *,
    threshold: Floats | float = _USUAL_RISE,
    temperature_threshold: Floats | float | None = None,
    reference_depth: Floats | float | None = None,
    SSC: Floats | None = None,
    rho_sediment: Floats | float = QUARTZ,
) -> Any:
    """Depth, in m, at which σ₀ first exceeds its value at a reference depth by a threshold.

    σ₀ is interpolated linearly in depth, at the reference and at the crossing. Profiles may be
    :ref:`untidy <untidy-profiles>`. These choices are ours:

    - The default reference is the shallowest valid level, as estuaries are too shallow for the
      10 m that is usual in the open ocean.
    - A profile that is mixed throughout gives its deepest valid depth, which is a lower bound.
    - Lighter water below the reference (an inversion) does not end the mixed layer.
    - The result is NaN if the reference lies above the data, or no valid level lies below it.
    - A profile that starts below 20 m has missed the surface layer. It gives NaN and a warning,
      unless `reference_depth` lies within it.

    The result is no finer than the levels: see :func:`mixed_layer_resolution`.

    Parameters
    ----------
    SA, CT, p, lat, SSC, rho_sediment, axis, dim
        As for :func:`potential_energy_anomaly`.
    threshold : array-like
        The rise in σ₀ that ends the mixed layer, kg/m³. Like the next two, it is one value, or
        one for each profile.
    temperature_threshold : array-like, optional
        In place of `threshold`, the change of CT, up or down, that ends the layer, K.
    reference_depth : array-like, optional
        Where to start from, m below the surface.

    Examples
    --------
    >>> SA, CT, p = [30, 30, 30, 33, 33], [20, 20, 20, 18, 18], [1, 5, 10, 12, 20]
    >>> print(gc.mixed_layer_depth(SA, CT, p, 31).round(2))
    9.95
    """
    sigma = _sigma0(SA, CT, SSC, rho_sediment)
    criterion = threshold, temperature_threshold, reference_depth
    return _mixed_layer(_MIXED_LAYER.name, sigma, CT, p, lat, *criterion)[0]


@unit_aware(returns=_RESOLUTION, **_LAYER)
def mixed_layer_resolution(
    SA: Floats,
    CT: Floats,
    p: Floats,
    lat: Floats,
    *,
    threshold: Floats | float = _USUAL_RISE,
    temperature_threshold: Floats | float | None = None,
    reference_depth: Floats | float | None = None,
    SSC: Floats | None = None,
    rho_sediment: Floats | float = QUARTZ,
) -> Any:
    """The gap, in m, between the two levels that bracket the base of the mixed layer.

    :func:`mixed_layer_depth`, whose arguments these are, interpolates within this gap, and the
    true base may lie anywhere in it. It is NaN where no base was found, as in a mixed column.

    Examples
    --------
    >>> bottles = [28, 32, 33], [20, 18, 17], [0, 10, 20], 31
    >>> print(gc.mixed_layer_depth(*bottles).round(2), gc.mixed_layer_resolution(*bottles).round(2))
    0.09 9.93
    """
    sigma = _sigma0(SA, CT, SSC, rho_sediment)
    criterion = threshold, temperature_threshold, reference_depth
    return _mixed_layer(_RESOLUTION.name, sigma, CT, p, lat, *criterion)[1]


@unit_aware(returns=_PYCNOCLINE, profile=Profile("reduced", one_grid=True), **WATER)
def pycnocline_depth(
    SA: Floats,
    CT: Floats,
    p: Floats,
    lat: Floats,
    *,
    SSC: Floats | None = None,
    rho_sediment: Floats | float = QUARTZ,
) -> Any:
    """Depth, in m, of the midpoint between levels at which N² is greatest.

    It is NaN where no N² is positive. Profiles may be :ref:`untidy <untidy-profiles>`, and N² is
    taken across a gap. Bin raw scans first, or their noise will decide the result. The arguments
    are those of :func:`potential_energy_anomaly`.

    Examples
    --------
    >>> SA, CT, p = [30, 30, 30, 33, 33], [20, 20, 20, 18, 18], [1, 5, 10, 12, 20]
    >>> print(gc.pycnocline_depth(SA, CT, p, 31).round(2))
    10.92
    """
    if len(p) < 2:
        return np.full(p.shape[1], np.nan)
    if SSC is None:
        p, SA, CT = tidy(p, SA, CT)
    else:
        p, SA, CT, SSC, rho_sediment = tidy(p, *np.broadcast_arrays(SA, CT, SSC, rho_sediment))
    lat = latitude(lat)
    N2, p_mid = buoyancy(SA, CT, p, lat, SSC=SSC, rho_sediment=rho_sediment)
    strongest = np.fmax(N2, 0).argmax(axis=0)
    return np.where(at(N2, strongest) > 0, depth_at(at(p_mid, strongest), lat), np.nan)


@unit_aware(returns=_ENERGY, profile="reduced", **WATER)
def potential_energy_anomaly(
    SA: Floats,
    CT: Floats,
    p: Floats,
    lat: Floats,
    *,
    SSC: Floats | None = None,
    rho_sediment: Floats | float = QUARTZ,
) -> Any:
    r"""Simpson's potential energy anomaly, in J/m³: the work that would mix a water column.

    .. math:: \phi = \frac{1}{h} \int_{-h}^{0} (\bar\rho - \rho)\, g\, z\, dz

    ρ is potential density at 0 dbar. φ is 0 in mixed water, and negative in a column that is
    unstable as a whole. Profiles may be :ref:`untidy <untidy-profiles>`. These choices are ours:

    - Density is linear between levels, and the integral of that is exact.
    - *h* is the deepest valid depth, not that of the sea floor. φ grows with *h*, so cut
      profiles to one depth before you compare them.
    - The water above the shallowest valid level is taken to be like that level. If that is more
      than half of the column, as it is with a single level, the result is NaN.

    Parameters
    ----------
    SA, CT, p : array-like
        Absolute Salinity (g/kg), Conservative Temperature (°C) and sea pressure (dbar).
    lat : array-like
        Latitude, for depth and gravity.
    SSC : array-like, optional
        Suspended sediment, kg/m³, whose weight is then added as in :func:`rho_turbid`.
    rho_sediment : array-like
        Density of its grains, kg/m³. The default is that of quartz.
    axis, dim
        The vertical axis of plain arrays, or the vertical dimension of DataArrays.

    Examples
    --------
    >>> SA, CT, p = [30, 30, 30, 33, 33], [20, 20, 20, 18, 18], [1, 5, 10, 12, 20]
    >>> print(gc.potential_energy_anomaly(SA, CT, p, 31).round(1))
    66.0
    """
    p, sigma = tidy(p, _sigma0(SA, CT, SSC, rho_sediment))
    lat = latitude(lat)
    depth = depth_at(p, lat)
    h = height(p, depth)

    # φ is g/h times the moment of density about mid-depth. A constant has no such moment, so
    # the top level's density is taken off, and the water above that level drops out.
    thickness, rise = np.diff(depth, axis=0), np.diff(sigma, axis=0)
    arm, excess = middle(depth) - h / 2, middle(sigma) - sigma[0]
    moment = total(thickness * (arm * excess + thickness * rise / 12))
    return gsw.grav(lat, 0) * moment / h


@unit_aware(
    returns=_FRESHWATER,
    profile=Profile("reduced", constants=("SP_ref",), per_profile=("SP_ref",), one_grid=True),
    SP=q.PRACTICAL_SALINITY,
    p=q.SEA_PRESSURE,
    lat=q.LATITUDE,
    SP_ref=replace(q.PRACTICAL_SALINITY, name="SP_ref", possible=(TINY, 200), noise=0),
)
def freshwater_thickness(SP: Floats, p: Floats, lat: Floats, *, SP_ref: Floats | float = 35) -> Any:
    r"""The depth, in m, of the fresh water that would dilute a column of `SP_ref` to this one.

    .. math:: \int_{-h}^{0} \max\left(0, \frac{SP_{ref} - SP}{SP_{ref}}\right) dz

    The integral, and the arguments `p`, `lat`, `axis` and `dim`, are as for :func:`depth_integral`.

    Parameters
    ----------
    SP : array-like
        Practical Salinity.
    SP_ref : array-like
        The Practical Salinity of the undiluted sea: one value, or one for each profile.

    Examples
    --------
    >>> print(gc.freshwater_thickness([20, 35], gc.p_from_z([0, -10], 31), 31).round(3))
    2.143
    """
    return integral(_FRESHWATER.name, np.maximum(1 - SP / SP_ref, 0), p, lat)[0]


def _sigma0(SA: Floats, CT: Floats, SSC: Floats | None, rho_sediment: Floats | float) -> Floats:
    sigma: Floats = gsw.sigma0(SA, CT)
    return sigma if SSC is None else with_sediment(1000 + sigma, SSC, rho_sediment) - 1000


def _mixed_layer(
    caller: str,
    sigma: Floats,
    CT: Floats,
    p: Floats,
    lat: Floats,
    threshold: Floats | float,
    temperature_threshold: Floats | float | None,
    reference_depth: Floats | float | None,
) -> tuple[Floats, Floats]:
    """The depth of the mixed layer, and the gap between the levels around its base."""
    by_temperature = temperature_threshold is not None
    if by_temperature and np.any(threshold != _USUAL_RISE):
        raise ValueError(f"{caller}: give only one of threshold= and temperature_threshold=")
    p, values = tidy(p, CT if by_temperature else sigma)
    lat = latitude(lat)

    def sample(level: Any) -> tuple[Floats, Floats]:
        return -gsw.z_from_p(at(p, level), lat), at(values, level)

    p_ref = p[0] if reference_depth is None else _pressure_within(p, reference_depth, lat)
    level = last_level(p <= p_ref)
    reference = on_line(-gsw.z_from_p(p_ref, lat), sample(level), sample(level + 1))
    upper = reference + (threshold if temperature_threshold is None else temperature_threshold)
    lower = -np.inf if temperature_threshold is None else reference - temperature_threshold
    beyond = ((values > upper) | (values < lower)) & (p > p_ref)
    base = beyond.argmax(axis=0)
    limit = np.where(at(values, base) > upper, upper, lower)

    top, bottom = depth_at(p[0], lat), depth_at(at_bottom(p, p), lat)
    too_deep = (top > _DEEPEST_START + _ROUNDING) & ((level < 0) | (reference_depth is None))
    warn_of_deep_starts(caller, too_deep & (bottom > top), _BELOW_THE_LAYER)
    known = (level >= 0) & ~np.isnan(upper) & ~too_deep
    found = at(beyond, base)
    depth = np.where(found, crossing(values, limit, p, lat, base), bottom)
    gap = depth_at(at(p, base), lat) - depth_at(at(p, base - 1), lat)
    return np.where(known, depth, np.nan), np.where(known & found, gap, np.nan)


def _pressure_within(p: Floats, depth: Floats | float, lat: Floats) -> Floats:
    """The pressure at a depth, which is the top level's if only rounding puts it above that."""
    pressure: Floats = gsw.p_from_z(-depth, lat)
    return np.where(abs(pressure - p[0]) < _ROUNDING, p[0], pressure)


# Summaries of any quantity. Its argument is called `name`, as the accessor takes its name there.

_ANYTHING = QuantityKind("values", "values", "1")
_DEGREES = {"degC": "K", "K": "K", "degF": "degR"}  # the same size, but with no offset
_PER_CUBIC_METRE = re.compile(r"(/m\^?|[ .]m\^?-)3$")


def _summary(result: str, words: str, relabel: Any, units: str = "1", **more: Any) -> Any:
    """How to declare a summary. Its unit comes from that of `name`, unless it has `units`."""
    return {
        "returns": QuantityKind(result, words, units, may_be_nan=True),
        "profile": Profile("reduced", carried="name", relabel=relabel, one_grid=True, **more),
        "name": _ANYTHING,
        "p": q.SEA_PRESSURE,
    }


def _named(attrs: Attrs, inputs: Mapping[str, Attrs]) -> Attrs:
    """Labels that say what was summarised."""
    what = inputs["name"].get("long_name", "values")
    return attrs | {"long_name": attrs["long_name"].replace("a quantity", what)}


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
    **_summary("depth_integral", "depth integral of a quantity", _times_metre), lat=q.LATITUDE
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


@unit_aware(**_summary("depth_mean", "depth mean of a quantity", _in_its_unit), lat=q.LATITUDE)
def depth_mean(name: Floats, p: Floats, lat: Floats) -> Any:
    """The mean of anything over depth: its :func:`depth_integral` over the deepest valid depth.

    Examples
    --------
    >>> print(gc.depth_mean([4, 4, 1], [1, 10, 20], 31).round(2))
    3.25
    """
    total, h = integral("depth_mean", name, p, lat)
    return total / h


@unit_aware(**_summary("bottom_less_top", "a quantity, bottom less top", _as_a_difference))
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


# The `value` of depth_of is one number or one for each profile, in the unit of `name`.
_VALUE = dict.fromkeys(["constants", "per_profile", "in_carried_unit"], ("value",))


@unit_aware(
    **_summary("depth_of", "depth at which a quantity has a given value", _named, "m", **_VALUE),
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
