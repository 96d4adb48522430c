"""gsw's interpolators."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import gsw
import numpy as np

from .. import quantities as q
from .._boundary import Floats, Formula, Outside, Profile, QuantityKind, unit_aware
from .._boundary.containers import unwrap
from .._boundary.units import unit_text
from .._sources import TEOS10
from ._kinds import CAST, unbounded, variant
from ._rows import from_gsw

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
    zero. It has no range, and needs gsw 3.6.20.

    Parameters
    ----------
    SA, CT, p : array-like
        Absolute Salinity, g/kg; Conservative Temperature, °C; sea pressure, dbar.
    p_i : array-like
        The new pressures, dbar, increasing: one list for all profiles, or one for each.
    axis, dim
        The axis along which pressure increases, or its name.

    Returns
    -------
    SA, CT : array-like
        In g/kg and °C.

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

    A profile with fewer than four levels is NaN. It has no range, and needs gsw 3.6.20.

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
    old, new = unwrap("pchip_interp: x", x), unwrap("pchip_interp: xi", xi)
    if new.data.ndim > 1:
        raise ValueError("pchip_interp: xi must have one dimension")
    unit = next((unit_text(each.unit) for each in (old, new) if each.unit is not None), "")
    # The default axis leaves the labels free to show another, as in all profile functions.
    return _pchip_in(unit or "1")(
        {"x": x, "y": y, "xi": xi, "axis": axis or None, "dim": dim}, outside
    )


@lru_cache(maxsize=32)
def _pchip_in(unit: str) -> Formula:
    """The formula for an x in this unit."""
    kind = replace(_ANYTHING, long_name="x", units=unit)
    return Formula(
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
