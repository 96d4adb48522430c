"""From an open input and the options to results, which are not computed yet if it is large."""

import shlex
import warnings
from argparse import Namespace
from collections.abc import Collection, Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from .._boundary.declarations import VERTICAL
from .._boundary.samples import bare
from .._discovery.finder import ARGUMENTS
from .._discovery.vocabulary import KINDS
from .._io.reading import Input, chunks_for
from ..accessor._chain import RESULTS, Chain
from ..accessor._functions import functions_of, steps_to
from ..estuary import Estuary
from ..estuary.presets import resolve
from ..exceptions import InputError, MissingInputError
from ._messages import in_options
from ._options import ESTUARIES, option_names, suggestion, variable
from ._split import Split, split, splits_itself


@dataclass
class Job:
    source: Input
    chain: Chain
    like: xr.Variable  # the input whose links and compression the results take
    split: Split | None
    results: dict[str, xr.DataArray]
    names: dict[str, str]  # of the results in the output
    reduced: set[str]  # the results that have one value for each profile
    remarks: list[str]


def prepare(source: Input, args: Namespace) -> Job:
    ds, asked = _without_earlier_results(source), args.only or RESULTS
    inputs, own = keywords(args, ds), own_arguments(args, ds)
    chain = Chain(ds, inputs | own)
    like, along = _salinity(chain), [name for name in asked if _is_along_profiles(name)]
    if args.by and "cast_number" in asked:
        raise InputError("cast_number is for a record that is not split: leave out --by")

    parts, taken = None, {"dim"} if along else set()
    if args.by or (along and "cast_number" not in asked and splits_itself(chain)):
        parts = split(chain, args.by or (), inputs)
        ds = parts.dataset
        if "cast_number" in parts.keys and "cast_number" not in source.dataset.variables:
            own.pop("reversal", None)
    elif source.format != "text":
        whole = _verticals(Chain(ds.chunk(chunks_for(like)), inputs | own), along) if along else ()
        ds = ds.chunk(_chunks(like, whole))
    chain = Chain(ds, inputs | own, verbose=not parts)  # padding is not to be counted as missing
    check_own_arguments(own, taken | _arguments(chain, asked))
    results, lacking = chain.derive(asked, located=bool(parts))

    for name, problem in source.table.problems.items() if source.table else ():
        if name in chain.find.reader.read or name in own.values():
            raise InputError(problem)
    remarks = [_left_out(chain, reason, names, args) for reason, names in lacking.items()]
    used = [*source.dataset.variables, *source.dataset.dims, *source.groups, *ds.variables]
    names: dict[str, str] = {}
    for name in results:
        names[name] = free_name(name, [*used, *names.values()])
    reduced = {name for name in along if (p := chain.profile(name)) and p.result == "reduced"}
    return Job(source, chain, like, parts, results, names, reduced, remarks)


def free_name(name: str, taken: Iterable[Hashable]) -> str:
    folded = {str(each).casefold() for each in taken}
    while name.casefold() in folded:
        name += "_coastal"
    return name


def _without_earlier_results(source: Input) -> xr.Dataset:
    """The input, with what an earlier run added kept out of the way.

    A plain table has no attributes to say which columns are results. They come last in it.
    """
    ds = source.dataset.copy()
    for name in reversed(list(ds.variables)) if source.table else ():
        if str(name).replace("_coastal", "") not in RESULTS:
            break
        ds.variables[name].attrs.setdefault("source", "taken to be a result by gsw_coastal")
    between = [dim for dim in ds.dims if str(dim).removesuffix("_mid") in set(ds.dims) - {dim}]
    return ds.drop_dims([dim for dim in between if _only_ours(ds, dim)])


def _only_ours(ds: xr.Dataset, dim: Hashable) -> bool:
    on_it = (each for each in ds.data_vars.values() if dim in each.dims)
    return all("gsw_coastal" in str(each.attrs.get("source")) for each in on_it)


def _salinity(chain: Chain) -> xr.Variable:
    """The variable that sets the grid: the salinity, or if that is a constant, the largest."""
    variables = chain.find.ds.variables
    if name := chain.find.salinity.variable:
        return variables[name]
    return max(variables.values(), key=lambda each: each.size, default=xr.Variable((), 0))


def _is_along_profiles(name: str) -> bool:
    return name not in RESULTS and any(each._formula.profile for each in functions_of(name))


def _verticals(chain: Chain, names: Iterable[str]) -> set[Hashable]:
    """The dimensions that these results need whole."""
    dims = set()
    for name in names:
        # The result itself will tell of what is wrong, or assumed.
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            profile = chain.profile(name)
            if profile and (profile.section or profile.coordinates == VERTICAL):
                dims.add(chain.dim(name))
    return dims


def _chunks(like: xr.Variable, whole: Collection[Hashable]) -> dict[Hashable, int]:
    """Chunks of the usual size, which are narrower for holding whole profiles."""
    if not (whole := [dim for dim in whole if dim in like.dims]):
        return chunks_for(like)
    sizes = {dim: like.sizes[dim] for dim in sorted(like.dims, key=whole.__contains__)}
    stored = like.encoding.get("preferred_chunks", {}) | {dim: sizes[dim] for dim in whole}
    shape = np.broadcast_to(0, tuple(sizes.values()))
    return chunks_for(xr.Variable(tuple(sizes), shape, encoding={"preferred_chunks": stored}))


def _arguments(chain: Chain, names: Iterable[str]) -> set[str]:
    """All that the steps to these results may be given."""
    keys: set[str] = set()
    for name in names:
        try:
            steps = [chain.step(each) for each in chain.needs(name) if steps_to(each)]
        except MissingInputError:  # which is told in its turn
            steps = steps_to(name)
        keys.update(*(step.free for step in steps))
    return keys


def _left_out(chain: Chain, reason: str, names: list[str], args: Namespace) -> str:
    """A remark on results that Absolute Salinity rules out. Any other lack is an error."""
    if args.only or set(names) - {"deltaSA", "density_excess"} or not chain.has("SA"):
        raise MissingInputError(f"{reason}. Or ask for less: --only {' '.join(chain.asked)}")
    return in_options(f"left out {', '.join(names)}: {reason}")


_PASSED_ON = ("qc", "method", "reference", "standard", "outside")


def named_inputs(args: Namespace) -> dict[str, str]:
    """What the user gave for each input: the name of a variable, or a constant."""
    return {name: text for name in ARGUMENTS if (text := getattr(args, name)) is not None}


def keywords(args: Namespace, ds: xr.Dataset) -> dict[str, Any]:
    inputs = {name: _value(text, ds) for name, text in named_inputs(args).items()}
    if inputs.get("mask") == "none":
        inputs["mask"] = False
    units = {name if name in ARGUMENTS else variable(name, ds): unit for name, unit in args.units}
    for name, value in inputs.items():
        if isinstance(value, float) and name in KINDS and name not in units:
            bare(f"--{name}", "value", value, KINDS[name])  # raises if it is impossible
    options = {key: getattr(args, key) for key in _PASSED_ON}
    return options | inputs | {"units": units, "estuary": _estuary(args.estuary)}


def own_arguments(args: Namespace, ds: xr.Dataset) -> dict[str, Any]:
    """The values of --set: numbers, lists of them, truth values, and names or other words."""
    values: dict[str, Any] = {}
    for key, text in args.set:
        if key in option_names() or key == "estuaries":
            own = f"--{key.replace('estuaries', 'estuary')} {shlex.quote(text)}"
            raise InputError(f"{key} has an option of its own: write {own}")
        value = text if key == "dim" else _value(text, ds)
        if isinstance(value, str) and value not in ds.variables and key != "dim":
            value = {"true": True, "false": False}.get(text.lower(), value)
        if isinstance(value, str) and "," in value and value not in ds.variables:
            with suppress(ValueError):
                value = [float(each) for each in text.split(",")]
        values[key] = value
    return values


def check_own_arguments(given: Collection[str], taken: Collection[str]) -> None:
    """Refuse a --set that none of the results would heed."""
    for key in given:
        if key not in taken:
            own = sorted(set(taken) - option_names() - {"estuaries"})
            fix = f"they take {', '.join(own)}" if own else "leave it out"
            raise InputError(f"--set {key} is no argument of these results: {fix}")


def _value(text: str, ds: xr.Dataset) -> str | float:
    if (name := variable(text, ds)) not in ds.variables:
        with suppress(ValueError):
            return float(text)
    return name


def _estuary(text: str | None) -> Estuary | str | None:
    if text is None or text.lower() == "world":
        return text
    with suppress(ValueError):
        resolve(text)
        return text  # by its name, a preset holds everywhere, and not only in its region
    if not Path(text).is_file():
        raise InputError(
            f"--estuary {text} is neither a known name nor a file that Estuary.save wrote: "
            + suggestion(text, ESTUARIES)
        )
    return Estuary.load(text)
