"""Make a source of a chosen variable: its values, less land and what its flags reject."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
import xarray as xr

from .._boundary.notices import warn
from ..exceptions import AssumptionWarning, InputError
from . import argo
from .arrays import declared_unit, numbers, pointwise
from .candidates import Candidate
from .choice import Source
from .cleaning import Cleaner, Screen
from .flags import Flags, find_flags
from .grid import Grid
from .masks import Land
from .treatment import ANY_HEIGHT, limited, plain_cleaner, stated_unit, treatment
from .vocabulary import group_of


class Reader:
    """The means to read a dataset's inputs. Nothing is read until a source is fetched."""

    def __init__(
        self,
        ds: xr.Dataset,
        units: Mapping[str, str],  # the user's, by variable or by role
        grid: Callable[[], Grid],
        land: Callable[[], Land],
        verbose: bool,  # also count what never was a number of the water's
        qc: str | None,
    ) -> None:
        self._ds, self._units, self._grid, self._land = ds, units, grid, land
        self._verbose, self._qc = verbose, qc
        self._flags: dict[str, Flags | None] = {}
        self._offered: list[str] = []  # the variables that sources have been made of
        self.read: set[str] = set()  # the variables whose values were asked for

    def source(self, each: Candidate) -> Source:
        cleaner, unit, notes = treatment(each, stated_unit(each, self._units, self._ds.variables))
        if self._verbose:
            cleaner = replace(cleaner, counts_missing=True)
        pair = None if each.given else argo.adjustment(self._ds, self._argo, each.name)
        if pair:
            if pair.twin in self._units:
                raise InputError(f"units= names {pair.twin!r}: name {each.name!r}, for both")
            notes.append(f"{pair.twin} in its place where {pair.mode} is A or D")
        names = [each.own_name, *([pair.twin] if pair else [])]
        self._offered += names

        def fetch() -> xr.DataArray:
            self.read.update(names)
            for caution in each.match.cautions:
                warn(AssumptionWarning, caution)
            if pair:
                values = self._adjusted(each, cleaner, pair)
            else:
                values = cleaner.clean(each.variable, self._screens(each, each.own_name))
            return xr.DataArray(values)

        why = "; ".join([each.match.why, *notes])
        return Source(each.name or None, each.match.role, unit, why, fetch)

    def term(self, name: str, variable: xr.Variable, is_length: bool) -> xr.Variable:
        """A term of a formula for depth, in metres if it is a length."""
        self.read.add(name)
        if is_length:
            unit = self._units.get(name, declared_unit(variable))
            cleaner = plain_cleaner(name, ANY_HEIGHT, variable, unit)
            variable = cleaner.clean(variable, self._land().screens(variable))
        return xr.Variable(variable.dims, numbers(name, variable).data.astype(float, copy=False))

    def flags_applied(self) -> str:
        """Which flags count: those of the inputs that were read, or else of all that were found."""
        used = [name for name in dict.fromkeys(self._offered) if name in self.read]
        found = {name: self._flags_of(name) for name in used or self._offered if name}
        bare = ", ".join(repr(name) for name, flags in found.items() if not flags)
        if not any(found.values()):
            raise InputError(
                f"qc={self._qc!r} cannot be honoured, as no input has quality flags in the "
                f"dataset{f' ({bare})' if bare else ''}: leave it out"
            )
        told = [f"{name!r} is {flags.why}" for name, flags in found.items() if flags]
        return "; ".join(told + [f"none for {bare}"] * bool(bare))

    @cached_property
    def _argo(self) -> dict[str, str]:
        return argo.parameters(self._ds)

    def _adjusted(self, each: Candidate, cleaner: Cleaner, pair: argo.Adjustment) -> xr.Variable:
        """The raw values and their twin's, each by its own limits and flags."""
        twin = self._grid().place(self._ds.variables[pair.twin])
        if twin is None:
            raise InputError(f"{pair.twin!r} is not on the grid of {each.name!r}: name one of them")
        is_adjusted = pair.where("AD")
        has_mode = Screen(pair.where("RAD"), f"set to NaN, as {pair.mode} is not R, A or D")
        raw = cleaner.clean(
            each.variable, [*self._screens(each, each.name), has_mode], ~is_adjusted
        )
        cleaner = limited(replace(cleaner, label=pair.twin), twin)
        adjusted = cleaner.clean(twin, self._screens(each, pair.twin), is_adjusted)
        return pointwise(np.fmax, np.float64, raw, adjusted)  # one of the two is NaN

    def _screens(self, each: Candidate, name: str) -> list[Screen]:
        group = group_of(each.match.role)
        screens = self._land().screens(each.variable, group, self._verbose)
        if flags := self._flags_of(name):
            listed = ", ".join(flags.names)
            good = self._grid().place(flags.good().variable, position=group in ("lon", "lat"))
            if good is None:
                raise InputError(f"the flags of {name!r} ({listed}) are not on the salinity's grid")
            screens.append(Screen(good, f"set to NaN, as not good by {listed}"))
        return screens

    def _flags_of(self, name: str) -> Flags | None:
        if not self._qc or name not in self._ds.variables:
            return None
        if name not in self._flags:
            self._flags[name] = find_flags(self._ds, name, self._qc)
        return self._flags[name]
