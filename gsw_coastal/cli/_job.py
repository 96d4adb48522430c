"""From an open input and the options to results, which are not computed yet if it is large."""

from argparse import Namespace
from collections.abc import Collection, Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from .._boundary.attributes import is_ours
from .._boundary.labels import midway, result_name
from .._boundary.notices import collected
from .._boundary.samples import bare
from .._discovery.finder import ARGUMENTS
from .._discovery.roles import KINDS
from .._io.reading import Input, chunks_for
from ..accessor._evaluate import Values
from ..accessor._functions import formulas_of, steps_to
from ..accessor._labels import results_of
from ..accessor._plan import RESULTS, Plan, Request, reduces
from ..accessor._uncertainty import OFFSETS_ONLY, uncertainties
from ..estuary import Estuary
from ..estuary.presets import resolve
from ..exceptions import InputError, MissingInputError
from ._messages import in_options, quoted
from ._options import ESTUARIES, option_names, suggestion, variable
from ._split import Split, split, splits_itself

ERROR = "_error"  # after a result's name, for its standard uncertainty


@dataclass
class Job:
    """One run of the command."""

    source: Input
    plan: Plan
    values: Values
    like: xr.Variable  # the input whose links and compression the results take
    split: Split | None
    results: dict[str, xr.DataArray]
    names: dict[str, str]  # of the results in the output
    remarks: list[str]
    errors: dict[str, Any]  # of the inputs, for uncertainty()

    def is_reduced(self, name: str) -> bool:
        """Whether a result has one value for each profile."""
        node = self.plan.results.get(name.partition(ERROR)[0])
        return node is not None and reduces(node.real.formula)


def prepare(source: Input, args: Namespace) -> Job:
    """Lay the input out as the results need it, in profiles or in chunks, and then plan them."""
    ds, asked = _without_earlier_results(source), args.only or RESULTS
    inputs, own = keywords(args, ds), own_arguments(args, ds)
    as_stored = Request(ds, inputs | own)
    like, along = _salinity(as_stored), [name for name in asked if _is_along_profiles(name)]
    if args.by and "cast_number" in asked:
        raise InputError("cast_number is for a record that is not split: leave out --by")

    parts = None
    if args.by or (along and "cast_number" not in asked and splits_itself(as_stored)):
        for_cast_number = {"reversal": own.pop("reversal")} if "reversal" in own else {}
        parts = split(ds, args.by or (), inputs | for_cast_number)
        ds = parts.dataset
    elif source.format != "text":
        whole = _verticals(Request(ds.chunk(chunks_for(like)), inputs | own), along)
        ds = ds.chunk(_chunks(like, whole))
    is_padded = parts is not None or args.bin is not None  # which does not count as missing
    request = Request(ds, inputs | own, verbose=not is_padded)
    _check_own_arguments(own, _arguments(request, asked) | ({"dim"} if along else set()))
    plan = request.plan(asked, strict=False)
    remarks = [_left_out(plan, reason, names, args) for reason, names in plan.lacking.items()]
    values = Values(reads_positions=True)
    errors = {
        variable(key, ds) if key not in ARGUMENTS else key: _error(x, ds) for key, x in args.errors
    }
    shares = uncertainties(plan, errors, values, located=bool(parts)) if errors else {}
    remarks += [OFFSETS_ONLY] if errors and along else []
    if args.plot:  # keep the steps that the figure shows, so that they are not taken twice
        shown = (each for each in plan.lineage if each.name in ("SP", "t", "p", "sigma0"))
        values.compute([*plan.results.values(), *shown])
    results = results_of(plan, values, located=bool(parts))
    for name, own_shares in shares.items():
        results[name + ERROR] = own_shares.pop("total")
        results |= {f"{name}{ERROR}_{key}": each for key, each in own_shares.items()}

    for name, problem in source.table.problems.items() if source.table else ():
        if name in plan.find.read:
            raise InputError(problem)
    used = [*source.dataset.variables, *source.dataset.dims, *source.groups, *ds.variables]
    names: dict[str, str] = {}
    for name in results:
        names[name] = result_name(name, [*used, *names.values()])
    return Job(source, plan, values, like, parts, results, names, remarks, errors)


def _without_earlier_results(source: Input) -> xr.Dataset:
    """The input, with what an earlier run added kept out of the way.

    A plain table has no attributes to say which columns are results. They come last in it.
    """
    ds = source.dataset.copy()
    for name in reversed(list(ds.variables)) if source.table else ():
        if str(name).partition(ERROR)[0].replace("_coastal", "") not in RESULTS:
            break
        ds.variables[name].attrs.setdefault("source", "taken to be a result by gsw_coastal")
    between = [midway(dim) for dim in ds.dims if midway(dim) in ds.dims]
    return ds.drop_dims([dim for dim in between if _only_ours(ds, dim)])


def _only_ours(ds: xr.Dataset, dim: Hashable) -> bool:
    on_it = (each for each in ds.data_vars.values() if dim in each.dims)
    return all(is_ours(each.variable) for each in on_it)


def _salinity(request: Request) -> xr.Variable:
    """The variable that sets the grid: the salinity, or if that is a constant, the largest."""
    variables = request.find.ds.variables
    if (found := request.source("salinity")) and found.variable:
        return variables[found.variable]
    return max(variables.values(), key=lambda each: each.size, default=xr.Variable((), 0))


def _is_along_profiles(name: str) -> bool:
    return name not in RESULTS and any(each.profile for each in formulas_of(name))


def _verticals(request: Request, names: Iterable[str]) -> set[Hashable]:
    """The dimensions that these results need whole."""
    with collected(), suppress(TypeError):  # the plan itself will tell what is wrong or assumed
        return {node.real.dim for _, node in request.possible(names)} - {None}
    return set()


def _chunks(like: xr.Variable, whole: Collection[Hashable]) -> dict[Hashable, int]:
    """Chunks of the usual size, which are narrower for holding whole profiles."""
    if not (whole := [dim for dim in whole if dim in like.dims]):
        return chunks_for(like)
    sizes = {dim: like.sizes[dim] for dim in sorted(like.dims, key=whole.__contains__)}
    stored = like.encoding.get("preferred_chunks", {}) | {dim: sizes[dim] for dim in whole}
    shape = np.broadcast_to(0, tuple(sizes.values()))
    return chunks_for(xr.Variable(tuple(sizes), shape, encoding={"preferred_chunks": stored}))


def _arguments(request: Request, names: Iterable[str]) -> set[str]:
    """All that the steps to these results may be given."""
    keys: set[str] = set()
    for name in names:
        try:
            keys.update(key for node in request.node(name).lineage for key in node.free)
        except (MissingInputError, TypeError):  # which is told in its turn
            keys.update(key for step in steps_to(name) for key in step.free)
    return keys


def _left_out(plan: Plan, reason: str, names: Collection[str], args: Namespace) -> str:
    """A remark on results that Absolute Salinity rules out. Any other lack is an error."""
    if args.only or set(names) - {"deltaSA", "density_excess"} or not plan.request.has("SA"):
        raise MissingInputError(f"{reason}. Or ask for less: --only {' '.join(plan.results)}")
    return in_options(f"left out {', '.join(names)}: {reason}")


_ALSO_BY_SET = ("TA", "SiOH4")  # which deltaSA_from_nutrients took before they had options
_PASSED_ON = ("qc", "method", "reference", "standard", "outside")


def named_inputs(args: Namespace) -> dict[str, str]:
    """What the user gave for each input: the name of a variable, or a constant."""
    named = {name: text for name in ARGUMENTS if (text := getattr(args, name)) is not None}
    return {key: text for key, text in args.set if key in _ALSO_BY_SET} | named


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
        if key in _ALSO_BY_SET:
            continue
        if key in option_names() or key == "estuaries":
            own = f"--{key.replace('estuaries', 'estuary')} {quoted(text)}"
            raise InputError(f"{key} has an option of its own: write {own}")
        value = text if key == "dim" else _value(text, ds)
        if isinstance(value, str) and value not in ds.variables and key != "dim":
            value = {"true": True, "false": False}.get(text.lower(), value)
        if isinstance(value, str) and "," in value and value not in ds.variables:
            with suppress(ValueError):
                value = [float(each) for each in text.split(",")]
        values[key] = value
    return values


def _check_own_arguments(given: Collection[str], taken: Collection[str]) -> None:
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


def _error(text: str, ds: xr.Dataset) -> Any:
    """The value of --error: a variable's name, a number, or a number and its unit."""
    number, _, unit = text.strip().partition(" ")
    with suppress(ValueError):
        if unit and variable(text, ds) not in ds.variables:
            return xr.DataArray(float(number), attrs={"units": unit.strip()})
    return _value(text, ds)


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
