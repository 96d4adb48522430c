"""The command's options, and the names that they take: of results, arguments and estuaries."""

import argparse
import difflib
import re
import textwrap
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NoReturn, get_args

import xarray as xr

from .._boundary import Outside, QuantityKind
from .._discovery.roles import KINDS, ROLES
from .._version import __version__
from ..accessor._functions import formulas_of, is_offered, offered, outputs_of, steps_to
from ..accessor._plan import RESULTS
from ..conversions import _SALINITY_PER_CHLORINITY
from ..density import REFERENCES
from ..estuary.presets import PRESETS
from ..surface import _METHODS

ESTUARIES = (*PRESETS, "world")


def variable(text: str, ds: xr.Dataset) -> str:
    """A name as the dataset spells it: in any case, and with the _ that netCDF has for a slash."""
    folded = text.strip().casefold()
    spellings = folded, re.sub(r"^\W|/", "_", folded)
    alike = [str(name) for name in ds.variables if str(name).casefold() in spellings]
    return alike[0] if len(alike) == 1 else text


def listing() -> str:
    """The output of ``--list``."""
    lines = ["Results, for --only. Arguments in brackets are for --set"]
    for name in sorted(offered(), key=str.casefold):
        kinds = [KINDS[name]] if name in KINDS else _returns(name)
        own = [key for key in arguments_of(name) if key in settings()]
        what = "; ".join(kind.long_name + f", {kind.units}" * (kind.units != "1") for kind in kinds)
        lines.append(f"  {name:<30} {what}" + f" [{', '.join(own)}]" * bool(own))
    estuaries = textwrap.wrap(" ".join(ESTUARIES), 96, break_on_hyphens=False)
    return "\n".join([*lines, "Estuaries, for --estuary", *(f"  {each}" for each in estuaries)])


def _returns(name: str) -> list[QuantityKind]:
    formula = next(formulas_of(name), None)
    return [formula.returns[place] for place in outputs_of(formula)] if formula else []


def arguments_of(name: str) -> list[str]:
    """What the last step to a result may be given."""
    return list(dict.fromkeys(key for step in steps_to(name) for key in step.free))


@cache
def settings() -> frozenset[str]:
    """Each keyword of Python's that --set gives. This builds every function, so it is slow."""
    own = {key for name in offered() for key in arguments_of(name)}
    return frozenset(own - {"estuary", "estuaries", "method", "reference", "standard"} | {"dim"})


def _suggest_result(text: str) -> str:
    """A result is also known by its initials, and by the names and meanings of its values."""
    meant = {name: name for name in offered()}
    for name in offered():
        initials = ["".join(word[0] for word in name.split("_"))] * (name.count("_") == 2)
        for other in (*initials, *(x for k in _returns(name) for x in (k.name, k.long_name))):
            meant.setdefault(other, name)
    return suggestion(text, meant)


def suggestion(text: str, names: Mapping[str, str]) -> str:
    """Advice on a wrong name. `names` leads from each word that a user may write to a name."""
    meant: dict[str, str] = {}
    for word, name in names.items():
        meant.setdefault(word.casefold(), name)
    text = text.casefold()
    close = [text] if text in meant else difflib.get_close_matches(text, meant)
    close = close or [word for word in meant if len(text) > 3 and text in word][:3]
    near = dict.fromkeys(meant[word] for word in close)
    return f"try {' or '.join(near)}, or see --list" if near else "see --list"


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
    raise argparse.ArgumentTypeError(f"there is no result {text!r}: {_suggest_result(text)}")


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
    repeated: dict[str, Any] = {"action": "append", "default": []}
    setting: dict[str, Any] = repeated | {"type": _setting, "metavar": "NAME=VALUE"}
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
    for name, role in ROLES.items():
        unit = "" if role.kind.units == "1" else f", {role.kind.units}"
        add(f"--{name}", *role.aliases, dest=name, metavar="X", help=role.kind.long_name + unit)
    add("--mask", metavar="NAME", help="a variable that is 0 on land, or none")
    add(
        "--units",
        "--unit",
        type=_override,
        metavar="NAME=UNIT",
        help="the unit of a variable or an input; may be repeated",
        **repeated,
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
    add("--set", help="a result's own argument, such as p_ref=1000; may be repeated", **setting)
    add(
        "--by",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="the columns that tell casts apart, or cast_number for a record that goes down and up",
    )
    add(
        "--bin",
        type=float,
        metavar="STEP",
        help="reduce raw scans to bins of so many dbar, without deck, soak, heave and spikes",
    )
    add("--cast", choices=["down", "up", "both"], help="the way to bin (default: down)")
    add(
        "--error",
        "--errors",
        dest="errors",
        help="an input's standard error, such as SP=0.005, 'C=0.0003 S/m' or t=TEMP_ERROR; each "
        "result then gets its uncertainty; may be repeated",
        **setting,
    )
    add("--methods", action="store_true", help="print a paragraph for a paper, with references")
    add("--estuary", help="a river, baltic, none, world or a saved .json")
    add("--method", choices=list(_METHODS), help="for surface tension (default: chen)")
    add("--reference", choices=list(REFERENCES), help="for density_excess (default: eos80)")
    standards = list(_SALINITY_PER_CHLORINITY)
    add("--standard", choices=standards, help="for chlorinity (default: unesco)")
    add("--outside", choices=get_args(Outside), help="beyond a formula's range (default: warn)")
    return parser


@cache
def option_names() -> frozenset[str]:
    """Each keyword of Python's that is an option too."""
    return frozenset(vars(make_parser().parse_args([]))) - {"list", "set"}
