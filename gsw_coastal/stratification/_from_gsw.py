"""gsw's functions of a profile, for profiles that are untidy. gsw does the arithmetic.

Results are in the order of the input. One that lies between levels comes from two neighbours as
they were recorded, so it is NaN on both sides of a gap, as in gsw, and at a repeated pressure.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

import gsw
import numpy as np
from numpy.typing import NDArray

from .. import quantities as q
from .. import teos10
from .._boundary import Floats, Formula, formula_of, unit_aware
from ..sediment import GRAIN_DENSITY, IN_SUSPENSION, QUARTZ
from ._columns import check, merge_repeats, middle, sampled, steps, top_first

_GRAVITY = 9.7963  # m/s²: gsw's, where it has no latitude
_PASCALS = 1e4  # in a dbar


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
    return buoyancy(SA, CT, p, lat, SSC, rho_sediment)


def buoyancy(
    SA: Floats,
    CT: Floats,
    p: Floats,
    lat: Floats | None,
    SSC: Floats | None,
    rho_sediment: Floats | float,
) -> tuple[Floats, Floats]:
    """The formula of :func:`Nsquared`, for other formulas."""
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
    return _dynamic_height(SA, CT, p, p_ref=p_ref, max_dp=max_dp, interp_method=interp_method)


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
    height = _dynamic_height(SA, CT, p, p_ref=p_ref, max_dp=max_dp, interp_method=interp_method)
    return height / _GRAVITY


@_like(teos10.sa_ct_interp)
def sa_ct_interp(SA: Floats, CT: Floats, p: Floats, p_i: Floats, axis: int = 0) -> Any:
    """SA and CT at the pressures `p_i`. Samples at one pressure count as their mean."""
    p, SA, CT = _increasing(p, SA, CT)[1]
    return _formula(teos10.sa_ct_interp).function(SA, CT, p, p_i)


@_like(teos10.tracer_ct_interp)
def tracer_ct_interp(
    tracer: Floats, CT: Floats, p: Floats, p_i: Floats, factor: float = 9.0, axis: int = 0
) -> Any:
    """A tracer and CT at the pressures `p_i`. Samples at one pressure count as their mean."""
    p, tracer, CT = _increasing(p, tracer, CT)[1]
    return _formula(teos10.tracer_ct_interp).function(tracer, CT, p, p_i, factor)


FOR_UNTIDY_PROFILES = {
    each.__name__: each
    for each in (
        Nsquared,
        Turner_Rsubrho,
        IPV_vs_fNsquared_ratio,
        geo_strf_dyn_height,
        geo_strf_steric_height,
    )
}


INTERPOLATORS = {each.__name__: each for each in (sa_ct_interp, tracer_ct_interp)}


def _increasing(p: Floats, *values: Floats) -> tuple[NDArray[np.intp], list[Floats]]:
    """The level that each sample goes to, and profiles whose pressure increases, as gsw needs."""
    p = sampled(p, *values)
    check(p)
    order = top_first(p)
    level, merged = merge_repeats(*(np.take_along_axis(a, order, axis=0) for a in (p, *values)))
    return np.take_along_axis(level, order.argsort(axis=0), axis=0), merged


def _dynamic_height(SA: Floats, CT: Floats, p: Floats, **options: Any) -> Floats:
    level, (p, SA, CT) = _increasing(p, SA, CT)
    return np.take_along_axis(gsw.geo_strf_dyn_height(SA, CT, p, **options), level, axis=0)


def _unless_missing(dp: Floats, values: Floats) -> Floats:
    return np.where(np.isnan(dp), np.nan, values)
