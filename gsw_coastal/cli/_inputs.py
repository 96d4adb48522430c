"""From the command's options to the accessor's keywords."""

import shlex
from argparse import Namespace
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import xarray as xr

from .._boundary.samples import bare
from .._discovery.finder import ARGUMENTS
from .._discovery.vocabulary import KINDS
from ..estuary import Estuary
from ..estuary.presets import resolve
from ..exceptions import InputError
from ._names import ESTUARIES, suggestion
from ._options import option_names

_PASSED_ON = ("qc", "method", "reference", "standard", "outside")


def named_inputs(args: Namespace) -> dict[str, str]:
    """What the user gave for each input: the name of a variable, or a constant."""
    return {name: text for name in ARGUMENTS if (text := getattr(args, name)) is not None}


def keywords(args: Namespace, ds: xr.Dataset) -> dict[str, Any]:
    inputs = {name: _value(text, ds) for name, text in named_inputs(args).items()}
    if inputs.get("mask") == "none":
        inputs["mask"] = False
    units = {name if name in ARGUMENTS else variable(name, ds): unit for name, unit in args.units}
    for name, value in inputs.items():
        if isinstance(value, float) and name in KINDS and name not in units:
            bare(f"--{name}", "value", value, KINDS[name])  # raises if it is impossible
    options = {key: getattr(args, key) for key in _PASSED_ON}
    return options | inputs | {"units": units, "estuary": _estuary(args.estuary)}


def own_arguments(args: Namespace, ds: xr.Dataset) -> dict[str, Any]:
    """The values of --set: numbers, lists of them, truth values, and names or other words."""
    values: dict[str, Any] = {}
    for key, text in args.set:
        if key in option_names() or key == "estuaries":
            own = f"--{key.replace('estuaries', 'estuary')} {shlex.quote(text)}"
            raise InputError(f"{key} has an option of its own: write {own}")
        value = text if key == "dim" else _value(text, ds)
        if isinstance(value, str) and value not in ds.variables and key != "dim":
            value = {"true": True, "false": False}.get(text.lower(), value)
        if isinstance(value, str) and "," in value and value not in ds.variables:
            with suppress(ValueError):
                value = [float(each) for each in text.split(",")]
        values[key] = value
    return values


def check_own_arguments(given: Collection[str], taken: Collection[str]) -> None:
    """Refuse a --set that none of the results would heed."""
    for key in given:
        if key not in taken:
            own = sorted(set(taken) - option_names() - {"estuaries"})
            fix = f"they take {', '.join(own)}" if own else "leave it out"
            raise InputError(f"--set {key} is no argument of these results: {fix}")


def variable(text: str, ds: xr.Dataset) -> str:
    """A name as the dataset spells it."""
    alike = [str(name) for name in ds.variables if str(name).casefold() == text.strip().casefold()]
    return alike[0] if len(alike) == 1 else text


def _value(text: str, ds: xr.Dataset) -> str | float:
    if (name := variable(text, ds)) not in ds.variables:
        with suppress(ValueError):
            return float(text)
    return name


def _estuary(text: str | None) -> Estuary | str | None:
    if text is None or text.lower() == "world":
        return text
    with suppress(ValueError):
        resolve(text)
        return text  # by its name, a preset holds everywhere, and not only in its region
    if not Path(text).is_file():
        raise InputError(
            f"--estuary {text} is neither a known name nor a file that Estuary.save wrote: "
            + suggestion(text, ESTUARIES)
        )
    return Estuary.load(text)
