"""Read one file, derive what it allows, and write or print the results."""

import warnings
from argparse import Namespace
from contextlib import ExitStack
from typing import Any

from .._atomic import atomically
from .._io.reading import opened
from .._io.streaming import stream
from ..accessor._explain import explain
from ..accessor._methods import methods
from . import _report as report
from ._job import named_inputs, prepare
from ._messages import in_options
from ._output import alone, check_targets, write


def run(args: Namespace, history: str) -> str:
    """Do as the arguments say, and return the report."""
    check_targets(args)
    if args.plot:
        from ..plot._overview import overview  # says what to install, before any work is done
    notes, named = report.Notes(), [*named_inputs(args).values(), *dict(args.set).values()]
    named += dict(args.errors).values()
    failure: Exception | None = None

    # The input is closed before a draft takes its name, which may be the input's own.
    with ExitStack() as drafts, ExitStack() as stack:
        stack.enter_context(notes.listening())
        source = stack.enter_context(
            opened(args.input, named, args.encoding, args.decimal, args.sheet)
        )
        job = prepare(source, args)
        if args.output:
            summaries = write(job, history, drafts.enter_context(atomically(args.output)), args)
        else:
            summaries = stream(alone(job), {})

        choices = [f"{key:<8}{in_options(each)}" for key, each in explain(job.plan.request).items()]
        if job.split:
            choices.append(f"{'by':<8}{job.split}")
        lines = ["Inputs", *_indented(choices)]
        lines += ["Results", *_indented(report.summary(job, summaries))]
        lines += [
            "Notes",
            *_indented(notes.lines() + job.remarks or ["nothing masked or extrapolated"]),
        ]
        with warnings.catch_warnings(action="ignore"):  # these compute some points again
            if not args.output:
                lines += ["", report.first_rows(job)]
            if args.methods:
                lines += ["", "Methods", methods(job.plan, job.errors or None)]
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


def _indented(lines: Any) -> list[str]:
    return [f"  {line}" for line in lines]
