"""gsw's dynamic height, and its functions of a section."""

from dataclasses import replace
from typing import Any, Literal, TypeAlias

import gsw
import numpy as np

from .. import quantities as q
from .._boundary import Floats, Profile, QuantityKind, unit_aware
from .._boundary.kind import TINY
from .._sources import TEOS10
from ._kinds import ARGUMENTS, CAST, DYNAMIC_HEIGHT, variant
from ._ranges import oceanic
from ._rows import from_gsw

_Method: TypeAlias = Literal["pchip", "linear", "mrst"]

_STEP = QuantityKind(
    "max_dp", "pressure step", "dbar", (TINY, 1e6), spellings=q.SEA_PRESSURE.spellings
)
_INTEGRAL: dict[str, Any] = {
    "valid": oceanic(*CAST),
    "source": TEOS10,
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

    A profile that has fewer than two levels, or that ends above `p_ref`, is NaN. The range is
    that of ocean water: SA 0 to 42.2 g/kg, -4 to 40 °C, up to 10000 dbar.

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

    Its arguments and range are those of :func:`geo_strf_dyn_height`: SA 0 to 42.2 g/kg, CT -4 to
    40 °C, p up to 10000 dbar. It needs gsw 3.6.21.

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

    It has no range.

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

    It has no range, but grows without bound towards the equator.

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
