"""Follow the table of steps for one dataset, taking each step once."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

import xarray as xr

from .._boundary.decorator import held_still
from .._boundary.kind import metadata
from .._boundary.notices import warn
from .._discovery import ARGUMENTS, Choices, Finder
from .._discovery.choice import Source
from .._discovery.vocabulary import KINDS, group_of
from ..estuary import Estuary
from ..estuary.presets import resolve
from ..exceptions import AssumptionWarning, InputError, MissingInputError
from ._explain import explain
from ._labels import labelled
from ._steps import STEPS, Step

RESULTS = (
    "SA",
    "deltaSA",
    "CT",
    "rho",
    "sigma0",
    "density_excess",
    "surface_tension",
    "chlorinity",
)

_OPTIONS = ("estuary", "estuaries", "method", "reference", "standard", "outside")
_READING = ("units", "qc")
_FOUND = ("salinity", "temperature", "vertical", "lon", "lat")
_HEAT = ("t", "CT")
_SURFACE = Source(None, "p", "dbar", "assumed", lambda: xr.DataArray(0.0))


class Water:
    """A dataset's water. ``water[name]`` is a quantity in the table of steps, without labels."""

    def __init__(self, ds: xr.Dataset, inputs: Mapping[str, Any], *, verbose: bool = False) -> None:
        known = (*ARGUMENTS, *_READING, *_OPTIONS)
        if unknown := [key for key in inputs if key not in known]:
            raise TypeError(f"unknown argument {unknown[0]!r}: use {', '.join(known)}")
        given = {key: value for key, value in inputs.items() if value is not None}
        units, qc = given.pop("units", {}), given.pop("qc", None)
        self.options = {key: held_still(given.pop(key)) for key in _OPTIONS if key in given}
        self.find = Finder(ds, given, units, verbose, qc)
        self._values: dict[str, xr.DataArray] = {}
        self._needs: dict[str, frozenset[str]] = {}
        self._settle_estuary()

    def _settle_estuary(self) -> None:
        """An estuary applies everywhere or, with a region and a position, by position."""
        if (estuary := self.options.pop("estuary", None)) is None:
            return
        if "estuaries" in self.options:
            raise InputError("give only one of estuary= and estuaries=")
        if isinstance(estuary, str) and estuary.lower() == "world":
            self.options["estuaries"] = "world"
        elif isinstance(estuary, Estuary) and estuary.region and self.has("position"):
            self.options["estuaries"] = estuary, "changjiang"
        else:
            self.options["estuary"] = resolve(estuary)

    def has(self, condition: str) -> bool:
        """Whether a condition in the table of steps holds."""
        if condition == "estuary":
            return "estuary" in self.options
        if condition == "position":
            return self.has("lon") and self.has("lat")
        source = self._source(group_of(condition))
        return source is not None and source.role == condition

    def _source(self, name: str) -> Source | None:
        source: Source | None = getattr(self.find, name)
        return source or (_SURFACE if name == "vertical" else None)

    # Planning, which reads no values

    def step(self, name: str) -> Step:
        step = next(each for each in STEPS[name] if all(map(self.has, each.when)))
        if step.by is None:
            lacking = "longitude" if self.has("lat") else "latitude" if self.has("lon") else ""
            raise MissingInputError(step.says.format(lacking=lacking or "position"))
        return step

    def needs(self, name: str) -> frozenset[str]:
        """All quantities that lead to this one. It raises if the dataset lacks an input."""
        if name in _FOUND:
            if self._source(name) is None:
                raise MissingInputError(f"found no {KINDS[name].long_name}: give {name}=")
            return frozenset()
        if name not in self._needs:
            # A missing temperature is worth telling before any doubt about the place.
            direct = sorted(_quantities(self.step(name)).values(), key=lambda q: q not in _HEAT)
            self._needs[name] = frozenset(direct).union(*map(self.needs, direct))
        return self._needs[name]

    # Computing

    def __getitem__(self, name: str) -> xr.DataArray:
        if name not in self._values:
            self.needs(name)
            self._values[name] = self._read(name) if name in _FOUND else self._take(name)
        return self._values[name]

    def _read(self, name: str) -> xr.DataArray:
        source = self._source(name)
        assert source is not None
        if source is _SURFACE:
            warn(AssumptionWarning, "found no pressure or depth, so the surface is taken (p=0)")
        return source.fetch()

    def _take(self, name: str) -> xr.DataArray:
        step = self.step(name)
        if step.says:
            warn(AssumptionWarning, step.says)
        if not callable(step.by):
            return self[str(step.by)]
        options = {key: self.options[key] for key in _parameters(step.by) if key in self.options}
        arrays = {argument: self[each] for argument, each in _quantities(step).items()}
        result: xr.DataArray = step.by(**{**options, **step.takes, **arrays})
        return result

    def result(self, name: str) -> xr.DataArray:
        """A quantity with its attributes, on the dataset's coordinates."""
        self.find.flags  # noqa: B018 (it raises if qc= cannot be honoured)
        array = self[name]
        attrs = dict(array.attrs)
        if "source" not in attrs:
            attrs = metadata(KINDS[name]) | {"source": "the input, unchanged by gsw_coastal"}
            array = array.astype(float)
        elif "SA" in self.needs(name) and name != "surface_tension":
            SA = self["SA"].attrs
            attrs["source"] += f", with SA from {SA.get('source', 'the input')}"
            attrs["references"] = SA.get("references", attrs.get("references", ""))
        return labelled(self.find, array, name, attrs)

    def derive(self, names: Iterable[str] = RESULTS) -> tuple[xr.Dataset, dict[str, list[str]]]:
        """All results that the inputs allow, and for each thing lacking, those that need it."""
        results: dict[str, xr.DataArray] = {}
        lacking: dict[str, list[str]] = {}
        for name in names:
            try:
                results[name] = self.result(name)
            except MissingInputError as error:
                lacking.setdefault(str(error), []).append(name)
        if not results:
            raise MissingInputError(next(iter(lacking)))
        return xr.Dataset(results), lacking

    def explain(self) -> Choices:
        """Every choice, or what stands in its way."""
        return explain(self)

    @property
    def p(self) -> xr.DataArray:
        return self["p"]

    @property
    def position(self) -> tuple[xr.DataArray, xr.DataArray]:
        return self["lon"], self["lat"]


@cache
def _parameters(function: Callable[..., Any]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


def _quantities(step: Step) -> dict[str, str]:
    """For each argument of a step that is another quantity, the name of that."""
    if not callable(step.by):
        return {"": str(step.by)}
    names = {argument: step.takes.get(argument, argument) for argument in _parameters(step.by)}
    return {argument: name for argument, name in names.items() if name in STEPS or name in _FOUND}
