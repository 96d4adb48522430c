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
        own = vars(module).pop("__all__", [])  # from now on, it is looked up with gsw's names
        vars(module)["__getattr__"] = partial(_look_up, package, name, own)
        vars(module)["__dir__"] = partial(_listing, module)
        setattr(package, name, module)


def _look_up(package: ModuleType, submodule: str, own: list[str], name: str) -> Any:
    """Our form of what gsw's submodule has under this name, or else gsw's own."""
    if name == "__all__":
        shared = _theirs(submodule).keys() & set(package.__all__) - set(SUBMODULES)
        return sorted({*own, *shared})
    if not name.startswith("_") and name in (theirs := _theirs(submodule)):
        return getattr(package, name, theirs[name])
    raise AttributeError(f"module '{package.__name__}.{submodule}' has no attribute {name!r}")


def _theirs(submodule: str) -> dict[str, Any]:
    path = f"gsw.{submodule}"
    return vars(import_module(path)) if find_spec(path) else {}


def _listing(module: ModuleType) -> list[str]:
    return sorted({*vars(module), *module.__all__})
