"""Densities that came before TEOS-10: EOS-80, and Chen's equation for the Changjiang."""

from collections.abc import Sequence

import numpy as np

from . import quantities as q
from ._boundary import Floats, Validity, unit_aware
from ._boundary.units import T68_PER_T90
from ._sources import CHEN_DENSITY, EOS80

__all__ = ["rho_chen", "rho_eos80"]

# Every tuple holds the coefficients of a polynomial in t68, from the constant term up.
_PURE_WATER = (999.842594, 6.793952e-2, -9.095290e-3, 1.001685e-4, -1.120083e-6, 6.536332e-9)

# EOS-80 at one atmosphere: the factors of SP, SP^1.5 and SP².
_B = (8.24493e-1, -4.0899e-3, 7.6438e-5, -8.2467e-7, 5.3875e-9)
_C = (-5.72466e-3, 1.0227e-4, -1.6546e-6)
_D = 4.8314e-4
# Its secant bulk modulus K0 + A P + B P², in bar: the factors of 1, SP and SP^1.5 in each.
_K_W = (19652.21, 148.4206, -2.327105, 1.360477e-2, -5.155288e-5)
_K_S = (54.6746, -0.603459, 1.09987e-2, -6.1670e-5)
_K_S15 = (7.944e-2, 1.6483e-2, -5.3009e-4)
_A_W = (3.239908, 1.43713e-3, 1.16092e-4, -5.77905e-7)
_A_S = (2.2838e-3, -1.0981e-5, -1.6078e-6)
_A_S15 = 1.91075e-4
_B_W = (8.50935e-5, -6.12293e-6, 5.2787e-8)
_B_S = (-9.9348e-7, 2.0816e-8, 9.1697e-10)

# Chen's equation 2. Our copy has -1.156184e-3 in B2: see the errata in docs/validation.md.
_CHEN = (
    (-0.07018763, 2.358058e-2, -9.816499e-4, 2.909451e-5, -5.145927e-7),
    (0.6897096, 1.234062e-2, -1.155184e-3, 2.243322e-5, 7.683595e-8),
    (3.379665e-3, 1.335356e-4, 1.941641e-5, 2.459122e-6, -1.002083e-7),
    (-2.287495e-4, 1.893682e-5, -3.225756e-6, -1.219577e-7, 6.508086e-9),
)

EOS80_RANGE = Validity(
    "EOS-80 (SP 0 to 42, -2 to 40 °C, up to 10000 dbar).",
    {"SP": (0, 42), "t": (-2, 40), "p": (-np.inf, 10000)},
)
_CHEN_RANGE = Validity(
    "Chen's equation 2 (SP 5 to 35, 15 to 25 °C), which is wrong by up to kilograms beyond it. "
    "Use rho_estuary.",
    {"SP": (5, 35), "t": (15 / T68_PER_T90, 25.004)},
    extrapolates=False,
)


def horner(x: Floats, coefficients: Sequence[float]) -> Floats:
    """c0 + c1 x + c2 x² + …, in place: NumPy's polyval allocates two arrays per term."""
    result = x * coefficients[-1]
    for coefficient in coefficients[-2:0:-1]:
        result += coefficient
        result *= x
    result += coefficients[0]
    return result


def eos80(SP: Floats, t: Floats, p: Floats) -> Floats:
    """The formula of :func:`rho_eos80`, for other formulas."""
    t68, P, root = t * T68_PER_T90, p * 0.1, np.sqrt(SP)
    surface = horner(t68, _PURE_WATER) + SP * (horner(t68, _B) + root * horner(t68, _C) + _D * SP)
    K0 = horner(t68, _K_W) + SP * (horner(t68, _K_S) + root * horner(t68, _K_S15))
    A = horner(t68, _A_W) + SP * (horner(t68, _A_S) + root * _A_S15)
    B = horner(t68, _B_W) + SP * horner(t68, _B_S)
    return surface / (1 - P / (K0 + P * (A + P * B)))


@unit_aware(
    returns=q.DENSITY,
    valid=EOS80_RANGE,
    source=EOS80,
    SP=q.PRACTICAL_SALINITY,
    t=q.TEMPERATURE,
    p=q.SEA_PRESSURE,
)
def rho_eos80(SP: Floats, t: Floats, p: Floats | float = 0) -> Floats:
    """In-situ density by the International Equation of State of 1980, in kg/m³.

    It holds for SP 0 to 42, -2 to 40 °C and up to 10000 dbar.

    Parameters
    ----------
    SP : array-like
        Practical Salinity.
    t : array-like
        In-situ temperature, °C on ITS-90. It is converted to the IPTS-68 of the equation.
    p : array-like
        Sea pressure, dbar.

    Examples
    --------
    >>> print(gc.rho_eos80(35, gc.t90_from_t68(25), 10000).round(5))
    1062.53817
    """
    return eos80(SP, t, np.asarray(p))


@unit_aware(
    returns=q.DENSITY,
    valid=_CHEN_RANGE,
    source=f"{CHEN_DENSITY}, equation 2, one digit corrected",
    SP=q.PRACTICAL_SALINITY,
    t=q.TEMPERATURE,
)
def rho_chen(SP: Floats, t: Floats) -> Floats:
    r"""Density of Changjiang estuary water at one atmosphere by Chen's equation 2, in kg/m³.

    .. math:: \rho = \rho_w + B_1 S_P^{1/2} + B_2 S_P + B_3 S_P^{3/2} + B_4 S_P^2

    Each B is a quartic in temperature, fitted through only three temperatures. Outside SP 5 to
    35 and 15 to 25 °C the result is therefore NaN, unless ``outside=`` says otherwise. This is
    a reference: for your own work, use :func:`rho_estuary`.

    Parameters
    ----------
    SP : array-like
        Practical Salinity.
    t : array-like
        Temperature, °C on ITS-90.

    Examples
    --------
    >>> print(gc.rho_chen(30, 20).round(5))
    1020.96439
    """
    t68, root = t * T68_PER_T90, np.sqrt(SP)
    B1, B2, B3, B4 = (horner(t68, row) for row in _CHEN)
    return horner(t68, _PURE_WATER) + root * (B1 + root * (B2 + root * (B3 + root * B4)))
