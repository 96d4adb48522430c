"""The salinities of TEOS-10 with the anomaly of river salts, by position or by estuary."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from . import quantities as q
from ._boundary import Floats, QuantityKind, unit_aware
from ._boundary.notices import Tally, warn
from .estuary import Estuary
from .estuary._anomaly import (
    Curve,
    SA_in,
    anomaly,
    baltic_river_water,
    by_region,
    calibrated,
    credit,
    credit_by_position,
    curve_for,
    exchange,
    inverse_ranges,
    inverse_ranges_by_position,
    ranges_by_position,
    uncertainty,
)
from .estuary._error_bar import UNCERTAINTY
from .estuary.atlas import Estuaries
from .estuary.presets import resolve
from .exceptions import AssumptionWarning

__all__ = [
    "SA_from_SP",
    "SA_from_SP_estuary",
    "SA_from_Sstar",
    "SP_from_SA",
    "SP_from_SA_estuary",
    "SP_from_Sstar",
    "Sstar_from_SA",
    "Sstar_from_SP",
    "deltaSA_estuary",
    "deltaSA_from_SP",
    "deltaSA_uncertainty",
    "deltaSA_uncertainty_from_SP",
]

_FRESH = 30  # SP. Below it, a typical river adds over 0.03 g/kg
_UNKNOWN_RIVER = (
    f"below SP {_FRESH} and outside every estuary's region, where the result is 0 only because no "
    "river's salts are counted: they are typically 0.1 g/kg at SP 15. Name the estuary, or take "
    "the whole error bar from .coastal.uncertainty()"
)


def _by_position(
    given: QuantityKind, returns: QuantityKind
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """``unit_aware`` for a function of one salinity, p, lon and lat."""
    ranges = inverse_ranges_by_position if returns is q.PRACTICAL_SALINITY else ranges_by_position
    salinity: dict[str, Any] = {given.name: given}
    return unit_aware(
        returns=returns,
        valid=partial(ranges, salinity=given.name),
        source=credit_by_position,
        why_nan="gsw's atlas of the salinity anomaly ends at 86°S",
        p=q.SEA_PRESSURE,
        lon=q.LONGITUDE,
        lat=q.LATITUDE,
        **salinity,
    )


@_by_position(q.PRACTICAL_SALINITY, returns=q.ABSOLUTE_SALINITY)
def SA_from_SP(
    SP: Floats, p: Floats, lon: Floats, lat: Floats, *, estuaries: Estuaries = ("changjiang",)
) -> Floats:
    """Absolute Salinity, in g/kg: gsw's value, plus the river anomaly in an estuary's region.

    Use it in place of ``gsw.SA_from_SP``, and every gsw function follows. Away from the
    estuaries the two agree. gsw corrects the Baltic itself, so it is not corrected again.

    Parameters
    ----------
    SP : array-like
        Practical Salinity.
    p : array-like
        Sea pressure, dbar.
    lon, lat : array-like
        Position, degrees east and north.
    estuaries : str, Estuary or a sequence of them
        Each applies in its own region. Where regions overlap, the first prevails. A name is one
        of ``RIVERS``, or ``"world"``: the measured Changjiang and every other river there.

    Examples
    --------
    >>> print(gc.SA_from_SP(15, 0, [122.5, -30], 31).round(4))
    [15.0981 15.0708]
    """
    return curve_for(SP, "SA", p, lon, lat, estuaries).at(SP)


@_by_position(q.PRACTICAL_SALINITY, returns=q.SALINITY_ANOMALY)
def deltaSA_from_SP(
    SP: Floats, p: Floats, lon: Floats, lat: Floats, *, estuaries: Estuaries = ("changjiang",)
) -> Floats:
    """Absolute Salinity Anomaly, in g/kg: :func:`SA_from_SP` less Reference Salinity.

    Examples
    --------
    >>> print(gc.deltaSA_from_SP(15, 0, 122.5, 31).round(4))
    0.0274
    """
    return curve_for(SP, "SA", p, lon, lat, estuaries).at(SP, per_SP=0.0)


@_by_position(q.ABSOLUTE_SALINITY, returns=q.PRACTICAL_SALINITY)
def SP_from_SA(
    SA: Floats, p: Floats, lon: Floats, lat: Floats, *, estuaries: Estuaries = ("changjiang",)
) -> Floats:
    """Practical Salinity: the exact inverse of :func:`SA_from_SP`, given the same `estuaries`.

    River water of SP 0 has an SA above 0. A lower SA has no SP, and gives NaN with a warning,
    in the Baltic too, where gsw gives a negative SP. Within 0.0001 g/kg it is rounding, and SP 0.

    Examples
    --------
    >>> print(gc.SP_from_SA(0.261, 0, 122.5, 31).round(3))
    0.2
    """
    return curve_for(SA, "SA", p, lon, lat, estuaries).SP_at(SA)


@_by_position(q.PRACTICAL_SALINITY, returns=q.PREFORMED_SALINITY)
def Sstar_from_SP(
    SP: Floats, p: Floats, lon: Floats, lat: Floats, *, estuaries: Estuaries = ("changjiang",)
) -> Floats:
    """Preformed Salinity, in g/kg: gsw's value, plus the river anomaly in an estuary's region.

    River salt is conservative, so Preformed Salinity carries it, as gsw's does in the Baltic.

    Examples
    --------
    >>> print(gc.Sstar_from_SP(15, 0, 122.5, 31).round(4))
    15.0975
    """
    return curve_for(SP, "Sstar", p, lon, lat, estuaries).at(SP)


@_by_position(q.PREFORMED_SALINITY, returns=q.PRACTICAL_SALINITY)
def SP_from_Sstar(
    Sstar: Floats, p: Floats, lon: Floats, lat: Floats, *, estuaries: Estuaries = ("changjiang",)
) -> Floats:
    """Practical Salinity: the exact inverse of :func:`Sstar_from_SP`.

    Water fresher than the river is treated as in :func:`SP_from_SA`.

    Examples
    --------
    >>> print(gc.SP_from_Sstar(15.0975, 0, 122.5, 31).round(4))
    15.0
    """
    return curve_for(Sstar, "Sstar", p, lon, lat, estuaries).SP_at(Sstar)


@_by_position(q.ABSOLUTE_SALINITY, returns=q.PREFORMED_SALINITY)
def Sstar_from_SA(
    SA: Floats, p: Floats, lon: Floats, lat: Floats, *, estuaries: Estuaries = ("changjiang",)
) -> Floats:
    """Preformed Salinity, in g/kg, from Absolute Salinity. Both hold the river's salt in full.

    Examples
    --------
    >>> print(gc.Sstar_from_SA(15, 0, 122.5, 31).round(4))
    14.9993
    """
    return exchange(SA, curve_for(SA, "SA", p, lon, lat, estuaries), "SA", "Sstar")


@_by_position(q.PREFORMED_SALINITY, returns=q.ABSOLUTE_SALINITY)
def SA_from_Sstar(
    Sstar: Floats, p: Floats, lon: Floats, lat: Floats, *, estuaries: Estuaries = ("changjiang",)
) -> Floats:
    """Absolute Salinity, in g/kg: the exact inverse of :func:`Sstar_from_SA`.

    Examples
    --------
    >>> print(gc.SA_from_Sstar(14.9993, 0, 122.5, 31).round(4))
    15.0
    """
    return exchange(Sstar, curve_for(Sstar, "Sstar", p, lon, lat, estuaries), "Sstar", "SA")


@unit_aware(returns=q.ABSOLUTE_SALINITY, valid=calibrated, source=credit, SP=q.PRACTICAL_SALINITY)
def SA_from_SP_estuary(SP: Floats, *, estuary: str | Estuary = "changjiang") -> Floats:
    """Absolute Salinity, in g/kg, of an estuary's water: SR + :func:`deltaSA_estuary`.

    Examples
    --------
    >>> print(gc.SA_from_SP_estuary(15).round(4))
    15.0977
    """
    return SA_in(SP, estuary)


@unit_aware(
    returns=q.PRACTICAL_SALINITY, valid=inverse_ranges, source=credit, SA=q.ABSOLUTE_SALINITY
)
def SP_from_SA_estuary(SA: Floats, *, estuary: str | Estuary = "changjiang") -> Floats:
    """Practical Salinity: the exact inverse of :func:`SA_from_SP_estuary`.

    Water fresher than the river is treated as in :func:`SP_from_SA`.

    Examples
    --------
    >>> print(gc.SP_from_SA_estuary(15.0977).round(4))
    15.0
    """
    model = resolve(estuary)
    return Curve(river=(model.a, model.b)).SP_at(SA)


@unit_aware(returns=q.SALINITY_ANOMALY, valid=calibrated, source=credit, SP=q.PRACTICAL_SALINITY)
def deltaSA_estuary(SP: Floats, *, estuary: str | Estuary = "changjiang") -> Floats:
    r"""Absolute Salinity Anomaly, in g/kg, of an estuary's water, wherever it is.

    .. math:: \delta S_A = a f + b f^2, \qquad f = \max(0,\ 1 - S_P / 35)

    The form is ours. The Changjiang's a and b come from the densities that Chen et al.
    measured on surface samples of 1988 and 1989, at SP 0.134 and from 5.4 to 34.7. They are
    probably 2 to 3 times too low at mid-range: see :func:`deltaSA_uncertainty`.

    Parameters
    ----------
    SP : array-like
        Practical Salinity.
    estuary : str or Estuary
        Whose water it is: a name in ``RIVERS``, "baltic" or "none". Any region is disregarded.

    Examples
    --------
    >>> print(gc.deltaSA_estuary([0.134, 15, 35]).round(4))
    [0.0602 0.0269 0.    ]
    """
    model = resolve(estuary)
    return anomaly(SP, model.a, model.b)


@unit_aware(returns=UNCERTAINTY, valid=calibrated, source=credit, SP=q.PRACTICAL_SALINITY)
def deltaSA_uncertainty(
    SP: Floats, *, estuary: str | Estuary = "changjiang", scatter: bool = False
) -> Floats:
    """Standard uncertainty, in g/kg, of :func:`deltaSA_estuary`, for the chosen model alone.

    For a fitted estuary it is that of the fit, in which repeat measurements of one sample count
    as one. An error common to all measurements, such as a densimeter's bias, is not included.
    For an estuary from ions or alkalinity it is its ``relative_uncertainty`` of the anomaly.

    **This is no error bar for a paper.** It leaves out the seasons, and the disagreement among
    models. At SP 15 the measured ``"changjiang"`` gives 0.027 g/kg, and is probably 2 to 3 times
    too low: the river's alkalinity gives 0.073 and its ions 0.088. ``ds.coastal.uncertainty``
    includes all that.

    Parameters
    ----------
    SP : array-like
        Practical Salinity.
    estuary : str or Estuary
        A name in ``RIVERS``, or an estuary from a fit, from ions or from alkalinity.
    scatter : bool
        False gives the uncertainty of the fitted curve, which is zero at SP 35. True adds the
        scatter of samples about the curve, and so applies to one new sample. Only an estuary
        from :func:`fit_estuary` has such a scatter.

    Examples
    --------
    >>> print(gc.deltaSA_uncertainty(15).round(4))
    0.0008
    """
    return uncertainty(SP, estuary, scatter)


@unit_aware(
    returns=UNCERTAINTY,
    valid=ranges_by_position,
    source=partial(credit_by_position, of_gsw=False),
    SP=q.PRACTICAL_SALINITY,
    lon=q.LONGITUDE,
    lat=q.LATITUDE,
)
def deltaSA_uncertainty_from_SP(
    SP: Floats,
    lon: Floats,
    lat: Floats,
    *,
    estuaries: Estuaries = ("changjiang",),
    scatter: bool = False,
) -> Floats:
    """Standard uncertainty, in g/kg, of what the estuaries add in :func:`SA_from_SP`.

    It is :func:`deltaSA_uncertainty`, whose limits it shares, in each estuary's region, and 0
    outside them all, where water below SP 30 draws a warning unless it is the Baltic's. That of
    gsw's own anomaly is not included. Where regions taper or overlap, it is weighted as the
    anomalies are, as if their errors had one sign.

    Examples
    --------
    >>> print(gc.deltaSA_uncertainty_from_SP([15, 35], [122.5, -30], 31).round(4))
    [0.0008 0.    ]
    """
    result, weight = by_region(partial(uncertainty, scatter=scatter), SP, lon, lat, estuaries)
    unknown = (weight == 0) & (SP < _FRESH) & np.isfinite(lon + lat)
    if unknown.any() and (count := int((unknown & (baltic_river_water(lon, lat) == 0)).sum())):
        warn(AssumptionWarning, Tally("deltaSA_uncertainty", count, _UNKNOWN_RIVER))
    return result
