"""The command ``gsw-coastal``."""

import argparse
import io
import os
import shlex
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import NoReturn, get_args

from .._boundary import Outside
from .._discovery.vocabulary import KINDS
from .._version import __version__
from ..accessor._water import RESULTS
from ..conversions import _SALINITY_PER_CHLORINITY
from ..density import _REFERENCES
from ..surface import _METHODS
from ._report import in_options

__all__ = ["main"]

_ALIASES = {"SP": "--salinity", "t": "--temperature", "p": "--pressure", "p_abs": "--p-abs"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def _override(text: str) -> tuple[str, str]:
    name, _, unit = text.rpartition("=")
    if not name or not unit:
        raise argparse.ArgumentTypeError(f"write NAME=UNIT, as in temp=K, not {text!r}")
    return name, unit


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="gsw-coastal",
        usage="%(prog)s INPUT [-o OUTPUT] [options] | --example",
        description="Add Absolute Salinity, density, surface tension and more to a file.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("input", nargs="?", type=Path, metavar="INPUT", help="netCDF, Zarr, or text up to 100 MB")
    add(
        "-o", "--output", type=Path, help="a .nc or .csv file; without it, a short table is printed"
    )
    add("--plot", type=Path, metavar="FILE", help="draw a quick look, as .png, .pdf or .svg")
    add("--overwrite", action="store_true", help="replace existing files")
    add("--example", action="store_true", help="show the 1988 Changjiang section, and model errors")
    add("--version", action="version", version=f"%(prog)s {__version__}")

    add = parser.add_argument_group(
        "inputs", "These are found by name. To choose, give a variable's name or a constant."
    ).add_argument
    for name, kind in KINDS.items():
        flags = filter(None, [f"--{name}", _ALIASES.get(name)])
        unit = "" if kind.units == "1" else f", {kind.units}"
        add(*flags, dest=name, metavar="X", help=kind.long_name + unit)
    add("--mask", metavar="NAME", help="a variable that is 0 on land, or none")
    add(
        "--units",
        "--unit",
        type=_override,
        action="append",
        default=[],
        metavar="NAME=UNIT",
        help="the unit of a variable or an input; may be repeated",
    )
    add("--encoding", help="of text, if not UTF-8, UTF-16, GBK or Latin-1")
    add("--decimal", choices=[".", ","], metavar="MARK", help="of text: . or ,")

    add = parser.add_argument_group("results").add_argument
    add("--only", nargs="+", choices=RESULTS, metavar="NAME", help=f"some of: {', '.join(RESULTS)}")
    add("--estuary", help="changjiang, baltic, none or a saved .json (default: by position)")
    add("--method", choices=list(_METHODS), help="for surface tension (default: chen)")
    add("--reference", choices=list(_REFERENCES), help="for density_excess (default: eos80)")
    add(
        "--standard",
        choices=list(_SALINITY_PER_CHLORINITY),
        help="for chlorinity (default: unesco)",
    )
    add("--outside", choices=get_args(Outside), help="beyond a formula's range (default: warn)")
    return parser


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Take a request to end as Ctrl-C is taken, so that drafts are removed."""
    names = ("SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    numbers = [each for each in numbers if signal.getsignal(each) == signal.SIG_DFL]  # not nohup
    for number in numbers:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or those of the process, and return its exit status."""
    argv = sys.argv[1:] if argv is None else list(argv)
    parser = _parser()
    args = parser.parse_args(argv)
    if args.example == bool(args.input) or (args.example and (args.output or args.plot)):
        parser.error("give an input file, or --example alone")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if args.example:
            from ._example import example

            print(example(), flush=True)
        else:
            from ._run import run

            now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
            history = f"{now} gsw-coastal {shlex.join(argv)} (version {__version__})"
            with _stopping_cleanly():
                print(run(args, history), flush=True)
    except KeyboardInterrupt:
        print("gsw-coastal: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, TypeError, OSError, ImportError) as error:
        print(f"gsw-coastal: {in_options(error)}", file=sys.stderr)
        return 1
    except Exception as error:  # the readers of damaged files raise errors of any class
        print(
            f"gsw-coastal: cannot process {args.input} ({type(error).__name__}: "
            f"{in_options(error)}): check that it is whole, and that the disk has room",
            file=sys.stderr,
        )
        return 1
    return 0
