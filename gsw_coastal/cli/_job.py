"""From an open input and the options to results, which are not computed yet if it is large."""

from argparse import Namespace
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from .._boundary.attributes import is_ours
from .._boundary.labels import midway, result_name
from .._boundary.notices import collected
from .._boundary.samples import bare
from .._discovery.finder import ARGUMENTS
from .._discovery.grid import profile_index
from .._discovery.roles import KINDS
from .._discovery.vocabulary import recognise
from .._io.reading import Input, chunks_for
from .._io.table import Table
from .._io.times import as_times
from ..accessor._evaluate import Values
from ..accessor._functions import formulas_of
from ..accessor._labels import results_of
from ..accessor._plan import RESULTS, Plan, Request, reduces
from ..accessor._profiles import DIMS, LEVEL, PROFILE, Profiles, profiles
from ..accessor._uncertainty import OFFSETS_ONLY, uncertainties
from ..estuary import Estuary
from ..estuary.presets import resolve
from ..exceptions import InputError, MissingInputError
from ._messages import in_options, quoted
from ._options import ESTUARIES, arguments_of, option_names, suggestion, variable


@dataclass
class Split(Profiles):
    """The input as profiles. Results are computed on those, and go back beside its rows."""

    own: Hashable | None = None  # a ragged array's dimension, if these are its profiles

    def __str__(self) -> str:
        how = ", ".join(map(repr, self.keys)) if self.keys and not self.own else "the ragged array"
        return f"{how}: {len(self.layout):,} profiles of up to {self.layout.shape[1]:,} levels"

    def on_rows(self, result: xr.Variable) -> xr.Variable:
        """A value for each level or each profile, as one for each row."""
        filled = self.layout >= 0
        profile, level = np.empty((2, filled.sum()), np.intp)
        profile[self.layout[filled]], level[self.layout[filled]] = filled.nonzero()
        spread = result.set_dims(dict(zip(DIMS, filled.shape, strict=True))).transpose(*DIMS)
        return xr.Variable([self.rows], spread.values[profile, level], result.attrs)

    def numbers(self) -> xr.Variable:
        """The place of each profile."""
        attrs = {"long_name": "number of the profile, from 0"}
        return xr.Variable(PROFILE, np.arange(len(self.layout), dtype="i4"), attrs)

    def count(self, result: xr.Variable) -> int:
        """How many values a result has, padding aside."""
        for top, dim in enumerate((LEVEL, midway(LEVEL))):
            if set(result.dims) == {PROFILE, dim}:
                return int((self.layout[:, top:] >= 0).sum())
        return result.size

    def labels(self, coords: Mapping[Hashable, xr.Variable]) -> list[Hashable]:
        """Those of some coordinates that name a profile, or say where and when it was taken."""

        def is_place(name: Hashable, each: xr.Variable) -> bool:
            match = recognise(str(name), each.attrs)
            return each.dtype.kind == "M" or bool(match and match.role in ("lon", "lat"))

        own = {name: each for name, each in coords.items() if each.dims == (PROFILE,)}
        return [*self.keys, *(name for name, each in own.items() if is_place(name, each))]

    def table(self, table: Table) -> Table:
        """The table on (profile, level), with the place that each row had."""
        variables = dict(self.dataset.variables)
        for place, name in enumerate(table.dataset.variables):
            is_numeric = name in variables and variables[name].dtype.kind in "fiu"
            if is_numeric and name in table.problems:  # its cells are kept as text
                cells = np.append(table.rows.cells[place], "")[self.layout]
                variables[name] = xr.Variable(DIMS, cells, variables[name].attrs)
        attrs = {"long_name": "row of the input, from 0", "_FillValue": np.int32(-1)}
        variables[self.rows] = xr.Variable(DIMS, self.layout.astype("i4"), attrs)
        return replace(table, dataset=xr.Dataset(variables, attrs=table.dataset.attrs), problems={})


def splits_itself(request: Request) -> bool:
    """Whether the input is rows, and says in CF's way which of them make a profile."""
    ds, dims = request.find.ds, tuple(request.find.sizes)
    marked = (each for each in ds.variables.values() if each.attrs.get("cf_role") == "profile_id")
    return len(dims) == 1 and bool(profile_index(ds, *dims) or any(x.dims == dims for x in marked))


def split(ds: xr.Dataset, by: Sequence[str], inputs: Mapping[str, Any]) -> Split:
    """Split by these variables or, if there are none, as the file says."""
    # Columns of times become dates, from which each profile takes its time.
    times = {k: as_times(x, iso_only=True) for k, x in ds.variables.items() if x.ndim == 1}
    dated = ds.assign({k: each for k, each in times.items() if each is not ds.variables[k]})
    parts = Split(**vars(profiles(dated, keys_after_by(by, ds), inputs)))
    if not parts.keys and (owners := profile_index(ds, parts.rows)):
        if ds.sizes[owners[0]] == len(parts.layout):  # or else some samples have no profile
            parts.own = owners[0]
        parts.keys = [name for name, each in ds.variables.items() if "cf_role" in each.attrs]
    return parts


def keys_after_by(by: Sequence[str], ds: xr.Dataset) -> list[str] | None:
    """The names after --by, which may also have commas between them."""
    parts = ([text] if variable(text, ds) in ds.variables else text.split(",") for text in by)
    return [variable(name, ds) for names in parts for name in names] or None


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
        ds = ds.chunk(chunks_for(like, whole))
    is_padded = parts is not None or args.bin is not None  # which does not count as missing
    request = Request(ds, inputs | own, verbose=not is_padded)
    _check_own_arguments(own, _arguments(request, asked) | ({"dim"} if along else set()))
    plan = request.plan(asked, strict=False)
    remarks = [_left_out(plan, reason, names, args) for reason, names in plan.lacking.items()]
    values = Values(reads_positions=True)
    errors = {_key(key, ds): _error(text, ds) for key, text in args.errors}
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
    stored = (ds.variables[name] for name in ds.data_vars)  # ds[name] would scan all the others
    theirs = {dim for each in stored if not is_ours(each) for dim in each.dims}
    return ds.drop_dims({midway(dim) for dim in ds.dims} & set(ds.dims) - theirs)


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


def _arguments(request: Request, names: Iterable[str]) -> set[str]:
    """All that the steps to these results may be given."""
    keys: set[str] = set()
    for name in names:
        try:
            keys.update(key for node in request.node(name).lineage for key in node.free)
        except (MissingInputError, TypeError):  # which is told in its turn
            keys.update(arguments_of(name))
    return keys


def _left_out(plan: Plan, reason: str, names: Collection[str], args: Namespace) -> str:
    """A remark on results that Absolute Salinity rules out. Any other lack is an error."""
    if args.only or set(names) - {"deltaSA", "density_excess"} or not plan.request.has("SA"):
        raise MissingInputError(f"{reason}. Or ask for less: --only {' '.join(plan.results)}")
    return in_options(f"left out {', '.join(names)}: {reason}")


# From the text of the options to the keywords of Python

_ALSO_BY_SET = ("TA", "SiOH4")  # which deltaSA_from_nutrients took before they had options
_PASSED_ON = ("qc", "method", "reference", "standard", "outside")


def named_inputs(args: Namespace) -> dict[str, str]:
    """What the user gave for each input: the name of a variable, or a constant."""
    named = {name: text for name in ARGUMENTS if (text := getattr(args, name)) is not None}
    return {key: text for key, text in args.set if key in _ALSO_BY_SET} | named


def keywords(args: Namespace, ds: xr.Dataset) -> dict[str, Any]:
    """The accessor's keywords, from the options that have the same names."""
    inputs = {name: _value(text, ds) for name, text in named_inputs(args).items()}
    if inputs.get("mask") == "none":
        inputs["mask"] = False
    units = {_key(name, ds): unit for name, unit in args.units}
    for name, value in inputs.items():
        if isinstance(value, float) and name in KINDS and name not in units:
            bare(f"--{name}", "value", value, KINDS[name])  # raises if it is impossible
    options = {key: getattr(args, key) for key in _PASSED_ON}
    return options | inputs | {"units": units, "estuary": _estuary(args.estuary)}


def own_arguments(args: Namespace, ds: xr.Dataset) -> dict[str, Any]:
    """The arguments of single results, which --set gives."""
    values: dict[str, Any] = {}
    for key, text in args.set:
        if key in _ALSO_BY_SET:
            continue
        if key in option_names() or key == "estuaries":
            own = f"--{key.replace('estuaries', 'estuary')} {quoted(text)}"
            raise InputError(f"{key} has an option of its own: write {own}")
        values[key] = text if key == "dim" else _own_value(text, ds)
    return values


def _check_own_arguments(given: Collection[str], taken: Collection[str]) -> None:
    """Refuse a --set that none of the results would heed."""
    for key in given:
        if key not in taken:
            own = sorted(set(taken) - option_names() - {"estuaries"})
            fix = f"they take {', '.join(own)}" if own else "leave it out"
            raise InputError(f"--set {key} is no argument of these results: {fix}")


def _key(text: str, ds: xr.Dataset) -> str:
    """What stands before the = of --units or --error: an input's role, or a variable's name."""
    return text if text in ARGUMENTS else variable(text, ds)


def _value(text: str, ds: xr.Dataset) -> str | float:
    """A variable's name or, if the dataset has none such, a number."""
    if (name := variable(text, ds)) not in ds.variables:
        with suppress(ValueError):
            return float(text)
    return name


def _own_value(text: str, ds: xr.Dataset) -> Any:
    """The value of --set: a variable's name, a number, a list of them, a truth value or a word."""
    value = _value(text, ds)
    if not isinstance(value, str) or value in ds.variables:
        return value
    with suppress(ValueError):
        return [float(each) for each in text.split(",")]
    return {"true": True, "false": False}.get(text.lower(), value)


def _error(text: str, ds: xr.Dataset) -> Any:
    """The value of --error: a variable's name, a number, or a number and its unit."""
    number, _, unit = text.strip().partition(" ")
    with suppress(ValueError):
        if unit and variable(text, ds) not in ds.variables:
            stated = {"units": unit.strip()}, {"source": "the command line"}  # so it is not stale
            return xr.DataArray(xr.Variable((), float(number), *stated))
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
            + suggestion(text, {name: name for name in ESTUARIES})
        )
    return Estuary.load(text)
