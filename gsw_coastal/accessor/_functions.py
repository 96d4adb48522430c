"""Functions as methods of the accessor: users' that were registered, and all of our own.

A function's arguments are matched to the dataset by their kinds, so it needs no row in the table
of steps. Ours are registered as each is first asked for, since building them all takes time.
"""

import inspect
import sys
from collections.abc import Iterator
from functools import cache
from typing import Any

from .._boundary import Formula, formula_of
from .._discovery.finder import ARGUMENTS
from .._discovery.roles import KINDS, ROLES
from ..stratification._from_gsw import FOR_UNTIDY_PROFILES, INTERPOLATORS
from ._steps import STEPS, SUPPLIED, Step, step

_PACKAGE = sys.modules[__name__.partition(".")[0]]
_REGISTERED: dict[str, list[Step]] = {}
_LABELS = ("p_mid", "mid_lon", "mid_lat")  # results of gsw's that are coordinates here
_OF_THE_BENCH = (".laboratory", ".solutions")  # modules whose samples are not a dataset's water
_ONE_ESTUARY = "{name} holds one estuary's anomaly everywhere: name it with estuary="


def add(function: Any, taken: set[str], replace: bool) -> None:
    """Register a user's function, unless its name is ours, is `taken`, or is registered already."""
    if (formula := formula_of(function)) is None:
        raise TypeError(f"{function!r} is not unit-aware: put @register above @unit_aware(...)")
    name = formula.name
    if any(each.by is function for each in steps_to(name)):
        return
    if not name.isidentifier() or name.startswith("_"):
        raise ValueError(f"{name!r} cannot be the name of a method: give the function another")
    if name in _REGISTERED and not replace:
        raise ValueError(
            f"a function called {name!r} is registered already: give this one another name, or "
            "use register(function, replace=True)"
        )
    if name in taken or name in STEPS or _our_steps(name):
        raise ValueError(f".coastal has a {name!r} of its own: give the function another name")
    _REGISTERED[name] = _steps_of(name, function, formula)


def _steps_of(name: str, function: Any, formula: Formula) -> list[Step]:
    """The rows that call a function. It raises TypeError if a dataset cannot supply it."""
    if "estuaries" in formula.parameters and formula.returns[0].name in STEPS and formula.own:
        return [step(name, formula.returns[0].name)]  # the table knows the way, in every case
    row = step(name, function)
    for key in formula.kinds.keys() - row.uses & set(ARGUMENTS):  # such as the t of ice
        raise TypeError(
            f"{name} has an argument {key}, whose kind a dataset does not supply: rename it, or "
            f"give it a kind of gsw_coastal.quantities that is called one of {', '.join(SUPPLIED)}"
        )
    groups = [ROLES[each].group for each in row.uses.values() if each in ROLES]
    for key, quantity in row.uses.items() if not formula.own else ():
        # S_ocean=35, or t_air beside CT, is probably not the sample's own.
        is_second = quantity in ROLES and groups.count(ROLES[quantity].group) > 1
        if key != quantity and quantity in SUPPLIED and (key in formula.defaults or is_second):
            raise TypeError(
                f"{name} has an argument {key}, which may or may not be the sample's {quantity}: "
                f"call it {quantity} if it is, and put 'ref' in its name if it is not"
            )
    if not set(row.uses.values()) & set(SUPPLIED):
        raise TypeError(f"{name} takes no salinity, temperature, pressure or position")
    if "estuary" in formula.parameters and formula.own:
        return [step(name, function, "estuary"), step(name, says=_ONE_ESTUARY.format(name=name))]
    return [row]


@cache
def _our_steps(name: str) -> list[Step]:
    function = (FOR_UNTIDY_PROFILES | INTERPOLATORS).get(name) or getattr(_PACKAGE, name, None)
    if getattr(function, "__module__", "").endswith(_OF_THE_BENCH):
        return []
    try:
        return _steps_of(name, function, formula) if (formula := formula_of(function)) else []
    except TypeError:
        return []


def steps_to(name: str) -> list[Step]:
    """The ways to a quantity. There are none if a dataset cannot supply its function."""
    return STEPS.get(name) or _REGISTERED.get(name) or _our_steps(name)


def is_offered(name: str) -> bool:
    """Whether users may ask for this. Inputs that are only passed on are not results."""
    if not name.isidentifier() or name.startswith("_") or name in ("C", "C25"):
        return False
    return name in ("lon", "lat") or bool(steps_to(name))


def offered() -> list[str]:
    """All that users may ask for."""
    names = dict.fromkeys(["lon", "lat", *STEPS, *_PACKAGE.__all__, *_REGISTERED])
    return list(filter(is_offered, names))


def outputs_of(formula: Formula) -> list[int]:
    """The places of those of a formula's results that the accessor returns."""
    return [place for place, kind in enumerate(formula.returns) if kind.name not in _LABELS]


def formulas_of(name: str) -> Iterator[Formula]:
    """The formulas that may take the last step to a quantity, the usual one first."""
    special = {"SSC", "TA", "estuary"}
    for each in sorted(steps_to(name), key=lambda each: bool(special & {*each.when})):
        if each.formula:
            yield each.formula
        elif each.uses:
            yield from formulas_of(each.uses[""])


def signature(name: str) -> inspect.Signature:
    """That of a method: its function's other arguments, and the keywords that all methods take.

    The arguments that are required may be given by position, as in ``depth_of("sigma0", 26)``.
    """
    last = next((each for each in steps_to(name) if each.by and "TA" not in each.when), None)
    listed = inspect.signature(last.by).parameters if last else {}
    own = [each for key, each in listed.items() if last and key in (*last.free, "TA", "SiOH4")]
    required = [x.replace(kind=x.POSITIONAL_OR_KEYWORD) for x in own if x.default is x.empty]
    optional = [x.replace(kind=x.KEYWORD_ONLY) for x in own if x.default is not x.empty]
    rest = inspect.Parameter("inputs", inspect.Parameter.VAR_KEYWORD)
    return inspect.Signature([*required, *optional, rest])


def by_position(name: str, arguments: tuple[Any, ...]) -> dict[str, Any]:
    """The arguments of a method that were given by position, under their names."""
    try:
        return signature(name).bind_partial(*arguments).arguments if arguments else {}
    except TypeError as error:
        raise TypeError(f"{name}() got {error}: give the inputs by their keywords") from None


def described(name: str) -> str:
    """The docstring of a method."""
    more = "See CoastalAccessor for the keywords."
    if (formula := next(formulas_of(name), None)) is None or name in KINDS:
        what = f"{KINDS[name].long_name}, in {KINDS[name].units}" if name in KINDS else name
        return f"The {what}, as it was worked out. {more}"
    text = inspect.getdoc(
        getattr(_PACKAGE, formula.name, formula.function) if formula.own else formula.function
    )
    return f"{formula.name}, with its inputs from the dataset. {more}\n\n{text or ''}"
