"""The evidence that a dataset as a whole gives about its variables. Nothing is decided here."""

import re
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import xarray as xr

from .._boundary.attributes import is_ours
from .._boundary.profiles import is_vertical
from . import argo
from .arrays import declared_unit
from .candidates import Candidate, is_axis
from .grid import Grid, spread
from .terrain import listed_terms
from .vocabulary import looks_alike, recognise, says, vocabulary, without_unit, words


@dataclass(frozen=True, eq=False)
class Evidence:
    """The candidates of a dataset, and the salinity and grid once those have been settled."""

    ds: xr.Dataset
    units: Mapping[str, str]
    candidates: list[Candidate]
    named: Collection[str]  # the variables that the user named, which can serve as nothing else
    grid: Grid  # empty until the salinity is known
    salinity: Candidate | None = None

    def group(self, group: str) -> list[Candidate]:
        """The candidates of a group, where an Argo variable stands for its adjusted twin too."""
        found = partners(self.ds, self.salinity, group, self.units) if self.salinity else None
        if found is None or (not found and group in ("lon", "lat")):
            found = [each for each in self.candidates if each.group == group]
        found = [each for each in found if each.name not in self.named]
        if len(found) < 2 or not (names := argo.parameters(self.ds)):
            return found
        twins = [
            pair.twin for each in found if (pair := argo.adjustment(self.ds, names, each.name))
        ]
        return [each for each in found if each.name not in twins]

    def on_grid(self, group: str) -> list[Candidate]:
        return [placed for each in self.group(group) if (placed := self.placed(each))]

    def placed(self, each: Candidate) -> Candidate | None:
        variable = self.grid.place(each.variable, position=each.role in ("lon", "lat"))
        if variable is None:
            return None
        if variable is each.variable:
            return each
        placed = replace(each, variable=variable)
        if new := set(variable.dims) - set(each.variable.dims):
            return placed.noting(f"one value for each {new.pop()}")
        return placed

    def with_the_salinity(self, each: Candidate) -> Candidate:
        """The candidate on the salinity's samples, if a ragged array ties it to them."""
        assert self.salinity is not None
        moved = spread(self.ds, each.variable, self.salinity.variable.dims)
        return each if moved is None else replace(each, variable=moved)

    def measured(self, group: str) -> list[Candidate]:
        return [each for each in self.group(group) if not each.is_ours]

    @property
    def at_surface(self) -> bool:
        """Whether the salinity is the surface's."""
        return self.salinity is not None and self.salinity.at_surface

    def goes_with_the_salinity(self, temperature: Candidate) -> bool:
        """Whether one's dimensions include the other's. An SST never goes with deeper water."""
        assert self.salinity is not None
        own, dims = set(temperature.variable.dims), set(self.salinity.variable.dims)
        if temperature.at_surface != self.at_surface and own != dims and dims:
            return all(self.ds.sizes.get(dim) == 1 for dim in own ^ dims)
        return own <= dims or dims <= own

    def is_vertical(self, name: Hashable) -> bool:
        """Whether a dimension or an axis is vertical, by its name or by CF's marks."""
        attrs = self.ds.variables[name].attrs if name in self.ds.variables else {}
        return is_vertical(name, attrs)

    @cached_property
    def across(self) -> set[Hashable]:
        """The horizontal dimensions: those of the longitude and the latitude."""
        found = self.on_grid("lon") + self.on_grid("lat")
        return {dim for each in found if not each.is_ours for dim in each.variable.dims}

    @cached_property
    def terms(self) -> set[str]:
        """The variables in a vertical coordinate's formula, such as the sea floor's depth."""
        return {
            term
            for name, each in self.ds.variables.items()
            for term in listed_terms(str(name), each).values()
            if term != name
        }

    @cached_property
    def one_level(self) -> bool:
        """Whether one level has been selected, and its vertical coordinate is still there."""
        known = {each.name for each in self.candidates if each.group == "vertical"}
        return any(
            name in known or listed_terms(str(name), each)
            for name, each in self.ds.variables.items()
            if each.size == 1 and is_axis(self.ds, str(name)) and not is_ours(each)
        )

    @cached_property
    def only_sst(self) -> bool:
        found = self.measured("temperature")
        return bool(found) and all(each.at_surface for each in found)

    @cached_property
    def lacks_air_pressure(self) -> bool:
        """Whether this is a weather record in which no variable is named as air pressure."""
        texts = [
            text
            for name, each in self.ds.variables.items()
            for text in (name, each.attrs.get("standard_name"))
        ]
        is_weather = self.only_sst or says("shape", "weather", *self.ds.variables)
        return is_weather and not says("shape", "air_pressure", *texts)


def _parts(name: str) -> list[str]:
    """Words and numbers, with Chinese stems set apart."""
    spaced = re.sub(f"({vocabulary()['partners']['stems']})", r" \1 ", words(name))
    return re.findall(r"[^\W\d]+|\d+", spaced)


@lru_cache(maxsize=256)
def _marks(name: str, role: str) -> tuple[str, ...]:
    """What sets a salinity's name apart, such as "bottom" or "3"."""
    parts = _parts(without_unit(name, role))
    marks = [
        part
        for part in parts
        if part.isdigit() or not (says("partners", "neutral", part) or recognise(part, {}, "1"))
    ]
    marks = [part for part in marks if not recognise(part, {}, "S/m")]
    return () if marks == parts else tuple(marks)


def partners(
    ds: xr.Dataset, salinity: Candidate, group: str, units: Mapping[str, str]
) -> list[Candidate] | None:
    """The variables of a group that are marked as the salinity is, as in sal_3 and temp_3.

    None leaves the choice open. An empty list means that no other variable will do.
    """
    if not (marks := _marks(salinity.name, salinity.role)):
        return None
    found = []
    for key, variable in ds.variables.items():
        name = str(key)
        if name == salinity.name or not set(marks) <= set(_parts(name)):
            continue
        unmarked = name
        for mark in marks:
            same = r"\d" if mark.isdigit() else "[a-z]"
            unmarked = re.sub(rf"(?i)(?<!{same}){mark}(?!{same})", " ", unmarked, count=1)
        attrs = {k: v for k, v in variable.attrs.items() if k != "long_name" or not looks_alike(v)}
        match = recognise(unmarked.strip(" _"), attrs, units.get(name, declared_unit(variable)))
        if match and match.group == group:
            found.append(Candidate(name, variable, match).noting(f"goes with {salinity.name}"))
    return found if found or looks_alike(" ".join(marks)) else None
