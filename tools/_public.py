"""What the generators share: the public names, and writing or checking files."""

import argparse
import inspect
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

import gsw_coastal as gc
from gsw_coastal._boundary import formula_of

ROOT = Path(__file__).parents[1]


def public() -> dict[str, Any]:
    """Each public name and its object, less gsw's helpers, which vary with its version."""
    names = sorted(set(gc.__all__) - set(gc.teos10.HELPERS))
    return {name: getattr(gc, name) for name in names}


def home(name: str) -> ModuleType:
    """The module that the package takes a public name from."""
    if name in gc.teos10.__all__:
        return gc.teos10
    thing = getattr(gc, name)
    modules = (each for _, each in sorted(vars(gc).items()) if inspect.ismodule(each))
    return next(
        m for m in modules if vars(m).get(name) is thing and name in getattr(m, "__all__", ())
    )


def is_formula(name: str, thing: Any) -> bool:
    """Whether this takes any container, and gives the same back."""
    return inspect.isfunction(thing) and bool(formula_of(thing) or name in gc.teos10.__all__)


def summary(thing: Any) -> str:
    """The first paragraph of a docstring, on one line and without Sphinx's markup."""
    text = " ".join((inspect.getdoc(thing) or "").partition("\n\n")[0].split())
    return re.sub(r":\w+:`~?([^`]+)`", r"`\1`", text).replace("``", "`")


def write_or_check(files: Mapping[Path, str], description: str | None) -> None:
    """Write files of the repository. With --check, fail if that would change any."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--check", action="store_true", help="only say whether it is up to date")
    stale = [
        path for path, text in files.items() if not path.exists() or path.read_text("utf-8") != text
    ]
    if parser.parse_args().check and stale:
        listed = ", ".join(str(path.relative_to(ROOT)) for path in stale)
        sys.exit(f"out of date: {listed}. Run python tools/{parser.prog}")
    for path in stale:
        path.write_text(files[path], "utf-8", newline="\n")
