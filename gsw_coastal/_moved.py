"""Old paths of private modules, under which users' pickles still look for classes and functions."""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

# Each old path, and the module that has its names now.
MOVED = {
    "_adsorption": "surfactants._adsorption",
    "_boundary.kind": "_boundary.declarations",
    "_boundary.validity": "_boundary.declarations",
    "_boundary.profiles.description": "_boundary.declarations",
    "plot._fits": "plot",
    "plot._models": "plot",
    "surfactants._cmc": "surfactants",
    "surfactants._isotherm": "surfactants",
    "surfactants._plateau": "surfactants._adsorption",
    "teos10._funnel": "teos10",
    "teos10._geostrophy": "teos10",
    "teos10._gibbs": "teos10",
    "teos10._interpolation": "teos10",
    "teos10._stability": "teos10",
}


def keep_old_paths() -> None:
    """Put a stand-in at each old path. It imports the new module when a name is asked of it."""
    for old, new in MOVED.items():
        stand_in = ModuleType(f"{__package__}.{old}")
        vars(stand_in)["__getattr__"] = partial(_look_up, new)
        sys.modules[stand_in.__name__] = stand_in


def _look_up(module: str, name: str) -> Any:
    if name.startswith("__"):  # tools that scan sys.modules ask for __file__ and the like
        raise AttributeError(name)
    return getattr(import_module(f".{module}", __package__), name)
