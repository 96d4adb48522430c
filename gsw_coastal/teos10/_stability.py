"""gsw's measures of stability, which have a value between each two levels of a profile."""

from typing import Any

import gsw

from .. import quantities as q
from .._boundary import Floats, Profile, QuantityKind, unit_aware
from .._sources import TEOS10
from ._kinds import ARGUMENTS, CAST, variant
from ._ranges import oceanic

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
    source=TEOS10,
    profile="midpoints",
    why_nan="two neighbouring levels have the same pressure",
    lat=q.LATITUDE,
    **CAST,
)
def Nsquared(SA: Floats, CT: Floats, p: Floats, lat: Floats | None = None, axis: int = 0) -> Any:
    """Square of the buoyancy frequency between levels, and the pressure there.

    The range is that of ocean water: SA 0 to 42.2 g/kg, -4 to 40 °C, up to 10000 dbar.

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
    source=TEOS10,
    profile="midpoints",
    **CAST,
)
def Turner_Rsubrho(SA: Floats, CT: Floats, p: Floats, axis: int = 0) -> Any:
    """Turner angle and stability ratio between levels, and the pressure there.

    The range is that of ocean water: SA 0 to 42.2 g/kg, -4 to 40 °C, up to 10000 dbar.

    Parameters
    ----------
    SA, CT, p : array-like
        Absolute Salinity, g/kg; Conservative Temperature, °C; sea pressure, dbar.
    axis, dim
        The axis along which pressure increases, or its name.

    Returns
    -------
    Tu : array-like
        In degrees.
    Rsubrho : array-like
        Unitless: alpha dCT / (beta dSA). It is NaN where SA does not change.
    p_mid : array-like
        In dbar.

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
    source=TEOS10,
    profile=Profile("midpoints", per_profile=("p_ref",)),
    p_ref=ARGUMENTS["p_ref"],
    **CAST,
)
def IPV_vs_fNsquared_ratio(
    SA: Floats, CT: Floats, p: Floats, p_ref: Floats | float = 0, axis: int = 0
) -> Any:
    """Ratio of isopycnal potential vorticity to f N^2 between levels, and the pressure there.

    The range is that of ocean water: SA 0 to 42.2 g/kg, -4 to 40 °C, up to 10000 dbar.

    Parameters
    ----------
    SA, CT, p : array-like
        Absolute Salinity, g/kg; Conservative Temperature, °C; sea pressure, dbar.
    p_ref : array-like
        The reference pressure of the isopycnals, dbar: one value, or one for each profile.
    axis, dim
        The axis along which pressure varies, or its name.

    Returns
    -------
    IPV_vs_fNsquared_ratio : array-like
        Unitless. It is NaN where density does not change.
    p_mid : array-like
        In dbar.

    Examples
    --------
    >>> ratio, p_mid = gc.IPV_vs_fNsquared_ratio([35, 35], [4, 2], [2000, 3000])
    >>> print(ratio.round(3), p_mid)
    [0.589] [2500.]
    """
    return gsw.IPV_vs_fNsquared_ratio(SA, CT, p, p_ref=p_ref, axis=axis)
