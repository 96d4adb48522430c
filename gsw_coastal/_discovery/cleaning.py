"""Convert a stored variable to the formulas' unit, with NaN for fills, bad values and land.

Every number that goes in and comes out as NaN is counted and told here.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from math import inf
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from .._boundary import QuantityKind
from .._boundary.checks import finite_span
from .._boundary.internals import stored_data
from .._boundary.kernel import Kernel, unchanged
from .._boundary.notices import Tally, warn
from .._boundary.units import ZERO_CELSIUS, Conversion, conversion, fits, is_quantity
from ..exceptions import AssumptionWarning, CoastalWarning, ImpossibleValueWarning, InputError
from .arrays import bare, declared_unit, numbers, pointwise, sample
from .candidates import Candidate, named, on_dimensions
from .choice import Source
from .grid import Grid
from .roles import DRIFT, KINDS
from .vocabulary import names_of, says, vocabulary, words

UNLIMITED = -inf, inf
_UNCHANGED = Conversion()
# An attribute, the limit that it gives (0 is the lower), and that limit's place in it.
_LIMITS = ("valid_range", 0, 0), ("valid_range", 1, 1), ("valid_min", 0, 0), ("valid_max", 1, 0)


# What a variable declares about its own values


def _declared_missing(variable: xr.Variable) -> tuple[float, ...]:
    """The values that stand for missing data, where xarray has not masked them."""
    attrs = variable.attrs
    keys = [key for key in ("_FillValue", "missing_value") if key in attrs]
    return tuple(value for key in keys for value in _numbers(attrs[key]).tolist())


def packing(variable: xr.Variable) -> tuple[float, float] | None:
    """The scale and offset with which the variable was stored, if it was packed."""
    encoding = variable.encoding
    found = float(encoding.get("scale_factor", 1)), float(encoding.get("add_offset", 0))
    return None if found == (1, 0) else found


def _unwritten(variable: xr.Variable) -> tuple[float, float] | None:
    """The span that netCDF's default fill unpacks to, if the variable has no fill of its own."""
    encoding = variable.encoding
    if not (packed := packing(variable)) or "_Unsigned" in encoding:
        return None
    stored = np.dtype(encoding.get("dtype", float))
    if encoding.get("_FillValue") is not None or stored.kind not in "iu" or stored.itemsize == 1:
        return None
    fill = np.iinfo(stored).min + 1 if stored.kind == "i" else np.iinfo(stored).max
    scale, offset = packed
    return fill * scale + offset - abs(scale) / 2, fill * scale + offset + abs(scale) / 2


def valid_range(
    variable: xr.Variable, kind: QuantityKind, change: Conversion
) -> tuple[float, float] | None:
    """The limits that a variable declares, for its values as they are now.

    None if the limits no longer hold: xarray and pint keep attributes when they unpack the values
    or change their unit. `change` converts the values to the kind's unit.
    """
    limits = _declared_range(variable, kind)
    if limits is None or limits == UNLIMITED:
        return limits
    then, now = variable.attrs.get("valid_range_units"), declared_unit(variable)
    if then is not None and now is not None:  # our quantify() leaves this note
        return _converted_range(limits, kind, then, now)
    low, high = (limit * change.scale + change.offset for limit in limits)
    if change != (1, 0) and (high < kind.possible[0] or low > kind.possible[1]):
        return None
    if is_quantity(stored_data(variable)) and (values := sample(variable)) is not None:
        # A file's range rejects most values only if those are land, which is all one number.
        outside = values[(values < limits[0]) | (values > limits[1])]
        if 2 * outside.size > values.size and outside.min() < outside.max():
            return None
    return limits


def _converted_range(
    limits: tuple[float, float], kind: QuantityKind, then: str, now: Any
) -> tuple[float, float] | None:
    """Limits in the unit `then`, in the unit `now`."""
    if not (fits(kind, then) and fits(kind, now)):  # a tracer, of a kind that we do not know
        kind = QuantityKind("tracer", "tracer", then)
    if not fits(kind, now):
        return None
    old, new = (conversion(kind, "", unit, {}) for unit in (then, now))
    if old == new:
        return limits
    low, high = ((limit * old.scale + old.offset - new.offset) / new.scale for limit in limits)
    return low, high


def _declared_range(variable: xr.Variable, kind: QuantityKind) -> tuple[float, float] | None:
    """The limits in the attributes, unpacked. None if the packing has been forgotten."""
    limits = list(UNLIMITED)
    for key, side, place in _LIMITS:
        if key not in variable.attrs or (stated := _numbers(variable.attrs[key])).size <= place:
            continue
        outward, limit = 1 if side else -1, float(stated[place])
        dtype = np.asarray(variable.attrs[key]).dtype
        if dtype.kind in "iu" and _has_lost_its_packing(variable, dtype, limit, kind):
            return None
        if dtype.kind == "i" and limit < 0 and _is_unsigned(variable):
            limit += 2 ** (8 * np.dtype(variable.encoding.get("dtype", dtype)).itemsize)
        # CF gives the limits of packed data as packed integers. Those given as floats are not.
        if dtype.kind in "iu" and (packed := packing(variable)):
            scale, offset = packed
            limits[side if scale > 0 else 1 - side] = (limit + outward / 2) * scale + offset
        else:
            limits[side] = limit + outward * abs(limit) * 1e-7  # a float32 at the limit is inside
    return limits[0], limits[1]


def _is_unsigned(variable: xr.Variable) -> bool:
    return str(variable.encoding.get("_Unsigned")).lower() == "true"


def _has_lost_its_packing(
    variable: xr.Variable, dtype: np.dtype[Any], limit: float, kind: QuantityKind
) -> bool:
    """Whether an integer limit is a packed one, left on floats that have lost their encoding."""
    if variable.dtype.kind != "f" or "dtype" in variable.encoding or packing(variable):
        return False
    widest = max(map(abs, kind.possible))
    return dtype.itemsize <= 2 or (dtype.itemsize == 4 and abs(limit) > 2 * widest)


def _numbers(attribute: object) -> Any:
    """The numbers in an attribute, which some files write as text."""
    try:
        if isinstance(attribute, str):
            attribute = attribute.strip("[]() ").replace(",", " ").split()
        found = np.ravel(np.asarray(attribute, dtype=float))
    except (TypeError, ValueError):
        return np.empty(0)
    return found[~np.isnan(found)]


# Cleaning

KELVIN = 260, 320  # a temperature in this range that has no unit is read as kelvin
_RIPPLE = 0.1  # m: a depth this little above the surface is not worth a warning


class Screen(NamedTuple):
    """A mask of the values to keep. A warning counts the others, if there is a `detail` for it."""

    keep: xr.Variable
    detail: str = ""


class Sign(NamedTuple):
    """The sign to give all values. A warning counts those that change, if there is a `detail`."""

    sign: int
    detail: str = ""


@dataclass(frozen=True)
class Cleaner:
    """The checks and the conversion of one input. dask runs them on each chunk."""

    label: str
    kind: QuantityKind
    conversion: Conversion = _UNCHANGED
    valid: tuple[float, float] = UNLIMITED
    missing: tuple[float, ...] = ()  # declared by the file, so dropped without a warning
    fills: tuple[float, ...] = ()
    unwritten: tuple[float, float] | None = None
    maybe_kelvin: bool = False
    counts_missing: bool = False
    sign: Sign | None = None
    above_surface: str = ""  # the warning for depths that are negative, but possible

    def limited(self, variable: xr.Variable, limits: tuple[float, float] | None) -> "Cleaner":
        """A copy with this variable's own fills and `limits`, which are its `valid_range`."""
        is_turned = self.sign and self.sign.detail  # limits are no guide if the sign is in doubt
        if is_turned or not (variable.attrs or variable.encoding):
            return self
        low, high = limits or UNLIMITED
        if self.kind is KINDS["lon"] and high - low >= 360:  # it gets rewrapped without its limits
            low, high = UNLIMITED
        if self.kind in (KINDS["p"], KINDS["depth"]) and abs(low * self.conversion.scale) < 0.5:
            low = -DRIFT / self.conversion.scale
        elif low == 0:  # a model's salinity of -1e-6 is read as 0
            low -= self.kind.noise / self.conversion.scale
        missing = _declared_missing(variable)
        return replace(self, valid=(low, high), missing=missing, unwritten=_unwritten(variable))

    def clean(
        self, variable: xr.Variable, screens: Sequence[Screen] = (), only: xr.Variable | None = None
    ) -> xr.Variable:
        """The cleaned values, lazy if they were. Outside `only` they are NaN, with no warning.

        Floats that need no change are not copied, so they may be float32.
        """
        values = numbers(self.label, variable)
        keeps = [each.keep for each in screens] + ([] if only is None else [only])
        chunk = partial(self._chunk, tuple(each.detail for each in screens))
        is_kept = values.dtype == np.float32 and self.conversion == (1, 0) and not self.maybe_kelvin
        return pointwise(chunk, np.float32 if is_kept else np.float64, values, *keeps)

    def _chunk(self, details: tuple[str, ...], values: Any, *keeps: Any) -> Any:
        """Clean one chunk. `keeps` has a mask for each of the `details`, and then any `only`."""
        values = np.ma.filled(values.astype(float), np.nan) if np.ma.isMA(values) else values
        values = np.asarray(values, dtype=None if values.dtype.kind == "f" else float)
        only = keeps[len(details)] if len(keeps) > len(details) else np.True_
        for missing in self.missing:
            values = self._drop(values, values == missing)
        if self.counts_missing:
            self._tell(CoastalWarning, np.isnan(values) & only, "missing in the input")
        if only is not np.True_:
            values = self._drop(values, ~only)
        for keep, detail in zip(keeps, details, strict=False):
            values = self._drop(values, ~keep, detail)
        if not values.size:
            return values
        span = finite_span(values)
        if (data := self._without_fillers(values, *span)) is not values:
            span = finite_span(data)
        if self.sign:
            if self.sign.detail:
                self._tell(AssumptionWarning, data * self.sign.sign < 0, self.sign.detail)
            data = np.copysign(data, self.sign.sign)
            span = finite_span(data)
        if self.above_surface and span[0] * self.conversion.scale < -_RIPPLE:
            metres = data * self.conversion.scale
            above = (metres < -_RIPPLE) & (metres >= self.kind.possible[0])
            self._tell(AssumptionWarning, above, self.above_surface)
        return self._converted(data, *span)

    def _without_fillers(self, values: Any, low: float, high: float) -> Any:
        """Drop fills and invalid values. `low` and `high`, the extremes, save needless passes."""
        if low < self.valid[0] or high > self.valid[1]:
            detail = "masked outside valid_min and valid_max ({:g} to {:g})".format(*self.valid)
            values = self._drop(values, (values < self.valid[0]) | (values > self.valid[1]), detail)
        if self.unwritten and low <= self.unwritten[1] and high >= self.unwritten[0]:
            where = (values >= self.unwritten[0]) & (values <= self.unwritten[1])
            detail = "set to NaN for netCDF's default fill value"
            values = self._drop(values, where, detail, ImpossibleValueWarning)
        for fill in self.fills:
            if low <= fill <= high:
                detail = f"set to NaN for the fill value {fill:g}"
                values = self._drop(values, values == fill, detail, ImpossibleValueWarning)
        return values

    def _converted(self, values: Any, low: float, high: float) -> Any:
        """The values in the formulas' unit, with NaN for those that are impossible."""
        least, most = self.kind.possible
        if self.maybe_kelvin and high >= KELVIN[0]:
            kelvin = (values >= KELVIN[0]) & (values <= KELVIN[1])
            detail = "read as kelvin, since they lie from {} to {} and have no unit"
            self._tell(AssumptionWarning, kelvin, detail.format(*KELVIN))
            values = values.astype(float) - ZERO_CELSIUS * kelvin
        elif self.conversion == (1, 0) and least <= float(low) and float(high) <= most:
            return values
        inputs = {"value": (self.kind, self.conversion)}
        return Kernel(self.label, unchanged, inputs, 1)(values)[0]

    def _drop(
        self, values: Any, where: Any, detail: str = "", category: type[Warning] = CoastalWarning
    ) -> Any:
        """The values with NaN `where`. They are copied only if that changes them."""
        keeps_shape = np.broadcast_shapes(where.shape, values.shape) == values.shape
        if keeps_shape and not where.any():
            return values
        lost = where & ~np.isnan(values)
        if keeps_shape and not lost.any():  # land is usually NaN already
            return values
        if detail:
            self._tell(category, lost, detail)
        return np.where(where, np.nan, values)

    def _tell(self, category: type[Warning], where: Any, detail: str) -> None:
        if count := int(np.count_nonzero(where)):
            warn(category, Tally(self.label, count, detail))


# Land: where a mask says so, or where a model has left zeros

WaterTest = Callable[[xr.DataArray], xr.DataArray]


@dataclass
class Land:
    """The land: where the mask says so, and where salinity and temperature are both 0."""

    mask: Source | None
    tracers: tuple[Candidate, ...]  # salinity and temperature; none if their zeros are water

    def screens(self, variable: xr.Variable, group: str, told: bool) -> list[Screen]:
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
    masks = {given: named(ds, "mask", given)} if given is not None else masks_in(ds)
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


def masks_in(ds: xr.Dataset) -> dict[str, xr.Variable]:
    """The variables that are named as land masks."""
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
