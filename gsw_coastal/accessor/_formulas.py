"""The small formulas that only the accessor's steps need."""

from dataclasses import replace
from typing import Any

from .. import quantities as q
from .._boundary import Floats, QuantityKind, choose, unit_aware
from .._discovery.roles import ATMOSPHERE, KINDS
from .._sources import PSS78, TEOS10
from ..conversions import practical_salinity
from ..density import _UNCERTAINTY, REFERENCES, TEOS10_RANGE, exact_rho, rho_per_SA
from ..estuary._anomaly import SR_PER_SP
from ..sediment import GRAIN_DENSITY, IN_SUSPENSION, QUARTZ, with_sediment
from ..teos10 import ROWS
from ..teos10._rows import NEAR_ZERO

_ANY_DENSITY = QuantityKind("sigma0", "potential density anomaly", "kg/m^3")
_STATE: dict[str, Any] = {"SA": q.ABSOLUTE_SALINITY, "t": q.TEMPERATURE, "p": q.SEA_PRESSURE}


@unit_aware(returns=q.SEA_PRESSURE, p_abs=KINDS["p_abs"])
def p_from_p_abs(p_abs: Floats) -> Floats:
    return p_abs - ATMOSPHERE


# A depth is from the sea surface as it stands, so CF's name for a height above its mean is untrue.
_FROM_THE_SURFACE = replace(q.HEIGHT, long_name="height above the sea surface", standard_name=None)


@unit_aware(returns=_FROM_THE_SURFACE, depth=KINDS["depth"])
def z_from_depth(depth: Floats) -> Floats:
    return -depth


@unit_aware(
    returns=q.PRACTICAL_SALINITY,
    valid=ROWS["SP_from_C"].valid,
    source=PSS78,
    why_nan=NEAR_ZERO,
    **ROWS["SP_from_C"].kinds,
)
def SP_from_C(C: Floats, t: Floats, p: Floats) -> Floats:
    return practical_salinity(C, t, p)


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
    source=lambda reference: REFERENCES[reference][2],
    rho=q.DENSITY,
    SP=q.PRACTICAL_SALINITY,
    t=q.TEMPERATURE,
    p=q.SEA_PRESSURE,
)
def density_excess(
    rho: Floats, SP: Floats, t: Floats, p: Floats, *, reference: str = "eos80"
) -> Floats:
    return rho - REFERENCES[reference][0](SP, t, p)


@unit_aware(
    returns=q.ABSOLUTE_SALINITY, source=TEOS10, SP=q.PRACTICAL_SALINITY, deltaSA=q.SALINITY_ANOMALY
)
def SA_from_alkalinity(SP: Floats, deltaSA: Floats) -> Floats:
    """Reference Salinity, plus the anomaly that the sample's alkalinity gives."""
    return SP * SR_PER_SP + deltaSA


@unit_aware(returns=q.PREFORMED_SALINITY, SA=q.ABSOLUTE_SALINITY)
def Sstar_in_estuary(SA: Floats) -> Floats:
    """All of an estuary's anomaly is river salt, which Preformed Salinity carries."""
    return SA


@unit_aware(
    returns=QuantityKind("SA_correction", "Absolute Salinity less gsw's own", "g/kg"),
    SA=q.ABSOLUTE_SALINITY,
    plain=q.ABSOLUTE_SALINITY,
)
def SA_correction(SA: Floats, plain: Floats) -> Floats:
    return SA - plain


@unit_aware(
    returns=QuantityKind("rho_correction", "density of clear water less gsw's own", "kg/m^3"),
    valid=TEOS10_RANGE,
    plain=q.ABSOLUTE_SALINITY,
    **_STATE,
)
def rho_correction(SA: Floats, plain: Floats, t: Floats, p: Floats) -> Floats:
    return exact_rho(SA, t, p) - exact_rho(plain, t, p)


@unit_aware(
    returns=_UNCERTAINTY,
    valid=TEOS10_RANGE,
    uncertainty=q.SALINITY_ANOMALY,
    **_STATE,
)
def rho_uncertainty(SA: Floats, uncertainty: Floats, t: Floats, p: Floats) -> Floats:
    return uncertainty * rho_per_SA(SA, t, p, exact_rho(SA, t, p))


@unit_aware(
    returns=replace(_ANY_DENSITY, long_name="potential density anomaly with suspended sediment"),
    valid=IN_SUSPENSION,
    sigma0=_ANY_DENSITY,
    SSC=q.SUSPENDED_SEDIMENT,
    rho_sediment=GRAIN_DENSITY,
)
def sigma0_turbid(sigma0: Floats, SSC: Floats, *, rho_sediment: Floats | float = QUARTZ) -> Floats:
    return with_sediment(1000 + sigma0, SSC, rho_sediment) - 1000
