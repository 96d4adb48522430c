"""gsw's functions of a profile or a section: stability, dynamic height and interpolation."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, Literal, TypeAlias

import gsw
import numpy as np

from .. import quantities as q
from .._boundary import Floats, Formula, Outside, Profile, QuantityKind, unit_aware
from .._boundary.containers import unwrap
from .._boundary.declarations import TINY
from .._boundary.profiles import ProfileFormula
from .._boundary.units import unit_text
from .._sources import TEOS10, of_gsw
from ._rows import from_gsw, oceanic
from ._tables import ARGUMENTS, CAST, DYNAMIC_HEIGHT, unbounded, variant

__all__ = [
    "IPV_vs_fNsquared_ratio",
    "Nsquared",
    "Turner_Rsubrho",
    "distance",
    "geo_strf_dyn_height",
    "geo_strf_steric_height",
    "geostrophic_velocity",
    "pchip_interp",
    "sa_ct_interp",
    "tracer_ct_interp",
]

_P_MID = variant(
    q.SEA_PRESSURE, "p_mid", "sea pressure between levels", q.SEA_PRESSURE.standard_name
)
_N2 = QuantityKind(
    "N2",
    "square of the buoyancy frequency",
    "1/s^2",
    standard_name="square_of_brunt_vaisala_frequency_in_sea_water",
)
_TURNER_ANGLE = QuantityKind("Tu", "Turner angle", "degree")
_STABILITY_RATIO = QuantityKind("Rsubrho", "stability ratio", "1", may_be_nan=True)
_IPV_RATIO = QuantityKind(
    "IPV_vs_fNsquared_ratio",
    "ratio of isopycnal potential vorticity to f N^2",
    "1",
    may_be_nan=True,
)


@unit_aware(
    returns=(_N2, _P_MID),
    valid=oceanic(*CAST),
    source=of_gsw("Nsquared"),
    profile="midpoints",
    why_nan="two neighbouring levels have the same pressure",
    lat=q.LATITUDE,
    **CAST,
)
def Nsquared(SA: Floats, CT: Floats, p: Floats, lat: Floats | None = None, axis: int = 0) -> Any:
    """Square of the buoyancy frequency between levels, and the pressure there.

    Parameters
    ----------
    SA, CT, p : array-like
        Absolute Salinity, g/kg; Conservative Temperature, °C; sea pressure, dbar.
    lat : array-like, optional
        Latitude, degrees. Without it, gravity is 9.7963 m/s^2.
    axis, dim
        The axis along which pressure varies, or its name.

    Returns
    -------
    N2 : array-like
        In 1/s^2, that is, (radians per second) squared.
    p_mid : array-like
        In dbar.

    Examples
    --------
    >>> N2, p_mid = gc.Nsquared([30, 32, 33], [20, 15, 14], [0, 10, 20], 31)
    >>> print(N2.round(6), p_mid)
    [0.002566 0.000932] [ 5. 15.]
    """
    return gsw.Nsquared(SA, CT, p, lat=lat, axis=axis)


@unit_aware(
    returns=(_TURNER_ANGLE, _STABILITY_RATIO, _P_MID),
    valid=oceanic(*CAST),
    source=of_gsw("Turner_Rsubrho"),
    profile="midpoints",
    **CAST,
)
def Turner_Rsubrho(SA: Floats, CT: Floats, p: Floats, axis: int = 0) -> Any:
    """Turner angle and stability ratio between levels, and the pressure there.

    The ratio is alpha dCT / (beta dSA), and NaN where SA does not change. The arguments are as for
    :func:`Nsquared`, and pressure must increase along the axis.

    Examples
    --------
    >>> Tu, Rsubrho, p_mid = gc.Turner_Rsubrho([36, 35], [20, 10], [0, 500])
    >>> print(Tu.round(1), Rsubrho.round(2), p_mid)
    [63.7] [2.96] [250.]
    """
    return gsw.Turner_Rsubrho(SA, CT, p, axis=axis)


@unit_aware(
    returns=(_IPV_RATIO, _P_MID),
    valid=oceanic(*CAST),
    source=of_gsw("IPV_vs_fNsquared_ratio"),
    profile=Profile("midpoints", per_profile=("p_ref",)),
    p_ref=ARGUMENTS["p_ref"],
    **CAST,
)
def IPV_vs_fNsquared_ratio(
    SA: Floats, CT: Floats, p: Floats, p_ref: Floats | float = 0, axis: int = 0
) -> Any:
    """Ratio of isopycnal potential vorticity to f N^2 between levels, and the pressure there.

    The ratio is NaN where density does not change. `p_ref` is the reference pressure of the
    isopycnals: one value, or one for each profile. The other arguments are as for :func:`Nsquared`.

    Examples
    --------
    >>> ratio, p_mid = gc.IPV_vs_fNsquared_ratio([35, 35], [4, 2], [2000, 3000])
    >>> print(ratio.round(3), p_mid)
    [0.589] [2500.]
    """
    return gsw.IPV_vs_fNsquared_ratio(SA, CT, p, p_ref=p_ref, axis=axis)


_Method: TypeAlias = Literal["pchip", "linear", "mrst"]

_STEP = QuantityKind(
    "max_dp", "pressure step", "dbar", (TINY, 1e6), spellings=q.SEA_PRESSURE.spellings
)
_INTEGRAL: dict[str, Any] = {
    "valid": oceanic(*CAST),
    "source": of_gsw("geo_strf_dyn_height"),
    "profile": Profile(constants=("p_ref", "max_dp")),
    "why_nan": "the profile does not reach p_ref, or has fewer than two good levels",
    "p_ref": ARGUMENTS["p_ref"],
    "max_dp": _STEP,
    **CAST,
}
_TRACK = Profile("midpoints", coordinates=("lon", "lat"))


@unit_aware(returns=DYNAMIC_HEIGHT, **_INTEGRAL)
def geo_strf_dyn_height(
    SA: Floats,
    CT: Floats,
    p: Floats,
    p_ref: float = 0,
    axis: int = 0,
    max_dp: float = 1.0,
    interp_method: _Method = "pchip",
) -> Any:
    """Dynamic height anomaly, in m^2/s^2, relative to a reference pressure.

    A profile that has fewer than two levels, or that ends above `p_ref`, is NaN.

    Parameters
    ----------
    SA, CT, p : array-like
        Absolute Salinity, g/kg; Conservative Temperature, °C; sea pressure, dbar.
    p_ref : float
        The reference pressure, dbar.
    axis, dim
        The axis along which pressure increases, or its name.
    max_dp : float
        The longest step of the integral, dbar.
    interp_method : {"pchip", "linear", "mrst"}
        How SA and CT are interpolated to those steps.

    Examples
    --------
    >>> print(gc.geo_strf_dyn_height([34, 35, 35], [20, 10, 5], [0, 500, 1000], 1000).round(2))
    [16.74  4.64  0.  ]
    """
    return gsw.geo_strf_dyn_height(
        SA, CT, p, p_ref=p_ref, axis=axis, max_dp=max_dp, interp_method=interp_method
    )


@unit_aware(
    returns=QuantityKind("geo_strf_steric_height", "steric height anomaly", "m"), **_INTEGRAL
)
def geo_strf_steric_height(
    SA: Floats,
    CT: Floats,
    p: Floats,
    p_ref: float = 0,
    axis: int = 0,
    max_dp: float = 1.0,
    interp_method: _Method = "pchip",
) -> Any:
    """Steric height anomaly, in m: the dynamic height anomaly over 9.7963 m/s^2.

    Its arguments are those of :func:`geo_strf_dyn_height`. It needs gsw 3.6.21.

    Examples
    --------
    >>> print(gc.geo_strf_steric_height([34, 35, 35], [20, 10, 5], [0, 500, 1000], 1000).round(2))
    [1.71 0.47 0.  ]
    """
    return from_gsw("geo_strf_steric_height")(
        SA, CT, p, p_ref=p_ref, axis=axis, max_dp=max_dp, interp_method=interp_method
    )


@unit_aware(
    returns=QuantityKind("distance", "great-circle distance between positions", "m"),
    source=TEOS10,
    profile=_TRACK,
    lon=q.LONGITUDE,
    lat=q.LATITUDE,
    p=q.SEA_PRESSURE,
)
def distance(lon: Floats, lat: Floats, p: Floats | float = 0, axis: int = -1) -> Any:
    """Distance, in m, from each position to the next, on a sphere of radius 6371 km.

    Parameters
    ----------
    lon, lat : array-like
        Degrees.
    p : array-like
        Sea pressure, dbar. Distances are a little shorter at depth.
    axis, dim
        The axis along which the position varies, or its name.

    Examples
    --------
    >>> print(gc.distance([122, 123, 123], [31, 31, 32]).round())
    [ 95312. 111195.]
    """
    return gsw.distance(lon, lat, p, axis=axis)


@unit_aware(
    returns=(
        QuantityKind("geostrophic_velocity", "geostrophic velocity across the section", "m/s"),
        variant(q.LONGITUDE, "mid_lon", "longitude between stations", "longitude"),
        variant(q.LATITUDE, "mid_lat", "latitude between stations", "latitude"),
    ),
    source=TEOS10,
    profile=replace(_TRACK, section=True),
    why_nan="two stations are at one place, or on either side of the equator",
    geo_strf=variant(DYNAMIC_HEIGHT, "geo_strf", "geostrophic streamfunction"),
    lon=q.LONGITUDE,
    lat=q.LATITUDE,
    p=q.SEA_PRESSURE,
)
def geostrophic_velocity(
    geo_strf: Floats, lon: Floats, lat: Floats, p: Floats | float = 0, axis: int = 0
) -> Any:
    """Geostrophic velocity between the stations of a section, and the position there.

    It grows without bound towards the equator.

    Parameters
    ----------
    geo_strf : array-like
        A streamfunction such as :func:`geo_strf_dyn_height`, m^2/s^2.
    lon, lat : array-like
        The stations, in one dimension, degrees.
    p : array-like
        Sea pressure, dbar, for :func:`distance`.
    axis, dim
        The axis along which pressure increases, or its name.

    Returns
    -------
    velocity : array-like
        In m/s, relative to the streamfunction's reference level. It is positive to the left of
        the way from one station to the next.
    mid_lon, mid_lat : array-like
        In degrees.

    Examples
    --------
    >>> v, mid_lon, mid_lat = gc.geostrophic_velocity([10, 12], [125, 126], [30, 30])
    >>> print(v.round(3), mid_lon, mid_lat)
    [0.285] [125.5] [30.]
    """
    # The boundary puts the stations down the columns, and gsw wants them along the rows.
    velocity, mid_lon, mid_lat = gsw.geostrophic_velocity(
        geo_strf.T, lon[:, 0], lat[:, 0], np.transpose(p)
    )
    return velocity.T, mid_lon[:, np.newaxis], mid_lat[:, np.newaxis]


_NEW_PRESSURE = variant(q.SEA_PRESSURE, "p_i", "sea pressure of the new levels")
_TOO_SHORT = "the profile has fewer than four good levels, or ends above p_i"
_ANYTHING = QuantityKind("interpolated", "interpolated value", "1")


def _interpolated(
    interpolate: Callable[..., Any], tables: Sequence[Floats], new: Floats, fewest: int
) -> Floats:
    """All tables but the last, which has the old levels, on the `new` levels.

    gsw makes up values at a new level that is NaN, and fails on a profile with fewer than
    `fewest` levels, so it is shown neither.
    """
    results = np.full((len(tables) - 1, *new.shape), np.nan)
    enough = np.count_nonzero(~np.isnan(sum(tables)), axis=0) >= fewest
    wanted = ~np.isnan(new)
    whole = enough & wanted.all(axis=0)
    if whole.any():
        results[..., whole] = interpolate(*(table[:, whole] for table in (*tables, new)))
    for column in np.flatnonzero(enough & ~whole & wanted.any(axis=0)):
        rows = wanted[:, column]
        profile = [table[:, [column]] for table in tables]
        found = interpolate(*profile, new[rows, column, np.newaxis])
        results[:, rows, column] = np.reshape(found, (len(results), -1))
    return results


@unit_aware(
    returns=(unbounded(q.ABSOLUTE_SALINITY), q.CONSERVATIVE_TEMPERATURE),
    source=TEOS10,
    why_nan=_TOO_SHORT,
    profile=Profile(onto="p_i"),
    p_i=_NEW_PRESSURE,
    **CAST,
)
def sa_ct_interp(SA: Floats, CT: Floats, p: Floats, p_i: Floats, axis: int = 0) -> Any:
    """SA and CT at other pressures, interpolated so as to keep the shape of the SA-CT diagram.

    A profile with fewer than four levels is NaN. Next to fresh water, SA can overshoot to below
    zero. It needs gsw 3.6.20.

    Parameters
    ----------
    SA, CT, p : array-like
        Absolute Salinity, g/kg; Conservative Temperature, °C; sea pressure, dbar.
    p_i : array-like
        The new pressures, dbar, increasing: one list for all profiles, or one for each.
    axis, dim
        The axis along which pressure increases, or its name.

    Examples
    --------
    >>> SA, CT = gc.sa_ct_interp([30, 32, 33, 34], [20, 15, 14, 13], [0, 10, 20, 30], [5, 15])
    >>> print(SA.round(2), CT.round(2))
    [31.15 32.54] [16.88 14.37]
    """
    return tuple(_interpolated(from_gsw("sa_ct_interp"), (SA, CT, p), p_i, fewest=4))


@unit_aware(
    returns=(_ANYTHING, q.CONSERVATIVE_TEMPERATURE),
    source=TEOS10,
    why_nan=_TOO_SHORT,
    profile=Profile(onto="p_i", carried="tracer"),
    tracer=_ANYTHING,
    CT=q.CONSERVATIVE_TEMPERATURE,
    p=q.SEA_PRESSURE,
    p_i=_NEW_PRESSURE,
)
def tracer_ct_interp(
    tracer: Floats, CT: Floats, p: Floats, p_i: Floats, factor: float = 9.0, axis: int = 0
) -> Any:
    """A tracer and CT at other pressures, interpolated as :func:`sa_ct_interp` does SA and CT.

    A profile with fewer than four levels is NaN. It needs gsw 3.6.20.

    Parameters
    ----------
    tracer : array-like
        In any unit, which its result keeps.
    CT, p, p_i : array-like
        Conservative Temperature, °C; sea pressure and the new pressures, dbar.
    factor : float
        The kelvins of CT that weigh as much as one unit of the tracer, in the tracer's own unit.
    axis, dim
        The axis along which pressure increases, or its name.

    Examples
    --------
    >>> O2, CT = gc.tracer_ct_interp([8, 6, 5, 4], [20, 15, 14, 13], [0, 10, 20, 30], [5, 15])
    >>> print(O2.round(2), CT.round(2))
    [6.85 5.46] [16.88 14.37]
    """
    interpolate = partial(from_gsw("tracer_ct_interp"), factor=factor)
    return tuple(_interpolated(interpolate, (tracer, CT, p), p_i, fewest=4))


def pchip_interp(
    x: Any,
    y: Any,
    xi: Any,
    axis: int = 0,
    *,
    dim: Hashable | None = None,
    outside: Outside | None = None,
) -> Any:
    """Values of y at other values of x, by piecewise cubic Hermite interpolation.

    Beyond the ends of x, the value at the end is repeated. A profile with fewer than two levels
    is NaN. It has no range.

    Parameters
    ----------
    x, y : array-like
        In any units. The result keeps that of `y`.
    xi : array-like
        The new values of x, in one dimension. Bare numbers are in the unit of `x`.
    axis, dim
        The axis along which `x` increases, or its name.

    Examples
    --------
    >>> print(gc.pchip_interp([0, 10, 20], [20, 15, 14], [5, 15]).round(2))
    [16.83 14.29]
    """
    # The default axis leaves the labels free to show another, as in all profile functions.
    arguments = {"x": x, "y": y, "xi": xi, "axis": axis or None, "dim": dim}
    return pchip_formula(x, xi)(arguments, outside)


def pchip_formula(x: Any, xi: Any) -> Formula:
    """The formula of :func:`pchip_interp`, which works in the unit of `x`, or else of `xi`."""
    old, new = unwrap("pchip_interp: x", x), unwrap("pchip_interp: xi", xi)
    if new.data.ndim > 1:
        raise ValueError("pchip_interp: xi must have one dimension")
    unit = next((unit_text(each.unit) for each in (old, new) if each.unit is not None), "")
    return _pchip_in(unit or "1")


@lru_cache(maxsize=32)
def _pchip_in(unit: str) -> Formula:
    kind = replace(_ANYTHING, long_name="x", units=unit)
    return ProfileFormula(
        "pchip_interp",
        _pchip,
        {"y": _ANYTHING, "x": kind, "xi": kind},  # y first, for the order of the dimensions
        (_ANYTHING,),
        source=TEOS10,
        why_nan="the profile has fewer than two good levels",
        profile=Profile(onto="xi", coordinates=("x",), carried="y"),
    )


def _pchip(x: Floats, y: Floats, xi: Floats) -> Any:
    def interpolate(y: Floats, x: Floats, xi: Floats) -> Any:
        return gsw.pchip_interp(x, y, xi[:, 0].copy())

    return _interpolated(interpolate, (y, x), xi, fewest=2)[0]
