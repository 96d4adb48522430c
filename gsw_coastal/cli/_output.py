"""Check where the output is to go, fit the results into it, and write it."""

import re
from argparse import Namespace
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import xarray as xr

from .._boundary.attributes import OURS
from .._boundary.labels import midway, result_name
from .._discovery.vocabulary import recognise
from .._io.reading import Input
from .._io.streaming import Summary, is_compressed
from .._io.to_csv import write_csv
from ..accessor._plan import RESULTS
from ..accessor._profiles import DIMS, LEVEL, PROFILE
from ..exceptions import InputError
from ._job import Job

_FORMATS = dict.fromkeys((".nc", ".nc4", ".cdf", ".netcdf"), "netcdf")
_FORMATS |= {".zarr": "zarr", ".csv": "csv"}
_FIGURES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")


def _format(args: Namespace) -> str | None:
    return _FORMATS.get(args.output.suffix.lower()) if args.output else None


def check_targets(args: Namespace) -> None:
    """Refuse what cannot be written, before any work is done."""
    if args.output:
        _check_target(args.output, tuple(_FORMATS), args)
    if args.plot:
        _check_target(args.plot, _FIGURES, args)
    if _format(args) == "zarr" and not find_spec("zarr"):
        raise InputError("writing Zarr needs the zarr package: pip install zarr")
    for option in ("float32", "compress"):
        if getattr(args, option) and _format(args) not in ("netcdf", "zarr"):
            raise InputError(f"--{option} is for netCDF and Zarr: give -o a .nc or .zarr name")


def _check_target(path: Path, suffixes: tuple[str, ...], args: Namespace) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"cannot tell what to write to {path}: end it in {', '.join(suffixes)}")
    if not path.parent.is_dir():
        raise InputError(f"the folder {path.parent} does not exist: make it first")
    if path.suffix.lower() == ".zarr":
        _check_store(path, args.input)
    elif path.exists() and not path.is_file():
        raise InputError(f"{path} exists and is not a file: choose another name")
    if path.exists() and not args.overwrite:
        raise InputError(f"{path} exists: add --overwrite to replace it, or choose another name")


def _check_store(path: Path, origin: Path) -> None:
    if path.exists() and not any((path / name).is_file() for name in ("zarr.json", ".zgroup")):
        raise InputError(f"{path} exists and is no Zarr store: choose another name")
    if origin.resolve() in path.resolve().parents or path.resolve() in origin.resolve().parents:
        raise InputError(f"one of {origin} and {path} lies within the other: write elsewhere")


def write(job: Job, history: str, path: Path, args: Namespace) -> dict[str, Summary]:
    """Write the input and the results, and sum these up under their names in the output."""
    if _format(args) == "csv":
        results, sizes, place = _as_columns(job)
        # Read back without its description, such a column could pass for a measurement.
        describe = any(name not in RESULTS and recognise(name, {}) for name in job.results)
        return write_csv(job.source, results, history, path, sizes, place, describe)
    source, results = _as_variables(job, "f4" if args.float32 else "f8")
    if _format(args) == "zarr":
        from .._io.to_zarr import write_zarr

        return write_zarr(source, results, history, path, args.compress)
    from .._io.to_netcdf import write_netcdf

    return write_netcdf(source, results, history, path, args.compress or is_compressed(job.like))


_LISTABLE = re.compile(r"\w[^\s/\\]*")  # a name that the attribute "coordinates" can hold
_STRUCTURAL = ("cf_role", "bounds", "ancillary_variables", "formula_terms", "coordinates")


def alone(job: Job) -> xr.Dataset:
    """The results under their names in the output, with no coordinates."""
    return xr.Dataset({job.names[key]: _copy(each.variable) for key, each in job.results.items()})


def _copy(variable: xr.Variable, renamed: Mapping[Hashable, Hashable] = {}) -> xr.Variable:
    """The same values, with attributes of their own and no encoding."""
    dims = [renamed.get(dim, dim) for dim in variable.dims]
    return xr.Variable(dims, variable.data, dict(variable.attrs))


def _as_columns(
    job: Job,
) -> tuple[xr.Dataset, dict[Hashable, int], Callable[[xr.Variable], xr.Variable]]:
    """The new columns of a table, the sizes of its grid, and what brings a column onto that.

    A value between two levels stands in the row of the first, and a profile's in all its rows.
    """
    results, ds, split = alone(job), job.plan.find.ds, job.split
    taken = [*job.source.dataset.variables, *job.source.dataset.dims, *results]
    first: dict[Hashable, Hashable] = {midway(x): x for x in ds.dims if midway(x) not in ds.dims}
    for name, result in job.results.items():
        if new := [dim for dim in result.dims if dim not in ds.dims and dim not in first]:
            raise InputError(f"{name} lies along {new[0]}, and not in the input's rows: write .nc")
    between = (x for x in job.results.values() if "p_mid" in x.coords and "p_mid" not in ds)
    if (first_between := next(between, None)) is not None:
        results[result_name("p_mid", taken)] = _ours(first_between.coords.variables["p_mid"])
    if split:
        results[result_name(f"{PROFILE}_number", taken)] = split.numbers()

    def place(column: xr.Variable) -> xr.Variable:
        padded = column.pad({dim: (0, 1) for dim in column.dims if dim in first})
        column = xr.Variable([first.get(dim, dim) for dim in column.dims], padded.data)
        return split.on_rows(column) if split else column

    if split:
        return results, {split.rows: job.source.dataset.sizes[split.rows]}, place
    grid = [*(job.plan.find.sizes if job.results.keys() - RESULTS else ()), *results.dims]
    sizes = {dim: ds.sizes[dim] for dim in (first.get(each, each) for each in grid)}
    return results, sizes or dict(ds.sizes), place


def _as_variables(job: Job, dtype: str) -> tuple[Input, xr.Dataset]:
    """The input to store, and what to add to it: results, and the coordinates that it lacks.

    A table that was split is stored as profiles. Any other input stays as it is, so a result for
    each sample goes back beside it.
    """
    source, split = job.source, job.split
    if split and source.table:
        table = split.table(source.table)
        source, split = replace(source, table=table, dataset=table.dataset), None
    stored = source.dataset
    taken = [*stored.variables, *stored.dims, *source.groups, *job.names.values()]
    dims = _dimensions(job, taken) if split or not job.split else {}
    variables: dict[Hashable, xr.Variable] = {}
    coords: dict[Hashable, xr.Variable] = {}
    added: dict[tuple[Hashable, ...], str] = {}

    def coordinate(key: Hashable, variable: xr.Variable) -> str:
        """Its name in the output, to which it is added if need be."""
        variable = _copy(variable, dims)
        if key in stored.variables and stored.variables[key].dims == variable.dims:
            return str(key)
        if (key, *variable.dims) not in added:
            name = str(dims.get(key, key))
            if variable.dims != (name,) or name in stored.variables:
                of_profile = split and name in stored.variables and not name.endswith(midway(""))
                name = result_name(
                    name + f"_{PROFILE}" * bool(of_profile), [*taken, *added.values()]
                )
            added[key, *variable.dims] = name
            if variable.chunks and variable.dtype.kind == "f":  # it may be as large as a result
                variables[name] = _ours(variable).astype(dtype)
            else:
                coords[name] = _ours(variable).compute()
        return added[key, *variable.dims]

    for key, result in job.results.items():
        if split and LEVEL in result.dims and set(result.dims) <= set(DIMS):
            variable, own = split.on_rows(result.variable), []
        else:
            variable = _copy(result.variable, dims)
            inherited = set() if job.split else job.plan.find.ds.variables.keys()
            new = {k: v for k, v in result.coords.variables.items() if k not in inherited}
            own = [coordinate(*each) for each in new.items()]
        variable = _copy(variable).astype(dtype, copy=False)
        variable.attrs.update(_links(variable, job.like, stored))
        own = [name for name in own if name not in variable.dims and _LISTABLE.fullmatch(name)]
        if listed := dict.fromkeys([*variable.attrs.get("coordinates", "").split(), *own]):
            variable.attrs["coordinates"] = " ".join(listed)
        variables[job.names[key]] = variable
    if split and not split.own:
        coords[result_name(f"{PROFILE}_number", taken)] = _ours(split.on_rows(split.numbers()))
    return source, xr.Dataset(variables, coords)


def _dimensions(job: Job, taken: list[Hashable]) -> Mapping[Hashable, Hashable]:
    """A name for each dimension that the results bring along."""
    old = () if job.split else job.plan.find.ds.dims
    new = {dim for result in job.results.values() for dim in result.dims if dim not in old}
    names: dict[Hashable, Hashable] = {dim: result_name(str(dim), taken) for dim in new}
    return names | ({PROFILE: job.split.own} if job.split and job.split.own else {})


def _ours(coordinate: xr.Variable) -> xr.Variable:
    """A copy that will pass neither for an input nor for the file's own description of itself."""
    attrs = {k: v for k, v in coordinate.attrs.items() if k not in _STRUCTURAL}
    return xr.Variable(coordinate.dims, coordinate.data, attrs | {"source": OURS})


def _links(result: xr.Variable, like: xr.Variable, ds: xr.Dataset) -> dict[str, str]:
    """The ``coordinates`` and ``grid_mapping`` of `like`, as far as they hold for the result."""

    def fitting(names: Iterable[str]) -> list[str]:
        present = (name for name in names if name in ds.variables)
        return [name for name in present if set(ds.variables[name].dims) <= set(result.dims)]

    def stated(key: str) -> str:
        return str(like.encoding.get(key) or like.attrs.get(key) or "")

    # The extended form of a grid mapping is "crs: x y other_crs: lat lon".
    plain, *extended = re.split(r"(\S+)\s*:", stated("grid_mapping"))
    mappings = fitting(plain.split())
    for name, axes in zip(extended[::2], extended[1::2], strict=True):
        if name in ds.variables and (kept := fitting(axes.split())):
            mappings += [f"{name}:", *kept]
    found = {"coordinates": fitting(stated("coordinates").split()), "grid_mapping": mappings}
    return {key: " ".join(words) for key, words in found.items() if words}
