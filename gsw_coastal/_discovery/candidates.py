"""The variables that may serve as inputs, and the evidence about them. `rules` decides."""

import re
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary.attributes import is_ours
from .._boundary.checks import refuse_a_smaller_unit
from .._boundary.containers import Operand, unwrap
from .._boundary.labels import conflict, order_of, series_as_labels
from .._boundary.profiles import is_vertical
from .._boundary.units import fits, is_chlorinity_for
from ..exceptions import InputError, UnitError
from .arrays import declared_unit, sample
from .flags import argo_adjustment, argo_parameters
from .grid import Grid, spread
from .roles import KINDS, MAYBE_FILLS, ROLES, Role
from .terrain import listed_terms
from .vocabulary import (
    BY_STANDARD_NAME,
    Match,
    is_akin,
    looks_alike,
    names_of,
    recognise,
    refine,
    says,
    unit_written_in,
    vocabulary,
    without_unit,
    words,
)

_DESCRIBING = ("standard_name", "long_name", "positive", "valid_range", "valid_min", "valid_max")


@dataclass(frozen=True, eq=False)
class Candidate:
    name: str
    variable: xr.Variable
    match: Match
    given: bool = False  # by the user
    from_a_file: bool = True  # False for a bare value, which has no fills and is in our units
    called: str = ""  # the name of a DataArray or Series that was given
    is_axis: bool = False  # a dimension's coordinate, or what a selection has left of one
    argument: Role | None = None  # its record, if it is another argument of a formula

    @property
    def role(self) -> str:
        return self.match.role

    @property
    def record(self) -> Role:
        return self.argument or ROLES[self.role]

    @property
    def group(self) -> str:
        return self.record.group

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
        texts = names_of(self.name, self.variable)
        return self.group != "vertical" and says("shape", "surface", *texts)

    @cached_property
    def values(self) -> Any:
        """Some of its numbers, or None if they are not in memory."""
        return sample(self.variable)

    def noting(self, remark: str) -> "Candidate":
        return replace(self, match=replace(self.match, why=f"{self.match.why}; {remark}"))

    def warning(self, caution: str) -> "Candidate":
        """A copy with a warning that is given if the candidate is used."""
        return replace(self, match=replace(self.match, cautions=(*self.match.cautions, caution)))


def is_axis(ds: xr.Dataset, name: str) -> bool:
    return ds.variables[name].dims in ((), (name,)) and name in ds.coords


def disinherited(variable: xr.Variable) -> xr.Variable:
    """The variable without the description that it inherited. Its data is not read."""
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
            match = replace(match, rival=None)  # the user's unit is wrong, and reading it says so
        elif match.rival and is_axis(ds, name) and is_vertical(name, {}):
            match = match.rival  # an axis called z or depth may well be in dbar
        if (name, match.role) == ("temp", "t") and _is_fvcom(ds):
            match = replace(match, role="pt", why=f"{match.why}; FVCOM's is potential")
        found.append(Candidate(name, variable, match, is_axis=is_axis(ds, name)))
    return found


def _is_fvcom(ds: xr.Dataset) -> bool:
    """FVCOM labels its potential temperature sea_water_temperature."""
    return "siglay" in (*ds.dims, *ds.variables) or str(ds.attrs.get("source")).startswith("FVCOM")


def listing(ds: xr.Dataset) -> str:
    names = [repr(str(name)) for name in ds.variables]
    return f"The variables are {', '.join(names[:40])}{', ...' if names[40:] else ''}"


def named(ds: xr.Dataset, argument: str, name: str) -> xr.Variable:
    if name not in ds.variables:
        raise InputError(f"{argument}={name!r} names no variable. {listing(ds)}")
    return ds.variables[name]


def on_dimensions(
    ds: xr.Dataset, argument: str, value: Any, sizes: Mapping[Hashable, int]
) -> xr.Variable:
    """A value on the dataset's dimensions. One without labels lies along the last of `sizes`."""
    # An index without a name may only count rows, so it is not used to reorder them.
    has_labels = not isinstance(value, pd.Series) or value.index.name is not None
    if isinstance(value, pd.Series) and sizes:
        labels = series_as_labels(value.index, [*ds.dims, list(sizes)[-1]])
        operand = unwrap(argument, value)
        value = xr.DataArray(
            operand.data, labels.coords, labels.dims, value.name, _attributes(operand)
        )
    if isinstance(value, xr.Variable):
        value = xr.DataArray(value)
    if isinstance(value, xr.DataArray):
        array = _in_the_order_of(ds, value) if has_labels else value
        try:
            xr.align(ds, array, join="exact", copy=False)
            # A parcel may be taken to another pressure, but keeps its own temperature.
            is_tracer = argument in ROLES and ROLES[argument].group in ("salinity", "temperature")
            for name, own in array.coords.variables.items():
                is_shared = name in ds.coords and name not in array.xindexes
                if is_shared and (own.ndim or is_tracer) and conflict(ds.variables[name], own):
                    raise ValueError(f"{name!r} differs: if that is meant, drop it")
        except ValueError as error:
            raise InputError(
                f"the coordinates of {argument} do not match the dataset's: select or "
                f"interpolate it onto the same points first ({error})"
            ) from None
        return array.variable
    operand = unwrap(argument, np.multiply(value, 1) if argument == "mask" else value)
    shape = operand.data.shape
    dims = list(sizes)[len(sizes) - len(shape) :]
    if shape != tuple(sizes[dim] for dim in dims):
        raise InputError(
            f"{argument} has the shape {shape}, against {dict(sizes)}: give a DataArray"
        )
    return xr.Variable(dims, operand.data, _attributes(operand))


def _in_the_order_of(ds: xr.Dataset, value: xr.DataArray) -> xr.DataArray:
    """The value, reordered along each dimension where it has the dataset's labels shuffled."""
    for dim in (dim for dim in value.dims if dim in value.indexes and dim in ds.indexes):
        own, index = value.indexes[dim], ds.indexes[dim]
        if not own.equals(index) and (order := order_of(index, own)) is not None:
            value = value.isel({dim: order})
    return value


def _attributes(operand: Operand) -> dict[Any, Any]:
    return {**operand.attrs, **({} if operand.unit is None else {"units": operand.unit})}


def as_candidate(
    ds: xr.Dataset, role: Role, value: Any, sizes: Mapping[Hashable, int], units: Mapping[str, str]
) -> Candidate:
    """What the user named or gave for a role, or for another argument of a formula."""
    key, name = role.name, value if isinstance(value, str) else ""
    variable = named(ds, key, name) if name else on_dimensions(ds, key, value, sizes)
    own_name = name or str(getattr(value, "name", None) or "")
    why = "named" if name else "given"
    if not name and not variable.ndim and variable.chunks is None:
        why = f"given as {unwrap(key, variable).data}"
    found = Candidate(
        name,
        variable,
        Match(key, BY_STANDARD_NAME, why, units.get(name, declared_unit(variable))),
        given=True,
        from_a_file=bool(name) or isinstance(value, xr.DataArray | pd.Series),
        called=own_name,
        is_axis=bool(name) and is_axis(ds, name),
    )
    if role.sought:
        return _beside_its_description(found, units)
    if found.match.unit is None and name:
        found = replace(found, match=replace(found.match, unit=unit_written_in(own_name, role)))
    if role.name not in ROLES and found.from_a_file:
        role, found = _with_its_own_fills(role, found)
    if role.per_litre:
        unit = units.get(key, found.match.unit)
        if unit and fits(role.per_litre, unit):
            role = replace(role, kind=role.per_litre)
        elif not unit and found.values is not None:
            how = f"as in units={{{found.label!r}: 'umol/kg'}} if that is the one"
            refuse_a_smaller_unit(found.label, role.kind, found.values, how)
    return replace(found, argument=role)


def _with_its_own_fills(role: Role, each: Candidate) -> tuple[Role, Candidate]:
    """A tracer that is a temperature, say, has the fills of one. Any other may only seem to."""
    if itself := recognise(each.name, each.variable.attrs, each.match.unit) if each.name else None:
        return replace(role, fills=(*role.fills, *ROLES[itself.role].fills)), each
    values = np.empty(0) if each.values is None else each.values
    rest = values[np.all([values != fill for fill in MAYBE_FILLS + role.fills], axis=0)]
    for fill in MAYBE_FILLS if rest.size > 2 else ():
        if (values == fill).any() and abs(fill - np.median(rest)) > 2 * np.ptp(rest.astype(float)):
            each = each.warning(
                f"{each.label!r} has the value {fill:g}, far from its others. It is kept: if it "
                "stands for a missing value, make it NaN"
            )
    return role, each


def _beside_its_description(each: Candidate, units: Mapping[str, str]) -> Candidate:
    """Settle a chosen variable's role and unit against what its own attributes say.

    The user's word stands, except that t= may be a variable that says it is pt or CT.
    """
    name, own_name, role, variable = each.name, each.own_name, each.role, each.variable

    # If its name or units= agrees with the user, a description that does not was inherited.
    itself = recognise(own_name, variable.attrs, declared_unit(variable))
    described = itself and (itself.rival or itself)
    is_backed = role in units or name in units or (name and itself and itself.role == role)
    if described and is_backed and not is_akin(described.role, role):
        variable = disinherited(variable)
        itself = recognise(own_name, {}, None)
    elif itself and itself.rival:
        itself = itself.rival

    match = replace(each.match, unit=None)
    narrowed = refine(match, own_name if name or itself else "", variable.attrs, each.match.unit)
    if role == "t" and itself and itself.role in ("pt", "CT"):
        why = f"{match.why}; {itself.role} by its {itself.why}"
        match = replace(narrowed, role=itself.role, why=why)
    else:
        match = narrowed if role == "t" else replace(match, unit=narrowed.unit)
    if not is_backed and is_chlorinity_for(KINDS[role], variable.attrs, own_name):
        raise UnitError(f"{own_name!r} is chlorinity, not {KINDS[role].long_name}: give it as Cl=")
    found = replace(each, variable=variable, match=match)
    if role == "z" and says("shape", "datum", own_name):
        return found.warning(
            f"{own_name!r} is read as height above the sea surface: if it is from a model's datum, "
            "as ROMS's is, subtract the height of the surface"
        )
    return found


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
        if len(found) < 2 or not (names := argo_parameters(self.ds)):
            return found
        twins = [
            pair.twin for each in found if (pair := argo_adjustment(self.ds, names, each.name))
        ]
        return [each for each in found if each.name not in twins]

    def on_grid(self, group: str) -> list[Candidate]:
        return [placed for each in self.group(group) if (placed := self.placed(each))]

    def placed(self, each: Candidate) -> Candidate | None:
        """The candidate on the salinity's grid, or None if it cannot be put there."""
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
        """The candidates of a group that are not results of ours."""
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
