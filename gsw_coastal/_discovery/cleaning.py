"""From a variable as stored to float64 in the formulas' unit, with NaN for all that is not data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from .._boundary import QuantityKind
from .._boundary.containers import unwrap
from .._boundary.kernel import Kernel, finite_span, unchanged
from .._boundary.notices import Tally, warn
from .._boundary.units import ZERO_CELSIUS, Conversion, conversion
from ..exceptions import AssumptionWarning, CoastalWarning, ImpossibleValueWarning

KELVIN = 260, 320


@dataclass(frozen=True)
class Cleaner:
    """The treatment of one input. dask runs it on each chunk."""

    label: str
    kind: QuantityKind
    conversion: Conversion
    valid: tuple[float, float] = (-np.inf, np.inf)
    missing: tuple[float, ...] = ()  # declared, and so dropped quietly
    fills: tuple[float, ...] = ()
    maybe_kelvin: bool = False
    counts_invalid: bool = False  # what the file itself rules out is otherwise dropped quietly
    counts_land: bool = False
    counts_missing: bool = False

    @classmethod
    def of(
        cls, label: str, kind: QuantityKind, variable: Any, unit: Any, **options: Any
    ) -> "Cleaner":
        """For a variable in this unit. The option `scale` is its temperature scale."""
        attrs = {**variable.attrs, "reference_scale": options.pop("scale", None)}
        declared = [_numbers(attrs.get(key)) for key in ("_FillValue", "missing_value")]
        return cls(
            label,
            kind,
            conversion(kind, label, unit, attrs, label),
            valid_range(variable.attrs, variable.encoding),
            tuple(np.concatenate(declared).tolist()),
            **options,
        )

    def clean(self, variable: xr.Variable, keep: xr.DataArray | None = None) -> xr.DataArray:
        """The cleaned values, lazy if they were; NaN where `keep` is false."""
        arrays = [xr.DataArray(unwrap(self.label, variable).data, dims=variable.dims)]
        if keep is not None and set(keep.dims) <= set(variable.dims):
            arrays.append(keep)
        result: xr.DataArray = xr.apply_ufunc(
            self._chunk, *arrays, dask="parallelized", output_dtypes=[np.float64], keep_attrs=False
        )
        return result

    def _chunk(self, values: Any, keep: Any = True) -> Any:
        values = np.ma.filled(values.astype(float), np.nan) if np.ma.isMA(values) else values
        values = np.asarray(values)
        if self.counts_missing and (count := int(np.count_nonzero(np.isnan(values)))):
            warn(CoastalWarning, Tally(self.label, count, "missing in the input"))
        if keep is not True:
            values = self._drop(values, ~np.asarray(keep), "masked as land", self.counts_land)
        for missing in self.missing:
            values = self._drop(values, values == missing, "", False)
        if self.valid != (-np.inf, np.inf):
            invalid = (values < self.valid[0]) | (values > self.valid[1])
            # If nothing is left, the range has probably outlived a change of unit.
            total = values.size > 1 and bool((invalid | np.isnan(values)).all())
            detail = "masked outside valid_min and valid_max ({:g} to {:g})".format(*self.valid)
            values = self._drop(values, invalid, detail, self.counts_invalid or total)

        low, high = finite_span(values) if values.size else (np.nan, np.nan)
        for fill in self.fills:
            if low <= fill <= high:
                detail = f"set to NaN for the fill value {fill:g}"
                values = self._drop(values, values == fill, detail, True, ImpossibleValueWarning)
        if self.maybe_kelvin and high >= KELVIN[0]:
            kelvin = (values >= KELVIN[0]) & (values <= KELVIN[1])
            if count := int(np.count_nonzero(kelvin)):
                detail = "read as kelvin, since they lie from {} to {} and have no unit".format(
                    *KELVIN
                )
                warn(AssumptionWarning, Tally(self.label, count, detail))
                values = values.astype(float) - ZERO_CELSIUS * kelvin
        elif (
            self.conversion == (1, 0)
            and self.kind.possible[0] <= low <= high <= self.kind.possible[1]
        ):
            return values.astype(np.float64, copy=False)
        inputs = {"value": (self.kind, self.conversion)}
        return Kernel(self.label, unchanged, inputs, 1)(values)[0]

    def _drop(
        self, values: Any, where: Any, detail: str, tell: bool, category: Any = CoastalWarning
    ) -> Any:
        if tell and (count := int(np.count_nonzero(where & ~np.isnan(values)))):
            warn(category, Tally(self.label, count, detail))
        return np.where(where, np.nan, values)


def _numbers(attribute: object) -> Any:
    """The numbers in an attribute, which some files write as text."""
    try:
        if isinstance(attribute, str):
            attribute = attribute.strip("[]() ").replace(",", " ").split()
        numbers = np.ravel(np.asarray([] if attribute is None else attribute, dtype=float))
    except (TypeError, ValueError):
        return np.empty(0)
    return numbers[~np.isnan(numbers)]


def valid_range(attrs: Mapping[Any, Any], encoding: Mapping[Any, Any]) -> tuple[float, float]:
    """The limits that a variable declares, for its decoded values."""
    limits = [-np.inf, np.inf]
    scale, offset = float(encoding.get("scale_factor", 1)), float(encoding.get("add_offset", 0))
    for key, side, place in (
        ("valid_range", 0, 0),
        ("valid_range", 1, 1),
        ("valid_min", 0, 0),
        ("valid_max", 1, 0),
    ):
        if (numbers := _numbers(attrs.get(key))).size <= place:
            continue
        outward, limit = 2 * side - 1, float(numbers[place])
        # CF gives the limits of packed data as packed integers. Those given as floats are not.
        if (scale, offset) != (1, 0) and np.asarray(attrs[key]).dtype.kind in "iu":
            limits[side if scale > 0 else 1 - side] = (limit + outward / 2) * scale + offset
        else:
            limits[side] = limit + outward * abs(limit) * 1e-7  # a float32 at the limit is inside
    return limits[0], limits[1]
