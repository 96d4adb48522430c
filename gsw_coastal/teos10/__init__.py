"""Unit-aware forms of the gsw functions that are needed most. gsw does all the work."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import Any

import gsw

from .. import quantities as q
from .._boundary import Floats, QuantityKind, Validity, unit_aware
from .._sources import TEOS10

__all__ = [
    "CT_from_pt",
    "CT_from_t",
    "SP_from_C",
    "SR_from_SP",
    "alpha",
    "beta",
    "p_from_z",
    "pt0_from_t",
    "rho",
    "rho_t_exact",
    "sigma0",
    "sound_speed",
    "t_freezing",
    "t_from_CT",
    "z_from_p",
]

_ARGUMENTS = {
    "SA": q.ABSOLUTE_SALINITY,
    "SP": q.PRACTICAL_SALINITY,
    "C": q.CONDUCTIVITY,
    "t": q.TEMPERATURE,
    "pt": q.POTENTIAL_TEMPERATURE,
    "CT": q.CONSERVATIVE_TEMPERATURE,
    "p": q.SEA_PRESSURE,
    "z": q.HEIGHT,
    "lat": q.LATITUDE,
    "geo_strf_dyn_height": QuantityKind("geo_strf_dyn_height", "dynamic height anomaly", "m^2/s^2"),
    "sea_surface_geopotential": QuantityKind("geopotential", "geopotential", "m^2/s^2"),
    "saturation_fraction": QuantityKind("saturation_fraction", "a fraction", "1", (0, 1)),
}
_LIMITS = {"SA": (0, 42.2), "SP": (0, 42), "p": (-inf, 10000)}
_LIMITS |= dict.fromkeys(("t", "pt", "CT"), (-4, 40))


def _oceanic(*names: str) -> Validity:
    """The range that we hold TEOS-10 to, for a function of these arguments."""
    return Validity(
        "ocean water (SP 0 to 42, -4 to 40 °C, up to 10000 dbar), where TEOS-10 is at its best.",
        {name: _LIMITS[name] for name in names if name in _LIMITS},
    )


def _like_gsw(returns: QuantityKind, ranged: bool = True) -> Callable[..., Callable[..., Any]]:
    """gsw's argument names say what each argument is."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        names = function.__code__.co_varnames[: function.__code__.co_argcount]
        kinds = {name: _ARGUMENTS[name] for name in names}
        valid = _oceanic(*names) if ranged else None
        return unit_aware(returns=returns, valid=valid, source=TEOS10, **kinds)(function)

    return decorate


@_like_gsw(q.CONSERVATIVE_TEMPERATURE)
def CT_from_t(SA: Floats, t: Floats, p: Floats) -> Any:
    """Conservative Temperature, in °C, from in-situ temperature.

    >>> print(gc.CT_from_t(34.7118, 28.7856, 10).round(4))
    28.8099
    """
    return gsw.CT_from_t(SA, t, p)


@_like_gsw(q.CONSERVATIVE_TEMPERATURE)
def CT_from_pt(SA: Floats, pt: Floats) -> Any:
    """Conservative Temperature, in °C, from potential temperature.

    >>> print(gc.CT_from_pt(34.7118, 28.7832).round(4))
    28.8099
    """
    return gsw.CT_from_pt(SA, pt)


@_like_gsw(q.TEMPERATURE)
def t_from_CT(SA: Floats, CT: Floats, p: Floats) -> Any:
    """In-situ temperature, in °C, from Conservative Temperature.

    >>> print(gc.t_from_CT(34.7118, 28.8099, 10).round(4))
    28.7856
    """
    return gsw.t_from_CT(SA, CT, p)


@_like_gsw(q.POTENTIAL_TEMPERATURE)
def pt0_from_t(SA: Floats, t: Floats, p: Floats) -> Any:
    """Potential temperature at 0 dbar, in °C, from in-situ temperature.

    >>> print(gc.pt0_from_t(34.7118, 28.7856, 10).round(4))
    28.7832
    """
    return gsw.pt0_from_t(SA, t, p)


@_like_gsw(q.PRACTICAL_SALINITY)
def SP_from_C(C: Floats, t: Floats, p: Floats) -> Any:
    """Practical Salinity from conductivity, in mS/cm.

    >>> print(gc.SP_from_C(42.914, gc.t90_from_t68(15), 0).round(4))
    35.0
    """
    return gsw.SP_from_C(C, t, p)


@_like_gsw(q.REFERENCE_SALINITY, ranged=False)
def SR_from_SP(SP: Floats) -> Any:
    """Reference Salinity, in g/kg, from Practical Salinity.

    >>> print(gc.SR_from_SP(35).round(5))
    35.16504
    """
    return gsw.SR_from_SP(SP)


@_like_gsw(q.SEA_PRESSURE, ranged=False)
def p_from_z(
    z: Floats,
    lat: Floats,
    geo_strf_dyn_height: Floats | float = 0,
    sea_surface_geopotential: Floats | float = 0,
) -> Any:
    """Sea pressure, in dbar, from height, which is negative in the sea.

    >>> print(gc.p_from_z(-1000, 4).round(1))
    1008.0
    """
    return gsw.p_from_z(z, lat, geo_strf_dyn_height, sea_surface_geopotential)


@_like_gsw(q.HEIGHT, ranged=False)
def z_from_p(
    p: Floats,
    lat: Floats,
    geo_strf_dyn_height: Floats | float = 0,
    sea_surface_geopotential: Floats | float = 0,
) -> Any:
    """Height, in m and negative in the sea, from sea pressure.

    >>> print(gc.z_from_p(1000, 4).round(1))
    -992.1
    """
    return gsw.z_from_p(p, lat, geo_strf_dyn_height, sea_surface_geopotential)


@_like_gsw(q.DENSITY)
def rho(SA: Floats, CT: Floats, p: Floats) -> Any:
    """In-situ density, in kg/m³, by the 75-term expression.

    >>> print(gc.rho(34.7118, 28.8099, 10).round(3))
    1021.84
    """
    return gsw.rho(SA, CT, p)


@_like_gsw(q.DENSITY)
def rho_t_exact(SA: Floats, t: Floats, p: Floats) -> Any:
    """In-situ density, in kg/m³, from in-situ temperature and the Gibbs function.

    >>> print(gc.rho_t_exact(34.7118, 28.7856, 10).round(3))
    1021.84
    """
    return gsw.rho_t_exact(SA, t, p)


@_like_gsw(
    QuantityKind(
        "sigma0",
        "potential density anomaly at 0 dbar",
        "kg/m^3",
        standard_name="sea_water_sigma_theta",
    )
)
def sigma0(SA: Floats, CT: Floats) -> Any:
    """Potential density at 0 dbar less 1000, in kg/m³.

    >>> print(gc.sigma0(34.7118, 28.8099).round(3))
    21.798
    """
    return gsw.sigma0(SA, CT)


@_like_gsw(QuantityKind("alpha", "thermal expansion coefficient with respect to CT", "1/K"))
def alpha(SA: Floats, CT: Floats, p: Floats) -> Any:
    """Thermal expansion coefficient with respect to Conservative Temperature, in 1/K.

    >>> print(gc.alpha(34.7118, 28.8099, 10).round(7))
    0.0003246
    """
    return gsw.alpha(SA, CT, p)


@_like_gsw(QuantityKind("beta", "saline contraction coefficient at constant CT", "kg/g"))
def beta(SA: Floats, CT: Floats, p: Floats) -> Any:
    """Saline contraction coefficient at constant Conservative Temperature, in kg/g.

    >>> print(gc.beta(34.7118, 28.8099, 10).round(7))
    0.0007175
    """
    return gsw.beta(SA, CT, p)


@_like_gsw(
    QuantityKind(
        "sound_speed", "speed of sound", "m/s", standard_name="speed_of_sound_in_sea_water"
    )
)
def sound_speed(SA: Floats, CT: Floats, p: Floats) -> Any:
    """Speed of sound, in m/s. The estuary anomaly is calibrated on density, not on this.

    >>> print(gc.sound_speed(34.7118, 28.8099, 10).round(1))
    1542.5
    """
    return gsw.sound_speed(SA, CT, p)


@_like_gsw(
    replace(
        q.TEMPERATURE,
        name="t_freezing",
        long_name="in-situ freezing temperature",
        standard_name="freezing_temperature_of_sea_water",
    )
)
def t_freezing(SA: Floats, p: Floats, saturation_fraction: Floats) -> Any:
    """In-situ freezing temperature, in °C, at this saturation with air (0 to 1).

    >>> print(gc.t_freezing(34.7118, 10, 1).round(3))
    -1.903
    """
    return gsw.t_freezing(SA, p, saturation_fraction)
