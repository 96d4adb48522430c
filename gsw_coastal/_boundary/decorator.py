"""The decorator that puts a formula behind the boundary."""

import functools
import inspect
import sys
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from inspect import Parameter
from typing import Any, Literal

import numpy as np

from .blocks import on_part
from .checks import FEW, points_outside, read_only, span_within
from .containers import is_lazy_series
from .declarations import Profile, QuantityKind, Result, Validity
from .formula import Formula
from .internals import empty_chunk
from .notices import Notice, held
from .profiles import ProfileFormula

_PLAIN = (float, int, np.float64)
_OUTSIDE = Parameter("outside", Parameter.KEYWORD_ONLY, default=None)
_ALONG = (
    Parameter("axis", Parameter.KEYWORD_ONLY, default=0),
    Parameter("dim", Parameter.KEYWORD_ONLY, default=None),
)


def held_still(option: Any) -> Any:
    """A list or an iterator as a tuple, since blocks and dask tasks read an option many times."""
    return tuple(option) if isinstance(option, list | Iterator) else option


def unit_aware(
    *,
    returns: QuantityKind | tuple[QuantityKind, ...],
    valid: Validity | Callable[..., Validity | Sequence[Validity]] | None = None,
    source: str | Callable[..., str] = "",
    why_nan: str = "",
    profile: Profile | Result | Literal[False] | None = None,
    threads: bool = False,
    **kinds: QuantityKind,
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Give a formula the behaviour of every function in this package.

    The formula sees read-only float64 arrays that broadcast against each other, in the units of
    their kinds, one block at a time. The decorated function takes any container in any fitting
    unit, and gains the keyword ``outside``. An array argument whose default is None may be None.

    A formula that needs a whole profile says so with `profile`. It sees arrays of one shape,
    (levels, profiles), with NaN at missing levels, and ``axis=0`` if it has that argument. The
    decorated function takes ``axis`` as gsw does, or ``dim`` by name.

    Parameters
    ----------
    returns : QuantityKind or tuple of them
        What the formula returns.
    valid : Validity or callable, optional
        Its range. A callable takes the formula's options and returns one range or several.
    source : str or callable, optional
        The ``references`` attribute of results. A callable takes the options.
    why_nan : str, optional
        The likely cause, for the warning, when good input gives NaN or infinity.
    profile : {"levels", "midpoints", "reduced"}, Profile or False, optional
        The formula works along a profile, and returns a value at each level, between each two
        levels, or for the whole profile. A :class:`Profile` can say more. False vouches that it
        works point by point, which is otherwise tested on a sample of a large or lazy input.
    threads : bool
        The formula is safe to run on several blocks at once: see :class:`set_options`.
    **kinds : QuantityKind
        The kind of each array argument. All other arguments are options, passed as they come.

    Examples
    --------
    >>> import gsw, pint
    >>> q = gc.quantities
    >>> @gc.unit_aware(
    ...     returns=gc.QuantityKind("cp", "isobaric heat capacity", "J/kg/K"),
    ...     SA=q.ABSOLUTE_SALINITY, t=q.TEMPERATURE, p=q.SEA_PRESSURE,
    ... )
    ... def cp(SA, t, p=0):
    ...     return gsw.cp_t_exact(SA, t, p)
    >>> print(f"{cp(35, pint.Quantity(293.15, 'K')):.0f~}")
    3997 J / K / kg

    >>> @gc.unit_aware(returns=q.TEMPERATURE, profile="reduced", t=q.TEMPERATURE)
    ... def warmest(t):
    ...     return np.fmax.reduce(t, axis=0)
    >>> t = xr.DataArray([[12, 9], [np.nan, 14]], dims=("cast", "z"))
    >>> print(warmest(t, dim="z").values)
    [12. 14.]
    """

    # A kind for one of these keywords is that of the formula's own argument of that name.
    if isinstance(profile, QuantityKind):
        kinds["profile"], profile = profile, None
    if isinstance(threads, QuantityKind):
        kinds["threads"], threads = threads, False
    along = Profile(profile) if isinstance(profile, str) else profile or None

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        name = function.__name__
        own = inspect.signature(function).parameters
        signature = _signature(name, own, kinds, along)
        make: Any = ProfileFormula if along else Formula
        formula = make(
            name,
            function,
            # In the order of the arguments, which is that of a result's dimensions.
            {key: kinds[key] for key in own if key in kinds},
            returns if isinstance(returns, tuple) else (returns,),
            valid,
            source,
            why_nan=why_nan,
            threads=threads,
            profile=along,
            pointwise=profile is False,
            defaults={key: p.default for key, p in own.items() if p.default is not p.empty},
            parameters=tuple(key for key in own if key in signature.parameters),
        )
        bind = _binder(name, signature, kinds)
        short = formula.own and not along

        @functools.wraps(function)
        def wrapper(*args: Any, **kwargs: Any) -> Any:
            arguments = bind(args, kwargs)
            outside = arguments.pop("outside", None)
            if short and outside is None and (result := _short_cut(formula, arguments)) is not None:
                return result
            if not along and (series := _partitioned_alike(arguments, kinds)):
                return _by_partition(wrapper, series, arguments | {"outside": outside})
            return formula(arguments, outside)

        vars(wrapper).update(__signature__=signature, _formula=formula)
        wrapper.__annotations__ = {}
        if formula.own:
            wrapper.__doc__ = _with_notes(wrapper.__doc__, formula)
        return wrapper

    return decorate


def _binder(
    name: str, signature: inspect.Signature, arrays: Container[str]
) -> Callable[[tuple[Any, ...], dict[str, Any]], dict[str, Any]]:
    """A function that names the arguments of a call, in far less time than `signature.bind`."""
    parameters = signature.parameters
    positional = [key for key, each in parameters.items() if each.kind is not each.KEYWORD_ONLY]
    required = {key for key, each in parameters.items() if each.default is each.empty}
    known = set(parameters)

    def bind(args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
        given = dict(zip(positional, args, strict=False), **kwargs)
        if len(given) != len(args) + len(kwargs) or not required <= given.keys() <= known:
            try:
                signature.bind(*args, **kwargs)
            except TypeError as error:
                raise TypeError(f"{name}() {error}") from None
        return {key: value if key in arrays else held_still(value) for key, value in given.items()}

    return bind


def _signature(
    name: str,
    own: Mapping[str, Parameter],
    kinds: Mapping[str, QuantityKind],
    profile: Profile | None,
) -> inspect.Signature:
    """The formula's arguments, and the keywords that the boundary adds."""
    parameters = {
        key: each
        if key not in kinds or each.annotation is each.empty
        else each.replace(annotation=each.empty)
        for key, each in own.items()
        if each.kind is not each.VAR_KEYWORD
    }
    if strangers := kinds.keys() - parameters:
        raise TypeError(f"{name} has no argument {', '.join(sorted(strangers))}")
    if not kinds:
        raise TypeError(f"give the kind of at least one argument of {name}")
    if profile:
        named = {*profile.per_profile, *profile.constants, *filter(None, [profile.onto])}
        if lacking := named - kinds.keys():
            raise TypeError(f"give the kind of {', '.join(sorted(lacking))}, which profile names")
    added = [each for each in _ALONG if profile and each.name not in parameters]
    return inspect.Signature([*parameters.values(), *added, _OUTSIDE])


def _short_cut(formula: Formula, arguments: Mapping[str, Any]) -> Any:
    """The result for plain numbers and short arrays, where setting up a kernel would dominate.

    It is None if there is anything to convert or to warn of: then the caller goes the long way.
    """
    arrays, spans, length = {}, {}, 0
    for name, kind in formula.kinds.items():
        value = arguments.get(name, formula.defaults.get(name))
        if type(value) in _PLAIN and kind.possible[0] <= value <= kind.possible[1]:
            # As an array, since NumPy's scalars may round differently.
            arrays[name], spans[name] = np.array([value], np.float64), (value, value)
        elif type(value) is np.ndarray and value.ndim == 1 and value.dtype.kind in "fiu":
            if not 0 < len(value) <= FEW or length not in (0, len(value)):
                return None
            arrays[name], length = read_only(value.astype(np.float64, copy=False)), len(value)
            if not (span := span_within(arrays[name], *kind.possible)):
                return None
            spans[name] = span
        else:
            return None
    options, several = formula.options(arguments), len(formula.returns) > 1
    ranges, results = formula.ranges(options), []
    notices: list[Notice] = []
    token = held.set(notices)
    try:
        with np.errstate(all="ignore"):
            outputs = formula.function(**arrays, **options)
            for kind, output in zip(
                formula.returns, outputs if several else [outputs], strict=True
            ):
                arrays["result"] = result = np.empty(length or 1)
                result[...] = output
                spans["result"] = span = span_within(result, *kind.possible)
                if notices or not span:
                    return None
                for each in ranges:
                    if (out := points_outside(each, arrays, spans)) is not None and out.any():
                        return None
                results.append(result if length else result[0])
    finally:
        held.reset(token)
    return tuple(results) if several else results[0]


def _partitioned_alike(arguments: Mapping[str, Any], names: Container[str]) -> dict[str, Any]:
    """The dask Series among the `names`, if they share partitions and the rest are scalars."""
    if "dask.dataframe" not in sys.modules:
        return {}
    series = {n: value for n, value in arguments.items() if n in names and is_lazy_series(value)}
    if len({each.divisions for each in series.values()}) != 1:
        return {}
    rest = [value for n, value in arguments.items() if n in names and n not in series]
    return {} if any(isinstance(v, Sequence) or np.ndim(v) for v in rest) else series


def _by_partition(
    function: Callable[..., Any], series: Mapping[str, Any], arguments: Mapping[str, Any]
) -> Any:
    """The lazy result, or results, of a function of pandas Series and further arguments."""
    import dask.dataframe as dd

    others = {name: value for name, value in arguments.items() if name not in series}
    # A wrong unit or option fails now, not at compute time.
    empty = function(**{name: empty_chunk(each) for name, each in series.items()}, **others)
    several = isinstance(empty, tuple)
    results = tuple(
        dd.map_partitions(
            functools.partial(_on_partitions, function, tuple(series), others, number),
            *series.values(),
            meta=meta,
            enforce_metadata=False,
        )
        for number, meta in (enumerate(empty) if several else [(None, empty)])
    )
    return results if several else results[0]


def _on_partitions(
    function: Any, names: Sequence[str], others: Mapping[str, Any], number: int | None, *series: Any
) -> Any:
    """The dask task for one partition of each Series. Of several results, it gives `number`."""
    arguments = {**dict(zip(names, series, strict=True)), **others}
    result = on_part(functools.partial(function, **arguments))
    return result if number is None else result[number]


_EXAMPLES = "Examples\n--------"


def _with_notes(docstring: str | None, formula: Formula) -> str | None:
    """The docstring with a section on the units and the range, ahead of its examples."""
    if not docstring:
        return docstring
    given, results = units_of(formula)
    listed = ", ".join(f"{name} [{unit}]" for name, unit in given.items())
    notes = (
        f"Bare numbers are in {listed}.\nIt gives [{'], ['.join(results)}].\n\n{_range(formula)}"
    )
    text, heading, examples = inspect.cleandoc(docstring).partition(_EXAMPLES)
    return f"{text.rstrip()}\n\nNotes\n-----\n{notes}\n\n{heading}{examples}".rstrip()


def units_of(formula: Formula) -> tuple[dict[str, str], list[str]]:
    """The unit of each bare argument, and of each result."""
    given = {name: kind.units for name, kind in formula.kinds.items()}
    results = [kind.units for kind in formula.returns]
    if isinstance(formula, ProfileFormula) and formula.profile.carried:
        given[formula.profile.carried] = "any unit"
        given |= dict.fromkeys(formula.profile.in_carried_unit, "the same")
        if formula.follows_carried:
            results[0] = "any unit"
    return given, results


def _range(formula: Formula) -> str:
    """A formula's range in words, with a line for each sentence: textwrap is slow to import."""
    options = formula.options({})
    if callable(formula.valid) and (needed := sorted(options.keys() - formula.defaults.keys())):
        return f"``outside=`` holds it to the range of its {' and '.join(needed)}."
    if not (ranges := formula.ranges(options)):
        return "It has no range."
    when = "By default, " if callable(formula.valid) and options else ""
    listed = (f"- {each.description}".replace(". ", ".\n  ") for each in ranges)
    return "\n".join([f"{when}``outside=`` holds it to the range of:\n", *listed])
