"""From the unit that an input declares to the unit that a formula needs."""

import re
import sys
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any, NamedTuple

from ..exceptions import UnitError
from .declarations import QuantityKind
from .internals import registry_of

T68_PER_T90 = 1.00024
ZERO_CELSIUS = 273.15

_TEMPERATURE_SCALE = re.compile(r"ip?ts[-_ ]?(?:19)?(68|90)", re.IGNORECASE)
# What marks a conductivity as referred to 25 °C: in a unit, and in a name or a description.
_AT_25 = re.compile(
    r"[\s,_(]*(?:@|\bat)?[\s_]*25\s*(?:°|º|deg(?:rees?)?)?[\s_]*(?:c|celsius)?\)?$", re.I
)
_SPECIFIC = re.compile(
    r"(?<![a-z])(specific|spec|sp)[\W_]*(electrical[\W_]*)?(cond|c(?![a-z]))|reference_temperature"
    r"|(?<![a-z])(nlf|(?<!non.)compensated)|(?<![a-z])(c|ec|cond[a-z]*|at|cm)[\W_]*25(?![\d.]|\s*m)",
    re.I,
)
_CHLORINITY = re.compile(r"chlor(inity|osity|ide)|氯度|^cl(?![a-z])", re.I)
CHLORINITY_ADVICE = (
    "chlorinity by its label, which is not a salinity: convert it with SP_from_Cl, or give it to "
    "the accessor as Cl=. If it has been converted, correct its name and attributes"
)
_MULTIPLE = re.compile(r"(\d+\.?\d*(?:e[-+]?\d+)?)[\s*]*([a-z].*)", re.I)


class Conversion(NamedTuple):
    """``value * scale + offset`` is in the formula's unit."""

    scale: float = 1.0
    offset: float = 0.0


def is_quantity(value: object) -> bool:
    """Whether this is a pint Quantity, found out without importing pint."""
    # While another thread is importing pint, the module is there but has no Quantity yet.
    return isinstance(value, getattr(sys.modules.get("pint"), "Quantity", ()))


def fold(spelling: str) -> str:
    """A spelling without the case, spacing and punctuation that vary among files."""
    text = unicodedata.normalize("NFKC", spelling).casefold().replace("μ", "u").replace("−", "-")
    try:
        return f"{float(text):g}"
    except ValueError:
        return re.sub(r"[\s_.,;^*()\[\]{}]", "", text)


def folded(spellings: Mapping[str, str | None]) -> dict[str, str | None]:
    """A table of spellings, ready for folded look-ups."""
    return {fold(spelling): unit for spelling, unit in spellings.items()}


def temperature_scale(text: object) -> str | None:
    """The temperature scale that a unit or a description names, if any."""
    found = _TEMPERATURE_SCALE.search(text) if isinstance(text, str) else None
    return found and {"68": "IPTS-68", "90": "ITS-90"}[found[1]]


def is_specific(*texts: object) -> bool:
    """Whether a name, description or unit marks a conductivity as specific conductance."""
    return any(isinstance(text, str) and _SPECIFIC.search(text) for text in texts)


def is_chlorinity_for(kind: QuantityKind, attrs: Mapping[Any, Any], name: object) -> bool:
    """Whether an input is labelled as chlorinity, though its kind is a salinity."""
    if "Salinity" not in kind.long_name:
        return False
    text = str(attrs.get("standard_name") or attrs.get("long_name") or name)
    return bool(_CHLORINITY.search(text)) and "salin" not in text.lower()


def pint_spelling(text: str, table: Mapping[str, str | None]) -> str | None:
    """What pint should parse in place of `text`, given a folded table; None if refused."""
    if "ms/cm" in table:
        text = _AT_25.sub("", text)
    key = fold(text)
    if temperature_scale(text) and "degc" in table:
        key = _TEMPERATURE_SCALE.sub("", key) or "degc"
    if key in table:
        return table[key]
    # UDUNITS writes powers as m3 and s-1, and may multiply with a dot.
    text = re.sub(r"(?<=[A-Za-z])(-?\d+)(?![\w^])", r"^\1", text.strip())
    return re.sub(r"(?<=\w)\.(?=[A-Za-z])", " ", text)


def unit_attribute(attrs: Mapping[Any, Any]) -> Any:
    """The unit among these attributes, however its key is spelt."""
    return next(
        (attrs[key] for key in ("units", "Units", "UNITS", "unit", "Unit") if key in attrs), None
    )


def unit_text(unit: object) -> str:
    """A unit attribute or a pint Unit as text, whatever its registry's default format."""
    return format(unit, "D") if hasattr(unit, "dimensionality") else str(unit).strip()


def conversion(
    kind: QuantityKind, label: str, unit: Any, attrs: Mapping[Any, Any], name: object = None
) -> Conversion:
    """How to convert the input `label`, which has this unit (or None), attributes and name."""
    if kind.standard_name == "sea_water_electrical_conductivity" and is_specific(
        name, unit, attrs.get("long_name"), attrs.get("standard_name")
    ):
        raise UnitError(
            f"{label} is specific conductance (referred to 25 °C), not in-situ conductivity: "
            "give it as C25=, or to SP_from_C25"
        )
    is_chlorinity = unit is not None and is_chlorinity_for(kind, attrs, name)
    if is_chlorinity and (kind.units == "g/kg" or not fits(kind, unit)):
        raise UnitError(f"{label} is {CHLORINITY_ADVICE}")
    if kind.unlike and str(attrs.get("standard_name")) in kind.unlike:
        raise UnitError(
            f"{label} is {attrs['standard_name']} by its standard_name, but must be "
            f"{kind.long_name}: {_advice(kind)}"
        )
    if kind.scale and "difference" in str(attrs.get("units_metadata")):
        raise UnitError(
            f"{label} is a temperature difference by its units_metadata: {_advice(kind)}"
        )
    if hasattr(unit, "dimensionality"):
        result = _from_pint_unit(kind, registry_of(unit), unit)
    elif unit is None or not unit_text(unit):
        result = Conversion()
    else:
        result = _from_spelling(kind, unit_text(unit))
    if result is None:
        raise UnitError(
            f"{label} has the unit {unit_text(unit)!r}, which is not one of {kind.long_name}: "
            f"{_advice(kind)}"
        )
    scale = kind.scale and (
        temperature_scale(unit) or temperature_scale(attrs.get("reference_scale"))
    )
    if scale and scale != kind.scale:
        ratio = 1 / T68_PER_T90 if scale == "IPTS-68" else T68_PER_T90
        zero = ZERO_CELSIUS if kind.units == "K" else 0.0
        result = Conversion(result.scale * ratio, (result.offset - zero) * ratio + zero)
    return result


def fits(kind: QuantityKind, unit: Any) -> bool:
    """Whether a quantity of this kind can be in this unit."""
    try:
        conversion(kind, "", unit, {})
    except UnitError:
        return False
    return True


def _advice(kind: QuantityKind) -> str:
    return kind.advice or f"use {kind.units}, or a unit that converts to it"


@cache
def _registry() -> Any:
    """A registry of our own, so that the user's is neither needed nor changed."""
    import pint

    return pint.UnitRegistry()


@lru_cache(maxsize=128)
def _table(kind: QuantityKind) -> dict[str, str | None]:
    return folded({kind.units: kind.units, **kind.spellings})


@lru_cache(maxsize=512)
def _from_spelling(kind: QuantityKind, text: str) -> Conversion | None:
    spelling = pint_spelling(text, _table(kind))
    if spelling == kind.units:
        return Conversion()
    if spelling is None or kind.only_spellings:
        return None
    if "=" in text:  # as in "decibar=10000 pascals"
        left, right = (_from_spelling(kind, each.strip()) for each in text.split("=", 1))
        return left if left == right else None
    if multiple := _MULTIPLE.fullmatch(spelling if fold(text) in _table(kind) else text):
        factor, unit = float(multiple[1]), _from_spelling(kind, multiple[2])
        if unit is None or not factor or kind.scale:  # a temperature's zero would be unclear
            return None
        return Conversion(float(f"{factor * unit.scale:.15g}"))
    return _measure(kind, _registry(), spelling)


@lru_cache(maxsize=512)
def _from_pint_unit(kind: QuantityKind, registry: Any, unit: Any) -> Conversion | None:
    # The registry is in the key because units of two registries cannot be compared.
    text = unit_text(unit)
    if kind.only_spellings or fold(text) in _table(kind):
        return _from_spelling(kind, text)
    return _measure(kind, registry, unit)


def _measure(kind: QuantityKind, registry: Any, unit: Any) -> Conversion | None:
    """Ask pint for the straight line from `unit` to the kind's own."""
    try:
        source, target = registry.Unit(unit), registry.Unit(kind.units)
        # Root units tell an angle from a mass ratio, though neither has a dimension.
        if registry.get_root_units(source)[1] != registry.get_root_units(target)[1]:
            return None
        offset, far = (float(registry.convert(x, source, target)) for x in (0.0, 1e6))
    except Exception:  # pint's parser raises errors of many unrelated classes
        return None
    if kind.scale and "delta_" in unit_text(source):
        return None
    return Conversion(float(f"{(far - offset) / 1e6:.15g}"), offset)
