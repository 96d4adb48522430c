"""Settle the unit and the limits in which a chosen variable is read, without reading it."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

import xarray as xr

from .. import quantities as q
from .._boundary import QuantityKind
from .._boundary.units import conversion, fits, unit_text
from ..exceptions import InputError, UnitError
from . import advice, limits
from .candidates import Candidate
from .cleaning import KELVIN, Cleaner, Sign
from .vocabulary import KINDS, group_of, opposed, says, scale_of, vocabulary

ANY_HEIGHT = replace(q.HEIGHT, possible=(-12500, 12500))
# A gauge drifts, so that samples at the surface read a little below a valid_min of 0.
_DRIFT = 5  # dbar or m


class Treatment(NamedTuple):
    """How a variable is read: its cleaner, and the unit and remarks that ``inputs()`` shows."""

    cleaner: Cleaner
    unit: str
    notes: list[str]


def stated_unit(each: Candidate, units: Mapping[str, str], variables: Collection[Any]) -> Any:
    """The unit that the user gave for this variable or its role, or None."""
    role, group = each.match.role, group_of(each.match.role)
    if role in units:
        return units[role]
    for key in units:
        if key in KINDS and group_of(key) == group and key not in variables:
            if KINDS[key].units != KINDS[role].units:
                raise InputError(
                    f"units= names {key}, but {each.label!r} is read as {role}: name that "
                    f"variable in units=, or choose another with {key}="
                )
            return units[key]
    return units.get(each.name)


def treatment(each: Candidate, stated: Any) -> Treatment:
    """`stated` is the user's unit, which outranks all that the variable says."""
    role, attrs, group = each.match.role, dict(each.variable.attrs), group_of(each.match.role)
    kind, unit = KINDS[role], each.match.unit if stated is None else stated
    notes = ["unit overridden"] * (stated is not None)
    if unit is None and each.from_a_file:
        _require_unit(each)
    elif role in ("SA", "SR") and fits(q.CHLORINITY, unit) and fits(KINDS["SP"], unit):
        says_so = not each.given or attrs.get("standard_name") == kind.standard_name
        unit = "g/kg" if says_so else unit  # as 1e-3 or ppt

    fills = tuple(vocabulary()["fills"][group]) if each.from_a_file else ()
    sign = None
    if role == "z":
        fills = tuple(fill for fill in fills if not -100 < fill < -1)
        if not (each.given or "positive" in attrs or "standard_name" in attrs):
            sign = Sign(-1)
    if each.given and (against := opposed(role, attrs)):
        detail = f"turned over, as {role}= and its positive={attrs['positive']!r} disagree"
        sign = Sign(-1 if role == "z" else 1, f"{detail}: give it as {against}=")
    notes += ["taken to be below the surface, whatever its sign"] * bool(sign)
    kelvin = group == "temperature" and unit is None and each.from_a_file
    if group == "temperature":
        attrs["reference_scale"] = scale_of(each.own_name, attrs, unit)
        notes += ["converted from IPTS-68"] * (attrs["reference_scale"] == "IPTS-68")
        notes += ["no unit, so values of {} to {} are read as kelvin".format(*KELVIN)] * kelvin

    attrs.pop("units", None)  # for which the fix here is units=
    try:
        straight = conversion(kind, each.label, unit, attrs, each.own_name)
    except UnitError as error:
        if stated is not None or role == "SSC" or fits(kind, unit):
            raise
        raise UnitError(f"{error}. {advice.relabel(each)}") from None
    cleaner = Cleaner(each.label, kind, straight, fills=fills, maybe_kelvin=kelvin, sign=sign)
    cleaner = limited(cleaner, each.variable, is_axis=each.is_axis)
    if cleaner.valid != limits.UNLIMITED:
        notes.append("valid from {:.6g} to {:.6g}".format(*cleaner.valid))
    elif limits.valid_range(each.variable, kind) is None:
        notes.append("its valid range is not applied, being that of a packing that is gone")
    shown = "degC or K" if kelvin else unit_text(kind.units if unit is None else unit)
    return Treatment(cleaner, shown, notes)


def limited(cleaner: Cleaner, variable: xr.Variable, *, is_axis: bool = False) -> Cleaner:
    """The cleaner with this variable's own limits and fills.

    An axis has no missing values, and limits are no guide to a variable whose sign is in doubt.
    """
    if (
        is_axis
        or (cleaner.sign and cleaner.sign.detail)
        or not (variable.attrs or variable.encoding)
    ):
        return cleaner
    low, high = limits.valid_range(variable, cleaner.kind) or limits.UNLIMITED
    if cleaner.kind is q.LONGITUDE and high - low >= 360:  # it gets rewrapped without its limits
        low, high = -inf, inf
    if cleaner.kind in (q.SEA_PRESSURE, q.DEPTH) and abs(low * cleaner.conversion.scale) < 0.5:
        low = -_DRIFT / cleaner.conversion.scale
    missing, unwritten = limits.declared_missing(variable), limits.unwritten(variable)
    return replace(cleaner, valid=(low, high), missing=missing, unwritten=unwritten)


def plain_cleaner(label: str, kind: QuantityKind, variable: xr.Variable, unit: Any) -> Cleaner:
    """For a variable that is no input itself, but goes into one."""
    return limited(Cleaner(label, kind, conversion(kind, label, unit, {})), variable)


def _require_unit(each: Candidate) -> None:
    """Ask, where several units are common."""
    label, role = each.label, each.match.role
    if role == "SSC":
        if says("shape", "turbidity", each.own_name, each.variable.attrs.get("long_name")):
            raise UnitError(f"{each.own_name!r} is a turbidity: {KINDS[role].advice}")
        raise InputError(
            f"the sediment {label!r} has no unit, and both are common: give "
            f"units={{{label!r}: 'mg/L'}} or units={{{label!r}: 'g/L'}}, whichever it is in"
        )
    if role in ("C", "C25"):
        raise InputError(
            f"the conductivity {label!r} has no unit: {advice.conductivity_unit(each)}"
        )
