"""Read one file, derive what it allows, and write or print the results."""

import warnings
from argparse import Namespace
from collections.abc import Collection
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import xarray as xr

from .._boundary.samples import bare
from .._discovery import ARGUMENTS
from .._discovery.vocabulary import KINDS
from .._files import atomically
from .._io.reading import Input, chunks_for, opened
from .._io.streaming import stream
from ..accessor._water import RESULTS, Water
from ..estuary import _PRESETS, Estuary
from ..exceptions import InputError, MissingInputError
from . import _report as report
from ._output import check_targets, write


def run(args: Namespace, history: str) -> str:
    """Do as the arguments say, and return the report."""
    check_targets(args)
    if args.plot:
        import_module("gsw_coastal.plot")  # says what to install, before any work is done
        from ._quicklook import quicklook
    given = {name: value for name in ARGUMENTS if (value := getattr(args, name)) is not None}
    notes = report.Notes()

    # The input is closed before a draft takes its name, which may be the input's own.
    with ExitStack() as drafts, ExitStack() as stack:
        stack.enter_context(notes.listening())
        source = stack.enter_context(
            opened(args.input, given.values(), args.encoding, args.decimal)
        )
        inputs = _inputs(args, given, source.dataset)
        like = _salinity(source.dataset, inputs)
        ds = source.dataset
        if source.format != "text":
            ds = ds.chunk(chunks_for(like))
        water = Water(ds, inputs, verbose=True)
        results, skipped = _derive(water, args.only, source)

        taken = [*source.dataset.variables, *source.dataset.dims, *source.groups]
        names = {str(name): _free_name(str(name), taken) for name in results}
        renamed = results.rename_vars(names)
        if args.output:
            draft = drafts.enter_context(atomically(args.output))
            summaries = write(source, renamed, like, history, draft, args)
        else:
            summaries = stream(renamed, {})

        choices = [f"{key:<8}{report.in_options(each)}" for key, each in water.explain().items()]
        lines = ["Inputs", *_indented(choices)]
        lines += ["Results", *_indented(report.summary(results, summaries, names))]
        lines += [
            "Notes",
            *_indented(notes.lines() + skipped or ["nothing masked or extrapolated"]),
        ]
        with warnings.catch_warnings(action="ignore"):  # these compute some points again
            if not args.output:
                lines += ["", report.first_rows(results)]
            if args.plot:
                figure = quicklook(water, results, args.input.name)
                figure.savefig(drafts.enter_context(atomically(args.plot)), dpi=150)
    return "\n".join(lines + [f"Wrote {path}" for path in (args.output, args.plot) if path])


def _indented(lines: Any) -> list[str]:
    return [f"  {line}" for line in lines]


def _inputs(args: Namespace, given: dict[str, str], ds: xr.Dataset) -> dict[str, Any]:
    """The options, as keywords of the accessor."""

    def variable(text: str) -> str:
        alike = [
            str(name) for name in ds.variables if str(name).casefold() == text.strip().casefold()
        ]
        return alike[0] if len(alike) == 1 else text

    inputs: dict[str, Any] = {name: variable(text) for name, text in given.items()}
    for name, text in given.items():
        if inputs[name] not in ds.variables:
            with suppress(ValueError):
                inputs[name] = float(text)
    if inputs.get("mask") == "none":
        inputs["mask"] = False
    if args.estuary and args.estuary.lower() not in _PRESETS:
        if not Path(args.estuary).is_file():
            raise InputError(
                f"--estuary {args.estuary} is neither {', '.join(_PRESETS)} nor a file that "
                "Estuary.save wrote"
            )
        inputs["estuary"] = Estuary.load(args.estuary)
    units = {name if name in ARGUMENTS else variable(name): unit for name, unit in args.units}
    for name, value in inputs.items():
        if isinstance(value, float) and name in KINDS and name not in units:
            bare(f"--{name}", "value", value, KINDS[name])  # raises if it is impossible
    options = {
        key: getattr(args, key) for key in ("estuary", "method", "reference", "standard", "outside")
    }
    return options | inputs | {"units": units}


def _salinity(ds: xr.Dataset, inputs: dict[str, Any]) -> xr.Variable:
    """The variable that sets the grid: the salinity, or if that is a constant, the largest."""
    if name := Water(ds, inputs).find.salinity.variable:
        return ds.variables[name]
    return max(ds.variables.values(), key=lambda each: each.size, default=xr.Variable((), 0))


def _derive(water: Water, only: Collection[str], source: Input) -> tuple[xr.Dataset, list[str]]:
    """The results, and remarks on those that Absolute Salinity rules out."""
    results, lacking = water.derive(only or RESULTS)
    for name, problem in source.table.problems.items() if source.table else ():
        if name in water.find.reader.read:
            raise InputError(problem)
    remarks = []
    for reason, names in lacking.items():
        if only or set(names) - {"deltaSA", "density_excess"} or water.find.salinity.role != "SA":
            raise MissingInputError(
                f"{reason}. Or ask for less: --only {' '.join(map(str, results))}"
            )
        remarks.append(report.in_options(f"left out {', '.join(names)}: {reason}"))
    return results, remarks


def _free_name(name: str, taken: Collection[Any]) -> str:
    while name.casefold() in (str(each).casefold() for each in taken):
        name += "_coastal"
    return name
