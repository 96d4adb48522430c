"""Find each input of a dataset: by argument, then by standard_name, then by name."""

import functools
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import xarray as xr

from .._boundary.units import is_quantity
from ..exceptions import InputError, MissingInputError, UnitError
from . import argo, position, ragged
from .candidates import Candidate, Rule, candidates, prefer
from .choice import Source
from .flags import check_qc
from .given import as_candidate, listing
from .grid import Grid
from .masks import Land, find_mask
from .partners import partners
from .reader import Reader
from .terrain import find_terrain
from .vocabulary import BY_STANDARD_NAME, KINDS, group_of, looks_alike, recognise, says

ARGUMENTS = (*KINDS, "mask")


class Finder:
    """The inputs of one dataset. Each is looked for when it is first needed."""

    def __init__(
        self,
        ds: xr.Dataset,
        given: Mapping[str, Any],
        units: Mapping[str, str],
        verbose: bool,
        qc: str | None = None,
    ) -> None:
        if qc is not None:
            check_qc(qc)
        self.ds, self.given, self.units, self.qc = ds, given, units, qc
        self._group = functools.cache(self._find_group)
        self.reader = Reader(ds, units, lambda: self.grid, lambda: self._land, verbose, qc)
        for key in units:
            if key not in ds.variables and key not in KINDS:
                raise InputError(f"units= names {key!r}, which is no input. {listing(ds)}")

    @cached_property
    def quantity(self) -> Any:
        """The Quantity class of the caller's registry, if any input has one."""
        arrays: list[Any] = [
            each.variable for each in self._candidates if each.name not in self.ds.xindexes
        ]
        arrays += [
            self.ds.variables.get(each) if isinstance(each, str) else each
            for each in self.given.values()
        ]
        data = [getattr(getattr(each, "variable", each), "_data", each) for each in arrays]
        return next((type(each) for each in data if is_quantity(each)), None)

    # The tracers

    @cached_property
    def _salinity(self) -> Candidate:
        if named := self._given("salinity"):
            return named
        if found := self._group("salinity"):
            return prefer(found, [], [])
        raise MissingInputError(
            f"found no salinity: name it with SP=, SA=, C= or C25=. {listing(self.ds)}"
        )

    @cached_property
    def _temperature(self) -> Candidate:
        if named := self._given("temperature"):
            return named
        salinity, found = self._salinity, self._group("temperature")
        dims = set(salinity.variable.dims)

        def belongs(each: Candidate) -> bool:
            own = set(each.variable.dims)
            if each.at_surface != salinity.at_surface and own != dims and dims:
                more = own ^ dims
                return all(self.ds.sizes.get(dim) == 1 for dim in more)
            return own <= dims or dims <= own

        if fitting := list(filter(belongs, found)):
            # With nothing vertical, a plain "temp" beside "sst" may well be the air's.
            layered = salinity.at_surface or bool(self._group("vertical"))
            rules: list[Rule] = [
                (lambda each: set(each.variable.dims) != dims, "it is on the salinity's grid"),
                (
                    lambda each: layered and each.at_surface != salinity.at_surface,
                    "it goes with the salinity",
                ),
                self._same_sensor,
            ]
            return prefer(fitting, rules, [])
        raise MissingInputError(
            f"found no temperature{' on the grid of the salinity' if found else ''}: name it or "
            f"give it with t=, pt= or CT=. {listing(self.ds)}"
        )

    @cached_property
    def sizes(self) -> dict[Hashable, int]:
        """The dimensions of the tracers, which no other input may add to."""
        try:
            return {**self._salinity.variable.sizes, **self._temperature.variable.sizes}
        except InputError:
            return dict(self._salinity.variable.sizes)

    @cached_property
    def salinity(self) -> Source:
        return self._source(self._salinity)

    @cached_property
    def temperature(self) -> Source:
        return self._source(self._temperature)

    # The place

    @cached_property
    def vertical(self) -> Source | None:
        """Pressure, depth or height; None if the dataset has nothing vertical at all."""
        if named := self._given("vertical"):
            return self._source(named)
        levels = [dim for dim, n in self.sizes.items() if n > 1 and self._is_vertical(dim)]
        found = [
            self._doubted(each)
            for each in self._on_grid("vertical")
            if not levels or set(levels) & set(each.variable.dims)
        ]
        if sure := [each for each in found if not each.match.doubt]:
            return self._source(prefer(sure, [], []))
        if self._salinity.at_surface and not levels:
            return None
        if terrain := find_terrain(self.grid):
            terms = ", ".join(name for name, _ in terrain.terms.values())
            why = f"depth below the surface by {terrain.formula}, from {terms}"
            why += "" if "eta" in terrain.terms else ", with a flat surface for want of its height"
            depth = functools.partial(terrain.depth, self.reader.term)
            return Source(terrain.name, "depth", "m", why, depth)
        if found:
            name, match = found[0].name, found[0].match
            hint = "p= or p_abs=" if match.role == "p" else f"{match.role}="
            raise MissingInputError(
                f"{name!r} is not used unasked, because {match.doubt}: name it with {hint} "
                "if it is the sample's own, or give p=0 for the surface"
            )
        strays = [each.name for each in self._candidates if group_of(each.match.role) == "vertical"]
        strays += [
            str(name)
            for name, each in self.ds.variables.items()
            if says("shape", "deep", name) and "standard_name" not in each.attrs
            if not (looks_alike(name) or looks_alike(each.attrs.get("long_name")))
        ]
        if strays := strays + list(map(str, levels)):
            raise MissingInputError(
                f"{strays[0]!r} looks vertical, but no pressure or depth goes with the "
                "salinity: name it or give it with p=, depth= or z= (p=0 for the surface)"
            )
        return None

    def _is_vertical(self, dim: Hashable) -> bool:
        attrs = self.ds.variables[dim].attrs if dim in self.ds.variables else {}
        return says("shape", "vertical", dim) or attrs.get("axis") == "Z" or "positive" in attrs

    def _may_be_air(self, pressure: Candidate) -> bool:
        """Whether a pressure that has only its name to show could be a weather station's."""
        temperatures, unit = self._group("temperature"), pressure.match.unit
        only_sst = bool(temperatures) and all(each.at_surface for each in temperatures)
        if not (only_sst or says("shape", "weather", *self.ds.variables)):
            return False
        if unit is not None:
            return not says("shape", "sea_unit", unit)
        values = pressure.variable
        if only_sst or values.chunks is not None:
            return True
        return bool(((values > 870) & (values < 1085)).mean() > 0.5)

    def _doubted(self, each: Candidate) -> Candidate:
        """Doubts that only the rest of the dataset can raise."""
        attrs, doubt = each.variable.attrs, each.match.doubt
        across = {
            dim
            for other in self._on_grid("lon") + self._on_grid("lat")
            for dim in other.variable.dims
        }
        mapped = each.variable.ndim == 2 and set(each.variable.dims) == across
        mapped &= not any(self._is_vertical(dim) or says("shape", "time", dim) for dim in across)
        unlabelled = each.match.level != BY_STANDARD_NAME
        if each.name in self.ds.dims and each.match.level == BY_STANDARD_NAME:
            doubt = ""
        elif each.match.role in ("depth", "z") and unlabelled and mapped:
            doubt = "it may be the depth of the sea floor"
        elif self._salinity.at_surface and unlabelled and each.variable.ndim:
            doubt = "the salinity is the surface's"
        elif each.match.role == "p" and unlabelled and self._may_be_air(each):
            doubt = "it may be the air's"
        elif attrs.get("standard_name") == "sea_water_pressure" and each.match.role == "p":
            imos = "IMOS" in str(self.ds.attrs.get("Conventions", "")).upper()
            doubt = "IMOS includes the atmosphere in sea_water_pressure" if imos else doubt
        return replace(each, match=replace(each.match, doubt=doubt))

    @cached_property
    def lon(self) -> Source | None:
        return self._coordinate("lon")

    @cached_property
    def lat(self) -> Source | None:
        return self._coordinate("lat")

    def _coordinate(self, role: str) -> Source | None:
        if named := self._given(role):
            return self._source(named)
        if found := self._on_grid(role):
            for name, each in self.ds.variables.items():
                if says("shape", "part_of_position", name) and each.dims == found[0].variable.dims:
                    raise InputError(
                        f"{name!r} looks like part of the position: give lon= and lat= in "
                        "decimal degrees east and north"
                    )
            tracer = self._salinity.variable
            listed = str(tracer.encoding.get("coordinates") or tracer.attrs.get("coordinates"))
            rules: list[Rule] = [
                (lambda each: each.name not in listed.split(), "the salinity lists it"),
                (lambda each: recognise(each.name, {}) is None, "it has the usual name"),
            ]
            return self._source(prefer(found, [], rules))
        if not self._group(role) and (stated := position.in_header(self.ds.attrs, role)):
            key, value = stated
            why = f"{value:.10g}, from {key!r} in the header"
            return Source(None, role, "degree", why, lambda: xr.DataArray(value))
        return None

    @cached_property
    def vertical_dim(self) -> Hashable | None:
        """The dimension of the tracers that is vertical by evidence."""
        marked = [dim for dim in self.sizes if self._is_vertical(dim)]
        marked = marked or [
            each.variable.dims[0]
            for each in self._on_grid("vertical")
            if each.variable.ndim == 1 and each.name in self.ds.coords
        ]
        return marked[0] if len(set(marked)) == 1 else None

    @cached_property
    def time(self) -> str | None:
        """The name of the time variable on the tracers' grid."""
        for name, each in self.ds.variables.items():
            if each.dtype.kind == "M" and set(each.dims) <= set(self.sizes):
                return str(name)
        return None

    @cached_property
    def sediment(self) -> Source | None:
        """Suspended sediment, which is never used unasked."""
        named = self._given("sediment")
        return named and self._source(named)

    @property
    def flags(self) -> str | None:
        """Which quality flags count; None if they were not asked for."""
        if self.qc is None:
            return None
        for name in ("salinity", "temperature", "vertical", "lon", "lat", "sediment"):
            with suppress(InputError, UnitError):  # what cannot be found is not used
                getattr(self, name)
        return self.reader.flags_applied()

    # Land

    @cached_property
    def mask(self) -> Source | None:
        """True in the water."""
        return find_mask(self.grid, self.given.get("mask"))

    @cached_property
    def _land(self) -> Land:
        tracers: tuple[Candidate, ...] = ()
        if "mask" not in self.given:
            with suppress(InputError):
                tracers = self._salinity, self._temperature
        return Land(self.mask, tracers if all(each.from_a_file for each in tracers) else ())

    @cached_property
    def grid(self) -> Grid:
        return Grid(self.ds, self.sizes)

    # Shared steps

    @cached_property
    def _candidates(self) -> list[Candidate]:
        return candidates(self.ds, self.units)

    def _find_group(self, group: str) -> list[Candidate]:
        """The candidates of a group, where an Argo variable stands for its adjusted twin too."""
        found = None
        if group != "salinity":
            found = partners(self.ds, self._salinity, group, self.units)
        if found is None or (not found and group in ("lon", "lat")):
            found = [each for each in self._candidates if group_of(each.match.role) == group]
        taken = [each for each in self.given.values() if isinstance(each, str)]
        names = argo.parameters(self.ds)
        taken += [
            pair.twin for each in found if (pair := argo.adjustment(self.ds, names, each.name))
        ]
        return [each for each in found if each.name not in taken]

    @property
    def _same_sensor(self) -> Rule:
        second = says("second", "sensor", self._salinity.name)
        return (
            lambda each: second and not says("second", "sensor", each.name),
            "the salinity is the second sensor's too",
        )

    def _on_grid(self, group: str) -> list[Candidate]:
        return [placed for each in self._group(group) if (placed := self._placed(each))]

    def _placed(self, each: Candidate) -> Candidate | None:
        variable = self.grid.place(each.variable, position=each.match.role in ("lon", "lat"))
        if variable is None:
            return None
        placed = replace(each, variable=variable)
        if new := set(variable.dims) - set(each.variable.dims):
            return placed.noting(f"one value for each {new.pop()}")
        return placed

    def _given(self, group: str) -> Candidate | None:
        roles = [role for role in self.given if role != "mask" and group_of(role) == group]
        if len(roles) > 1:
            raise InputError(f"give only one of {' and '.join(f'{role}=' for role in roles)}")
        if not roles:
            return None
        sizes = self.ds.sizes if group == "salinity" else self._salinity.variable.sizes
        found = as_candidate(
            self.ds, roles[0], self.given[roles[0]], sizes or self.ds.sizes, self.units
        )
        if group in ("salinity", "temperature") or not self.sizes:
            return found
        if not found.name:  # a value may add dimensions
            spread = ragged.spread(self.ds, found.variable, self.sizes)
            return found if spread is None else replace(found, variable=spread)
        if (placed := self._placed(found)) is None:
            raise InputError(
                f"{found.name!r} has the dimensions {found.variable.dims}, which the salinity "
                f"lacks: give {roles[0]}= a variable on {tuple(self.sizes)}"
            )
        return placed

    def _source(self, each: Candidate) -> Source:
        return self.reader.source(each)
