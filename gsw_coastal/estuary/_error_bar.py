"""What we do not know of a water's salts: the part of an error bar called ``composition``.

Each formula gives a standard uncertainty of deltaSA, in g/kg. Unlike ``deltaSA_uncertainty``, it
counts the disagreement among models, the seasons and the unknown river. What to count is our
choice, and tools/alkalinity.py derives the figures.
"""

import numpy as np

from .. import quantities as q
from .._boundary import Floats, QuantityKind, unit_aware
from ._anomaly import anomaly, baltic_river_water, by_region, river_fraction, uncertainty
from .atlas import Estuaries
from .chemistry import RULE_UNCERTAINTY
from .model import Estuary
from .presets import BALTIC, NONE, RIVERS, WORLD, resolve

# Shares of the anomaly: how far a river's monthly means lie from its mean, and how far gsw's one
# line for the Baltic lies from the alkalinity of its seven basins.
SEASONS = 0.20
BALTIC_BASINS = 0.29

_CHANGJIANGS = [each for name, each in RIVERS.items() if name.startswith("changjiang")]
_A, _B = np.array([(each.a, each.b) for each in WORLD]).T
# The mean of (a + b f)² over the presets, as a polynomial in f.
_MOMENTS = np.mean(_A * _A), 2 * np.mean(_A * _B), np.mean(_B * _B)
UNCERTAINTY = QuantityKind(
    "deltaSA_uncertainty", "standard uncertainty of deltaSA, of the chosen model alone", "g/kg"
)
_ERROR = QuantityKind("composition", "standard uncertainty of deltaSA from composition", "g/kg")


@unit_aware(returns=_ERROR, SP=q.PRACTICAL_SALINITY, lon=q.LONGITUDE, lat=q.LATITUDE)
def error_by_position(
    SP: Floats, lon: Floats, lat: Floats, *, estuaries: Estuaries = ("changjiang",)
) -> Floats:
    """Each estuary's in its region, fading over the taper into that of an unknown river."""
    known, weight = by_region(_of_estuary, SP, lon, lat, estuaries)
    elsewhere = _of_unknown_river(SP)
    if (baltic := baltic_river_water(lon, lat) > 0).any():
        elsewhere = np.where(baltic, _of_estuary(SP, BALTIC), elsewhere)
    return known + (1 - weight) * elsewhere


@unit_aware(returns=_ERROR, SP=q.PRACTICAL_SALINITY)
def error_in_estuary(SP: Floats, *, estuary: str | Estuary = "changjiang") -> Floats:
    """That of one estuary's water, wherever it is."""
    return _of_estuary(SP, resolve(estuary))


@unit_aware(returns=UNCERTAINTY, deltaSA=q.SALINITY_ANOMALY)
def error_from_alkalinity(deltaSA: Floats) -> Floats:
    """That of an anomaly from measured alkalinity: the rule's own."""
    return RULE_UNCERTAINTY * abs(deltaSA)


def _of_estuary(SP: Floats, model: Estuary) -> Floats:
    if _is_like(model, NONE):
        return _of_unknown_river(SP)
    own = anomaly(SP, model.a, model.b)
    if _is_like(model, BALTIC):
        return BALTIC_BASINS * own
    variance = uncertainty(SP, model, scatter=False) ** 2
    others = [each for each in _CHANGJIANGS if not _is_like(model, each)]
    if len(others) < len(_CHANGJIANGS):  # it is one of them: add how far the others lie from it
        variance += sum((anomaly(SP, each.a, each.b) - own) ** 2 for each in others) / len(others)
    elif model.name in RIVERS and _is_like(model, RIVERS[model.name]):
        variance += (SEASONS * own) ** 2
    return np.sqrt(variance)


def _is_like(model: Estuary, preset: Estuary) -> bool:
    """Whether this is the preset, even if it was given another region."""
    return (model.name, model.a, model.b) == (preset.name, preset.a, preset.b)


def _of_unknown_river(SP: Floats) -> Floats:
    """The RMS anomaly of the presets. It is too much where the fresh water is rain or ice melt."""
    f = river_fraction(SP)
    return np.asarray(f * np.sqrt(_MOMENTS[0] + f * (_MOMENTS[1] + f * _MOMENTS[2])))
