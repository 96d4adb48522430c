"""gsw's submodules, for scripts that write ``gsw.density.rho`` or ``from gsw.ice import ...``."""

import sys
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

SUBMODULES = (
    "conversions",
    "density",
    "energy",
    "freezing",
    "geostrophy",
    "ice",
    "interpolation",
    "stability",
    "utility",
)


def mirror_submodules(package: ModuleType) -> None:
    """Give the package gsw's submodules. One that it has imported already keeps its own names."""
    for name in SUBMODULES:
        path = f"{package.__name__}.{name}"
        module = sys.modules.setdefault(path, ModuleType(path, f"The functions of gsw.{name}."))
        vars(module)["__getattr__"] = partial(_look_up, package, name)
        setattr(package, name, module)


def _look_up(package: ModuleType, submodule: str, name: str) -> Any:
    """Our form of what gsw's submodule has under this name, or else gsw's own."""
    if (name == "__all__" or not name.startswith("_")) and find_spec(f"gsw.{submodule}"):
        theirs = vars(import_module(f"gsw.{submodule}"))
        if name == "__all__":
            return [each for each in theirs if each in package.__all__]
        if name in theirs:
            return getattr(package, name, theirs[name])
    raise AttributeError(f"module '{package.__name__}.{submodule}' has no attribute {name!r}")
