"""Convert an argument as its attributes say, and warn where they may no longer be true.

xarray and pandas keep attributes through arithmetic, so ``10 * C`` still says S/m.
"""

import math
import re
from typing import Any

import numpy as np
import xarray as xr

from ..exceptions import AssumptionWarning, UnitError
from .checks import finite_span
from .containers import Operand, is_lazy, unwrap
from .declarations import QuantityKind
from .internals import stored_data
from .notices import warn
from .spellings import MASS_FRACTION, PRACTICAL_SALINITY
from .units import (
    CHLORINITY_ADVICE,
    Conversion,
    conversion,
    fits,
    fold,
    folded,
    is_chlorinity_for,
    is_quantity,
    unit_attribute,
    unit_text,
)

_DBAR_PER_PA = 1e-4
_OTHER_SCALE = {"ITS-90": "t90_from_t68", "IPTS-68": "t68_from_t90"}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]+)[)\]]\s*$")
_SALINITY_UNITS = {"", *folded(PRACTICAL_SALINITY | MASS_FRACTION)}
_SAMPLE = 20_000  # values

# The attribute `source` of a coordinate that we add, and of an input that we hand back.
OURS = "where a result by gsw_coastal was computed"
UNCHANGED = "the input, unchanged by gsw_coastal"


def is_ours(array: Any) -> bool:
    """Whether this is a result of this package, or a coordinate that came with one."""
    return "by gsw_coastal" in str(array.attrs.get("source"))


def conversion_of(operand: Operand, kind: QuantityKind, label: str, *, alone: bool) -> Conversion:
    """How to convert the argument `label`, which may be its function's only one."""
    stated = str(operand.attrs.get("standard_name"))
    by_attributes = bool(operand.attrs) and not operand.quantity
    try:
        result = conversion(kind, label, operand.unit, operand.attrs, operand.name)
    except UnitError as error:
        if stated not in kind.unlike and (not by_attributes or fits(kind, operand.unit)):
            raise
        # Relabelling one salinity as another would only hide the mistake.
        hides = "Salinity" in kind.long_name and fold(str(operand.unit or "")) in _SALINITY_UNITS
        relabel = "" if hides else f", or set .attrs = {{'units': {kind.units!r}}}"
        raise UnitError(
            f"{error}. But if plain gsw computed it, it only inherited the attributes of gsw's "
            f"input: compute it with gsw_coastal{relabel}"
        ) from None

    # Only a warning, since 1.80655 * df.chlorinity is a salinity and keeps the name.
    if is_chlorinity_for(kind, operand.attrs, operand.name):
        warn(AssumptionWarning, f"{label} is {CHLORINITY_ADVICE}")
    if operand.unit is None and (named := _BRACKETED.search(str(operand.name))):
        _warn_of_unit_in_name(label, named[1], operand, kind)
    # A change of unit or scale, which has one argument, suits any temperature.
    if stated in kind.akin and stated != kind.standard_name and not alone:
        warn(
            AssumptionWarning,
            f"{label} is {stated} by its standard_name, but is read as {kind.long_name}: "
            "convert it first, or let the accessor do so",
        )
    # Even in a variable from a file: a whole profile within 1 dbar of the surface is not likely.
    in_Pa = by_attributes and kind.units == "dbar" and result.scale == _DBAR_PER_PA
    if in_Pa and operand.data.size > 1 and not is_lazy(operand.data):
        greatest = finite_span(operand.data)[1]
        if 0 < greatest < 1 / _DBAR_PER_PA:
            warn(
                AssumptionWarning,
                f"{label} is in Pa by its attributes, and reaches only {greatest:g} Pa: if it "
                "was converted to dbar by hand, set .attrs['units'] = 'dbar'",
            )
            return result
    if by_attributes and operand.labels is not None:
        warn_if_stale(label, operand.labels, kind, result)
    return result


def _warn_of_unit_in_name(label: str, unit: str, operand: Operand, kind: QuantityKind) -> None:
    """A name such as "Cond (S/m)" outlives arithmetic too, so it converts nothing."""
    if fits(kind, unit) and conversion(kind, label, unit, {}) != (1, 0):
        warn(
            AssumptionWarning,
            f"{label} is named {operand.name!r}, but is read as {kind.units}. If it is in {unit}, "
            "read the table with gsw_coastal.open_dataset, or pass a pint Quantity. If not, set "
            f".attrs = {{'units': {kind.units!r}}}",
        )


def warn_if_stale(
    label: str, array: Any, kind: QuantityKind, change: Conversion, confirm: str = ""
) -> None:
    """Warn if attributes rescale values that somebody may have converted by hand already.

    `array` is the Variable, DataArray or Series whose attributes ask for the `change`. `confirm`
    tells the user how to vouch for the unit. Lazy values are not computed, so they prove nothing.
    """
    if change == (1, 0) or _has_true_label(array):
        return
    given, due = unit_text(unit_attribute(array.attrs)), kind.units
    if kind.scale and abs(change.scale - 1) < 1e-3 and not change.offset:  # only the scale changes
        if is_ours(array):  # as from t68_from_t90
            return
        given, due = "IPTS-68" if kind.scale == "ITS-90" else "ITS-90", kind.scale
        confirm = confirm or f"convert it with {_OTHER_SCALE[due]}"
    if not _possible_either_way(array, kind, change):
        return
    warn(
        AssumptionWarning,
        f"{label} is converted from {given} to {due} as its attributes say, but attributes outlive "
        f"arithmetic. If it is in {due} already, set .attrs = {{'units': {kind.units!r}}}. If it "
        f"is in {given}, the result is right: to say so, {confirm or 'pass it as a pint Quantity'}",
    )


def _has_true_label(array: Any) -> bool:
    """Whether this holds a Quantity, or is a variable as it came from its file."""
    variable = array.variable if isinstance(array, xr.DataArray) else array
    if not isinstance(variable, xr.Variable):
        return hasattr(array.dtype, "units")  # a Series of pint-pandas
    # Arithmetic drops the encoding, though an edit in place does not.
    from_file = {"source", "dtype"} & variable.encoding.keys()
    return bool(from_file) or is_quantity(stored_data(variable)) or hasattr(array.dtype, "units")


def _possible_either_way(array: Any, kind: QuantityKind, change: Conversion) -> bool:
    """Whether most values are possible without the change too. 293 can only be kelvin."""
    low, high = kind.possible
    # The values that are possible with the change, in the unit that they were given in.
    least, most = ((limit - change.offset) / change.scale for limit in (low, high))
    if least > high or most < low:
        return False
    if is_lazy(values := unwrap(kind.name, array).data):
        return True
    for step in (math.ceil(values.size / _SAMPLE) or 1, 1):  # all, if the sample shows nothing
        sample = values.flat[::step]
        changed = sample[
            (least <= sample) & (sample <= most) & ((sample != 0) | bool(change.offset))
        ]
        if changed.size:
            return bool(2 * np.count_nonzero((low <= changed) & (changed <= high)) >= changed.size)
    return False
