"""Read a chosen variable: settle its unit and limits, and drop land and what flags reject."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from .. import quantities as q
from .._boundary.notices import warn
from .._boundary.units import Conversion, conversion, fits, unit_text
from ..exceptions import AssumptionWarning, InputError, MissingInputError, UnitError
from . import argo
from .arrays import declared_unit, numbers, pointwise
from .candidates import Candidate
from .choice import Source
from .cleaning import (
    KELVIN,
    UNLIMITED,
    Cleaner,
    Screen,
    Sign,
    declared_missing,
    unwritten,
    valid_range,
)
from .flags import Flags, find_flags
from .grid import Grid
from .masks import Land
from .roles import DRIFT, KINDS, Role, group_of
from .vocabulary import BY_NAME, Match, defaults_of, opposed, says, scale_of

_ANY_HEIGHT = replace(q.HEIGHT, possible=(-12500, 12500))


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

    def source(self, each: Candidate, *, any_unit: bool = False) -> Source:
        """With `any_unit` the values are not converted, and keep their name and description."""
        stated = stated_unit(each, self._units, self._ds.variables)
        cleaner, unit, notes = _as_it_is(each, stated) if any_unit else treatment(each, stated)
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
            if not any_unit:
                return xr.DataArray(values)
            attrs = {"units": unit, "long_name": each.variable.attrs.get("long_name")}
            attrs = {key: text for key, text in attrs.items() if text}
            return xr.DataArray(values, name=each.own_name or None, attrs=attrs)

        why = "; ".join([each.match.why, *notes])
        kind, defaults = None if any_unit else each.record.kind, defaults_of(each.own_name)
        dims = each.variable.dims
        return Source(each.name or None, each.role, unit, why, fetch, dims, kind, defaults)

    def term(self, name: str, variable: xr.Variable, is_length: bool) -> xr.Variable:
        """A term of a formula for depth, in metres if it is a length."""
        self.read.add(name)
        if is_length:
            match = Match(name, BY_NAME, "", declared_unit(variable))
            role = Role(name, _ANY_HEIGHT, name, fills=())
            variable = self.source(Candidate(name, variable, match, argument=role)).fetch().variable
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
        screens = self._land().screens(each.variable, each.group, self._verbose)
        if not (flags := self._flags_of(name)):
            return screens
        listed = ", ".join(flags.names)

        def place(flag: xr.Variable) -> xr.Variable:
            if set(flag.dims) <= set(each.variable.dims):
                return flag
            if (placed := self._grid().place(flag, position=each.group in ("lon", "lat"))) is None:
                raise InputError(f"the flags of {name!r} ({listed}) are not on the salinity's grid")
            return placed

        good = flags.good(place).variable
        return [*screens, Screen(good, f"set to NaN, as not good by {listed}")]

    def _flags_of(self, name: str) -> Flags | None:
        if not self._qc or name not in self._ds.variables:
            return None
        if name not in self._flags:
            self._flags[name] = find_flags(self._ds, name, self._qc)
        return self._flags[name]


class Treatment(NamedTuple):
    """How a variable is read: its cleaner, and the unit and remarks that ``inputs()`` shows."""

    cleaner: Cleaner
    unit: str | None
    notes: list[str]


def stated_unit(each: Candidate, units: Mapping[str, str], variables: Collection[Any]) -> Any:
    """The unit that the user gave for this variable or its role, or None."""
    role, group = each.role, each.group
    if role in units:
        return units[role]
    for key in units:
        if key in KINDS and not each.argument and group_of(key) == group and key not in variables:
            if KINDS[key].units != KINDS[role].units:
                raise InputError(
                    f"units= names {key}, but {each.label!r} is read as {role}: name that "
                    f"variable in units=, or choose another with {key}="
                )
            return units[key]
    return units.get(each.name)


def treatment(each: Candidate, stated: Any) -> Treatment:
    """`stated` is the user's unit, which outranks all that the variable says."""
    role, attrs = each.role, dict(each.variable.attrs)
    kind, unit = each.record.kind, each.match.unit if stated is None else stated
    notes = ["unit overridden"] * (stated is not None)
    if unit is None and each.from_a_file:
        _require_unit(each)
    elif role in ("SA", "SR") and fits(q.CHLORINITY, unit) and fits(KINDS["SP"], unit):
        says_so = not each.given or attrs.get("standard_name") == kind.standard_name
        unit = "g/kg" if says_so else unit  # as 1e-3 or ppt

    fills = each.record.fills if each.from_a_file else ()
    sign = None
    if role == "z" and not (each.given or "positive" in attrs or "standard_name" in attrs):
        sign = Sign(-1)
    if each.given and (against := opposed(role, attrs)):
        detail = f"turned over, as {role}= and its positive={attrs['positive']!r} disagree"
        sign = Sign(-1 if role == "z" else 1, f"{detail}: give it as {against}=")
    notes += ["taken to be below the surface, whatever its sign"] * bool(sign)
    kelvin = kind.scale is not None and kind.units == "degC" and unit is None and each.from_a_file
    if kind.scale:
        attrs["reference_scale"] = scale_of(each.own_name, attrs, unit)
        notes += ["converted from IPTS-68"] * (attrs["reference_scale"] == "IPTS-68")
        notes += ["no unit, so values of {} to {} are read as kelvin".format(*KELVIN)] * kelvin

    attrs.pop("units", None)  # for which the fix here is units=
    try:
        straight = conversion(kind, each.label, unit, attrs, each.own_name)
    except UnitError as error:
        if stated is not None or each.record.look_alike or fits(kind, unit):
            raise
        raise UnitError(f"{error}. {_relabel(each)}") from None
    cleaner = Cleaner(each.label, kind, straight, fills=fills, maybe_kelvin=kelvin, sign=sign)
    if straight.scale < 0.1:  # 99 µS/cm is ordinary river water
        cleaner = replace(cleaner, fills=tuple(fill for fill in fills if fill not in (99, 99.9)))
    if kind is KINDS["depth"] and each.name:
        told = f"read as above the surface, being negative: for heights, give z={each.name!r}"
        cleaner = replace(cleaner, above_surface=told)
    cleaner = limited(cleaner, each.variable, is_axis=each.is_axis)
    if cleaner.valid != UNLIMITED:
        notes.append("valid from {:.6g} to {:.6g}".format(*cleaner.valid))
    elif valid_range(each.variable, kind) is None:
        notes.append("its valid range is not applied, being that of a packing that is gone")
    shown = "degC or K" if kelvin else unit_text(kind.units if unit is None else unit)
    return Treatment(cleaner, shown, notes)


def _as_it_is(each: Candidate, stated: Any) -> Treatment:
    """For a variable of any kind, such as a tracer, whose unit is only passed on."""
    unit = each.match.unit if stated is None else stated
    fills = each.record.fills if each.from_a_file else ()
    cleaner = Cleaner(each.label, each.record.kind, Conversion(), fills=fills)
    cleaner = limited(cleaner, each.variable, is_axis=each.is_axis)
    return Treatment(cleaner, None if unit is None else unit_text(unit), [])


def limited(cleaner: Cleaner, variable: xr.Variable, *, is_axis: bool = False) -> Cleaner:
    """The cleaner with this variable's own limits and fills.

    An axis has no missing values, and limits are no guide to a variable whose sign is in doubt.
    """
    if (
        is_axis
        or (cleaner.sign and cleaner.sign.detail)
        or not (variable.attrs or variable.encoding)
    ):
        return cleaner
    low, high = valid_range(variable, cleaner.kind) or UNLIMITED
    if cleaner.kind is q.LONGITUDE and high - low >= 360:  # it gets rewrapped without its limits
        low, high = -inf, inf
    if cleaner.kind in (KINDS["p"], KINDS["depth"]) and abs(low * cleaner.conversion.scale) < 0.5:
        low = -DRIFT / cleaner.conversion.scale
    missing = declared_missing(variable)
    return replace(cleaner, valid=(low, high), missing=missing, unwritten=unwritten(variable))


def _require_unit(each: Candidate) -> None:
    """Refuse a variable without a unit, if its role has several that are common."""
    role, texts = each.record, (each.own_name, each.variable.attrs.get("long_name"))
    if role.look_alike and says("shape", role.look_alike, *texts):
        raise UnitError(f"{each.own_name!r} is a {role.look_alike}: {role.kind.advice}")
    if role.common_units:
        error = InputError if each.given else MissingInputError
        raise error(f"the {role.kind.long_name} {each.label!r} has no unit: {_units(each)}")


def _units(each: Candidate) -> str:
    """Offer those of the common units in which the variable's values are possible."""
    kind, units = each.record.kind, each.record.common_units
    reach = ""
    if each.values is not None and (values := each.values[each.values < 99999]).size:
        most = float(values.max())
        reach = f"its values reach {most:g}, so "
        scales = {unit: conversion(kind, "", unit, {}).scale for unit in units}
        units = tuple(unit for unit in units if most * scales[unit] <= kind.possible[1]) or units
    choices = " or ".join(f"units={{{each.label!r}: {unit!r}}}" for unit in units)
    return f"{reach}give {choices}" + ", whichever it is in" * (len(units) > 1)


def _relabel(each: Candidate) -> str:
    unit = "psu" if each.role == "SP" else each.record.kind.units
    return (
        "If only its label is wrong, as that of a result of plain gsw is, give the true unit, "
        f"as in units={{{each.label!r}: {unit!r}}}"
    )
