"""Absolute Salinity with the anomaly of river salts, by position or by estuary."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import gsw
import numpy as np

from . import quantities as q
from ._anomaly import SR_PER_SP, SA_in, anomaly, calibrated, credit, uncertainty
from ._boundary import Floats, Mask, QuantityKind, Validity, reuse, unit_aware
from ._boundary.blocks import only_where
from ._sources import TEOS10
from .estuary import BALTIC, Estuary, Region
from .estuary.presets import NONE, resolve

__all__ = [
    "SA_from_SP",
    "SA_from_SP_estuary",
    "deltaSA_estuary",
    "deltaSA_from_SP",
    "deltaSA_uncertainty",
]

_Estuaries: TypeAlias = str | Estuary | Sequence[str | Estuary]

_SR_PER_SP = SR_PER_SP
_BY_POSITION = {
    "SP": q.PRACTICAL_SALINITY,
    "p": q.SEA_PRESSURE,
    "lon": q.LONGITUDE,
    "lat": q.LATITUDE,
}


def _elsewhere(region: Region, values: Mapping[str, Floats]) -> Mask:
    weight = region._weight(values["lon"], values["lat"])
    return np.asarray(weight is None or weight == 0)


def _placed(estuaries: _Estuaries) -> list[tuple[Estuary, Region]]:
    """The estuaries that gsw does not know, with their regions."""
    if estuaries is None:
        raise ValueError("estuaries is None: give () for none, or leave it out for the default")
    placed = []
    for model in map(resolve, estuaries if isinstance(estuaries, tuple) else [estuaries]):
        if model.region:
            placed.append((model, model.region))
        elif model not in (BALTIC, NONE):
            raise ValueError(
                f"the estuary {model.name!r} has no region, so it cannot be applied by position: "
                "give it one, or use SA_from_SP_estuary"
            )
    return placed


def _calibrated_in_regions(estuaries: _Estuaries) -> list[Validity]:
    return [
        replace(each, also=partial(_elsewhere, region))
        for model, region in _placed(estuaries)
        for each in calibrated(model)
    ]


def _sources_in_regions(estuaries: _Estuaries) -> str:
    rivers = [credit(model).removeprefix(TEOS10) for model, _ in _placed(estuaries)]
    return TEOS10 + "".join(rivers)


class _Place(NamedTuple):
    """At a fixed place, deltaSA = slope SP + offset + a f + b f²."""

    slope: Floats
    offset: Floats | None
    river: tuple[Floats, Floats] | None


@reuse
def _look_up(p: Floats, lon: Floats, lat: Floats, estuaries: _Estuaries) -> _Place:
    """All that depends on place alone. gsw repeats this, its slowest step, for every value."""
    a = b = taken = np.zeros(())
    for model, region in _placed(estuaries):
        if (weight := region._weight(lon, lat)) is not None:
            weight = np.maximum(weight - taken, 0)  # where regions overlap, the first prevails
            a, b, taken = a + weight * model.a, b + weight * model.b, taken + weight
    river = (a, b) if taken.ndim else None

    slope = gsw.SAAR(p, lon, lat) * SR_PER_SP
    offset = only_where(lat > 50, _baltic_river_water, lon, lat)
    if not (baltic := offset > 0).any():
        return _Place(slope, None, river)
    offset *= 1 - taken  # gsw's Baltic anomaly is river salt already, and gives way to an estuary's
    np.divide(offset, -35, out=slope, where=baltic)
    return _Place(slope, offset, river)


def _baltic_river_water(lon: Floats, lat: Floats) -> Any:
    """The SA that gsw gives water of SP 0: above zero in the Baltic alone."""
    return np.fmax(gsw.SA_from_SP_Baltic(0.0, lon, lat), 0)


def _at(place: _Place, SP: Floats, per_SP: float) -> Floats:
    result = SP * (place.slope + per_SP)
    if place.offset is not None:
        result += place.offset
    if place.river is not None:
        result += anomaly(SP, *place.river)
    return result


@unit_aware(
    returns=q.ABSOLUTE_SALINITY,
    valid=_calibrated_in_regions,
    source=_sources_in_regions,
    **_BY_POSITION,
)
def SA_from_SP(
    SP: Floats, p: Floats, lon: Floats, lat: Floats, *, estuaries: _Estuaries = ("changjiang",)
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
        Each applies in its own region. Where regions overlap, the first prevails.

    Examples
    --------
    >>> print(gc.SA_from_SP(15, 0, [122.5, -30], 31).round(4))
    [15.0981 15.0708]
    """
    return _at(_look_up(p, lon, lat, estuaries), SP, SR_PER_SP)


@unit_aware(
    returns=q.SALINITY_ANOMALY,
    valid=_calibrated_in_regions,
    source=_sources_in_regions,
    **_BY_POSITION,
)
def deltaSA_from_SP(
    SP: Floats, p: Floats, lon: Floats, lat: Floats, *, estuaries: _Estuaries = ("changjiang",)
) -> Floats:
    """Absolute Salinity Anomaly, in g/kg: :func:`SA_from_SP` less Reference Salinity.

    Examples
    --------
    >>> print(gc.deltaSA_from_SP(15, 0, 122.5, 31).round(4))
    0.0274
    """
    return _at(_look_up(p, lon, lat, estuaries), SP, 0.0)


@unit_aware(returns=q.ABSOLUTE_SALINITY, valid=calibrated, source=credit, SP=q.PRACTICAL_SALINITY)
def SA_from_SP_estuary(SP: Floats, *, estuary: str | Estuary = "changjiang") -> Floats:
    """Absolute Salinity, in g/kg, of an estuary's water: SR + :func:`deltaSA_estuary`.

    Examples
    --------
    >>> print(gc.SA_from_SP_estuary(15).round(4))
    15.0977
    """
    return SA_in(SP, estuary)


@unit_aware(returns=q.SALINITY_ANOMALY, valid=calibrated, source=credit, SP=q.PRACTICAL_SALINITY)
def deltaSA_estuary(SP: Floats, *, estuary: str | Estuary = "changjiang") -> Floats:
    r"""Absolute Salinity Anomaly, in g/kg, of an estuary's water, wherever it is.

    .. math:: \delta S_A = a f + b f^2, \qquad f = \max(0,\ 1 - S_P / 35)

    The form is ours. The Changjiang's a and b come from the densities that Chen et al.
    measured on surface samples of 1988 and 1989, at SP 0.134 and from 5.4 to 34.7.

    Parameters
    ----------
    SP : array-like
        Practical Salinity.
    estuary : {"changjiang", "baltic", "none"} or Estuary
        Whose water it is. Any region is disregarded.

    Examples
    --------
    >>> print(gc.deltaSA_estuary([0.134, 15, 35]).round(4))
    [0.0602 0.0269 0.    ]
    """
    model = resolve(estuary)
    return anomaly(SP, model.a, model.b)


@unit_aware(
    returns=QuantityKind("deltaSA_uncertainty", "standard uncertainty of deltaSA", "g/kg"),
    valid=calibrated,
    source=credit,
    SP=q.PRACTICAL_SALINITY,
)
def deltaSA_uncertainty(
    SP: Floats, *, estuary: str | Estuary = "changjiang", scatter: bool = False
) -> Floats:
    """Standard uncertainty, in g/kg, of :func:`deltaSA_estuary`, from the estuary's fit.

    Repeat measurements of one sample count as one. An error common to all measurements, such
    as a densimeter's bias, and changes in the river since sampling are not included.

    Parameters
    ----------
    SP : array-like
        Practical Salinity.
    estuary : "changjiang" or Estuary
        A fitted estuary.
    scatter : bool
        False gives the uncertainty of the fitted curve, which is zero at SP 35. True adds the
        scatter of samples about the curve, and so applies to one new sample.

    Examples
    --------
    >>> print(gc.deltaSA_uncertainty(15).round(4))
    0.0008
    """
    return uncertainty(SP, estuary, scatter)
