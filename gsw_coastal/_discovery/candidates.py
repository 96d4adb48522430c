"""The evidence about one variable: what it says of itself, and where it came from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import xarray as xr

from .._boundary.units import fits
from .arrays import declared_unit as declared_unit
from .arrays import sample
from .vocabulary import BY_STANDARD_NAME, KINDS, Match, group_of, recognise, says

_DESCRIBING = ("standard_name", "long_name", "positive", "valid_range", "valid_min", "valid_max")


@dataclass(frozen=True, eq=False)
class Candidate:
    name: str
    variable: xr.Variable
    match: Match
    given: bool = False  # by the user
    from_a_file: bool = True  # or a bare value, which has no fills and is in our units
    called: str = ""  # the name of a DataArray or Series that was given
    is_axis: bool = False  # a dimension's coordinate, or what a selection has left of one

    @property
    def role(self) -> str:
        return self.match.role

    @property
    def group(self) -> str:
        return group_of(self.match.role)

    @property
    def own_name(self) -> str:
        return self.name or self.called

    @property
    def label(self) -> str:
        """What messages call it, which is also its key in units=."""
        return self.name or self.match.role

    @property
    def is_labelled(self) -> bool:
        return self.match.level == BY_STANDARD_NAME

    @property
    def is_ours(self) -> bool:
        return is_ours(self.variable)

    @cached_property
    def at_surface(self) -> bool:
        attrs = self.variable.attrs
        texts = self.name, attrs.get("standard_name"), attrs.get("long_name")
        return self.group != "vertical" and says("shape", "surface", *texts)

    @cached_property
    def values(self) -> Any:
        """Some of its numbers, or None if they are not in memory."""
        return sample(self.variable)

    def noting(self, remark: str) -> "Candidate":
        return replace(self, match=replace(self.match, why=f"{self.match.why}; {remark}"))

    def warning(self, caution: str) -> "Candidate":
        """With something that the user is told when it is used."""
        return replace(self, match=replace(self.match, cautions=(*self.match.cautions, caution)))


def is_ours(variable: xr.Variable) -> bool:
    """Whether this is a stored result of this package, or a coordinate that came with one."""
    return "by gsw_coastal" in str(variable.attrs.get("source"))


def is_axis(ds: xr.Dataset, name: str) -> bool:
    return ds.variables[name].dims in ((), (name,)) and name in ds.coords


def disinherited(variable: xr.Variable) -> xr.Variable:
    """The variable without a description that is another's. Its data is not read."""
    bare = variable.copy(deep=False)
    bare.attrs = {key: each for key, each in variable.attrs.items() if key not in _DESCRIBING}
    return bare


def candidates(ds: xr.Dataset, units: Mapping[str, str]) -> list[Candidate]:
    """Every numeric variable that has a role. `units` overrides those of the dataset."""
    found = []
    for name, variable in ds.variables.items():
        if not isinstance(name, str) or variable.dtype.kind not in "fiuOSU":
            continue
        unit = units.get(name, declared_unit(variable))
        match = recognise(name, variable.attrs, unit)
        # A dimension called t is time.
        if match is None or (name == "t" and unit is None and is_axis(ds, name)):
            continue
        if match.rival and name in units and fits(KINDS[match.role], unit):
            variable = disinherited(variable)  # the user's unit sides with the name
            match = replace(match, rival=None, unit=unit)
        elif match.rival and name in units and match.rival.why == "unit":
            match = replace(match, rival=None)  # the slip is the user's, who will be told of it
        elif match.rival and is_axis(ds, name) and says("shape", "vertical", name):
            match = match.rival  # an axis called z or depth may well be in dbar
        found.append(Candidate(name, variable, match, is_axis=is_axis(ds, name)))
    return found
