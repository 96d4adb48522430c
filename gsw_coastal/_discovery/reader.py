"""Read a chosen variable: settle its unit and limits, and drop land and what flags reject."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from .. import quantities as q
from .._boundary.attributes import warn_if_stale
from .._boundary.notices import warn
from .._boundary.units import conversion, fits, unit_attribute, unit_text
from ..exceptions import AssumptionWarning, InputError, MissingInputError, UnitError
from .arrays import declared_unit, numbers, pointwise
from .candidates import Candidate
from .choice import Source
from .cleaning import KELVIN, UNLIMITED, Cleaner, Land, Screen, Sign, valid_range
from .flags import Adjustment, Flags, argo_adjustment, argo_parameters, find_flags
from .grid import Grid
from .roles import KINDS, Role, group_of
from .vocabulary import (
    BY_NAME,
    Match,
    defaults_of,
    opposed,
    role_by_name,
    says,
    scale_of,
    unit_written_in,
    words,
)

_ANY_HEIGHT = replace(q.HEIGHT, possible=(-12500, 12500))
_KELVIN_GUESS = "read as kelvin from {} to {}, having no unit".format(*KELVIN)


class Reader:
    """Makes a source of each chosen variable. Nothing is read until a source is fetched."""

    def __init__(
        self,
        ds: xr.Dataset,
        units: Mapping[str, str],  # the user's, by variable or by role
        grid: Callable[[], Grid],
        land: Callable[[], Land],
        verbose: bool,  # also count the values that were missing or land to begin with
        qc: str | None,
    ) -> None:
        self._ds, self._units, self._grid, self._land = ds, units, grid, land
        self._verbose, self._qc = verbose, qc
        self._flags: dict[str, Flags | None] = {}
        self._offered: list[str] = []  # the variables that sources have been made of
        self.read: set[str] = set()  # the variables whose values were asked for

    def source(self, each: Candidate, *, any_unit: bool = False) -> Source:
        """A candidate's source. With `any_unit` it keeps its unit, name and description."""
        stated = _stated_unit(each, self._units, self._ds.variables)
        unit = each.match.unit if stated is None else stated
        if unit is None and each.name and not any_unit:
            unit = _unit_beside(each, self._ds)
        unit, cleaner = self._cleaner(each, unit, is_stated=stated is not None, any_unit=any_unit)
        limits = valid_range(each.variable, cleaner.kind, cleaner.conversion)
        if not each.is_axis:  # an axis has no missing values
            cleaner = cleaner.limited(each.variable, limits)
        treated = _treated(cleaner, each, unit)
        pair = (
            None if each.given else argo_adjustment(self._ds, argo_parameters(self._ds), each.name)
        )
        if pair:
            treated.append(f"replaced by {pair.twin} where {pair.mode} is A or D")
        names = [each.own_name, *([pair.twin] if pair else [])]
        self._offered += names
        kind = None if any_unit else each.record.kind
        shown = unit_text(unit) if unit is not None else kind.units if kind else None

        def fetch() -> xr.DataArray:
            self.read.update(names)
            _check_joined_units(self._ds, each)
            for caution in each.match.cautions:
                warn(AssumptionWarning, caution)
            if stated is None and not any_unit:
                _warn_if_stale(each)
            if pair:
                values = self._adjusted(each, cleaner, pair, stated)
            else:
                values = cleaner.clean(each.variable, self._screens(each, each.own_name))
            if not any_unit:
                return xr.DataArray(values)
            attrs = {"units": shown, "long_name": each.variable.attrs.get("long_name")}
            attrs = {key: text for key, text in attrs.items() if text}
            return xr.DataArray(values, name=each.own_name or None, attrs=attrs)

        why = "; ".join([each.match.why, *["unit overridden"] * (stated is not None), *treated])
        if limits is None:
            why += "; its valid range is not applied, being that of an earlier packing or unit"
        return Source(
            each.name or None,
            each.role,
            "degC or K" if _KELVIN_GUESS in treated else shown,
            why,
            fetch,
            each.variable.dims,
            kind,
            defaults_of(each.own_name),
            tuple(treated),
        )

    def term(self, name: str, variable: xr.Variable, is_length: bool) -> xr.Variable:
        """A term of a formula for depth, in metres if it is a length."""
        self.read.add(name)
        if is_length:
            match = Match(name, BY_NAME, "", declared_unit(variable))
            role = Role(name, _ANY_HEIGHT, name, fills=())
            variable = self.source(Candidate(name, variable, match, argument=role)).fetch().variable
        return xr.Variable(variable.dims, numbers(name, variable).data.astype(float, copy=False))

    def flags_applied(self) -> dict[str, Flags | None]:
        """The flags of each input that was read, or else of each that was found."""
        used = [name for name in dict.fromkeys(self._offered) if name in self.read]
        found = {name: self._flags_of(name) for name in used or self._offered if name}
        if not any(found.values()):
            bare = ", ".join(map(repr, found))
            raise InputError(
                f"qc={self._qc!r} cannot be honoured, as no input has quality flags in the "
                f"dataset{f' ({bare})' if bare else ''}: leave it out"
            )
        return found

    def _cleaner(
        self, each: Candidate, unit: Any, *, is_stated: bool, any_unit: bool = False
    ) -> tuple[Any, Cleaner]:
        """The unit in which a candidate is read, and the cleaner that converts from it."""
        fills = each.record.fills if each.from_a_file else ()
        cleaner = Cleaner(each.label, each.record.kind, fills=fills, counts_missing=self._verbose)
        if any_unit:
            return unit, cleaner
        unit = _settled_unit(each, unit)
        return unit, _converting(cleaner, each, unit, is_stated=is_stated)

    def _adjusted(
        self, each: Candidate, cleaner: Cleaner, pair: Adjustment, stated: Any
    ) -> xr.Variable:
        """The raw values and their twin's, each by its own unit, limits and flags."""
        twin = self._grid().place(self._ds.variables[pair.twin])
        if twin is None:
            raise InputError(f"{pair.twin!r} is not on the grid of {each.name!r}: name one of them")
        is_adjusted = pair.where("AD")
        has_mode = Screen(pair.where("RAD"), f"set to NaN, as {pair.mode} is not R, A or D")
        raw = cleaner.clean(
            each.variable, [*self._screens(each, each.name), has_mode], ~is_adjusted
        )
        other = replace(each, name=pair.twin, variable=twin)
        if (unit := _unit_of_twin(each, other, stated, self._units)) is not None:
            is_stated = pair.twin in self._units
            _, cleaner = self._cleaner(other, unit, is_stated=is_stated)
            if not is_stated:
                _warn_if_stale(other)
        limits = valid_range(twin, cleaner.kind, cleaner.conversion)
        cleaner = replace(cleaner, label=pair.twin).limited(twin, limits)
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


def _stated_unit(each: Candidate, units: Mapping[str, str], variables: Collection[Any]) -> Any:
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


def _unit_of_twin(raw: Candidate, twin: Candidate, stated: Any, units: Mapping[str, str]) -> Any:
    """The unit of an adjusted twin, or None if it is read as the raw variable is.

    That is so if it has no label, or if the user has `stated` that the raw one's label is wrong.
    """
    if twin.name in units:
        return units[twin.name]
    kind = raw.record.kind
    label, own = (
        declared_unit(x.variable) or unit_written_in(x.name, x.record) for x in (raw, twin)
    )
    by_label, by_own, by_user = (
        conversion(kind, "", unit, {}) if fits(kind, unit) else None
        for unit in (label, own, stated)
    )
    if own is None or stated is None or by_user == by_label:
        return own
    if raw.name in units and by_own not in (None, by_user):
        warn(
            AssumptionWarning,
            f"{twin.name} is read in {unit_text(stated)} like {raw.name}, though it is labelled "
            f"{unit_text(own)}: give its unit in units= too",
        )
    return None


def _unit_beside(each: Candidate, ds: xr.Dataset) -> str | None:
    """The unit in a column of text such as Depth_Units, or in one called Units that follows."""
    kind, stem = each.record.kind, words(each.name).removesuffix("value").strip()
    for before, (name, column) in zip((None, *ds.variables), ds.variables.items(), strict=False):
        subject = f"({stem})" + "?" * (before == each.name)
        is_text = column.dtype.kind in "OUT"
        if is_text and re.fullmatch(rf"{subject} ?(units?|uom) ?(code|\d+)?", words(name)):
            cells = {x.strip() for x in column.values.ravel().tolist() if isinstance(x, str)}
            units = sorted(cell for cell in cells if cell and fits(kind, cell))
            if len({conversion(kind, "", unit, {}) for unit in units}) > 1:
                raise UnitError(
                    f"{each.name!r} is in {' and '.join(units)}, as {name!r} says: convert its "
                    "rows to one unit, and give that with units="
                )
            return units[0] if units else None
    return None


def _settled_unit(each: Candidate, unit: Any) -> Any:
    """The unit in which a variable is read, or None for that of bare numbers."""
    if unit is None and each.from_a_file:
        _require_unit(each)
    elif each.role in ("SA", "SR") and fits(q.CHLORINITY, unit) and fits(KINDS["SP"], unit):
        # 1e-3 and ppt usually label Practical Salinity, unless the variable says otherwise.
        standard_name = each.variable.attrs.get("standard_name")
        if not each.given or standard_name == each.record.kind.standard_name:
            return "g/kg"
    return unit


def _converting(cleaner: Cleaner, each: Candidate, unit: Any, *, is_stated: bool) -> Cleaner:
    """The cleaner that brings values in `unit` to the formulas' unit, scale and sign."""
    kind, attrs = each.record.kind, dict(each.variable.attrs)
    if kind.scale:
        attrs["reference_scale"] = scale_of(each.own_name, attrs, unit)
    try:
        change = conversion(kind, each.label, unit, attrs, each.own_name)
    except UnitError as error:
        raise _with_advice(error, each, unit, is_stated) from None
    maybe_kelvin = bool(kind.scale) and kind.units == "degC" and unit is None and each.from_a_file
    cleaner = replace(cleaner, conversion=change, maybe_kelvin=maybe_kelvin, sign=_sign(each))
    if change.scale < 0.1:  # 99 µS/cm is ordinary river water
        cleaner = replace(cleaner, fills=tuple(x for x in cleaner.fills if x not in (99, 99.9)))
    if kind is KINDS["depth"] and each.name:
        told = f"read as above the surface, being negative: for heights, give z={each.name!r}"
        cleaner = replace(cleaner, above_surface=told)
    return cleaner


def _sign(each: Candidate) -> Sign | None:
    """The sign to impose on a depth or a height whose own sign cannot be trusted."""
    role, attrs = each.role, each.variable.attrs
    if each.given and (against := opposed(role, attrs)):
        detail = f"turned over, as {role}= and its positive={attrs['positive']!r} disagree"
        return Sign(-1 if role == "z" else 1, f"{detail}: give it as {against}=")
    if role == "z" and not (each.given or "positive" in attrs or "standard_name" in attrs):
        return Sign(-1)
    return None


def _treated(cleaner: Cleaner, each: Candidate, unit: Any) -> list[str]:
    """What the cleaner does to the values, beyond a change of unit."""
    done = []
    if cleaner.sign:
        done.append("taken to be below the surface, whatever its sign")
    if cleaner.kind.scale and scale_of(each.own_name, each.variable.attrs, unit) == "IPTS-68":
        done.append("converted from IPTS-68")
    if cleaner.maybe_kelvin and (each.values is None or each.values.max() >= KELVIN[0]):
        done.append(_KELVIN_GUESS)
    if cleaner.valid != UNLIMITED:
        done.append("limited to its valid range, {:.6g} to {:.6g}".format(*cleaner.valid))
    return done


def _check_joined_units(ds: xr.Dataset, each: Candidate) -> None:
    """Refuse rows from tables whose units differ. ``open_dataset`` leaves a checksum of those."""
    codes = ds.variables.get("header_units")
    if codes is None or not each.name or not set(codes.dims) <= set(each.variable.dims):
        return
    measured = codes.where(each.variable.notnull(), 0).compute(scheduler="synchronous").values
    if np.unique(measured[measured != 0]).size > 1:  # a table that needs no conversion has NaN
        raise InputError(
            "these rows are from tables in different units, and xarray kept the first one's for "
            "all: derive the results of each file, and join those"
        )


def _warn_if_stale(each: Candidate) -> None:
    """Warn if the unit in a variable's attributes rescales it, and may have outlived arithmetic."""
    attrs, kind = each.variable.attrs, each.record.kind
    if isinstance(unit := unit_attribute(attrs), str) and fits(kind, unit):
        change = conversion(kind, "", unit, {"reference_scale": attrs.get("reference_scale")})
        confirm = f"give units={{{each.label!r}: {unit!r}}}"
        warn_if_stale(each.label, each.variable, kind, change, confirm)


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


def _with_advice(error: UnitError, each: Candidate, unit: Any, is_stated: bool) -> UnitError:
    """The error for a unit that does not fit, with the fix that suits the accessor."""
    role, kind = each.role, each.record.kind
    is_practical = role in ("SA", "SR") and unit is not None and fits(KINDS["SP"], unit)
    if is_practical and role_by_name(each.own_name) != role:  # a new label would hide the mistake
        return UnitError(
            f"{each.label} is in {unit_text(unit)!r}, so it is Practical Salinity, not "
            f"{kind.long_name}: give it as SP="
        )
    if role in ("lon", "lat") and re.search(r"(?i)west|south|[ws]$", unit_text(unit)):
        return UnitError(f"{error}. Give {role}= the values with their sign changed, and no unit")
    if is_stated or each.record.look_alike or fits(kind, unit):
        return error
    return UnitError(
        f"{error}. If only its label is wrong, as that of a result of plain gsw is, give the true "
        f"unit, as in units={{{each.label!r}: {'psu' if role == 'SP' else kind.units!r}}}"
    )
