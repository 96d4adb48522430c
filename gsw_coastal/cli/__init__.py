"""The command ``gsw-coastal``."""

import io
import os
import shlex
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime

from .._version import __version__
from ..options import set_options
from ._messages import in_options
from ._options import listing, make_parser

__all__ = ["main"]


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Take a request to end as Ctrl-C is taken. Later ones are ignored while drafts are removed."""
    names = "SIGINT", "SIGTERM", "SIGHUP"
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in names if is_main and hasattr(signal, name)]
    usual = signal.SIG_DFL, signal.default_int_handler  # unlike those of nohup, or of a caller
    before = {each: handler for each in numbers if (handler := signal.getsignal(each)) in usual}

    def stop(*_: object) -> None:
        for number in before:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    for number in before:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or those of the process, and return its exit status."""
    argv = sys.argv[1:] if argv is None else list(argv)
    parser = make_parser()
    args = parser.parse_args(argv)
    if len(argv) > 1 if args.example or args.list else not args.input:
        parser.error("give an input file, or --list or --example alone")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if args.list:
            print(listing(), flush=True)
        elif args.example:
            from ._report import example

            print(example(), flush=True)
        else:
            from ._run import run

            now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
            history = f"{now} gsw-coastal {shlex.join(argv)} (version {__version__})"
            with _stopping_cleanly(), set_options(threads=args.threads):
                print(run(args, history), flush=True)
    except KeyboardInterrupt:
        print("gsw-coastal: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, TypeError, OSError, ImportError) as error:
        print(f"gsw-coastal: {in_options(error)}", file=sys.stderr)
        return 1
    except (MemoryError, RecursionError) as error:
        cause = "large for this machine" if isinstance(error, MemoryError) else "deeply nested"
        print(f"gsw-coastal: {args.input} is too {cause}: give a part of it", file=sys.stderr)
        return 1
    except Exception as error:  # the readers of damaged files raise errors of any class
        print(
            f"gsw-coastal: cannot process {args.input} ({type(error).__name__}: "
            f"{in_options(error)}): check that it is whole, and that the disk has room",
            file=sys.stderr,
        )
        return 1
    return 0
