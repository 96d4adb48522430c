"""Vertical shear, and how it compares with stratification. Both lie on the midpoints of N²."""

from typing import Any

import gsw
import numpy as np

from .. import quantities as q
from .._boundary import Floats, Profile, QuantityKind, unit_aware
from ..sediment import QUARTZ
from ._columns import latitude, middle, steps
from ._from_gsw import P_MID, buoyancy
from ._layers import WATER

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
    mistakes=((-1500, 1500, "looks like cm/s or mm/s, not m/s"),),
)
_FLOW: dict[str, Any] = {
    "profile": Profile("midpoints", one_grid=True),
    "u": _CURRENT,
    "v": _CURRENT,
}


@unit_aware(returns=(_SHEAR, P_MID), p=q.SEA_PRESSURE, lat=q.LATITUDE, **_FLOW)
def shear_squared(u: Floats, v: Floats, p: Floats, lat: Floats) -> Any:
    """(∂u/∂z)² + (∂v/∂z)² between each two levels, in 1/s², and the pressure there.

    The midpoints are those of :func:`Nsquared`. The result is NaN on both sides of a gap, and
    between two samples at one pressure.

    Parameters
    ----------
    u, v : array-like
        Two horizontal velocities at right angles, m/s, at the same points as `p`.
    p, lat : array-like
        Sea pressure (dbar), and latitude, which turns that into depth.
    axis, dim
        The vertical axis of plain arrays, or the vertical dimension of DataArrays.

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
    N2, p_mid = buoyancy(SA, CT, p, lat, SSC, rho_sediment)
    S2 = _shear(u, v, p, lat)
    return N2 / np.where(S2 == 0, np.nan, S2), p_mid


def _shear(u: Floats, v: Floats, p: Floats, lat: Floats) -> Floats:
    dz = np.diff(gsw.z_from_p(p, latitude(lat)), axis=0) + 0 * steps(p, u, v)
    S2: Floats = (np.diff(u, axis=0) ** 2 + np.diff(v, axis=0) ** 2) / dz**2
    return S2
