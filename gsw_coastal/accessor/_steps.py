"""The table of steps from a dataset's inputs to its results, and the formulas that only it needs.

A row makes one quantity with one formula, whose arguments are other quantities by gsw's names for
them. The first row whose conditions hold is taken. A new result is one more row. A public function
whose arguments are all in the table needs none: see :mod:`._functions`.

The table starts from what discovery found: ``salinity``, ``temperature``, ``vertical``, ``lon``,
``lat``, ``sediment``, ``alkalinity`` and ``silicate``. A condition is the role in which one of
those was found, such as ``pt``, with ``/L`` if it must be per litre; or else ``position`` (both lon
and lat) or ``estuary`` (all water is one estuary's).
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from .. import composition, conversions, salinity, sediment, surface, teos10
from .. import quantities as q
from .._boundary import Floats, Formula, QuantityKind, choose, formula_of, unit_aware
from .._discovery.roles import ATMOSPHERE, KINDS, ROLES
from .._sources import PSS78, TEOS10
from ..conversions import practical_salinity
from ..density import _UNCERTAINTY, REFERENCES, TEOS10_RANGE, exact_rho, rho_per_SA
from ..estuary._anomaly import SR_PER_SP
from ..estuary._error_bar import error_by_position, error_from_alkalinity, error_in_estuary
from ..sediment import GRAIN_DENSITY, IN_SUSPENSION, QUARTZ, with_sediment
from ..teos10 import ROWS
from ..teos10._rows import NEAR_ZERO

# The formulas

_ANY_DENSITY = QuantityKind("sigma0", "potential density anomaly", "kg/m^3")
_STATE: dict[str, Any] = {"SA": q.ABSOLUTE_SALINITY, "t": q.TEMPERATURE, "p": q.SEA_PRESSURE}


@unit_aware(returns=q.SEA_PRESSURE, p_abs=KINDS["p_abs"])
def p_from_p_abs(p_abs: Floats) -> Floats:
    return p_abs - ATMOSPHERE


# A depth is from the sea surface as it stands, so CF's name for a height above its mean is untrue.
_FROM_THE_SURFACE = replace(
    q.HEIGHT, long_name="height above the sea surface", standard_name="height"
)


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


@unit_aware(returns=_UNCERTAINTY, valid=TEOS10_RANGE, uncertainty=q.SALINITY_ANOMALY, **_STATE)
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


# The table

# An argument of one of these kinds comes from the dataset.
SUPPLIED = ("SP", "SR", "SA", "Sstar", "C", "C25", "t", "CT", "pt", "p", "z", "lon", "lat")


@dataclass(frozen=True)
class Step:
    """One way to a quantity: a formula, another quantity as it stands, or a refusal."""

    makes: str
    by: Any  # a function under unit_aware, or None
    when: tuple[str, ...]
    uses: Mapping[str, str]  # the quantity for each argument
    fixed: Mapping[str, Any]
    says: str  # the reason for a refusal, or else a warning

    @cached_property
    def formula(self) -> Formula | None:
        """That of the function."""
        return formula_of(self.by)

    @cached_property
    def free(self) -> tuple[str, ...]:
        """The formula's other arguments, which the user may give."""
        arguments = self.formula.parameters if self.formula else ()
        return tuple(key for key in arguments if key not in {*self.uses, *self.fixed, "axis"})


def step(makes: str, by: Any = None, when: str = "", says: str = "", **takes: Any) -> Step:
    """A row. `takes` gives an argument another quantity than its own, or a fixed value."""
    if isinstance(by, str):
        return Step(makes, None, tuple(when.split()), {"": by}, {}, says)
    kinds = formula.kinds if (formula := formula_of(by)) else {}
    supplied = {key: name for key in kinds if (name := _supplied(key, kinds))} | takes
    uses = {key: supplied[key] for key in kinds if type(supplied.get(key)) is str}
    fixed = {key: value for key, value in takes.items() if key not in uses}
    return Step(makes, by, tuple(when.split()), uses, fixed, says)


def _supplied(argument: str, kinds: Mapping[str, QuantityKind]) -> str | None:
    """The quantity that a dataset supplies for an argument, if it does."""
    if argument in ROLES and not ROLES[argument].sought:
        return f"{argument} per kg" if ROLES[argument].per_litre else ROLES[argument].group
    name = kinds[argument].name
    if name not in SUPPLIED or argument == name:
        return name if name in SUPPLIED else None
    # A second pressure or temperature, or one of reference, is not the sample's.
    alike = [key for key, kind in kinds.items() if kind.name == name and "ref" not in key]
    return name if alike == [argument] else None


_NO_POSITION = (
    "found no {lacking} on the salinity's grid, so its correction is unknown: give lon= and lat=, "
    "or say whose water it is with estuary='changjiang' (or 'none' for plain SR)"
)
_NO_LATITUDE = "pressure from depth needs a latitude: give lat=, or p="
_MIDDLE_LATITUDE = (
    "with no latitude, pressure from depth is that at 45°, within 0.3%: give lat= for better"
)
_NO_ANOMALY = "with no position, SP is taken from SA as if it had no anomaly"
_NOT_IN_SITU = "SP from conductivity needs in-situ temperature: give t="
_ABSOLUTE = "the salinity is Absolute already, so its anomaly is unknown: give SP= for that"
_NO_SEDIMENT = "sediment is never used unasked: name it or give it with SSC="

_ROWS = (
    # Where the water is
    step("p", p_from_p_abs, when="p_abs", p_abs="vertical"),
    step("p", "vertical", when="p"),
    step("p", teos10.p_from_z, when="lat"),
    step("p", teos10.p_from_z, when="estuary", says=_MIDDLE_LATITUDE, lat=45.0),
    step("p", teos10.p_from_z, when="TA", says=_MIDDLE_LATITUDE, lat=45.0),
    step("p", says=_NO_LATITUDE),
    step("z", "vertical", when="z"),
    step("z", z_from_depth, when="depth", depth="vertical"),
    step("z", teos10.z_from_p),
    # Salinity
    step("C", "salinity", when="C"),
    step("C", says="the salinity was not found as a conductivity: name that with C="),
    step("C25", "salinity", when="C25"),
    step("C25", says="the salinity was not found as specific conductance: name that with C25="),
    step("SP", "salinity", when="SP"),
    step("SP", SP_from_SR, when="SR", SR="salinity"),
    step("SP", conversions.SP_from_Cl, when="Cl", Cl="salinity"),
    step("SP", SP_from_C, when="C t"),
    step("SP", conversions.SP_from_C25, when="C25 t"),
    step("SP", salinity.SP_from_SA_estuary, when="SA estuary"),
    step("SP", salinity.SP_from_SA, when="SA position"),
    step("SP", SP_from_SR, when="SA", says=_NO_ANOMALY, SR="salinity"),
    step("SP", says=_NOT_IN_SITU),
    step("SR", teos10.SR_from_SP),
    step("SA", "salinity", when="SA"),
    step("SA", SA_from_alkalinity, when="TA", deltaSA="deltaSA"),
    step("SA", salinity.SA_from_SP_estuary, when="estuary"),
    step("SA", salinity.SA_from_SP, when="position"),
    step("SA", says=_NO_POSITION),
    step("Sstar", Sstar_in_estuary, when="TA"),
    step("Sstar", Sstar_in_estuary, when="estuary"),
    step("Sstar", salinity.Sstar_from_SA, when="SA position"),
    step("Sstar", salinity.Sstar_from_SP, when="position"),
    step("Sstar", says=_NO_POSITION),
    step("chlorinity", "salinity", when="Cl"),
    step("chlorinity", conversions.Cl_from_SP),
    # The anomaly, and how far it is from gsw's
    step("TA per kg", composition._TA_per_kg, when="TA/L", TA="alkalinity"),
    step("TA per kg", "alkalinity"),
    step("SiOH4 per kg", composition._SiOH4_per_kg, when="SiOH4/L", SiOH4="silicate"),
    step("SiOH4 per kg", "silicate"),
    step("deltaSA", when="SA", says=_ABSOLUTE),
    step("deltaSA", composition.deltaSA_from_alkalinity, when="TA"),
    step("deltaSA", salinity.deltaSA_estuary, when="estuary"),
    step("deltaSA", salinity.deltaSA_from_SP, when="position"),
    step("deltaSA", says=_NO_POSITION),
    step("deltaSA_uncertainty", when="SA", says=_ABSOLUTE),
    step("deltaSA_uncertainty", "composition error", when="TA"),
    step("deltaSA_uncertainty", salinity.deltaSA_uncertainty, when="estuary"),
    step("deltaSA_uncertainty", salinity.deltaSA_uncertainty_from_SP, when="position"),
    step("deltaSA_uncertainty", says=_NO_POSITION),
    step("composition error", error_from_alkalinity, "TA", deltaSA="deltaSA"),
    step("composition error", error_in_estuary, when="estuary"),
    step("composition error", error_by_position),
    step("plain SA", when="SA", says=_ABSOLUTE),
    step("plain SA", salinity.SA_from_SP, when="position", estuaries=()),
    step("plain SA", "SR"),
    step("SA_correction", SA_correction, plain="plain SA"),
    step("rho_correction", rho_correction, plain="plain SA"),
    step("rho_uncertainty", rho_uncertainty, uncertainty="deltaSA_uncertainty"),
    # Temperature. What uses t checks its range.
    step("CT", CT_as_given, when="CT", CT="temperature"),
    step("CT", teos10.CT_from_pt, when="pt"),
    step("CT", teos10.CT_from_t),
    step("t", "temperature", when="t"),
    step("t", teos10.t_from_CT, outside="ignore"),
    step("pt", "temperature", when="pt"),
    step("pt", teos10.pt_from_CT, when="CT"),
    step("pt", teos10.pt0_from_t),
    # Density
    step("clear rho", teos10.rho_t_exact),
    step("clear sigma0", teos10.sigma0),
    step("rho_turbid", sediment.rho_turbid, when="SSC", rho="clear rho"),
    step("rho_turbid", says=_NO_SEDIMENT),
    step("rho", "rho_turbid", when="SSC"),
    step("rho", "clear rho"),
    step("sigma0", sigma0_turbid, when="SSC", sigma0="clear sigma0"),
    step("sigma0", "clear sigma0"),
    step("density_excess", when="SA", says=_ABSOLUTE),
    step("density_excess", density_excess, rho="rho"),
    # Surface tension needs no position: SR for SA and a middle latitude change t by a few mK.
    step("surface_tension", surface.surface_tension, when="t"),
    step("surface_tension", surface.surface_tension, when="position"),
    step("surface_tension", surface.surface_tension, t="rough t"),
    step("rough t", teos10.t_from_CT, SA="SR", CT="rough CT", p="rough p", outside="ignore"),
    step("rough CT", "temperature", when="CT"),
    step("rough CT", teos10.CT_from_pt, SA="SR", outside="ignore"),
    step("rough p", teos10.p_from_z, when="depth", lat=45.0),
    step("rough p", teos10.p_from_z, when="z", lat=45.0),
    step("rough p", "p"),
    # Along a section, as at the surface
    step("distance", teos10.distance, p=0.0),
    step("geostrophic_velocity", teos10.geostrophic_velocity, geo_strf="geo_strf_dyn_height", p=0),
)

STEPS: dict[str, list[Step]] = {}
for _row in _ROWS:
    STEPS.setdefault(_row.makes, []).append(_row)
