"""Specific conductance, chlorinity, kelvin and the temperature scale of 1968."""

from math import inf
from typing import Literal, TypeAlias

import gsw
import numpy as np

from . import quantities as q
from ._boundary import Floats, Validity, choose, unit_aware
from ._boundary.units import T68_PER_T90, ZERO_CELSIUS
from ._sources import CHEN_DENSITY, CHEN_SURFACE_TENSION, PSS78
from .teos10._rows import NEAR_ZERO

__all__ = [
    "Cl_from_SP",
    "SP_from_C25",
    "SP_from_Cl",
    "T_from_t",
    "t68_from_t90",
    "t90_from_t68",
    "t_from_T",
]

_Standard: TypeAlias = Literal["unesco", "chinese"]

_SALINITY_PER_CHLORINITY = {"unesco": 1.80655, "chinese": 1.8063}
_SOURCES = {
    "unesco": f"SP = 1.80655 Cl, as given by {CHEN_SURFACE_TENSION}",
    "chinese": f"SP = 1.8063 Cl, from {CHEN_DENSITY}",
}
_SCALES = "t68 = 1.00024 t90"
_KELVIN = "T = t + 273.15 K"


def practical_salinity(C: Floats, t: Floats, p: Floats) -> Floats:
    """gsw's, except at a conductivity of exactly 0, where its rounding gives 0 or NaN by chance."""
    return np.where(C == 0, 0 * (t + p), gsw.SP_from_C(C, t, p))


def _source(standard: str) -> str:
    return choose("standard", standard, _SOURCES)


@unit_aware(
    returns=q.PRACTICAL_SALINITY,
    valid=Validity(
        "ocean water (SP 0 to 42, -4 to 40 °C, up to 10000 dbar).",
        {"t": (-4, 40), "p": (-inf, 10000), "result": (0, 42)},
    ),
    source=f"PSS-78 of C = C25 (1 + coefficient (t - 25)); {PSS78}",
    why_nan=NEAR_ZERO,
    C25=q.SPECIFIC_CONDUCTANCE,
    t=q.TEMPERATURE,
    p=q.SEA_PRESSURE,
)
def SP_from_C25(C25: Floats, t: Floats, p: Floats, *, coefficient: float = 0.0191) -> Floats:
    """Practical Salinity from specific conductance, which is what most sondes record.

    A sonde refers conductivity to 25 °C by C25 = C / (1 + coefficient (t − 25)). This undoes
    that, and applies PSS-78 at the in-situ temperature. ``SP_from_C(C25, 25, 0)`` is right only
    for a sample that was measured at 25 °C.

    Parameters
    ----------
    C25 : array-like
        Specific conductance, mS/cm.
    t : array-like
        In-situ temperature, °C.
    p : array-like
        Sea pressure, dbar.
    coefficient : float
        The sonde's temperature compensation, per kelvin. The default is YSI's.

    Examples
    --------
    >>> print(gc.SP_from_C25(45, [8, 25], 0).round(3))
    [28.818 29.094]
    """
    if not 0 <= coefficient < 0.1:
        raise ValueError(
            f"coefficient must be a fraction per kelvin, as 0.0191 for 1.91%, not {coefficient}"
        )
    return practical_salinity(C25 * (1 + coefficient * (t - 25)), t, p)


@unit_aware(returns=q.PRACTICAL_SALINITY, source=_source, Cl=q.CHLORINITY)
def SP_from_Cl(Cl: Floats, *, standard: _Standard = "unesco") -> Floats:
    """Practical Salinity from chlorinity.

    The ratio belongs to sea salt, and does not hold in river water.

    Parameters
    ----------
    Cl : array-like
        Chlorinity, g/kg.
    standard : {"unesco", "chinese"}
        SP = 1.80655 Cl, or the 1.8063 Cl that Chen et al. found for Chinese standard seawater.

    Examples
    --------
    >>> print(gc.SP_from_Cl(19.374).round(3))
    35.0
    """
    return Cl * choose("standard", standard, _SALINITY_PER_CHLORINITY)


@unit_aware(returns=q.CHLORINITY, source=_source, SP=q.PRACTICAL_SALINITY)
def Cl_from_SP(SP: Floats, *, standard: _Standard = "unesco") -> Floats:
    """Chlorinity, in g/kg, from Practical Salinity: the inverse of :func:`SP_from_Cl`.

    Examples
    --------
    >>> print(gc.Cl_from_SP(35, standard="chinese").round(3))
    19.377
    """
    return SP / choose("standard", standard, _SALINITY_PER_CHLORINITY)


@unit_aware(returns=q.ABSOLUTE_TEMPERATURE, source=_KELVIN, t=q.TEMPERATURE)
def T_from_t(t: Floats) -> Floats:
    """Temperature in kelvin from temperature in °C.

    Examples
    --------
    >>> print(gc.T_from_t(20))
    293.15
    """
    return t + ZERO_CELSIUS


@unit_aware(returns=q.TEMPERATURE, source=_KELVIN, T=q.ABSOLUTE_TEMPERATURE)
def t_from_T(T: Floats) -> Floats:
    """Temperature in °C from temperature in kelvin.

    Examples
    --------
    >>> print(gc.t_from_T(293.15))
    20.0
    """
    return T - ZERO_CELSIUS


@unit_aware(returns=q.TEMPERATURE_68, source=_SCALES, t90=q.TEMPERATURE)
def t68_from_t90(t90: Floats) -> Floats:
    """IPTS-68 temperature from ITS-90 temperature, in °C: t68 = 1.00024 t90.

    A DataArray or Series result is marked ``reference_scale="IPTS-68"``, so that other
    functions convert it back. A bare array or Quantity cannot carry that mark.

    Examples
    --------
    >>> print(gc.t68_from_t90(25).round(4))
    25.006
    """
    return t90 * T68_PER_T90


@unit_aware(returns=q.TEMPERATURE, source=_SCALES, t68=q.TEMPERATURE_68)
def t90_from_t68(t68: Floats) -> Floats:
    """ITS-90 temperature from IPTS-68 temperature, in °C.

    Examples
    --------
    >>> print(gc.t90_from_t68(25.006).round(4))
    25.0
    """
    return t68 / T68_PER_T90
