"""Find land: by a mask that says which value is water, or by the zeros that models leave."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from typing import Any

import numpy as np
import xarray as xr

from .._boundary.notices import Tally, warn
from ..exceptions import AssumptionWarning, InputError
from .arrays import bare, numbers, pointwise
from .candidates import Candidate, named, on_dimensions
from .choice import Source
from .cleaning import Screen, packing
from .grid import Grid
from .vocabulary import names_of, says, vocabulary, words

WaterTest = Callable[[xr.DataArray], xr.DataArray]


@dataclass
class Land:
    """The land: where the mask says so, and where salinity and temperature are both 0."""

    mask: Source | None
    tracers: tuple[Candidate, ...]  # salinity and temperature; none if their zeros are water

    def screens(self, variable: xr.Variable, group: str = "", told: bool = False) -> list[Screen]:
        """The screens for an input of this group. Only the salinity may gain dimensions by them."""
        found, is_tracer = [], group in ("salinity", "temperature")
        if (water := self._water) is not None and (
            set(water.dims) <= set(variable.dims) or group == "salinity"
        ):
            found.append(Screen(water, "masked as land" if told and group == "salinity" else ""))
        if is_tracer and self._not_zeros is not None:
            found.append(Screen(self._not_zeros))
        return found

    @cached_property
    def _water(self) -> xr.Variable | None:
        return self.mask.fetch().variable if self.mask else None

    @cached_property
    def _not_zeros(self) -> xr.Variable | None:
        if len({frozenset(each.variable.dims) for each in self.tracers}) != 1:
            return None
        salinity, temperature = self.tracers
        # In packed data, 0 comes back as the nearest step.
        steps = [abs((packing(each.variable) or [0])[0]) / 2 for each in self.tracers]
        salt = numbers(salinity.label, salinity.variable)
        if salt.chunks is None and not steps[0] and salt.data.all():
            return None
        variables = [salt, numbers(temperature.label, temperature.variable)]
        variables += [] if self._water is None else [self._water]
        label = f"{salinity.label} and {temperature.label}"
        return pointwise(partial(_not_both_zero, label, *steps), bool, *variables)


def _not_both_zero(
    label: str, salt_step: float, heat_step: float, salt: Any, heat: Any, water: Any = True
) -> Any:
    zeros = (abs(salt) <= salt_step) & (abs(heat) <= heat_step) & water
    if count := int(np.count_nonzero(zeros)):
        detail = "taken for land, as both are exactly 0: give mask=False if they are water"
        warn(AssumptionWarning, Tally(label, count, detail))
    return ~zeros


def find_mask(grid: Grid, given: Any) -> Source | None:
    """Where the water is: by the user's mask, or by all those of the dataset that say so."""
    ds = grid.ds
    if given is False:
        return None
    if given is not None and not isinstance(given, str):
        stored = on_dimensions(ds, "mask", given, grid.sizes)
        if (array := grid.place(stored)) is None:
            raise InputError(f"the mask has the dimensions {stored.dims}, which the salinity lacks")
        return Source(None, None, None, "given", lambda: _nonzero(_codes(array)))
    tests, reasons = {}, []
    masks = {given: named(ds, "mask", given)} if given is not None else _masks(ds)
    for name, stored in masks.items():
        if (variable := grid.place(stored)) is None:
            if given:
                raise InputError(f"the mask {name!r} is not on the grid of the salinity")
        elif (known := _water_test(name, variable.attrs)) or given:
            test, reason = known or (_nonzero, "named, so 0 is land")
            tests[name] = test, variable
            reasons.append(reason)
        else:
            warn(
                AssumptionWarning,
                f"{name!r} is not applied, because it does not say which value is land: "
                f"give mask={name!r} if 0 is",
            )

    def water() -> xr.DataArray:
        return reduce(lambda a, b: a & b, [test(_codes(mask)) for test, mask in tests.values()])

    return Source(", ".join(tests), None, None, "; ".join(reasons), water) if tests else None


def _masks(ds: xr.Dataset) -> dict[str, xr.Variable]:
    return {
        str(name): each
        for name, each in ds.variables.items()
        if says("masks", "water land unknown", *names_of(name, each))
    }


def _codes(mask: xr.Variable) -> xr.DataArray:
    """A mask's values, rounded, since those of a packed mask are not exactly whole."""
    data = bare(mask).data
    return xr.DataArray(data.round() if data.dtype.kind == "f" else data, dims=mask.dims)


def _nonzero(mask: xr.DataArray) -> xr.DataArray:
    return mask.notnull() & (mask != 0)


def _zero(mask: xr.DataArray) -> xr.DataArray:
    return mask == 0


def _none_of(codes: Any, mask: xr.DataArray) -> xr.DataArray:
    return mask.notnull() & ~mask.isin(codes)


def _no_bit_of(codes: Any, mask: xr.DataArray) -> xr.DataArray:
    bits = int(np.bitwise_or.reduce(codes))
    return mask.fillna(bits).astype(int) & bits == 0


def _water_test(name: str, attrs: Mapping[Any, Any]) -> tuple[WaterTest, str] | None:
    """How to tell water in this mask and how we know, or None if it does not say."""
    land, water = (
        set(vocabulary()["masks"][f"{each}_words"].split()) for each in ("land", "water")
    )
    meanings = [set(words(each).split()) for each in str(attrs.get("flag_meanings", "")).split()]
    ashore = np.array([bool(each & land) and not each & water for each in meanings])
    for key in ("flag_masks", "flag_values"):
        codes = np.ravel(attrs.get(key, []))
        if codes.dtype.kind in "SU":
            codes = np.array(re.findall(r"-?\d+", " ".join(codes.astype(str))), dtype=int)
        if ashore.any() and codes.size == ashore.size:
            test = _no_bit_of if key == "flag_masks" else _none_of
            return partial(test, codes[ashore].astype(int)), "its flag_meanings say which is land"

    # ROMS writes option_1 = "water"; others describe the mask as in "1 = sea, 0 = land".
    prose = " ".join(str(attrs.get(key, "")) for key in ("long_name", "comment", "description"))
    stated = re.search(r"\b1 ?(?:=|:|is|for|over) ?([a-z]+)", prose.lower())
    one = str(attrs.get("option_1", stated[1] if stated else "")).lower()
    if one in water | land:
        return _nonzero if one in water else _zero, f"1 is {one}"
    for text in (attrs.get("standard_name"), name, attrs.get("long_name")):
        if says("masks", "water", text):
            return _nonzero, "by its name, 0 is land"
        if says("masks", "land", text):
            return _zero, "by its name, 0 is water"
    return None
