"""Convert an argument as its attributes say, which may have been true of other numbers."""

from ..exceptions import AssumptionWarning, UnitError
from .checks import finite_span
from .containers import Operand, is_lazy
from .declarations import QuantityKind
from .notices import warn
from .units import Conversion, conversion, fits

_DBAR_PER_PA = 1e-4


def conversion_of(operand: Operand, kind: QuantityKind, label: str, *, alone: bool) -> Conversion:
    """How to convert the argument `label`, which may be its function's only one."""
    stated = str(operand.attrs.get("standard_name"))
    by_attributes = bool(operand.attrs) and not operand.quantity
    try:
        result = conversion(kind, label, operand.unit, operand.attrs, operand.name)
    except UnitError as error:
        if stated not in kind.unlike and (not by_attributes or fits(kind, operand.unit)):
            raise
        raise UnitError(
            f"{error}. But if plain gsw computed it, it only inherited the attributes of gsw's "
            f"input: compute it with gsw_coastal, or set .attrs = {{'units': {kind.units!r}}}"
        ) from None

    # A change of unit or scale, which has one argument, suits any temperature.
    if stated in kind.akin and stated != kind.standard_name and not alone:
        warn(
            AssumptionWarning,
            f"{label} is {stated} by its standard_name, but is read as {kind.long_name}: "
            "convert it first, or let the accessor do so",
        )
    # No limit catches this slip, since any pressure in dbar is possible in Pa too.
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
