"""Among the variables that could serve, the one that the field's conventions prefer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import xarray as xr

from ..exceptions import InputError
from .arrays import declared_unit as declared_unit
from .vocabulary import BY_HINT, BY_NAME, BY_STANDARD_NAME, KINDS, Match, group_of, recognise, says


@dataclass(frozen=True, eq=False)
class Candidate:
    name: str
    variable: xr.Variable
    match: Match
    given: bool = False  # by the user
    from_a_file: bool = True  # or a bare value, which has no fills and is in our units
    called: str = ""  # the name of a DataArray or Series that was given

    @property
    def own_name(self) -> str:
        return self.name or self.called

    @property
    def label(self) -> str:
        """What messages call it, which is also its key in units=."""
        return self.name or self.match.role

    @property
    def at_surface(self) -> bool:
        attrs = self.variable.attrs
        texts = self.name, attrs.get("standard_name"), attrs.get("long_name")
        return group_of(self.match.role) != "vertical" and says("shape", "surface", *texts)

    def noting(self, remark: str) -> "Candidate":
        return replace(self, match=replace(self.match, why=f"{self.match.why}; {remark}"))


def candidates(ds: xr.Dataset, units: Mapping[str, str]) -> list[Candidate]:
    """Every numeric variable that has a role. `units` overrides those of the dataset."""
    found = []
    for key, variable in ds.variables.items():
        name = str(key)
        if variable.dtype.kind in "fiuOSU":
            unit = units.get(name, declared_unit(variable))
            match = recognise(name, variable.attrs, unit)
            # A dimension called t is time.
            if match and not (key in ds.dims and name == "t" and unit is None):
                found.append(Candidate(name, variable, match))
    return found


def _level(candidate: Candidate) -> int:
    """A result of ours does not outrank its own input by having a standard_name."""
    ours = "by gsw_coastal" in str(candidate.variable.attrs.get("source"))
    return max(candidate.match.level, BY_NAME if ours else BY_STANDARD_NAME)


def _role(candidate: Candidate) -> int:
    return list(KINDS).index(candidate.match.role)


def _second(kind: str) -> Callable[[Candidate], bool]:
    return lambda candidate: says("second", kind, candidate.name)


def _is_vague(candidate: Candidate) -> bool:
    """With no unit, P may be phosphate, and a dimension called depth may just count levels."""
    vague = candidate.match.level == BY_HINT or candidate.variable.dims == (candidate.name,)
    return vague and candidate.match.unit is None


def _includes_air(candidate: Candidate) -> bool:
    return candidate.variable.attrs.get("standard_name") == "sea_water_pressure"


Rule = tuple[Callable[[Candidate], Any], str]

_EVIDENCE: Rule = _level, "it is better identified"
_DIRECT: Rule = _role, "it needs less conversion"
_SENSORS: list[Rule] = [
    (_second("bottle"), "CTD comes before bottle"),
    (_second("unanalysed"), "WOA's analysed field comes first"),
    (_second("sensor"), "the primary sensor comes first"),
]
_RULES: dict[str, list[Rule]] = {
    "salinity": [
        (lambda each: each.match.role in ("C", "C25"), "salinity comes before conductivity"),
        (lambda each: each.at_surface, "it is not for the surface alone"),
        _DIRECT,
        *_SENSORS,
        _EVIDENCE,
    ],
    "temperature": [*_SENSORS, _EVIDENCE, _DIRECT],
    "vertical": [
        (_is_vague, "it is better identified"),
        _DIRECT,
        (lambda each: not says("shape", "own", each.name), "it is the sample's own"),
        *_SENSORS,
        _EVIDENCE,
        (_includes_air, "it excludes the atmosphere"),
    ],
}


def prefer(found: list[Candidate], first: list[Rule], last: list[Rule]) -> Candidate:
    """Narrow the candidates rule by rule, between rules of the caller's; the lowest score stays."""
    remarks = []
    for score, reason in [*first, *_RULES.get(group_of(found[0].match.role), [_EVIDENCE]), *last]:
        best = min(map(score, found))
        if losers := [each for each in found if score(each) != best]:
            remarks.append(f"before {', '.join(each.name for each in losers)}, as {reason}")
            found = [each for each in found if each not in losers]
    if len(found) > 1:
        role = found[0].match.role
        raise InputError(
            f"several variables could be the {KINDS[role].long_name} "
            f"({', '.join(repr(each.name) for each in found)}): choose one, "
            f"as with {role}={found[0].name!r}"
        )
    return found[0].noting("; ".join(remarks)) if remarks else found[0]
