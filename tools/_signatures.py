"""Signatures as the source of a stub: those of formulas, and those of the accessor's methods."""

import inspect
import math
import types
import typing
from collections.abc import Iterable, Iterator, Mapping
from inspect import Parameter
from typing import Any, Literal, get_args, get_origin

from _public import is_formula, public, summary

import gsw_coastal as gc
from gsw_coastal._boundary import formula_of
from gsw_coastal._boundary.decorator import units_of
from gsw_coastal._discovery.finder import ARGUMENTS
from gsw_coastal._discovery.roles import KINDS
from gsw_coastal.accessor import _functions, _plan

# The type of each array argument, and of each result, in the three overloads.
OVERLOADS = {"Number": "np.float64", "Array[A]": "A", "Labelled[L]": "L"}
INTEGER_RESULTS = {"infunnel": ("np.int32", "Any", "L")}
# The keywords that the boundary and the accessor add, which have no annotation to read.
ADDED = {
    "outside": "Outside | None",
    "axis": "int",
    "dim": "Hashable | None",
    "units": "Mapping[str, Any]",
    "qc": 'Literal["good"] | str | Iterable[Any] | None',
}
SHORT = {"numpy": "np", "pandas": "pd", "xarray": "xr"}


def spelt(annotation: Any) -> str:
    """An annotation as source, with aliases written out, the same on every version of Python."""
    origin, args = get_origin(annotation), get_args(annotation)
    if annotation in (None, types.NoneType, ..., Any):
        return {...: "...", Any: "Any"}.get(annotation, "None")
    if origin is Literal:
        return f"Literal[{', '.join(map(literal, args))}]"
    if origin in (typing.Union, types.UnionType):
        return " | ".join(map(spelt, args))
    if origin:
        return f"{spelt(origin)}[{', '.join(map(spelt, args))}]"
    package = annotation.__module__.partition(".")[0]
    return f"{SHORT[package]}.{annotation.__name__}" if package in SHORT else annotation.__name__


def literal(value: Any) -> str:
    """A default as source, or ... if it is no plain literal."""
    if isinstance(value, str):
        return f'"{value}"'
    plain = value is None or (isinstance(value, int | float) and math.isfinite(value))
    return repr(value) if plain else "..."


def listed(parameters: Iterable[Parameter], array: str = "Any", **given: str) -> str:
    """Parameters as source. One with no type, nor any `given`, is an `array`."""
    words = []
    for each in parameters:
        if each.kind is each.KEYWORD_ONLY and not any(word[0] == "*" for word in words):
            words.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        default = "" if each.default is each.empty else f" = {literal(each.default)}"
        kind = given.get(each.name) or type_of(each, array)
        words.append("self" if each.name == "self" else f"{stars}{each.name}: {kind}{default}")
    return ", ".join(words)


def type_of(parameter: Parameter, array: str = "Any") -> str:
    if parameter.name in ADDED:
        return ADDED[parameter.name]
    kind = array if parameter.annotation in (parameter.empty, Any) else spelt(parameter.annotation)
    lacks_none = parameter.default is None and kind != "Any" and "None" not in kind
    return f"{kind} | None" if lacks_none else kind


def parameters_of(function: Any) -> Mapping[str, Parameter]:
    return inspect.signature(function).parameters


def several(result: str, count: int) -> str:
    return result if count == 1 else f"tuple[{', '.join([result] * count)}]"


# Formulas


def overloads(name: str, function: Any) -> Iterator[str]:
    """One signature for numbers, one for arrays, and one for Series and DataArrays."""
    formula, parameters = formula_of(function), parameters_of(function)
    count, profile = (len(formula.returns), formula.profile) if formula else (1, None)
    pairs = list(zip(OVERLOADS, INTEGER_RESULTS.get(name, OVERLOADS.values()), strict=True))
    if "dim" in parameters:
        pairs = pairs[1:]  # a profile is never a single number
    # Editors take other docstrings from the source, where the rows of the tables have none.
    body = f'\n    """{with_units(function)}"""' if name in gc.teos10.ROWS else " ..."
    for array, result in pairs:
        if profile and profile.result == "reduced":
            result += " | Any"  # a single profile gives a number
        arguments = listed(parameters.values(), array)
        yield f"@overload\ndef {name}({arguments}) -> {several(result, count)}:{body}"
        body = " ..."


def dropin_overloads(name: str) -> Iterator[str]:
    """As :func:`overloads`, with gsw's keywords for ours, and with Datasets and DataFrames."""
    function = getattr(gc, name)
    formula, parameters = formula_of(function), parameters_of(function)
    own = [each for key, each in parameters.items() if key not in ("outside", "dim")]
    is_ufunc = "kwargs" in parameters_of(getattr(gc.dropin, name))
    pairs = list(zip(OVERLOADS, INTEGER_RESULTS.get(name, OVERLOADS.values()), strict=True))
    pairs[2] = "Anything[T]", "T"
    if "dim" in parameters:  # along a profile, gsw seldom keeps labels
        pairs = [pairs[1], ("Anything[Any]", "Any")]
    body = f'\n    """{with_units(function) if formula else summary(function)}"""'
    for array, result in pairs:
        arguments = listed(own, array) + ", **kwargs: Unpack[UfuncOptions]" * is_ufunc
        results = several(result, len(formula.returns) if formula else 1)
        yield f"@overload\ndef {name}({arguments}) -> {results}:{body}"
        body = " ..."


def with_units(function: Any) -> str:
    given, results = units_of(formula_of(function))
    return f"{summary(function)} [{', '.join(given.values())}] -> [{', '.join(results)}]"


def unit_aware() -> str:
    return f"def unit_aware({listed(parameters_of(gc.unit_aware).values())}) -> Decorator: ..."


# The accessor


def accessor() -> Iterator[str]:
    """The class, generic in what it returns, and its subclass for DataFrames."""
    common = common_keywords()
    written = {
        name: each
        for name, each in vars(gc.CoastalAccessor).items()
        if inspect.isfunction(each) and not name.startswith("_")
    }
    # A TypedDict may not repeat a parameter, so there is one for each set of those.
    positional = sorted(
        {key for each in written.values() for key in parameters_of(each)} & {*common}
    )
    yield typed_dict(
        "_Inputs", "TypedDict", {k: v for k, v in common.items() if k not in positional}
    )
    dicts, methods = {}, []
    for name in dict.fromkeys([*written, *_functions.offered()]):
        *own, last = parameters_of(written.get(name, lambda self, **inputs: None)).values()
        if last.kind is not last.VAR_KEYWORD:
            methods.append(f"    def {name}({listed([*own, last])}) -> Any: ...")
            continue
        if name not in written:  # its function's required arguments may come by position
            added = _functions.signature(name).parameters.values()
            own += [each for each in added if each.kind is each.POSITIONAL_OR_KEYWORD]
        taken = {each.name for each in own}
        extra = [each for key, each in keywords_of(name).items() if key not in {*common, *taken}]
        left = [key for key in positional if key not in taken]
        inputs = "_".join(["_Inputs", *left])
        dicts[inputs] = typed_dict(inputs, "_Inputs", {key: common[key] for key in left})
        arguments = f"{listed([*own, *extra])}, **inputs: Unpack[{inputs}]"
        methods.append(f"    def {name}({arguments}) -> {returned(name, written.get(name))}:")
        methods[-1] += " ..." if name in written else f'\n        """{described(name)}"""'
    yield from dicts.values()
    yield "class CoastalAccessor(Generic[One, Whole, Several]):"
    yield constructor(gc.CoastalAccessor)
    yield from methods
    (frames,) = gc.CoastalAccessor.__subclasses__()
    yield f"class {frames.__name__}(CoastalAccessor[pd.Series[Any], Any, pd.DataFrame]):"
    yield constructor(frames)


def constructor(cls: Any) -> str:
    return f"    def __init__({listed(parameters_of(cls.__init__).values())}) -> None: ..."


def typed_dict(name: str, base: str, items: Mapping[str, str]) -> str:
    lines = (f"    {key}: {kind}" for key, kind in items.items())
    return "\n".join([f"class {name}({base}, total=False):", *lines])


def common_keywords() -> dict[str, str]:
    """The type of each keyword that every method takes. An input is a name or any value."""
    formulas = (thing for name, thing in public().items() if is_formula(name, thing))
    options = {key: each for thing in formulas for key, each in parameters_of(thing).items()}
    common = dict.fromkeys(ARGUMENTS, "Any") | {key: ADDED[key] for key in _plan.READING}
    for key in (*_plan.OPTIONS, *_plan.ONLY_WITH):
        common[key] = type_of(options[key].replace(default=None))
    return common | {
        key: type_of(each) for key, each in keywords_of("p").items() if key not in common
    }


def keywords_of(name: str) -> dict[str, Parameter]:
    """The arguments that the user may give to any formula on the way to a result."""
    if name == "derive":  # any result may be among its own, so none is required
        every = (each for other in _functions.offered() for each in keywords_of(other).values())
        return {each.name: each.replace(default=...) for each in every}
    found, quantities = {}, [name]
    for quantity in quantities:
        for step in _functions.steps_to(quantity):
            quantities += [each for each in step.uses.values() if each not in quantities]
            for key in step.free:  # as the public function has it, which has the literals
                public_form = parameters_of(getattr(gc, step.by.__name__, step.by))
                found.setdefault(key, public_form.get(key) or parameters_of(step.by)[key])
    return {key: each.replace(kind=each.KEYWORD_ONLY) for key, each in found.items()}


def returned(name: str, method: Any) -> str:
    if not _functions.is_offered(name):
        return "Several" if name == "derive" else spelt(method.__annotations__["return"])
    if not (formula := next(_functions.formulas_of(name), None)):
        return "One"
    profile, count = formula.profile, len(_functions.outputs_of(formula))
    return several("Whole" if profile and profile.result == "reduced" else "One", count)


def described(name: str) -> str:
    if name in KINDS:
        results = [(KINDS[name], KINDS[name].units)]
    else:
        formula = next(_functions.formulas_of(name))
        units = units_of(formula)[1]
        results = [(formula.returns[n], units[n]) for n in _functions.outputs_of(formula)]
    text = "; ".join(f"{kind.long_name} [{unit}]" for kind, unit in results)
    return f"{text[0].upper()}{text[1:]}."
