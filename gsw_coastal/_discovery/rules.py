"""The rules by which one of several candidates is chosen, or the user is asked.

A doubt sets a candidate aside. Preferences then narrow the rest, in their order, and a caution
goes with the one that is left. ``inputs()`` and the errors quote the reason of each.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._boundary.attributes import UNCHANGED
from .._boundary.units import fits, unit_text
from ..exceptions import InputError, MissingInputError, UnitError
from .arrays import declared_unit, thinned
from .candidates import Candidate, Evidence
from .flags import argo_parameters
from .grid import sibling_sizes
from .roles import KINDS, scale_for
from .vocabulary import BY_HINT, BY_RARE_NAME, is_sea_unit, role_by_name, says


def _choose_one(tied: list[Candidate]) -> str:
    """Offer each of the tied candidates by its own argument, and favour none."""
    return (
        f"several variables could be the {KINDS[tied[0].role].long_name} "
        f"({', '.join(repr(each.name) for each in tied)}): choose one, with "
        + " or ".join(f"{each.role}={each.name!r}" for each in tied[:4])
    )


def _settle_it(each: Candidate) -> str:
    """The advice for a variable whose name says one thing and whose attributes say another."""
    name, kind, rival = each.name, KINDS[each.role], each.match.rival
    assert rival is not None
    unit = "psu" if each.role == "SP" else kind.units
    units = "" if fits(kind, each.match.unit) else f" with units={{{name!r}: {unit!r}}}"
    return (
        f"if it is {kind.long_name} (a result of plain gsw keeps the attributes of its first "
        f"argument), give {each.role}={name!r}{units}; if it is {KINDS[rival.role].long_name}, "
        f"as its {rival.why} says, give {rival.role}={name!r}"
    )


Test = Callable[[Candidate, Evidence], Any]

_AIR = 8.7, 10.85  # dbar: the lowest and highest pressures at sea level


class Rule(NamedTuple):
    """A test and its reason. As a preference, it keeps the candidates with the lowest score."""

    reason: str
    test: Test


class Doubt(NamedTuple):
    """Why a variable in one of these roles is not used unasked, and what the user can do."""

    roles: str
    reason: str
    test: Test
    fix: str | Callable[[Candidate], str] = "if it is the sample's own, give {role}={name!r}"
    told: bool = False  # the doubt is a guess, so warn if another variable is used instead

    def explained(self, each: Candidate) -> str:
        """The reason and the fix, for this candidate."""
        fix = self.fix(each) if callable(self.fix) else _filled_in(self.fix, each)
        return f"because {self.reason}: {fix}"


def _filled_in(text: str, each: Candidate) -> str:
    unit = each.match.unit
    return text.format(name=each.name, role=each.role, unit="" if unit is None else unit_text(unit))


# Tests of a depth


def _is_a_map(each: Candidate, seen: Evidence) -> bool:
    """Whether a depth has just the two horizontal dimensions, as the sea floor's does."""
    dims = each.variable.dims
    if each.is_labelled or len(dims) != 2 or set(dims) != seen.across:
        return False
    return not any(seen.is_vertical(dim) or says("shape", "time", dim) for dim in dims)


def _may_be_a_map(each: Candidate, seen: Evidence) -> bool:
    """Whether a depth that varies only horizontally is left beside one selected level."""
    if each.is_axis or any(map(seen.is_vertical, each.variable.dims)) or not seen.one_level:
        return False
    return seen.across.issuperset(each.variable.dims) and not says("shape", "datum", each.name)


def _has_a_doubtful_name(each: Candidate, seen: Evidence) -> bool:
    if not (each.match.doubtful and each.is_axis):
        return each.match.doubtful
    # A lone "height" of 2 m is that of the air's temperature.
    in_air = each.role == "z" and each.values is not None and each.values.min() > 0
    return in_air or not (each.is_labelled or "positive" in each.variable.attrs)


def _is_in_a_solid(each: Candidate, seen: Evidence) -> bool:
    return says("shape", "solid", each.name, each.variable.attrs.get("long_name"))


def _may_be_in_feet(each: Candidate, seen: Evidence) -> bool:
    return each.role == "depth" and each.match.unit is None and _described("in_feet")(each, seen)


def _is_a_level(each: Candidate, seen: Evidence) -> bool:
    """A model's levels are depths. A tide gauge's or a logger's "level" is not."""
    is_marked = each.is_axis or each.is_labelled or "positive" in each.variable.attrs
    return not is_marked and says("shape", "level", each.name)


# Tests of a pressure


def _reads_like_air(each: Candidate) -> bool:
    """Whether most of its values are the atmosphere's. With no unit, that is in hPa."""
    unit = each.match.unit
    if each.values is None or not fits(KINDS["p"], unit):
        return False
    dbar = each.values * scale_for("p", "hPa" if unit is None else unit)
    return bool(((dbar > _AIR[0]) & (dbar < _AIR[1])).mean() > 0.5)


def _could_be_air(each: Candidate) -> bool:
    """Whether neither its standard_name, its unit nor being an axis ties a pressure to the sea."""
    is_plain = each.role == "p" and not (each.is_labelled or each.is_axis)
    return is_plain and not is_sea_unit(each.match.unit)


def _is_air(each: Candidate, seen: Evidence) -> bool:
    if not _could_be_air(each):
        return False
    if each.match.unit is not None:
        return seen.lacks_air_pressure or _reads_like_air(each)
    return seen.lacks_air_pressure and (seen.only_sst or _reads_like_air(each))


def _is_unseen_among_weather(each: Candidate, seen: Evidence) -> bool:
    """Whether a pressure in a weather record cannot be checked, as its values are lazy."""
    return _could_be_air(each) and each.values is None and seen.lacks_air_pressure


def _may_be_air(each: Candidate, seen: Evidence) -> bool:
    if not _could_be_air(each):
        return False
    return _reads_like_air(each) or (each.values is None and each.match.unit is not None)


def _includes_air(each: Candidate, seen: Evidence) -> bool:
    return each.variable.attrs.get("standard_name") == "sea_water_pressure"


def _is_imos(each: Candidate, seen: Evidence) -> bool:
    return _includes_air(each, seen) and "IMOS" in str(seen.ds.attrs.get("Conventions")).upper()


def _may_be_total(each: Candidate, seen: Evidence) -> bool:
    """Whether a pressure may include the atmosphere: it is a logger's, or starts near 10 dbar.

    Values in steps of 0.5 are chosen levels and not readings, so they raise no doubt.
    """
    if each.role != "p" or each.is_labelled or says("shape", "own", each.name):
        return False
    if says("shape", "logger", *(text for text in seen.ds.attrs.values() if isinstance(text, str))):
        return True
    if each.values is None or each.is_axis or (each.values % 0.5 == 0).all():
        return False
    least = float(each.values.min()) * scale_for("p", each.match.unit)
    return 9.5 < least < 12


def _may_be_psi(each: Candidate, seen: Evidence) -> bool:
    """Whether only its name implies psi, in a spelling that may just be short for pressure."""
    is_stated = each.name in seen.units or declared_unit(each.variable) is not None
    return each.name in ("pre", "Pre", "PRE") and not is_stated


def _is_relabelled(each: Candidate, seen: Evidence) -> bool:
    """Whether this may be psi, which the ctd package names "Pressure [dbar]" like any unit."""
    if each.name != "Pressure [dbar]":
        return False
    if says("shape", "english", *seen.ds.variables):
        return True
    depth = next((other for other in seen.candidates if other.name in ("depSM", "depFM")), None)
    if depth is None or depth.values is None or each.values is None:
        return False
    return bool(each.values.max() > 1.25 * depth.values.max() + 1)


# Tests of any variable


def _is_derived(each: Candidate, seen: Evidence) -> int:
    """Rank our own results last, and before them SA, SR and CT, which nothing measures."""
    if each.is_ours and not str(each.variable.attrs["source"]).startswith(UNCHANGED):
        return 2
    return each.role in ("SA", "SR") or (each.role == "CT" and not each.is_labelled)


def _has_inherited(each: Candidate, seen: Evidence) -> bool:
    """Whether its description is a copy of another variable's, as a result of gsw's is."""
    own = _description(each)
    return role_by_name(each.name) != each.role and any(
        role_by_name(other.name) == other.role and _description(other) == own != (None, None)
        for other in seen.candidates
    )


def _description(each: Candidate) -> tuple[Any, Any]:
    return each.variable.attrs.get("standard_name"), each.variable.attrs.get("long_name")


def _rarity(each: Candidate, seen: Evidence) -> tuple[bool, bool]:
    """Rank a rare name after a usual one, unless the usual one is a result that we derived."""
    is_derived = each.is_ours and any(
        other.match.level == BY_RARE_NAME for other in seen.measured(each.group)
    )
    return is_derived, each.match.level == BY_RARE_NAME


def _is_vague(each: Candidate, seen: Evidence) -> bool:
    """Whether it lacks a unit and may be something else: P phosphate, or depth a level's number."""
    return (each.match.level == BY_HINT or each.is_axis) and each.match.unit is None


def _is_contradicted(each: Candidate, seen: Evidence) -> bool:
    """Whether a barely identified pressure has a depth beside it that may not agree with it."""
    if each.role != "p" or not _is_vague(each, seen):
        return False
    return bool(seen.terms) or any(
        other.values is None
        or each.values is None
        or abs(abs(other.values).max() - each.values.max()) > 1 + 0.05 * each.values.max()
        for other in seen.on_grid("vertical")
        if other.role in ("depth", "z") and not other.is_ours and not _doubt(other, seen)
    )


def _has_gaps(each: Candidate, seen: Evidence) -> bool:
    """Whether a pressure or depth is missing for over a tenth of the samples with a salinity."""
    if each.group != "vertical" or not seen.salinity or each.is_axis:
        return False
    if each.variable.dims != seen.salinity.variable.dims or argo_parameters(seen.ds):
        return False
    own, salinity = (thinned(one.variable) for one in (each, seen.salinity))
    if own is None or salinity is None:
        return False
    return bool(np.isnan(own[~np.isnan(salinity)]).sum() > 0.1 * (~np.isnan(salinity)).sum())


def _is_for_another_level(each: Candidate, seen: Evidence) -> bool:
    # With nothing vertical, a plain "temp" beside "sst" may well be the air's.
    layered = seen.at_surface or bool(seen.measured("vertical"))
    return layered and each.at_surface != seen.at_surface


def _is_off_the_grid(each: Candidate, seen: Evidence) -> bool:
    return seen.salinity is not None and set(each.variable.dims) != set(seen.salinity.variable.dims)


def _has_dimensions_of_its_own(each: Candidate, seen: Evidence) -> bool:
    return not set(seen.ds.variables[each.name].dims) <= set(each.variable.dims)


def _ragged_shortfall(each: Candidate, seen: Evidence) -> int:
    """How many samples it lacks. The World Ocean Database has pressures for only some casts."""
    stored = seen.ds.variables[each.name]
    sizes = sibling_sizes(seen.ds)
    return max(sizes.values()) - stored.size if stored.ndim == 1 and stored.dims[0] in sizes else 0


def _is_the_other_sensor(each: Candidate, seen: Evidence) -> bool:
    is_second = seen.salinity is not None and says("second", "sensor", seen.salinity.name)
    return is_second and not says("second", "sensor", each.name)


def _is_unlisted(each: Candidate, seen: Evidence) -> bool:
    assert seen.salinity is not None
    tracer = seen.salinity.variable
    listed = tracer.encoding.get("coordinates") or tracer.attrs.get("coordinates")
    return each.name not in str(listed).split()


def _second(kind: str) -> Test:
    return lambda each, _: says("second", kind, each.name)


def _described(pattern: str) -> Test:
    keys = "long_name", "comment", "description"
    return lambda each, _: says("shape", pattern, each.name, *map(each.variable.attrs.get, keys))


_FLOOR = "it may be the depth of the sea floor"
_WHICH_PRESSURE = (
    "if it was measured in the water, give p_abs={name!r} if it includes the atmosphere and "
    "p={name!r} if it does not"
)
_VERTICAL = "p p_abs depth z"
_AT_SURFACE = Doubt(
    _VERTICAL,
    "the salinity is the surface's",
    lambda each, seen: seen.at_surface and not each.is_labelled and each.variable.ndim,
)

DOUBTS = (
    Doubt(
        " ".join(KINDS),
        "its name and its attributes disagree",
        lambda each, _: each.match.rival,
        _settle_it,
        told=True,
    ),
    Doubt(
        "C",
        "it may be referred to 25 °C",
        _described("at_25"),
        "give C25={name!r} if it is, and C={name!r} if it is in situ",
    ),
    Doubt(
        "C C25",
        "it is referred to another temperature than 25 °C, or by another formula",
        lambda each, _: says("shape", "not_25", each.name, each.variable.attrs.get("long_name")),
        "work out the in-situ conductivity by the instrument's formula, and give that with C=",
    ),
    Doubt(
        "depth z", "it is a term of a formula for depth", lambda each, seen: each.name in seen.terms
    ),
    Doubt("depth z", "it may be a depth in the sediment or the ice", _is_in_a_solid),
    Doubt(
        "depth",
        "it may be the level of the surface",
        _is_a_level,
        "if it is the sensor's depth below the surface, give depth={name!r}; a logger's level "
        "may include the atmosphere, about 10 m, which you must subtract first",
    ),
    Doubt("depth z", "it may be the distance to the sea floor", _has_a_doubtful_name),
    Doubt("depth z", _FLOOR, _is_a_map),
    Doubt("depth z", _FLOOR, _may_be_a_map, told=True),
    Doubt(
        "depth z",
        "it is the nominal depth of layers that move",
        lambda each, _: says("shape", "nominal", each.variable.attrs.get("long_name")),
        "give depth= the depth of each cell, which is h.cumsum(layer) - h / 2 for thicknesses h",
    ),
    Doubt("p", "it may be the air's", _is_air, _WHICH_PRESSURE),
    Doubt("p", "it may be the air's", _is_unseen_among_weather, _WHICH_PRESSURE, told=True),
    Doubt("p", "IMOS includes the atmosphere in sea_water_pressure", _is_imos, _WHICH_PRESSURE),
    Doubt(
        "p",
        "Sea-Bird's prE is in psi",
        _may_be_psi,
        "give units={{{name!r}: 'dbar'}} or units={{{name!r}: 'psi'}}",
    ),
    Doubt(
        "p",
        "the ctd package calls psi dbar too",
        _is_relabelled,
        "give p={name!r}, with units={{{name!r}: 'psi'}} if the file has prE or prDE",
    ),
    _AT_SURFACE,
    Doubt(
        _VERTICAL,
        "its unit is not understood",
        lambda each, _: not fits(KINDS[each.role], each.match.unit),
        "if it is the sample's own and not really in {unit}, give its true unit with units=",
        told=True,
    ),
)

_USUAL = Rule("its name is the more usual", _rarity)
_MEASURED = Rule("a measurement comes before what is derived from it", _is_derived)
_ORIGINAL = Rule("an input comes before its copy", lambda each, _: each.is_ours)
_OWN_LABELS = Rule("it has not inherited its attributes", _has_inherited)
_EVIDENCE = Rule("it is better identified", lambda each, _: each.match.level)
_DIRECT = Rule("it needs less conversion", lambda each, _: list(KINDS).index(each.role))
_SENSORS = (
    Rule("CTD comes before bottle", _second("bottle")),
    Rule("WOA's analysed field comes first", _second("unanalysed")),
    Rule("the primary sensor comes first", _second("sensor")),
)
_PLAIN = Rule("it is not described as a difference", _described("difference"))
_POSITION = (
    _ORIGINAL,
    Rule("it is on the salinity's grid", _has_dimensions_of_its_own),
    _EVIDENCE,
    Rule("the salinity lists it", _is_unlisted),
    Rule("it has the usual name", lambda each, _: role_by_name(each.name) is None),
)

PREFERENCES = {
    "salinity": (
        Rule("chlorinity is the last resort", lambda each, _: each.role == "Cl"),
        Rule(
            "a conductivity needs a unit",
            lambda each, _: each.role in ("C", "C25") and each.match.unit is None,
        ),
        _MEASURED,
        Rule("salinity comes before conductivity", lambda each, _: each.role in ("C", "C25")),
        _ORIGINAL,
        _OWN_LABELS,
        Rule("it is not for the surface alone", lambda each, _: each.at_surface),
        _DIRECT,
        *_SENSORS,
        _EVIDENCE,
        _PLAIN,
    ),
    "temperature": (
        _ORIGINAL,
        Rule("it is on the salinity's grid", _is_off_the_grid),
        Rule("it goes with the salinity", _is_for_another_level),
        _MEASURED,
        _OWN_LABELS,
        Rule("the salinity is the second sensor's too", _is_the_other_sensor),
        *_SENSORS,
        _EVIDENCE,
        _DIRECT,
        _PLAIN,
    ),
    "vertical": (
        _ORIGINAL,
        _OWN_LABELS,
        Rule("it is better identified", _is_vague),
        Rule("it is there for more of the profiles", _ragged_shortfall),
        _DIRECT,
        Rule("it is the sample's own", lambda each, _: not says("shape", "own", each.name)),
        *_SENSORS,
        _EVIDENCE,
        Rule("it excludes the atmosphere", _includes_air),
    ),
    "lon": _POSITION,
    "lat": _POSITION,
}

CAUTIONS = (
    Rule(
        "is missing for many samples that have a salinity, so these get no result: if it is not "
        "the samples' own and they are from the surface, give p=0",
        _has_gaps,
    ),
    Rule(
        "is read in metres, but its description speaks of feet or fathoms: give its unit, as in "
        "units={{{name!r}: 'ft'}}",
        _may_be_in_feet,
    ),
    Rule("is read as the sample's pressure, but may be the air's: if so, give p=0", _may_be_air),
    Rule(
        "is read as sea pressure, but may include the atmosphere, as a logger's does: if so, "
        "give p_abs={name!r}, and if not, p={name!r}",
        _may_be_total,
    ),
    Rule(
        "is read as pressure for its name alone, although there is a depth too: give p={name!r}, "
        "or name that with depth= or z=",
        _is_contradicted,
    ),
    Rule(
        "is taken from an earlier result, for want of a measured one: if it holds for this one "
        "too, give {role}={name!r}",
        lambda each, seen: (
            each.is_ours
            and each.group not in ("salinity", "temperature")
            and each.name in seen.ds.coords
            and not (seen.salinity and seen.salinity.is_ours)
        ),
    ),
)


class Decision(NamedTuple):
    """The candidate that serves, if one does, and those that were set aside."""

    chosen: Candidate | None
    doubted: list[tuple[Candidate, Doubt]]

    def question(self, otherwise: str = "") -> Exception:
        """The error that asks about the first of the doubted candidates."""
        each, doubt = min(self.doubted, key=lambda pair: pair[1].told)
        unit = each.match.unit
        fits_unit = fits(KINDS[each.role], unit)
        shown = "" if fits_unit else f" in {unit_text(unit)!r}"
        return (MissingInputError if fits_unit else UnitError)(
            f"{each.name!r}{shown} is not used unasked, {doubt.explained(each)}{otherwise}"
        )


def decide(found: list[Candidate], seen: Evidence) -> Decision:
    """Choose among the candidates of one group. A tie is an InputError."""
    doubts = [(each, _doubt(each, seen)) for each in found]
    doubted = [(each, doubt) for each, doubt in doubts if doubt]
    if not (sure := [each for each, doubt in doubts if not doubt]):
        return Decision(None, doubted)
    (chosen, *tied), remarks = _narrowed(sure, seen)
    if tied:
        raise InputError(_choose_one([chosen, *tied]))
    for each, doubt in doubted:
        remarks.append(f"not {each.name}, as {doubt.reason}")
        if doubt.told and chosen not in _narrowed([chosen, each], seen)[0]:
            chosen = chosen.warning(
                f"{chosen.name!r} is used and {each.name!r} is not, {doubt.explained(each)}"
            )
    for caution, test in CAUTIONS:
        if test(chosen, seen):
            chosen = chosen.warning(f"{chosen.name!r} {_filled_in(caution, chosen)}")
    return Decision(chosen.noting("; ".join(remarks)) if remarks else chosen, doubted)


def may_be_in_water(each: Candidate, doubt: Doubt) -> bool:
    """Whether a pressure was set aside only because the salinity is called the surface's."""
    return doubt is _AT_SURFACE and each.role in ("p", "p_abs") and not _reads_like_air(each)


def _doubt(each: Candidate, seen: Evidence) -> Doubt | None:
    if each.is_ours and not each.match.rival:
        return None
    applying = (doubt for doubt in DOUBTS if each.role in doubt.roles.split())
    return next((doubt for doubt in applying if doubt.test(each, seen)), None)


def _narrowed(found: list[Candidate], seen: Evidence) -> tuple[list[Candidate], list[str]]:
    """The candidates that the preferences leave, and a remark on each that removed some."""
    remarks = []
    for reason, test in (_USUAL, *PREFERENCES[found[0].group]):
        if len(found) == 1:
            break
        scores = [test(each, seen) for each in found]
        losers = [each for each, score in zip(found, scores, strict=True) if score != min(scores)]
        if losers:
            remarks.append(f"before {', '.join(each.name for each in losers)}, as {reason}")
            found = [each for each in found if each not in losers]
    return found, remarks
