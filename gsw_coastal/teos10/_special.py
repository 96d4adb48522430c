"""gsw's functions that fit no row: those whose result has a varying unit, or is yes or no."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import gsw
import numpy as np

from .. import quantities as q
from .._boundary import Floats, Formula, Outside, QuantityKind
from .._boundary.containers import unwrap
from .._sources import TEOS10
from ..exceptions import UnitError
from ._rows import icy, oceanic
from ._tables import CAST, ICE_T, derivatives

__all__ = ["gibbs", "gibbs_ice", "infunnel"]

_ORDER = QuantityKind("order", "order of a derivative", "1", (0, 2))
_THIRD_ORDER = "gsw has no derivatives above the second"
_VARIABLES = {"ns": "SA", "nt": "t", "np": "P"}


def gibbs(
    ns: Any, nt: Any, np: Any, SA: Any, t: Any, p: Any, *, outside: Outside | None = None
) -> Any:
    """Specific Gibbs energy of seawater, or one of its derivatives.

    The unit is J/kg, divided by (g/kg)^ns, K^nt and Pa^np. The range is that of ocean water:
    SA 0 to 42.2 g/kg, -4 to 40 °C, up to 10000 dbar.

    Parameters
    ----------
    ns, nt, np : int or array of int
        The orders of the derivative by SA, by t and by pressure in Pa. Their sum is at most 2.
        Where they vary, the result has no one unit, and cannot be a Quantity.
    SA, t, p : array-like
        Absolute Salinity, g/kg; in-situ temperature, °C; sea pressure, dbar.

    Examples
    --------
    >>> print((1 / gc.gibbs(0, 0, 1, 35, 10, 0)).round(3))
    1026.826
    """
    return _derivative("gibbs", {"ns": ns, "nt": nt, "np": np, "SA": SA, "t": t, "p": p}, outside)


def gibbs_ice(nt: Any, np: Any, t: Any, p: Any, *, outside: Outside | None = None) -> Any:
    """Specific Gibbs energy of ice, or one of its derivatives.

    The unit is J/kg, divided by K^nt and Pa^np. The range is up to 0.01 °C and 10000 dbar.

    Parameters
    ----------
    nt, np : int or array of int
        The orders of the derivative by t and by pressure in Pa, as in :func:`gibbs`.
    t, p : array-like
        In-situ temperature of the ice, °C; sea pressure, dbar.

    Examples
    --------
    >>> print((1 / gc.gibbs_ice(0, 1, -10, 0)).round(3))
    918.166
    """
    return _derivative("gibbs_ice", {"nt": nt, "np": np, "t": t, "p": p}, outside)


def _of_seawater(ns: Floats, nt: Floats, np: Floats, SA: Floats, t: Floats, p: Floats) -> Any:
    return gsw.gibbs(*map(_integers, (ns, nt, np)), SA, t, p) if ns.size else SA


def _of_ice(nt: Floats, np: Floats, t: Floats, p: Floats) -> Any:
    return gsw.gibbs_ice(*map(_integers, (nt, np)), t, p) if nt.size else t


def _integers(orders: Floats) -> Any:
    return np.nan_to_num(orders).astype(np.intc)


_SEAWATER = Formula(
    "gibbs",
    _of_seawater,
    dict.fromkeys(_VARIABLES, _ORDER)
    | {"SA": q.ABSOLUTE_SALINITY, "t": q.TEMPERATURE, "p": q.SEA_PRESSURE},
    (QuantityKind("gibbs", "specific Gibbs energy", "J/kg"),),
    oceanic("SA", "t", "p"),
    TEOS10,
    why_nan=_THIRD_ORDER,
)
_ICE = Formula(
    "gibbs_ice",
    _of_ice,
    {"nt": _ORDER, "np": _ORDER, "t": ICE_T, "p": q.SEA_PRESSURE},
    (QuantityKind("gibbs_ice", "specific Gibbs energy of ice", "J/kg"),),
    icy("t", "p"),
    TEOS10,
    why_nan=_THIRD_ORDER,
)


def gibbs_formula(name: str, arguments: Mapping[str, Any]) -> Formula:
    """The formula for the orders among these arguments. If they vary, its result has no unit."""
    formula = _SEAWATER if name == "gibbs" else _ICE
    (kind,) = formula.returns
    orders = {
        variable: _distinct(f"{name}: {key}", arguments[key])
        for key, variable in _VARIABLES.items()
        if key in formula.kinds
    }
    if any(len(values) != 1 for values in orders.values()):
        mixed = replace(kind, long_name=f"{kind.long_name} or its derivatives", units="")
        return replace(formula, returns=(mixed,))
    by = [variable for variable, (order,) in orders.items() for _ in range(order)]
    return replace(formula, returns=derivatives(kind, "", "_".join(by))) if by else formula


def _derivative(name: str, arguments: Mapping[str, Any], outside: Outside | None) -> Any:
    formula = gibbs_formula(name, arguments)
    if formula.returns[0].units:
        return formula(arguments, outside)
    (result,), (form,) = formula.evaluate(arguments, outside)
    if form.quantity:
        raise UnitError(f"{name} has a unit for each order: call it once for each")
    (attrs,) = formula.attrs(arguments)
    del attrs["units"]
    return form.wrap(result, name, attrs)


def _distinct(label: str, orders: Any) -> list[int]:
    values = np.unique(np.asarray(unwrap(label, orders).data))
    if values.dtype.kind not in "iu" or not set(values) <= {0, 1, 2}:
        raise ValueError(f"{label} must be the integer 0, 1 or 2, not {orders!r}")
    return [int(value) for value in values]


class _Flag(Formula):
    """A formula whose result is 1 or 0, as an integer. NaN would read as true."""

    def run(self, kernel: Any, arrays: list[Any], arguments: Mapping[str, Any]) -> list[Any]:
        return [(result == 1).astype(np.int32) for result in super().run(kernel, arrays, arguments)]


def _in_funnel(SA: Floats, CT: Floats, p: Floats) -> Any:
    return gsw.infunnel(SA, CT, p)


_INSIDE = QuantityKind("infunnel", "inside the oceanographic funnel (1) or not (0)", "1")
_FORMULA = _Flag("infunnel", _in_funnel, CAST, (_INSIDE,), source=TEOS10)


def infunnel(SA: Any, CT: Any, p: Any, *, outside: Outside | None = None) -> Any:
    """1 inside the oceanographic funnel, where the 75-term expression was fitted, and else 0.

    The result is an integer, and 0 where an input is missing. It has no range.

    Parameters
    ----------
    SA, CT, p : array-like
        Absolute Salinity, g/kg; Conservative Temperature, °C; sea pressure, dbar.

    Examples
    --------
    >>> print(gc.infunnel(35, [2, 25, np.nan], 4000))
    [1 0 0]
    """
    return _FORMULA({"SA": SA, "CT": CT, "p": p}, outside)


vars(infunnel)["_formula"] = _FORMULA
