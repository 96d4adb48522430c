"""The inputs of a dataset: those that the user gave, and else those that the rules choose."""

import functools
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import xarray as xr

from .._boundary.units import is_quantity
from ..exceptions import InputError, MissingInputError, UnitError
from . import position
from .candidates import Candidate, as_candidate, candidates, is_ours, listing
from .choice import Source
from .evidence import Evidence
from .flags import check_qc
from .grid import Grid, spread
from .masks import Land, find_mask
from .reader import Reader
from .rules import decide
from .terrain import Terrain
from .vertical import find_vertical
from .vocabulary import KINDS, group_of, says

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
        self.reader = Reader(ds, units, lambda: self.grid, lambda: self._land, verbose, qc)
        for key in units:
            if key not in ds.variables and key not in KINDS:
                raise InputError(f"units= names {key!r}, which is no input. {listing(ds)}")

    @cached_property
    def quantity(self) -> Any:
        """The Quantity class of the caller's registry, if any input has one."""
        arrays: list[Any] = [
            each.variable
            for each in self._at_first.candidates
            if each.variable.dims != (each.name,)
        ]
        arrays += [
            self.ds.variables.get(each) if isinstance(each, str) else each
            for each in self.given.values()
        ]
        data = [getattr(getattr(each, "variable", each), "_data", each) for each in arrays]
        return next((type(each) for each in data if is_quantity(each)), None)

    # The evidence grows: the salinity bears on the temperature, and the grid of both on the rest.

    @cached_property
    def _at_first(self) -> Evidence:
        named = {each for each in self.given.values() if isinstance(each, str)}
        return Evidence(self.ds, self.units, candidates(self.ds, self.units), named)

    @cached_property
    def _seen(self) -> Evidence:
        return replace(self._at_first, salinity=self._salinity, grid=self.grid)

    # The tracers

    @cached_property
    def _salinity(self) -> Candidate:
        seen = self._at_first
        if found := self._given("salinity") or _chosen(seen.group("salinity"), seen):
            return found
        raise MissingInputError(
            f"found no salinity: name it with SP=, SA=, C= or C25=. {listing(self.ds)}"
        )

    @cached_property
    def _temperature(self) -> Candidate:
        if named := self._given("temperature"):
            return named
        seen = replace(self._at_first, salinity=self._salinity)
        found = seen.group("temperature")
        if chosen := _chosen(list(filter(seen.goes_with_the_salinity, found)), seen):
            return chosen
        raise MissingInputError(
            f"found no temperature{' on the grid of the salinity' if found else ''}: name it or "
            f"give it with t=, pt= or CT=. {listing(self.ds)}"
        )

    @cached_property
    def sizes(self) -> dict[Hashable, int]:
        """The dimensions of the tracers, which no other input may add to."""
        try:
            return {**self._salinity.variable.sizes, **self._temperature.variable.sizes}
        except (InputError, UnitError):
            return dict(self._salinity.variable.sizes)

    @cached_property
    def grid(self) -> Grid:
        return Grid(self.ds, self.sizes)

    @cached_property
    def salinity(self) -> Source:
        return self.reader.source(self._salinity)

    @cached_property
    def temperature(self) -> Source:
        return self.reader.source(self._temperature)

    @cached_property
    def sediment(self) -> Source | None:
        """Suspended sediment, which is never used unasked."""
        named = self._given("sediment")
        return self.reader.source(named) if named else None

    # The place

    @cached_property
    def vertical(self) -> Source | None:
        """Pressure, depth or height; None if the dataset has nothing vertical at all."""
        found = self._given("vertical") or find_vertical(self._seen, self.grid)
        if isinstance(found, Terrain):
            depth = functools.partial(found.depth, self.reader.term)
            return Source(found.name, "depth", "m", found.why, depth)
        return self.reader.source(found) if found else None

    @cached_property
    def lon(self) -> Source | None:
        return self._coordinate("lon")

    @cached_property
    def lat(self) -> Source | None:
        return self._coordinate("lat")

    def _coordinate(self, role: str) -> Source | None:
        if named := self._given(role):
            return self.reader.source(named)
        seen = self._seen
        if not seen.measured(role) and (stated := position.in_header(self.ds.attrs, role)):
            key, value = stated
            why = f"{value:.10g}, from {key!r} in the header"
            return Source(None, role, "degree", why, lambda: xr.DataArray(value))
        if not (chosen := _chosen(seen.on_grid(role), seen)):
            return None
        for name, each in self.ds.variables.items():
            if says("shape", "part_of_position", name) and each.dims == chosen.variable.dims:
                raise InputError(
                    f"{name!r} looks like part of the position: give lon= and lat= in "
                    "decimal degrees east and north"
                )
        return self.reader.source(chosen)

    @cached_property
    def vertical_dim(self) -> Hashable | None:
        """The dimension of the tracers that is vertical by evidence."""
        marked = [dim for dim in self.sizes if self._seen.is_vertical(dim)]
        marked = marked or [
            each.variable.dims[0]
            for each in self._seen.on_grid("vertical")
            if each.variable.ndim == 1 and each.name in self.ds.coords and not each.is_ours
        ]
        return marked[0] if len(set(marked)) == 1 else None

    @cached_property
    def time(self) -> str | None:
        """The name of the time variable on the tracers' grid."""
        ranks = {
            str(name): (is_ours(each), each.attrs.get("standard_name") != "time", not each.ndim)
            for name, each in self.ds.variables.items()
            if each.dtype.kind == "M" and set(each.dims) <= set(self.sizes)
        }
        return min(ranks, key=ranks.__getitem__, default=None)

    # What is not water, or not good

    @property
    def flags(self) -> str | None:
        """Which quality flags count; None if they were not asked for."""
        if self.qc is None:
            return None
        for name in ("salinity", "temperature", "vertical", "lon", "lat", "sediment"):
            with suppress(InputError, UnitError):  # what cannot be found is not used
                getattr(self, name)
        return self.reader.flags_applied()

    @cached_property
    def mask(self) -> Source | None:
        """True in the water."""
        return find_mask(self.grid, self.given.get("mask"))

    @cached_property
    def _land(self) -> Land:
        tracers: tuple[Candidate, ...] = ()
        if "mask" not in self.given:
            with suppress(InputError, UnitError):
                tracers = self._salinity, self._temperature
        return Land(self.mask, tracers if all(each.from_a_file for each in tracers) else ())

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
            by_sample = spread(self.ds, found.variable, self.sizes)
            return found if by_sample is None else replace(found, variable=by_sample)
        if (placed := self._seen.placed(found)) is None:
            raise InputError(
                f"{found.name!r} has the dimensions {found.variable.dims}, which the salinity "
                f"lacks: give {roles[0]}= a variable on {tuple(self.sizes)}"
            )
        return placed


def _chosen(found: list[Candidate], seen: Evidence) -> Candidate | None:
    """The candidate that the rules choose. If they doubt every one, the user is asked."""
    decision = decide(found, seen)
    if decision.doubted and not decision.chosen:
        raise decision.question()
    return decision.chosen
