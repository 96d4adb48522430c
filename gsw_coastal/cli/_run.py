"""Read one file, derive what it allows, and write or print the results."""

from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from .._atomic import atomically
from .._discovery import Choices
from .._discovery.roles import ROLES
from .._io.reading import Input, opened
from .._io.streaming import stream
from ..accessor._binned import KEYWORDS, binned
from ..accessor._explain import explain, methods
from ..accessor._plan import Request
from ..exceptions import InputError
from . import _report as report
from ._job import keys_after_by, keywords, named_inputs, own_arguments, prepare
from ._output import alone, check_targets, write


def run(args: Namespace, history: str) -> str:
    """Do as the arguments say, and return the report."""
    check_targets(args)
    if args.plot:
        from ..plot._overview import overview  # says what to install, before any work is done
    notes = report.Notes()
    named = [*named_inputs(args).values(), *dict(args.set).values(), *dict(args.errors).values()]
    failure: Exception | None = None

    # The input is closed before a draft takes its name, which may be the input's own.
    with ExitStack() as drafts, ExitStack() as stack:
        stack.enter_context(notes.listening())
        reading = opened(args.input, named, args.encoding, args.decimal, args.sheet)
        source = stack.enter_context(reading)
        choices = Choices()
        if args.bin is not None:
            source, args, choices = _in_bins(source, args, stack)
        elif args.cast:
            raise InputError("--cast chooses what to bin: add --bin STEP, or leave it out")
        job = prepare(source, args)
        if args.output:
            summaries = write(job, history, drafts.enter_context(atomically(args.output)), args)
        else:
            summaries = stream(alone(job), {})

        lines = report.findings(job, choices or explain(job.plan.request), summaries, notes)
        tallies = [each for each in notes.all() if not isinstance(each, str)]
        # The notes are now written, so the points that are computed again do not count twice.
        if not args.output:
            lines += ["", report.first_rows(job)]
        if args.methods:
            lines += ["", "Methods", methods(job.plan, job.errors or None, tallies)]
        if args.plot:
            by = job.split.keys if job.split else ()
            try:
                with atomically(args.plot) as draft:
                    figure = overview(job.plan.request, job.values, args.input.name, by)
                    figure.savefig(draft, dpi=150)
            except Exception as error:  # it is told once the data have been written
                failure = error
    if failure:
        kept = f". {args.output} was written all the same" if args.output else ""
        print("\n".join(lines), flush=True)
        raise ValueError(f"cannot draw {args.plot}: {failure}{kept}")
    return "\n".join(lines + [f"Wrote {path}" for path in (args.output, args.plot) if path])


def _in_bins(source: Input, args: Namespace, stack: ExitStack) -> tuple[Input, Namespace, Choices]:
    """The binned scans as the input, the options that still apply, and the raw inputs chosen.

    They go through a netCDF file, so that all that follows is as for any other.
    """
    from .._io.to_netcdf import save  # slow to import

    ds = source.dataset
    inputs, own = keywords(args, ds), own_arguments(args, ds)
    for_later = {key: x for key, x in args.units if key in ROLES and key not in KEYWORDS}
    request = Request(ds, inputs | {key: x for key, x in own.items() if key in KEYWORDS})
    choices = explain(request)
    for each in choices.values():
        if source.table and (problem := source.table.problems.get(each.variable or "")):
            raise InputError(problem)
    path = Path(stack.enter_context(TemporaryDirectory()), "binned.nc")
    save(binned(request, keys_after_by(args.by or (), ds), args.bin, args.cast or "down"), path)

    rest = dict.fromkeys([*KEYWORDS, "by"]) | {"standard": args.standard}
    rest |= {"units": list(for_later.items()), "set": [x for x in args.set if x[0] not in KEYWORDS]}
    source = stack.enter_context(opened(path, (), None, None))
    return source, Namespace(**vars(args) | rest), choices
