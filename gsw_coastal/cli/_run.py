"""Read one file, derive what it allows, and write or print the results."""

import warnings
from argparse import Namespace
from collections.abc import Collection
from contextlib import ExitStack
from importlib import import_module
from typing import Any

import xarray as xr

from .._files import atomically
from .._io.reading import Input, chunks_for, opened
from .._io.streaming import stream
from ..accessor._water import RESULTS, Water
from ..exceptions import InputError, MissingInputError
from . import _report as report
from ._inputs import keywords, named_inputs
from ._messages import in_options
from ._output import check_targets, write


def run(args: Namespace, history: str) -> str:
    """Do as the arguments say, and return the report."""
    check_targets(args)
    if args.plot:
        import_module("gsw_coastal.plot")  # says what to install, before any work is done
        from ._quicklook import quicklook
    notes = report.Notes()

    # The input is closed before a draft takes its name, which may be the input's own.
    with ExitStack() as drafts, ExitStack() as stack:
        stack.enter_context(notes.listening())
        source = stack.enter_context(
            opened(args.input, named_inputs(args).values(), args.encoding, args.decimal, args.sheet)
        )
        inputs = keywords(args, source.dataset)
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

        choices = [f"{key:<8}{in_options(each)}" for key, each in water.explain().items()]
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


def _salinity(ds: xr.Dataset, inputs: dict[str, Any]) -> xr.Variable:
    """The variable that sets the grid: the salinity, or if that is a constant, the largest."""
    if name := Water(ds, inputs).find.salinity.variable:
        return ds.variables[name]
    return max(ds.variables.values(), key=lambda each: each.size, default=xr.Variable((), 0))


def _derive(water: Water, only: Collection[str], source: Input) -> tuple[xr.Dataset, list[str]]:
    """The results, and remarks on those that Absolute Salinity rules out."""
    found, lacking = water.derive(only or RESULTS, located=False)
    results = xr.Dataset(found)
    for name, problem in source.table.problems.items() if source.table else ():
        if name in water.find.reader.read:
            raise InputError(problem)
    remarks = []
    for reason, names in lacking.items():
        if only or set(names) - {"deltaSA", "density_excess"} or water.find.salinity.role != "SA":
            raise MissingInputError(
                f"{reason}. Or ask for less: --only {' '.join(map(str, results))}"
            )
        remarks.append(in_options(f"left out {', '.join(names)}: {reason}"))
    return results, remarks


def _free_name(name: str, taken: Collection[Any]) -> str:
    while name.casefold() in (str(each).casefold() for each in taken):
        name += "_coastal"
    return name
