"""The small formulas that only the accessor's steps need."""

from dataclasses import replace

from .. import quantities as q
from .._anomaly import SR_PER_SP
from .._boundary import Floats, choose, unit_aware
from .._densities import REFERENCES
from .._sources import TEOS10

ATMOSPHERE = 10.1325  # dbar

_ANY_PRESSURE = replace(q.SEA_PRESSURE, possible=(0, 13011))


@unit_aware(returns=q.SEA_PRESSURE, p_abs=_ANY_PRESSURE)
def p_from_p_abs(p_abs: Floats) -> Floats:
    return p_abs - ATMOSPHERE


@unit_aware(returns=q.HEIGHT, depth=q.DEPTH)
def z_from_depth(depth: Floats) -> Floats:
    return -depth


@unit_aware(returns=q.PRACTICAL_SALINITY, source=TEOS10, SR=q.REFERENCE_SALINITY)
def SP_from_SR(SR: Floats) -> Floats:
    return SR / SR_PER_SP


@unit_aware(
    returns=q.CONSERVATIVE_TEMPERATURE, SA=q.ABSOLUTE_SALINITY, CT=q.CONSERVATIVE_TEMPERATURE
)
def CT_as_given(SA: Floats, CT: Floats) -> Floats:
    """CT on the grid of SA, and NaN where that is."""
    return CT


@unit_aware(
    returns=q.DENSITY_EXCESS,
    valid=lambda reference: choose("reference", reference, REFERENCES)[1],
    rho=q.DENSITY,
    SP=q.PRACTICAL_SALINITY,
    t=q.TEMPERATURE,
    p=q.SEA_PRESSURE,
)
def density_excess(
    rho: Floats, SP: Floats, t: Floats, p: Floats, *, reference: str = "eos80"
) -> Floats:
    return rho - REFERENCES[reference][0](SP, t, p)
