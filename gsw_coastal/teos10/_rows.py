"""A row of the tables, and the function of gsw that it stands for."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

import gsw

from .._boundary import QuantityKind, Validity
from ._kinds import ARGUMENTS

_Range: TypeAlias = Callable[..., Validity] | None

# The functions that are newer than the oldest gsw that we support.
SINCE = {
    "sa_ct_interp": "3.6.20",
    "tracer_ct_interp": "3.6.20",
    "geo_strf_steric_height": "3.6.21",
}


def from_gsw(name: str) -> Any:
    """gsw's own function. It is looked up at each call, so that an old gsw fails no sooner."""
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
    valid: _Range,
    table: Mapping[str, QuantityKind | tuple[QuantityKind, ...]],
    arguments: Mapping[str, QuantityKind] = ARGUMENTS,
) -> list[Row]:
    """Rows from a table of signatures, such as "z_from_p(p, lat, height=0)", and results."""
    made = []
    for signature, returns in table.items():
        name, _, listed = signature.removesuffix(")").partition("(")
        parameters = [each.partition("=") for each in listed.split(", ")]
        kinds = {argument: arguments[argument] for argument, _, _ in parameters}
        defaults = {argument: int(value) for argument, _, value in parameters if value}
        limits = valid(*kinds) if valid else None
        made.append(
            Row(
                name,
                subject,
                kinds,
                defaults,
                returns if isinstance(returns, tuple) else (returns,),
                limits if limits and limits.bounds else None,
            )
        )
    return made


class Arithmetic:
    """A row as the formula that `unit_aware` takes. Unlike a closure, it can be pickled."""

    compiled = True  # so it needs little memory, and can be given larger blocks

    def __init__(self, row: Row) -> None:
        self.__name__ = self.__qualname__ = row.name
        self.__module__ = __package__  # where pickle finds the finished function
        by_position = inspect.Parameter.POSITIONAL_OR_KEYWORD
        self.__signature__ = inspect.Signature(
            [
                inspect.Parameter(
                    name, by_position, default=row.defaults.get(name, inspect.Parameter.empty)
                )
                for name in row.kinds
            ]
        )

    def __call__(self, **arguments: Any) -> Any:
        # Old versions of gsw convert only the arguments that come by position.
        return from_gsw(self.__name__)(*[arguments[name] for name in self.__signature__.parameters])
