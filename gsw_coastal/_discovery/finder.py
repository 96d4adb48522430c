"""Find the inputs of a dataset: those that the user gave, or else those that the rules choose."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import xarray as xr

from .._boundary import QuantityKind
from .._boundary.attributes import is_ours
from .._boundary.containers import unwrap
from .._boundary.internals import stored_data
from .._boundary.units import is_quantity
from ..exceptions import InputError, MissingInputError, UnitError
from . import position
from .candidates import Candidate, Evidence, as_candidate, candidates, listing
from .choice import Source
from .cleaning import Land, find_mask
from .flags import Flags, asked_scheme
from .grid import Grid, spread
from .long_tables import refuse_long_table
from .reader import Reader
from .roles import GROUPS, KINDS, ROLES, group_of, role_for_argument
from .rules import decide
from .terrain import Terrain
from .vertical import find_vertical, surface_note
from .vocabulary import says

ARGUMENTS = (*ROLES, "mask")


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
            asked_scheme(qc)  # raises if it is none that we know
        self.ds, self.given, self.units, self.qc = ds, given, units, qc
        self.reader = Reader(ds, units, lambda: self.grid, lambda: self._land, verbose, qc)
        self.read = self.reader.read  # the variables whose values have been asked for
        self._sources: dict[str, Source | None] = {}
        self._arguments: dict[str, Any] = {}

    def source(self, group: str) -> Source | None:
        """The input of a group of roles, or None. A missing salinity or temperature is an error."""
        if group not in self._sources:
            found = self._find(group)
            self._sources[group] = (
                self.reader.source(found) if isinstance(found, Candidate) else found
            )
        return self._sources[group]

    def _find(self, group: str) -> Candidate | Source | None:
        if group in ("salinity", "temperature"):
            return self._salinity if group == "salinity" else self._temperature
        if named := self._given(group):
            return named
        if group == "vertical":
            found = find_vertical(self._seen)
            return self._depth_from(found) if isinstance(found, Terrain) else found
        return self._coordinate(group) if group in ("lon", "lat") else None

    def argument(
        self, key: str, value: Any, kind: QuantityKind | None, *, on_grid: bool = True
    ) -> Source:
        """Any other array argument of a formula, by a variable's name or as a value.

        It is read as a role is, into `kind.units`. With no kind it keeps its own unit, and the
        fetched array has its name, units and long_name. Levels to interpolate onto are not
        `on_grid`: they keep their own dimensions.
        """
        self._arguments[key] = value
        if not on_grid and not isinstance(value, str | xr.DataArray | xr.Variable):
            shape = unwrap(key, value).data.shape
            sizes: Mapping[Hashable, int] = {f"{key}{i or ''}": n for i, n in enumerate(shape)}
        else:
            sizes = self.sizes
        ds = self.ds if on_grid or isinstance(value, str) else xr.Dataset()
        found = as_candidate(ds, role_for_argument(key, kind), value, sizes, self.units)
        return self.reader.source(self._paired(found) if on_grid else found, any_unit=kind is None)

    def check_units(self) -> None:
        """Refuse a key of units= that is no variable, no role, and no argument made so far."""
        for key in self.units:
            if key not in self.ds.variables and key not in ROLES and key not in self._arguments:
                raise InputError(f"units= names {key!r}, which is no input. {listing(self.ds)}")

    @property
    def has_salinity(self) -> bool:
        """Whether the salinity that was named is there, or else any that could serve."""
        given = [self.given[role] for role in self._roles_given("salinity")]
        if given:
            return not isinstance(given[0], str) or given[0] in self.ds.variables
        return bool(self._at_first.group("salinity"))

    @property
    def surface_note(self) -> str:
        """What the user is told when the surface is assumed."""
        used = [self._salinity.name]
        for group in ("temperature", "lon", "lat"):
            with suppress(InputError, UnitError):
                used.append(getattr(self.source(group), "variable", ""))
        return surface_note(self._seen, used)

    @property
    def quantity(self) -> Any:
        """The Quantity class of the caller's registry, if any input has one."""
        found = [x.variable for x in self._at_first.candidates if x.variable.dims != (x.name,)]
        named = [each for each in self._arguments.values() if isinstance(each, str)]
        for each in (*found, *self.given.values(), *named):
            value = self.ds.variables.get(each) if isinstance(each, str) else each
            value = value.variable if isinstance(value, xr.DataArray) else value
            data = stored_data(value) if isinstance(value, xr.Variable) else value
            if is_quantity(data):
                return type(data)
        return None

    # The salinity is chosen first, then a temperature to match it, then the rest on their grid.

    @cached_property
    def _at_first(self) -> Evidence:
        """The evidence before anything has been chosen."""
        named = {each for each in self.given.values() if isinstance(each, str)}
        return Evidence(
            self.ds, self.units, candidates(self.ds, self.units), named, Grid(self.ds, {})
        )

    @cached_property
    def _seen(self) -> Evidence:
        """The evidence once the salinity and the grid are known."""
        return replace(self._at_first, salinity=self._salinity, grid=self.grid)

    @cached_property
    def _salinity(self) -> Candidate:
        seen = self._at_first
        if named := self._given("salinity"):
            if named.own_name:
                refuse_long_table(self.ds, named.own_name)
            return named
        if found := _chosen(seen.group("salinity"), seen):
            return found
        refuse_long_table(self.ds)
        raise MissingInputError(
            f"found no salinity: name it with SP=, SA=, C=, C25= or Cl=. {listing(self.ds)}"
        )

    @cached_property
    def _temperature(self) -> Candidate:
        if named := self._given("temperature"):
            return named
        seen = replace(self._at_first, salinity=self._salinity)
        found = [seen.with_the_salinity(each) for each in seen.group("temperature")]
        if chosen := _chosen(list(filter(seen.goes_with_the_salinity, found)), seen):
            return chosen
        raise MissingInputError(
            f"found no temperature{' on the grid of the salinity' if found else ''}: name it or "
            f"give it with t=, pt= or CT=. {listing(self.ds)}"
        )

    @cached_property
    def sizes(self) -> dict[Hashable, int]:
        """The dimensions of the salinity and temperature, which no other input may add to."""
        try:
            return {**self._salinity.variable.sizes, **self._temperature.variable.sizes}
        except (InputError, UnitError):
            return dict(self._salinity.variable.sizes)

    @cached_property
    def grid(self) -> Grid:
        return Grid(self.ds, self.sizes)

    # The place

    def _depth_from(self, terrain: Terrain) -> Source:
        fetch = partial(terrain.depth, self.reader.term)
        name, why, dims = terrain.name, terrain.why, terrain.dims
        treated = ("from the terrain-following coordinate",)
        return Source(name, "depth", "m", why, fetch, dims, KINDS["depth"], treated=treated)

    def _coordinate(self, role: str) -> Candidate | Source | None:
        seen = self._seen
        if not seen.measured(role) and (stated := position.stated(self.ds, role, self.sizes)):
            why, value = stated
            fetch, treated = partial(xr.DataArray, value), ("as stated in the header",)
            return Source(None, role, "degree", why, fetch, kind=KINDS[role], treated=treated)
        if not (chosen := _chosen(seen.on_grid(role), seen)):
            return None
        for name, each in self.ds.variables.items():
            if says("shape", "part_of_position", name) and each.dims == chosen.variable.dims:
                raise InputError(
                    f"{name!r} looks like part of the position: give lon= and lat= in "
                    "decimal degrees east and north"
                )
        return chosen

    def several_places(self, casts: int = 1) -> str:
        """A warning if a table's rows, which are taken for so many casts, are from more places."""
        lon = None
        with suppress(InputError, UnitError):
            lon = getattr(self.source("lon"), "variable", None)
        rows = {k: x for k, x in self.ds.variables.items() if x.dims == tuple(self.sizes)}
        why = position.several_places(rows, lon, casts)
        return why and f"{why}, but these rows are taken for {casts} cast{'s' * (casts > 1)}"

    @cached_property
    def vertical_dim(self) -> Hashable | None:
        """The vertical dimension, if names or attributes mark exactly one."""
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

    def flags(self) -> dict[str, Flags | None]:
        """The quality flags of each input, if qc= asks for them. It raises if none has any."""
        if self.qc is None:
            return {}
        for group in GROUPS:
            with suppress(InputError, UnitError):  # what cannot be found is not used
                self.source(group)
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

    def _roles_given(self, group: str) -> list[str]:
        return [key for key in self.given if key != "mask" and group_of(key) == group]

    def _given(self, group: str) -> Candidate | None:
        """What the user named or gave for this group, put on the samples."""
        roles = self._roles_given(group)
        if len(roles) > 1:
            raise InputError(f"give only one of {' and '.join(f'{role}=' for role in roles)}")
        if not roles:
            return None
        sizes = self.ds.sizes if group == "salinity" else self._salinity.variable.sizes
        role = ROLES[roles[0]]
        found = as_candidate(
            self.ds, role, self.given[role.name], sizes or self.ds.sizes, self.units
        )
        return found if group == "salinity" else self._paired(found)

    def _paired(self, each: Candidate) -> Candidate:
        """Put an input that the user chose on the samples, and never pair samples by accident.

        A named variable must lie on the tracers' grid. A temperature, or a value that is given,
        may add dimensions, but not if that would pair each measurement with all of another's.
        """
        is_tracer = each.group == "temperature"
        grid = Grid(self.ds, self._salinity.variable.sizes) if is_tracer else self.grid
        label = repr(each.own_name) if each.own_name else each.role
        if not grid.sizes:
            return each
        if each.name and not is_tracer:
            return self._seen.placed(each) or grid.refuse_to_cross(label, each.role, each.variable)
        if (moved := spread(self.ds, each.variable, grid.sizes)) is not None:
            return replace(each, variable=moved)
        if not grid.crosses(each.variable):
            return each
        is_position = each.group in ("lon", "lat") and each.own_name in self.ds.variables
        if is_position and (placed := self._seen.placed(each)):
            return placed  # as OceanSITES keeps a track, on dimensions of its own
        both_measured = self._is_measured(each) and self._is_measured(self._salinity)
        if grid.is_staggered(each.variable) or (both_measured and each.role in ROLES):
            grid.refuse_to_cross(label, each.role, each.variable)
        return each

    def _is_measured(self, each: Candidate) -> bool:
        """Whether it is a variable of the dataset or of a file, and not an axis of trial values."""
        is_stored = each.own_name in self.ds.variables or "source" in each.variable.encoding
        return is_stored and each.variable.dims != (each.own_name,)


def _chosen(found: list[Candidate], seen: Evidence) -> Candidate | None:
    """The candidate that the rules choose. If they doubt every one, the user is asked."""
    decision = decide(found, seen)
    if decision.doubted and not decision.chosen:
        raise decision.question()
    return decision.chosen
