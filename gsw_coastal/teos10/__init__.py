"""Every function of gsw, unit-aware. gsw does all the arithmetic.

The point-by-point functions are rows of a table, and each is built when it is first used.
The salinities that know of estuaries are in :mod:`gsw_coastal.salinity`.
"""

from typing import Any

import gsw

from .._boundary import unit_aware
from .._sources import of_gsw
from . import _profiles, _special
from ._profiles import *
from ._rows import Arithmetic, Row
from ._rows import oceanic as oceanic
from ._special import *
from ._tables import CAST as CAST
from ._tables import ROWS as ROWS

# These handle no quantities, and are gsw's very own.
HELPERS = ("indexer", "masked_array_support", "match_args_return")

__all__ = [*_profiles.__all__, *_special.__all__, *ROWS]
__all__ += [name for name in HELPERS if hasattr(gsw, name)]


def _build(row: Row) -> Any:
    from ._help import docstring, why_nan

    decorate = unit_aware(
        returns=row.returns,
        valid=row.valid,
        source=of_gsw(row.name),
        why_nan=why_nan(row.name),
        **row.kinds,
    )
    function = decorate(Arithmetic(row))
    function.__doc__ = docstring(row)
    return function


def __getattr__(name: str) -> Any:
    if name in HELPERS:
        return getattr(gsw, name)
    if name not in ROWS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return globals().setdefault(name, _build(ROWS[name]))  # one object, whichever thread is first


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
