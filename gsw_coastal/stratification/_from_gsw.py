"""Results along untidy profiles: gsw's own, with its arithmetic, and the shear that goes with N².

Results are in the order of the input. One that lies between levels comes from two neighbours as
they were recorded, so it is NaN on both sides of a gap, as in gsw, and at a repeated pressure.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

import gsw
import numpy as np

from .. import quantities as q
from .. import teos10
from .._boundary import Floats, Formula, Profile, QuantityKind, formula_of, spellings, unit_aware
from .._sources import of_gsw
from ..sediment import GRAIN_DENSITY, IN_SUSPENSION, QUARTZ
from ..teos10 import CAST, oceanic
from ._columns import increasing, latitude, middle, steps

__all__ = ["Richardson_number", "shear_squared"]

_GRAVITY = 9.7963  # m/s²: gsw's, where it has no latitude
_PASCALS = 1e4  # in a dbar
# What every formula of SA, CT, p, lat and sediment declares.
WATER: dict[str, Any] = {
    "valid": lambda **_: (oceanic(*CAST), IN_SUSPENSION),
    "source": of_gsw("sigma0"),
    "lat": q.LATITUDE,
    "SSC": q.SUSPENDED_SEDIMENT,
    "rho_sediment": GRAIN_DENSITY,
    **CAST,
}


def _formula(public: object) -> Formula:
    return cast(Formula, formula_of(public))


P_MID = _formula(teos10.Nsquared).returns[1]


def _like(public: Any, **more: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """The units, ranges and results of the public function of the same name."""
    formula = _formula(public)
    more.update(formula.kinds)
    between = P_MID in formula.returns  # where a repeated pressure is no surprise
    return unit_aware(
        returns=tuple(replace(kind, may_be_nan=between) for kind in formula.returns),
        why_nan=formula.why_nan,
        valid=(lambda **_: (*formula.ranges({}), IN_SUSPENSION)) if formula.valid else None,
        source=formula.source,
        profile=formula.profile,
        **more,
    )


@_like(teos10.Nsquared, SSC=q.SUSPENDED_SEDIMENT, rho_sediment=GRAIN_DENSITY)
def Nsquared(
    SA: Floats,
    CT: Floats,
    p: Floats,
    lat: Floats | None = None,
    axis: int = 0,
    *,
    SSC: Floats | None = None,
    rho_sediment: Floats | float = QUARTZ,
) -> Any:
    """The square of the buoyancy frequency, 1/s², and the pressure between levels."""
    dp = steps(p, SA, CT)
    with np.errstate(divide="ignore", invalid="ignore"):
        N2, p_mid = gsw.Nsquared(SA, CT, p, lat=lat)
    N2 = _unless_missing(dp, N2)
    if SSC is not None:  # N² is g² dρ/dp, here with the ρ of rho_turbid
        g = _GRAVITY if lat is None else middle(gsw.grav(lat, p))
        solid = SSC / rho_sediment  # the grains' share of the volume
        displaced = gsw.rho(middle(SA), middle(CT), p_mid) * np.diff(solid, axis=0)
        heavier = np.diff(SSC, axis=0) - displaced
        N2 = N2 * (1 - middle(solid)) + g**2 * heavier / (_PASCALS * dp)
    return N2, p_mid


buoyancy = _formula(Nsquared).function  # without the boundary's checks, for use in other formulas


@_like(teos10.Turner_Rsubrho)
def Turner_Rsubrho(SA: Floats, CT: Floats, p: Floats, axis: int = 0) -> Any:
    """The Turner angle in degrees, the stability ratio, and the pressure between levels."""
    dp = steps(p, SA, CT)
    pairs = [np.stack([each[:-1], each[1:]]) for each in (SA, CT, p)]
    # The angle turns by 180° unless the upper level of each pair comes first.
    Tu, Rsubrho, p_mid = gsw.Turner_Rsubrho(*(np.where(dp < 0, a[::-1], a) for a in pairs))
    return _unless_missing(dp, Tu[0]), _unless_missing(dp, Rsubrho[0]), p_mid[0]


@_like(teos10.IPV_vs_fNsquared_ratio)
def IPV_vs_fNsquared_ratio(
    SA: Floats, CT: Floats, p: Floats, p_ref: Floats | float = 0, axis: int = 0
) -> Any:
    """The ratio of isopycnal potential vorticity to f N², and the pressure between levels."""
    dp = steps(p, SA, CT)
    ratio, p_mid = gsw.IPV_vs_fNsquared_ratio(SA, CT, p, p_ref=p_ref)
    return _unless_missing(dp, ratio), p_mid


@_like(teos10.geo_strf_dyn_height)
def geo_strf_dyn_height(
    SA: Floats,
    CT: Floats,
    p: Floats,
    p_ref: float = 0,
    axis: int = 0,
    max_dp: float = 1.0,
    interp_method: str = "pchip",
) -> Any:
    """Dynamic height anomaly, m²/s². Samples at one pressure count as their mean."""
    level, (p, SA, CT) = increasing(p, SA, CT)
    height = gsw.geo_strf_dyn_height(SA, CT, p, p_ref, max_dp=max_dp, interp_method=interp_method)
    return np.take_along_axis(height, level, axis=0)


@_like(teos10.geo_strf_steric_height)
def geo_strf_steric_height(
    SA: Floats,
    CT: Floats,
    p: Floats,
    p_ref: float = 0,
    axis: int = 0,
    max_dp: float = 1.0,
    interp_method: str = "pchip",
) -> Any:
    """Steric height anomaly, m. Samples at one pressure count as their mean."""
    dynamic_height = _formula(geo_strf_dyn_height).function
    return dynamic_height(SA, CT, p, p_ref, axis, max_dp, interp_method) / _GRAVITY


@_like(teos10.sa_ct_interp)
def sa_ct_interp(SA: Floats, CT: Floats, p: Floats, p_i: Floats, axis: int = 0) -> Any:
    """SA and CT at the pressures `p_i`. Samples at one pressure count as their mean."""
    p, SA, CT = increasing(p, SA, CT)[1]
    return _formula(teos10.sa_ct_interp).function(SA, CT, p, p_i)


@_like(teos10.tracer_ct_interp)
def tracer_ct_interp(
    tracer: Floats, CT: Floats, p: Floats, p_i: Floats, factor: float = 9.0, axis: int = 0
) -> Any:
    """A tracer and CT at the pressures `p_i`. Samples at one pressure count as their mean."""
    p, tracer, CT = increasing(p, tracer, CT)[1]
    return _formula(teos10.tracer_ct_interp).function(tracer, CT, p, p_i, factor)


# The accessor takes these in place of the public functions of the same names.
_OF_STABILITY = Nsquared, Turner_Rsubrho, IPV_vs_fNsquared_ratio
_OF_HEIGHT = geo_strf_dyn_height, geo_strf_steric_height
FOR_UNTIDY_PROFILES = {each.__name__: each for each in (*_OF_STABILITY, *_OF_HEIGHT)}
INTERPOLATORS = {each.__name__: each for each in (sa_ct_interp, tracer_ct_interp)}


def _unless_missing(dp: Floats, values: Floats) -> Floats:
    return np.where(np.isnan(dp), np.nan, values)


# Shear, and how it compares with stratification. Both lie on the midpoints of N².

_SHEAR = QuantityKind("shear_squared", "square of the vertical shear", "1/s^2", may_be_nan=True)
_RICHARDSON = QuantityKind(
    "Richardson_number",
    "gradient Richardson number",
    "1",
    standard_name="richardson_number_in_sea_water",
    may_be_nan=True,
)
_CURRENT = QuantityKind(
    "velocity",
    "velocity of the water",
    "m/s",
    (-15, 15),  # the fastest tidal races reach about 10
    spellings=spellings.VELOCITY,
    mistakes=((-1500, 1500, "looks like cm/s or mm/s, not m/s"),),
)
_BETWEEN_LEVELS = Profile("midpoints", one_grid=True)
_FLOW: dict[str, Any] = {"profile": _BETWEEN_LEVELS, "u": _CURRENT, "v": _CURRENT}


@unit_aware(returns=(_SHEAR, P_MID), p=q.SEA_PRESSURE, lat=q.LATITUDE, **_FLOW)
def shear_squared(u: Floats, v: Floats, p: Floats, lat: Floats) -> Any:
    """(∂u/∂z)² + (∂v/∂z)² between each two levels, in 1/s², and the pressure there.

    The midpoints are those of :func:`Nsquared`. The result is NaN on both sides of a gap, and
    between two samples at one pressure.

    `u` and `v` are two horizontal velocities at right angles, in m/s, at the same points as `p`.
    The other arguments are as for :func:`depth_integral`.

    Examples
    --------
    >>> S2, p_mid = gc.shear_squared([0.5, 0.2, 0.1], [0.4, 0, 0], [0, 10, 20], 31)
    >>> print(S2.round(4), p_mid)
    [0.0025 0.0001] [ 5. 15.]
    """
    return _shear(u, v, p, lat), middle(p)


@unit_aware(returns=(_RICHARDSON, P_MID), **WATER, **_FLOW)
def Richardson_number(
    SA: Floats,
    CT: Floats,
    u: Floats,
    v: Floats,
    p: Floats,
    lat: Floats,
    *,
    SSC: Floats | None = None,
    rho_sediment: Floats | float = QUARTZ,
) -> Any:
    """The gradient Richardson number, N² over :func:`shear_squared`, and the pressure there.

    It is NaN where either is, and where there is no shear at all. It depends on the spacing of
    the levels. The arguments are those of :func:`shear_squared` and of
    :func:`potential_energy_anomaly`.

    Examples
    --------
    >>> SA, CT, p = [30, 32, 33], [20, 15, 14], [0, 10, 20]
    >>> Ri, p_mid = gc.Richardson_number(SA, CT, [0.5, 0.2, 0.1], [0.4, 0, 0], p, 31)
    >>> print(Ri.round(1), p_mid)
    [1.  9.2] [ 5. 15.]
    """
    N2, p_mid = buoyancy(SA, CT, p, lat, SSC=SSC, rho_sediment=rho_sediment)
    S2 = _shear(u, v, p, lat)
    return N2 / np.where(S2 == 0, np.nan, S2), p_mid


def _shear(u: Floats, v: Floats, p: Floats, lat: Floats) -> Floats:
    dz = np.diff(gsw.z_from_p(p, latitude(lat)), axis=0) + 0 * steps(p, u, v)
    S2: Floats = (np.diff(u, axis=0) ** 2 + np.diff(v, axis=0) ** 2) / dz**2
    return S2
