"""A row of the tables: its range, and the function of gsw that it stands for."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

import gsw

from .._boundary import Floats, Mask, QuantityKind, Validity

_Limits = Mapping[str, tuple[float, float]]

NEAR_ZERO = "the conductivity is too near zero for PSS-78"

_PRESSURES = dict.fromkeys(("p", "p_ref", "p_shallow", "p_deep"), (-inf, 10000.0))
_OCEAN = {
    "SA": (0, 42.2),
    "SP": (0, 42),
    **dict.fromkeys(("t", "pt", "pt0", "CT"), (-4, 40)),
    **_PRESSURES,
}
_UP_TO_TRIPLE_POINT = (-inf, 0.01)
_ICE = dict.fromkeys(("t", "pt0", "pt0_ice"), _UP_TO_TRIPLE_POINT) | _PRESSURES
_BRINE = {
    **dict.fromkeys(("SA", "SA_bulk"), (0, 120)),
    **dict.fromkeys(("t", "CT"), (-inf, 40)),
    **dict.fromkeys(("t_Ih", "t_seaice"), _UP_TO_TRIPLE_POINT),
    **_PRESSURES,
}


def oceanic(*names: str) -> Validity:
    """The range of the functions of seawater."""
    return Validity(
        "ocean water (SP 0 to 42, -4 to 40 °C, up to 10000 dbar), where TEOS-10 is at its best.",
        _among(_OCEAN, names),
    )


def icy(*names: str) -> Validity:
    """The range of the functions of ice."""
    return Validity("ice (up to 0.01 °C and 10000 dbar).", _among(_ICE, names))


def briny(*names: str) -> Validity:
    """The range of freezing and melting, which reaches into brines as far as GSW-C's does."""
    description = (
        "freezing and melting (SA up to 120 g/kg at 5000 dbar or less, falling to 50 g/kg at "
        "10000 dbar; water up to 40 °C and ice up to 0.01 °C)."
    )
    bounds = _among(_BRINE, names)
    if "SA" in names and "p" in names:
        return Validity(description, bounds | {"SA": (0, 50)}, also=_is_shallow_brine)
    return Validity(description, bounds)


def _is_shallow_brine(values: Mapping[str, Floats]) -> Mask:
    inside = values["p"] <= 10000 - (values["SA"] - 50) * 5000 / 70
    for name in values.keys() & _BRINE.keys():
        inside = inside & (values[name] <= _BRINE[name][1])
    return inside


def _among(limits: _Limits, names: tuple[str, ...]) -> dict[str, tuple[float, float]]:
    return {name: limits[name] for name in names if name in limits}


# The functions that are newer than the oldest gsw that we support.
SINCE = {
    "sa_ct_interp": "3.6.20",
    "tracer_ct_interp": "3.6.20",
    "geo_strf_steric_height": "3.6.21",
}


def from_gsw(name: str) -> Any:
    """gsw's own function, looked up at each call so that an old gsw can still be imported."""
    if name in SINCE and not hasattr(gsw, name):
        raise ImportError(
            f"{name} needs gsw {SINCE[name]} or later, and {gsw.__version__} is installed: "
            "run pip install --upgrade gsw"
        )
    return getattr(gsw, name)


class Row(NamedTuple):
    """One point-by-point function of gsw."""

    name: str
    subject: str
    kinds: Mapping[str, Any]
    defaults: Mapping[str, int]
    returns: tuple[QuantityKind, ...]
    valid: Validity | None


def rows(
    subject: str,
    valid: Callable[..., Validity] | None,
    table: Mapping[str, QuantityKind | tuple[QuantityKind, ...]],
    arguments: Mapping[str, QuantityKind],
) -> Iterator[Row]:
    """Rows from a table of signatures such as "z_from_p(p, lat, height=0)" and results."""
    for signature, returns in table.items():
        name, _, listed = signature.removesuffix(")").partition("(")
        parameters = [each.partition("=") for each in listed.split(", ")]
        kinds = {argument: arguments[argument] for argument, _, _ in parameters}
        defaults = {argument: int(value) for argument, _, value in parameters if value}
        results = returns if isinstance(returns, tuple) else (returns,)
        limits = valid(*kinds) if valid else None
        # Where salinity is the result, no argument can show that the water is a brine.
        if limits and valid is oceanic and (salinity := results[0].name) in ("SA", "SP"):
            limits = replace(limits, bounds={**limits.bounds, "result": _OCEAN[salinity]})
        limits = limits if limits and limits.bounds else None
        yield Row(name, subject, kinds, defaults, results, limits)


class Arithmetic:
    """A row as the formula that `unit_aware` takes. Unlike a closure, it can be pickled."""

    def __init__(self, row: Row) -> None:
        self.__name__ = self.__qualname__ = row.name
        self.__module__ = __package__  # where pickle finds the finished function
        self.temporaries = len(row.kinds) + 1  # compiled code needs only its inputs and its result
        self._names = tuple(row.kinds)
        kind, empty = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.empty
        self.__signature__ = inspect.Signature(
            [
                inspect.Parameter(key, kind, default=row.defaults.get(key, empty))
                for key in row.kinds
            ]
        )

    def __call__(self, **arguments: Any) -> Any:
        # Old versions of gsw convert only the arguments that come by position.
        return from_gsw(self.__name__)(*[arguments[name] for name in self._names])
