"""Record what a release promises, for tests/test_promises.py to hold later ones to.

Run it with the release installed: python tools/freeze.py tests/released/COMMIT
It writes COMMIT.json, with the public names and their arguments, and COMMIT.pickle, with an
object of every public class.
"""

import dataclasses
import importlib
import inspect
import json
import pickle
import pkgutil
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import gsw_coastal as gc
from gsw_coastal.cli._options import make_parser


def arguments(thing: Any) -> list[str]:
    """The arguments of a function or class, with * before keyword-only ones, and their defaults."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    listed = []
    for each in parameters:
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY):
            plain = isinstance(each.default, int | float | str | None)
            default = (
                "" if each.default is each.empty else f"={each.default!r}" if plain else "=..."
            )
            listed.append("*" * (each.kind is each.KEYWORD_ONLY) + each.name + default)
    return listed


def public_names() -> dict[str, dict[str, list[str]]]:
    """For each public module or class, and for the command, its names with their arguments."""
    found = pkgutil.walk_packages(gc.__path__, "gsw_coastal.")
    paths = {each.name for each in found if "._" not in each.name}
    paths |= {f"gsw_coastal.{name}" for name in gc.__all__ if inspect.ismodule(getattr(gc, name))}
    owners: dict[str, Any] = {path: importlib.import_module(path) for path in sorted(paths)}
    owners |= {"gsw_coastal": gc, "ds.coastal": xr.Dataset().coastal}
    owners |= {name: each for name in gc.__all__ if inspect.isclass(each := getattr(gc, name))}
    names = {}
    for path, owner in owners.items():
        own = getattr(owner, "__all__", None) or [
            name
            for name in dir(owner)
            if not name.startswith("_")
            and not hasattr(Exception, name)
            and (not inspect.ismodule(owner) or _defined_in(owner, name))
        ]
        things = {name: getattr(owner, name) for name in sorted(own)}
        names[path] = {
            name: arguments(each) if _is_ours(each) else [] for name, each in things.items()
        }
    flags = [flag for action in make_parser()._actions for flag in action.option_strings]
    return names | {"gsw-coastal": {flag: [] for flag in flags}}


def _is_ours(thing: Any) -> bool:
    return str(getattr(thing, "__module__", "")).startswith("gsw_coastal")


def _defined_in(module: Any, name: str) -> bool:
    return getattr(getattr(module, name), "__module__", None) == module.__name__


def examples() -> dict[str, Any]:
    """An object of every public class. Classes and functions are pickled too, by their names."""
    c = np.array([0.5, 1, 2, 3, 4, 6, 10, 15, 25]) / 1000
    sigma = np.array([69.1, 65.3, 59.4, 53.9, 50.0, 43.1, 38.4, 38.2, 38.3]) / 1000
    data = gc.datasets.changjiang_density()
    fitted = gc.fit_estuary(data.SP.values, data.t.values, data.rho.values)
    choices = xr.Dataset({"salt": 30.0, "temp": 20.0}).coastal.inputs(estuary="none")
    lines = [0.0740, 0.0725, 0.0710, 0.0686, 0.0674, 0.0662]
    made = {
        "Szyszkowski": gc.fit_isotherm(c[:6], sigma[:6], 25),
        "log-cubic": gc.fit_isotherm(c[:6], sigma[:6], 25, model="log-cubic"),
        "Regression": gc.Regression(*[1.5] * len(dataclasses.fields(gc.Regression))),
        "CMCFit": gc.fit_cmc(c, sigma, 25, ions=2),
        "Estuary": fitted,
        "EstuaryFit": fitted.fit,
        "danube": gc.RIVERS["danube"],
        "RIVERS": dict(gc.RIVERS),
        "Region": gc.CHANGJIANG.region,
        "Choices": choices,
        "Choice": choices["SP"],
        "QuantityKind": gc.quantities.TEMPERATURE,
        "Validity": gc.Validity("warm water", {"t": (15, 35)}),
        "Profile": gc.Profile("reduced", per_profile=("lat",)),
        "Densimeter": gc.Densimeter("mine", f=1e-3, W=0.03, t=[20], V=[30.5e-6], rho_Pt=[21450]),
        "BubbleCalibration": gc.fit_bubble_constant([0.15808, 0.15693, 0.15475], [25, 29, 35]),
        "CommonPoint": gc.fit_common_point([10, 20, 30] * 2, lines, line=list("aaabbb")),
        "set_options": gc.set_options(threads=None),
    }
    made |= {name: getattr(gc, name)("a message") for name in gc.exceptions.__all__}
    things = filter(_is_ours, filter(callable, (getattr(gc, name) for name in gc.__all__)))
    return made | {f"{each.__module__}:{each.__name__}": each for each in things}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    path = Path(sys.argv[1])
    rows = [
        f"{json.dumps(f'{owner} {name}')}: {json.dumps(' '.join(listed))}"
        for owner, names in public_names().items()
        for name, listed in names.items()
    ]
    path.with_suffix(".json").write_text("{\n" + ",\n".join(rows) + "\n}\n")
    # Each by itself, so that a test can tell which one fails, and with its text for comparison.
    stored = {name: (pickle.dumps(each, 4), str(each)) for name, each in examples().items()}
    path.with_suffix(".pickle").write_bytes(pickle.dumps(stored, 4))
