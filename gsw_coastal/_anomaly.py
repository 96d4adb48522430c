"""An estuary's anomaly on plain arrays, with its range and credit, for formulas to share."""

from typing import Any

import numpy as np

from ._boundary import Floats, Validity
from ._sources import TEOS10
from .estuary import Estuary
from .estuary.presets import resolve

SR_PER_SP = 35.16504 / 35  # the definition of Reference Salinity


def river_fraction(SP: Floats) -> Floats:
    """f, the share of river water in a mixture with a sea of SP 35."""
    return np.maximum(1 - SP * (1 / 35), 0)


def anomaly(SP: Floats, a: Floats | float, b: Floats | float) -> Floats:
    """a f + b f², in g/kg."""
    f = river_fraction(SP)
    return f * (a + b * f)


def SA_in(SP: Floats, estuary: str | Estuary) -> Floats:
    """Absolute Salinity of an estuary's water."""
    model = resolve(estuary)
    return SP * SR_PER_SP + anomaly(SP, model.a, model.b)


def uncertainty(SP: Floats, estuary: str | Estuary, scatter: bool) -> Floats:
    """Standard uncertainty of an estuary's anomaly."""
    model = resolve(estuary)
    if model.fit is None and model.relative_uncertainty is None:
        raise ValueError(
            f"the estuary {model.name!r} was not fitted, so its uncertainty is unknown: use one "
            "from fit_estuary or estuary_from_ions, or give it a relative_uncertainty"
        )
    variance = ((model.relative_uncertainty or 0) * anomaly(SP, model.a, model.b)) ** 2
    if fit := model.fit:
        f = river_fraction(SP)
        from_a, from_b = fit.a_error * f, fit.b_error * f * f
        variance += np.maximum(from_a**2 + from_b**2 + 2 * fit.correlation * from_a * from_b, 0)
        variance += fit.scatter**2 if scatter else 0
    return np.sqrt(variance)


def calibrated(estuary: str | Estuary, salinity: str = "SP", **_: Any) -> list[Validity]:
    """What a fit covers of the argument `salinity`. Past half way, the anchor at SP 35 holds it."""
    model = resolve(estuary)
    if model.fit is None:
        return []
    lowest, highest = model.fit.SP_range
    limits = np.array([lowest - 0.5, np.inf if highest >= 17.5 else highest + 0.5])
    low, high = limits if salinity == "SP" else SA_in(limits, model)
    return [
        Validity(
            f"the estuary {model.name!r} (calibrated for SP {lowest:g} to {highest:g}). "
            "Refit it with samples that cover more.",
            {salinity: (low, high)},
        )
    ]


def credit(estuary: str | Estuary, **_: Any) -> str:
    """The ``references`` attribute of a result."""
    model = resolve(estuary)
    origin = model.source or f"the estuary {model.name!r}"
    return f"{TEOS10}; anomaly with a = {model.a:.6g}, b = {model.b:.6g} g/kg: {origin}"
