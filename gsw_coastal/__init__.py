"""All of TEOS-10's gsw, unit-checked, with river salts, stratification and surface tension.

Importing the package adds the accessor ``coastal`` to xarray and pandas, and changes nothing else.
"""

from importlib import import_module as _import_module
from typing import Any as _Any

from . import _moved
from . import quantities as quantities
from . import teos10 as teos10
from ._boundary import Profile as Profile
from ._boundary import QuantityKind as QuantityKind
from ._boundary import Validity as Validity
from ._boundary import unit_aware as unit_aware
from ._version import __version__ as __version__
from .accessor import *
from .conversions import *
from .density import *
from .eos80 import *
from .estuary import *
from .exceptions import *
from .files import *
from .options import *
from .salinity import *
from .sediment import *
from .surface import *
from .teos10 import _submodules

# To keep the import quick, these come when a name is first looked for in them.
_LATER = (
    "teos10",
    "stratification",
    "surfactants",
    "calibration",
    "capillary",
    "composition",
    "laboratory",
    "solutions",
)
_MODULES = (*_LATER, *_submodules.SUBMODULES, "datasets")


def __getattr__(name: str) -> _Any:
    if name in (*_MODULES, "dropin", "plot"):
        return _import_module(f".{name}", __name__)
    if name == "__all__":  # without plot, which needs an extra
        later = (each for module in _LATER for each in __getattr__(module).__all__)
        return list(dict.fromkeys([*_AT_ONCE, *_MODULES, *later]))
    for module in map(__getattr__, () if name.startswith("_") else _LATER):
        if name in module.__all__:
            return globals().setdefault(name, getattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*__getattr__("__all__"), *globals()})


_moved.keep_old_paths()
_submodules.mirror(f"{__name__}.conversions")
_submodules.mirror(f"{__name__}.density")
_AT_ONCE = [name for name in globals() if not name.startswith("_")]
