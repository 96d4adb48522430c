"""Absolute Salinity with the anomaly of river salts, by position or by estuary."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import gsw
import numpy as np

from . import quantities as q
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

_SR_PER_SP = 35.16504 / 35  # the definition of Reference Salinity
_BY_POSITION = {
    "SP": q.PRACTICAL_SALINITY,
    "p": q.SEA_PRESSURE,
    "lon": q.LONGITUDE,
    "lat": q.LATITUDE,
}


def _river_fraction(SP: Floats) -> Floats:
    return np.maximum(1 - SP * (1 / 35), 0)


def _anomaly(SP: Floats, a: Floats | float, b: Floats | float) -> Floats:
    f = _river_fraction(SP)
    return f * (a + b * f)


def _SA(SP: Floats, estuary: str | Estuary) -> Floats:
    model = resolve(estuary)
    return SP * _SR_PER_SP + _anomaly(SP, model.a, model.b)


def _calibrated(estuary: str | Estuary, region: Region | None = None, **_: Any) -> list[Validity]:
    """The salinities that a fit covers. Past half way, the anchor at SP 35 holds it."""
    model = resolve(estuary)
    if model.fit is None:
        return []
    lowest, highest = model.fit.SP_range
    return [
        Validity(
            f"the estuary {model.name!r} (calibrated for SP {lowest:g} to {highest:g}). "
            "Refit it with samples that cover more.",
            {"SP": (lowest - 0.5, np.inf if highest >= 17.5 else highest + 0.5)},
            also=partial(_elsewhere, region) if region else None,
        )
    ]


def _elsewhere(region: Region, values: Mapping[str, Floats]) -> Mask:
    weight = region._weight(values["lon"], values["lat"])
    return np.asarray(weight is None or weight == 0)


def _source(estuary: str | Estuary, **_: Any) -> str:
    model = resolve(estuary)
    origin = model.source or f"the estuary {model.name!r}"
    return f"{TEOS10}; anomaly with a = {model.a:.6g}, b = {model.b:.6g} g/kg: {origin}"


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
    return [each for model, region in _placed(estuaries) for each in _calibrated(model, region)]


def _sources_in_regions(estuaries: _Estuaries) -> str:
    rivers = [_source(model).removeprefix(TEOS10) for model, _ in _placed(estuaries)]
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

    slope = gsw.SAAR(p, lon, lat) * _SR_PER_SP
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
        result += _anomaly(SP, *place.river)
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
    return _at(_look_up(p, lon, lat, estuaries), SP, _SR_PER_SP)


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


@unit_aware(returns=q.ABSOLUTE_SALINITY, valid=_calibrated, source=_source, SP=q.PRACTICAL_SALINITY)
def SA_from_SP_estuary(SP: Floats, *, estuary: str | Estuary = "changjiang") -> Floats:
    """Absolute Salinity, in g/kg, of an estuary's water: SR + :func:`deltaSA_estuary`.

    Examples
    --------
    >>> print(gc.SA_from_SP_estuary(15).round(4))
    15.0977
    """
    return _SA(SP, estuary)


@unit_aware(returns=q.SALINITY_ANOMALY, valid=_calibrated, source=_source, SP=q.PRACTICAL_SALINITY)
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
    return _anomaly(SP, model.a, model.b)


def _uncertainty(SP: Floats, estuary: str | Estuary, scatter: bool) -> Floats:
    model = resolve(estuary)
    if (fit := model.fit) is None:
        raise ValueError(
            f"the estuary {model.name!r} was not fitted, so its uncertainty is unknown: "
            "use one from fit_estuary"
        )
    f = _river_fraction(SP)
    from_a, from_b = fit.a_error * f, fit.b_error * f * f
    variance = from_a**2 + from_b**2 + 2 * fit.correlation * from_a * from_b
    return np.sqrt(np.maximum(variance, 0) + (fit.scatter**2 if scatter else 0))


@unit_aware(
    returns=QuantityKind("deltaSA_uncertainty", "standard uncertainty of deltaSA", "g/kg"),
    valid=_calibrated,
    source=_source,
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
    return _uncertainty(SP, estuary, scatter)
