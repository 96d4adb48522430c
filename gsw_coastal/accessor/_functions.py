"""Steps for every function that takes something from a dataset, matched by its arguments' kinds."""

import inspect
from collections.abc import Iterator
from functools import cache
from typing import Any

from .. import composition, conversions, density, eos80, salinity, stratification, surface, teos10
from .._discovery.finder import ARGUMENTS
from .._discovery.vocabulary import KINDS
from ._steps import STEPS, SUPPLIED, Step, step

_MODULES = (teos10, salinity, density, eos80, conversions, surface, composition, stratification)
_HOMES = {name: module for module in _MODULES for name in module.__all__}
_ONE_ESTUARY = "{name} holds one estuary's anomaly everywhere: name it with estuary="


def steps_to(name: str) -> list[Step]:
    """The ways to a quantity. There are none if a dataset cannot supply its function."""
    return STEPS.get(name) or (_steps_by_function(name) if name in _HOMES else [])


def is_offered(name: str) -> bool:
    """Whether users may ask for this. Inputs that are only passed on are not results."""
    return name in ("lon", "lat") or (
        name.isidentifier() and name not in ("C", "C25") and bool(steps_to(name))
    )


def offered() -> list[str]:
    """All that users may ask for."""
    return list(filter(is_offered, dict.fromkeys(["lon", "lat", *STEPS, *_HOMES])))


def functions_of(name: str) -> Iterator[Any]:
    """The functions that may take the last step to a quantity, the usual one first."""
    for each in sorted(steps_to(name), key=lambda each: bool({"SSC", "estuary"} & {*each.when})):
        if each.by:
            yield each.by
        elif each.uses:
            yield from functions_of(each.uses[""])


def signature(name: str) -> inspect.Signature:
    """That of a method: its function's other arguments, and the keywords that all methods take."""
    last = next((each for each in steps_to(name) if each.by), None)
    own = inspect.signature(last.by).parameters if last else {}
    keyword, rest = inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.VAR_KEYWORD
    free = [own[key].replace(kind=keyword) for key in (last.free if last else ())]
    return inspect.Signature([*free, inspect.Parameter("inputs", rest)])


def described(name: str) -> str:
    """The docstring of a method."""
    if (function := next(functions_of(name), None)) is None or name in ARGUMENTS:
        kind = KINDS.get(name)
        what = f"{kind.long_name}, in {kind.units}" if kind else name
        return f"The {what}, as it was worked out. See CoastalAccessor for the keywords."
    return (
        f"{function.__name__}, with its inputs from the dataset. See CoastalAccessor for the "
        f"keywords.\n\n{inspect.getdoc(function) or ''}"
    )


@cache
def _steps_by_function(name: str) -> list[Step]:
    function = stratification.FOR_UNTIDY_PROFILES.get(name) or getattr(_HOMES[name], name)
    if (formula := getattr(function, "_formula", None)) is None:
        return []
    if "estuaries" in formula.parameters:  # the table knows the way, by position or by estuary
        return [step(name, formula.returns[0].name)]
    row = step(name, function, **({"SSC": "sediment"} if "SSC" in formula.kinds else {}))
    # The t of ice is not the water's.
    foreign = any(key in ARGUMENTS for key in formula.kinds.keys() - row.uses)
    if foreign or not set(row.uses.values()) & set(SUPPLIED):
        return []
    if "estuary" in formula.parameters:
        return [step(name, function, "estuary"), step(name, says=_ONE_ESTUARY.format(name=name))]
    return [row]
