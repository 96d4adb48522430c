"""gsw's submodules, for scripts that write ``gsw.density.rho`` or ``from gsw.ice import ...``."""

import sys
from importlib import import_module
from importlib.util import find_spec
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


def mirror(path: str) -> None:
    """Give our module at `path` the names of gsw's module of the same name, beside its own.

    Each is the function that this package exports under that name, or else gsw's own object.
    """
    top, _, submodule = path.rpartition(".")
    package, namespace = sys.modules[top], vars(sys.modules[path])
    own = namespace.pop("__all__", [])  # from now on, look_up gives it with gsw's names

    def look_up(name: str) -> Any:
        if name == "__all__":
            shared = _theirs(submodule).keys() & set(package.__all__) - set(SUBMODULES)
            return sorted({*own, *shared})
        if not name.startswith("_") and name in (theirs := _theirs(submodule)):
            return getattr(package, name, theirs[name])
        raise AttributeError(f"module {path!r} has no attribute {name!r}")

    namespace["__getattr__"] = look_up
    namespace["__dir__"] = lambda: sorted({*namespace, *look_up("__all__")})


def _theirs(submodule: str) -> dict[str, Any]:
    """The names in gsw's submodule, which an old gsw may lack altogether."""
    path = f"gsw.{submodule}"
    return vars(import_module(path)) if find_spec(path) else {}
