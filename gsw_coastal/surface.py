"""The surface tension of seawater. Formulas are in mN/m, as printed; results are in N/m."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from . import quantities as q
from ._boundary import Floats, Mask, QuantityKind, Validity, choose, unit_aware
from ._boundary.blocks import temporaries
from ._boundary.units import ZERO_CELSIUS
from ._sources import CHEN_SURFACE_TENSION, IAPWS_SEAWATER, IAPWS_WATER, NAYAR, SHARQAWY, joined
from .conversions import _SALINITY_PER_CHLORINITY
from .eos80 import horner
from .estuary._anomaly import SR_PER_SP

__all__ = [
    "surface_tension",
    "surface_tension_first_derivatives",
    "surface_tension_kelvin",
    "surface_tension_pure_water",
]

_MethodName: TypeAlias = Literal["chen", "fleming_revelle", "liss", "iapws", "sharqawy"]

_MILLI = 1e-3
_CRITICAL_T = 647.096


class _Method(NamedTuple):
    sigma: Callable[[Floats, Floats], Floats]
    derivatives: Callable[[Floats, Floats], tuple[Any, Any]]  # by SP, by t
    valid: Validity
    source: str
    # N/m: the RMS distance from the 60 measurements of Chen et al., to which "chen" and "sharqawy"
    # were fitted. The mean deviation of "iapws" from its own data, 0.19%, implies nearly the same.
    scatter: float


class _Bilinear:
    """constant + by_SP SP + by_t t + cross SP t."""

    def __init__(self, *coefficients: float) -> None:
        self.constant, self.by_SP, self.by_t, self.cross = (c * _MILLI for c in coefficients)

    def sigma(self, SP: Floats, t: Floats) -> Floats:
        result = horner(t, (self.by_SP, self.cross)) * SP
        result += horner(t, (self.constant, self.by_t))
        return result

    def derivatives(self, SP: Floats, t: Floats) -> tuple[Floats, Floats]:
        return self.by_SP + self.cross * t, self.by_t + self.cross * SP


def _water(t: Floats) -> Floats:
    tau = 1 - (t + ZERO_CELSIUS) / _CRITICAL_T
    return 235.8 * _MILLI * tau**1.256 * (1 - 0.625 * tau)


def _water_by_t(t: Floats) -> Floats:
    tau = 1 - (t + ZERO_CELSIUS) / _CRITICAL_T
    return -235.8 * _MILLI * tau**0.256 * (1.256 - 0.625 * 2.256 * tau) / _CRITICAL_T


def _iapws(SP: Floats, t: Floats) -> Floats:
    return _water(t) * (1 + SP * SR_PER_SP * (3.766e-4 + 2.347e-6 * t))


def _iapws_derivatives(SP: Floats, t: Floats) -> tuple[Floats, Floats]:
    SR, water, gain = SP * SR_PER_SP, _water(t), 3.766e-4 + 2.347e-6 * t
    return water * gain * SR_PER_SP, _water_by_t(t) * (1 + SR * gain) + water * 2.347e-6 * SR


def _supercooled(values: Mapping[str, Floats]) -> Mask:
    t = values["t"]
    return (values["SP"] * SR_PER_SP <= 38 + 1e-9) & (t >= -25 - 1e-9) & (t <= 1)


def _sharqawy(SP: Floats, t: Floats) -> Floats:
    return _water(t) * (1 + (0.000226 * t + 0.00946) * np.log1p(0.0331 * SP * SR_PER_SP))


def _sharqawy_derivatives(SP: Floats, t: Floats) -> tuple[Floats, Floats]:
    x, water, gain = 0.0331 * SP * SR_PER_SP, _water(t), 0.000226 * t + 0.00946
    by_SP = water * gain * 0.0331 * SR_PER_SP / (1 + x)
    return by_SP, _water_by_t(t) * (1 + gain * np.log1p(x)) + water * 0.000226 * np.log1p(x)


_CHEN = _Bilinear(75.59, 0.021352, -0.13476, -0.00029529)  # equation 10
_FLEMING = _Bilinear(75.64, 0.0399 / _SALINITY_PER_CHLORINITY["unesco"], -0.144, 0)  # equation 1
_LISS = _Bilinear(75.64, 0.0221, -0.144, 0)  # equation 2

_BEYOND = "Use method='iapws' for water below 0 °C and for brines."
_UNSTATED = Validity(
    f"ocean water (SP 0 to 42, -2 to 40 °C); the formula states no range of its own. {_BEYOND}",
    {"SP": (0, 42), "t": (-2, 40)},
)
_METHODS = {
    "chen": _Method(
        _CHEN.sigma,
        _CHEN.derivatives,
        Validity(
            "method 'chen' (SP 5 to 35, 15 to 35 °C). For an estuary all year, use "
            f"method='sharqawy' (fresh water to SP 39.8, 0 to 40 °C). {_BEYOND}",
            {"SP": (4.965, 35), "t": (14.697, 35.102)},
        ),
        f"{CHEN_SURFACE_TENSION}, equation 10",
        0.081 * _MILLI,
    ),
    "fleming_revelle": _Method(
        _FLEMING.sigma,
        _FLEMING.derivatives,
        _UNSTATED,
        f"Fleming and Revelle, as equation 1 of {CHEN_SURFACE_TENSION}",
        0.041 * _MILLI,
    ),
    "liss": _Method(
        _LISS.sigma,
        _LISS.derivatives,
        _UNSTATED,
        f"Liss, as equation 2 of {CHEN_SURFACE_TENSION}",
        0.041 * _MILLI,
    ),
    "iapws": _Method(
        _iapws,
        _iapws_derivatives,
        Validity(
            "method 'iapws' (SR 0 to 131 g/kg at 1 to 92 °C; up to 38 g/kg down to -25 °C).",
            {"SP": (0, 131 / SR_PER_SP), "t": (1, 92)},
            also=_supercooled,
        ),
        joined(IAPWS_SEAWATER, NAYAR, IAPWS_WATER),
        0.178 * _MILLI,
    ),
    "sharqawy": _Method(
        _sharqawy,
        _sharqawy_derivatives,
        Validity(
            f"method 'sharqawy' (SR 0 to 40 g/kg, 0 to 40 °C). {_BEYOND}",
            {"SP": (0, 40 / SR_PER_SP), "t": (0, 40)},
        ),
        joined(SHARQAWY, IAPWS_WATER),
        0.058 * _MILLI,
    ),
}


def _range(method: str) -> Validity:
    return choose("method", method, _METHODS).valid


def _range_in_kelvin(method: str) -> Validity:
    valid = _range(method)
    low, high = valid.bounds["t"]
    bounds = {"SP": valid.bounds["SP"], "T": (low + ZERO_CELSIUS, high + ZERO_CELSIUS)}
    return replace(valid, bounds=bounds, also=valid.also and partial(_in_celsius, valid.also))


def _in_celsius(test: Callable[[Mapping[str, Floats]], Mask], values: Mapping[str, Floats]) -> Mask:
    return test({"SP": values["SP"], "t": values["T"] - ZERO_CELSIUS})


def _source(method: str) -> str:
    return choose("method", method, _METHODS).source


@unit_aware(
    returns=q.SURFACE_TENSION,
    valid=_range,
    source=_source,
    SP=q.PRACTICAL_SALINITY,
    t=q.TEMPERATURE,
)
@temporaries(4)
def surface_tension(SP: Floats, t: Floats, *, method: _MethodName = "chen") -> Floats:
    r"""Surface tension of clean seawater against air, in N/m.

    The default is equation 10 of Chen et al., for SP 5 to 35 and 15 to 35 °C. In mN/m:

    .. math:: \sigma = 75.59 + 0.021352 S_P - 0.13476 t - 0.00029529 S_P t

    Parameters
    ----------
    SP : array-like
        Practical Salinity.
    t : array-like
        Temperature, °C on ITS-90.
    method : {"chen", "fleming_revelle", "liss", "iapws", "sharqawy"}
        Chen's data cover brackish water. "sharqawy" covers an estuary all year: 0 to 40 °C, from
        fresh water up. "iapws" is the one for water below 0 °C and for brines, and lies
        0.38 mN/m above the default at SP 35 and 20 °C.

    Examples
    --------
    >>> print(gc.surface_tension(35, 20).round(7))
    0.0734354
    >>> print(gc.surface_tension(35, 20, method="iapws").round(7))
    0.0738195
    """
    return _METHODS[method].sigma(SP, t)


@unit_aware(
    returns=q.SURFACE_TENSION,
    valid=_range_in_kelvin,
    source=_source,
    SP=q.PRACTICAL_SALINITY,
    T=q.ABSOLUTE_TEMPERATURE,
)
def surface_tension_kelvin(SP: Floats, T: Floats, *, method: _MethodName = "chen") -> Floats:
    """:func:`surface_tension`, in N/m, from temperature in kelvin.

    Chen's equation 11 is equation 10 with its coefficients rounded. This keeps all digits, so
    both functions agree exactly, and it lies within 0.001 mN/m of equation 11.

    Examples
    --------
    >>> print(gc.surface_tension_kelvin(35, 293.15).round(7))
    0.0734354
    """
    return _METHODS[method].sigma(SP, T - ZERO_CELSIUS)


@unit_aware(
    returns=(
        QuantityKind("surface_tension_SP", "derivative of surface tension by SP", "N/m"),
        q.SURFACE_TENSION_SLOPE,
    ),
    valid=_range,
    source=_source,
    SP=q.PRACTICAL_SALINITY,
    t=q.TEMPERATURE,
)
def surface_tension_first_derivatives(
    SP: Floats, t: Floats, *, method: _MethodName = "chen"
) -> tuple[Floats, Floats]:
    """The analytic derivatives of :func:`surface_tension`: by SP (N/m), and by t (N/m/K).

    Examples
    --------
    >>> by_SP, by_t = gc.surface_tension_first_derivatives(35, 20)
    >>> print(f"{by_SP:.4e} {by_t:.4e}")
    1.5446e-05 -1.4510e-04
    """
    return _METHODS[method].derivatives(SP, t)


@unit_aware(
    returns=q.SURFACE_TENSION,
    valid=Validity("the IAPWS formula for pure water (down to -25 °C).", {"t": (-25, np.inf)}),
    source=IAPWS_WATER,
    t=q.TEMPERATURE,
)
def surface_tension_pure_water(t: Floats) -> Floats:
    r"""Surface tension of pure water, in N/m, by IAPWS R1-76. In mN/m:

    .. math:: \sigma_w = 235.8\, \tau^{1.256} (1 - 0.625 \tau), \qquad \tau = 1 - T / 647.096

    Examples
    --------
    >>> print(gc.surface_tension_pure_water(25).round(5))
    0.07197
    """
    return _water(t)
