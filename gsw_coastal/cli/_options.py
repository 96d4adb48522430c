"""The options of the command."""

import argparse
from functools import cache
from pathlib import Path
from typing import NoReturn, get_args

from .._boundary import Outside
from .._densities import REFERENCES
from .._discovery.vocabulary import KINDS
from .._version import __version__
from ..accessor._chain import RESULTS
from ..accessor._functions import is_offered
from ..conversions import _SALINITY_PER_CHLORINITY
from ..surface import _METHODS
from ._names import suggest_result

_ALIASES = {"SP": "--salinity", "t": "--temperature", "p": "--pressure", "p_abs": "--p-abs"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def _override(text: str) -> tuple[str, str]:
    name, _, unit = text.rpartition("=")
    if not name or not unit:
        raise argparse.ArgumentTypeError(f"write NAME=UNIT, as in temp=K, not {text!r}")
    return name, unit


def _setting(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not name or not value:
        raise argparse.ArgumentTypeError(f"write NAME=VALUE, as in p_ref=1000, not {text!r}")
    return name, value


def _result(text: str) -> str:
    if is_offered(text):
        return text
    if "," in text:
        raise argparse.ArgumentTypeError(f"write --only {text.replace(',', ' ').strip()}")
    raise argparse.ArgumentTypeError(f"there is no result {text!r}: {suggest_result(text)}")


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"give a whole number from 1 up, not {text!r}")
    return int(text)


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="gsw-coastal",
        usage="%(prog)s INPUT [-o OUTPUT] [options] | --list | --example",
        description="Add Absolute Salinity, density, surface tension and more to a file.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("input", nargs="?", type=Path, metavar="INPUT", help="netCDF, Zarr, Excel or text")
    add(
        "-o",
        "--output",
        type=Path,
        help="a .nc, .zarr or .csv name; without it, a short table is printed",
    )
    add("--plot", type=Path, metavar="FILE", help="draw a quick look, as .png, .pdf or .svg")
    add("--overwrite", action="store_true", help="replace existing files")
    add("--float32", action="store_true", help="store results with 7 digits, in half the room")
    add("--compress", action="store_true", help="compress results, without loss")
    add("--threads", type=_count, metavar="N", help="the most threads to use")
    add("--list", action="store_true", help="show all results and estuaries")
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
    add("--sheet", help="of a workbook: its name, or its place from 0")
    add(
        "--qc",
        metavar="good",
        help="leave out samples whose flags are not good; may name their scheme, as woce, "
        "or the flags to keep, as good=1,2",
    )

    add = parser.add_argument_group("results").add_argument
    add(
        "--only",
        nargs="+",
        type=_result,
        metavar="NAME",
        help=f"any in --list, such as Nsquared or sound_speed (default: {', '.join(RESULTS)})",
    )
    add(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a result's own argument, such as p_ref=1000; may be repeated",
    )
    add(
        "--by",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="the columns that tell casts apart, or cast_number for a record that goes down and up",
    )
    add("--estuary", help="a river, baltic, none, world or a saved .json")
    add("--method", choices=list(_METHODS), help="for surface tension (default: chen)")
    add("--reference", choices=list(REFERENCES), help="for density_excess (default: eos80)")
    add(
        "--standard",
        choices=list(_SALINITY_PER_CHLORINITY),
        help="for chlorinity (default: unesco)",
    )
    add("--outside", choices=get_args(Outside), help="beyond a formula's range (default: warn)")
    return parser


@cache
def option_names() -> frozenset[str]:
    """Each keyword of Python's that is an option too."""
    return frozenset(vars(make_parser().parse_args([]))) - {"list", "set"}
