"""The one function of gsw that answers yes or no."""

from collections.abc import Mapping
from typing import Any

import gsw
import numpy as np

from .._boundary import Floats, Formula, Outside, QuantityKind
from .._sources import TEOS10
from ._kinds import CAST


class _Flag(Formula):
    """A formula whose result is 1 or 0, as an integer. NaN would read as true."""

    def evaluate(self, arguments: Mapping[str, Any], outside: Outside | None = None) -> Any:
        results, frames = super().evaluate(arguments, outside)
        return _flags(results), frames

    def on_arrays(self, arguments: Mapping[str, Any], outside: Outside | None = None) -> list[Any]:
        return _flags(super().on_arrays(arguments, outside))


def _flags(results: list[Any]) -> list[Any]:
    return [(result == 1).astype(np.int32) for result in results]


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
