"""The table of steps from a dataset's inputs to its results.

A row makes one quantity with one formula, whose arguments are other quantities by gsw's names for
them. The first row whose conditions hold is taken. A new result is one more row.

The table starts from what discovery found: ``salinity``, ``temperature``, ``vertical``, ``lon``
and ``lat``. A condition is the role in which one of those was found, such as ``pt``, or else
``position`` (both lon and lat), ``estuary`` (all water is one estuary's) or ``SSC``.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from .. import conversions, salinity, surface, teos10
from . import _formulas as own


@dataclass(frozen=True)
class Step:
    """One way to a quantity: a formula, another quantity as it stands, or a refusal."""

    makes: str
    by: Callable[..., Any] | str | None
    when: tuple[str, ...]
    takes: Mapping[str, Any]  # arguments that are some other quantity, or fixed
    says: str  # the reason for a refusal, or else a warning


def step(
    makes: str,
    by: Callable[..., Any] | str | None = None,
    when: str = "",
    says: str = "",
    **takes: Any,
) -> Step:
    return Step(makes, by, tuple(when.split()), takes, says)


_NO_POSITION = (
    "found no {lacking} on the salinity's grid, so its correction is unknown: give lon= and lat=, "
    "or say whose water it is with estuary='changjiang' (or 'none' for plain SR)"
)
_NO_LATITUDE = "pressure from depth needs a latitude: give lat=, or p="
_NO_ANOMALY = "with no position, SP is taken from SA as if it had no anomaly"
_NOT_IN_SITU = "SP from conductivity needs in-situ temperature: give t="
_ABSOLUTE = "the salinity is Absolute already, so its anomaly is unknown: give SP= for that"

_ROWS = (
    # Where the water is
    step("p", own.p_from_p_abs, when="p_abs", p_abs="vertical"),
    step("p", "vertical", when="p"),
    step("p", teos10.p_from_z, when="lat"),
    step("p", says=_NO_LATITUDE),
    step("z", "vertical", when="z"),
    step("z", own.z_from_depth, when="depth", depth="vertical"),
    step("z", teos10.z_from_p),
    # Salinity
    step("SP", "salinity", when="SP"),
    step("SP", own.SP_from_SR, when="SR", SR="salinity"),
    step("SP", teos10.SP_from_C, when="C t", C="salinity"),
    step("SP", conversions.SP_from_C25, when="C25 t", C25="salinity"),
    step("SP", salinity.SP_from_SA_estuary, when="SA estuary"),
    step("SP", salinity.SP_from_SA, when="SA position"),
    step("SP", own.SP_from_SR, when="SA", says=_NO_ANOMALY, SR="salinity"),
    step("SP", says=_NOT_IN_SITU),
    step("SR", teos10.SR_from_SP),
    step("SA", "salinity", when="SA"),
    step("SA", salinity.SA_from_SP_estuary, when="estuary"),
    step("SA", salinity.SA_from_SP, when="position"),
    step("SA", says=_NO_POSITION),
    step("deltaSA", when="SA", says=_ABSOLUTE),
    step("deltaSA", salinity.deltaSA_estuary, when="estuary"),
    step("deltaSA", salinity.deltaSA_from_SP, when="position"),
    step("deltaSA", says=_NO_POSITION),
    step("chlorinity", conversions.Cl_from_SP),
    # Temperature. What uses t checks its range.
    step("CT", own.CT_as_given, when="CT", CT="temperature"),
    step("CT", teos10.CT_from_pt, when="pt", pt="temperature"),
    step("CT", teos10.CT_from_t),
    step("t", "temperature", when="t"),
    step("t", teos10.t_from_CT, outside="ignore"),
    # Density
    step("rho", teos10.rho_t_exact),
    step("sigma0", teos10.sigma0),
    step("density_excess", when="SA", says=_ABSOLUTE),
    step("density_excess", own.density_excess),
    # Surface tension needs no position: SR for SA and a middle latitude change t by a few mK.
    step("surface_tension", surface.surface_tension, when="t"),
    step("surface_tension", surface.surface_tension, when="position"),
    step("surface_tension", surface.surface_tension, t="rough t"),
    step("rough t", teos10.t_from_CT, SA="SR", CT="rough CT", p="rough p", outside="ignore"),
    step("rough CT", "temperature", when="CT"),
    step("rough CT", teos10.CT_from_pt, SA="SR", pt="temperature", outside="ignore"),
    step("rough p", teos10.p_from_z, when="depth", lat=45.0),
    step("rough p", teos10.p_from_z, when="z", lat=45.0),
    step("rough p", "p"),
)

STEPS: dict[str, list[Step]] = {}
for _row in _ROWS:
    STEPS.setdefault(_row.makes, []).append(_row)
