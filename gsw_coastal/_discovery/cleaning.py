"""Convert a stored variable to the formulas' unit, with NaN for all that is not data.

Every number that goes in and comes out as NaN is counted and told here.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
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
from ..exceptions import AssumptionWarning, CoastalWarning, ImpossibleValueWarning
from .arrays import declared_unit, numbers, pointwise, sample

UNLIMITED = -inf, inf
_UNCHANGED = Conversion()
_LIMITS = ("valid_range", 0, 0), ("valid_range", 1, 1), ("valid_min", 0, 0), ("valid_max", 1, 0)


def declared_missing(variable: xr.Variable) -> tuple[float, ...]:
    """The values that stand for missing data, where xarray has not masked them."""
    attrs = variable.attrs
    keys = [key for key in ("_FillValue", "missing_value") if key in attrs]
    return tuple(value for key in keys for value in _numbers(attrs[key]).tolist())


def packing(variable: xr.Variable) -> tuple[float, float] | None:
    """The scale and offset with which the variable was stored, if it was packed."""
    encoding = variable.encoding
    found = float(encoding.get("scale_factor", 1)), float(encoding.get("add_offset", 0))
    return None if found == (1, 0) else found


def unwritten(variable: xr.Variable) -> tuple[float, float] | None:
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
        if key not in variable.attrs or (numbers := _numbers(variable.attrs[key])).size <= place:
            continue
        outward, limit = 2 * side - 1, float(numbers[place])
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
        numbers = np.ravel(np.asarray([] if attribute is None else attribute, dtype=float))
    except (TypeError, ValueError):
        return np.empty(0)
    return numbers[~np.isnan(numbers)]


KELVIN = 260, 320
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
        adds_nothing = np.broadcast_shapes(where.shape, values.shape) == values.shape
        if adds_nothing and not where.any():
            return values
        lost = where & ~np.isnan(values)
        if adds_nothing and not lost.any():  # land is usually NaN already
            return values
        if detail:
            self._tell(category, lost, detail)
        return np.where(where, np.nan, values)

    def _tell(self, category: type[Warning], where: Any, detail: str) -> None:
        if count := int(np.count_nonzero(where)):
            warn(category, Tally(self.label, count, detail))
