"""Follow the table of steps for one dataset, taking each step once."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import xarray as xr

from .._boundary import Profile
from .._boundary.decorator import held_still
from .._boundary.notices import warn
from .._discovery import Choices
from .._discovery.candidates import declared_unit
from .._discovery.choice import Source
from .._discovery.finder import ARGUMENTS, Finder
from .._discovery.vocabulary import KINDS, group_of, recognise
from ..estuary import Estuary
from ..estuary.presets import resolve
from ..exceptions import AssumptionWarning, InputError, MissingInputError
from ._calls import call
from ._explain import explain
from ._functions import is_offered, steps_to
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

_READING = ("units", "qc")
# These suit any result. Any other keyword is an argument of a formula that leads to the result.
_OPTIONS = ("estuary", "estuaries", "method", "reference", "standard", "outside", "dim")
_ONLY_WITH = {"coefficient": "C25", "rho_sediment": "SSC"}
KEYWORDS = (*ARGUMENTS, *_READING, *_OPTIONS, *_ONLY_WITH)
_FOUND = ("salinity", "temperature", "vertical", "lon", "lat", "sediment")
_HEAT = ("t", "CT")
_SURFACE = Source(None, "p", "dbar", "assumed", lambda: xr.DataArray(0.0))


def role_of(array: xr.DataArray) -> str:
    """The kind of salinity that a DataArray holds."""
    unit = declared_unit(array.variable)
    match = recognise(str(array.name), array.attrs, unit) or recognise("salinity", {}, unit)
    role = match.role if match else "SP"
    if group_of(role) != "salinity":
        raise InputError(
            f"{array.name!r} is {KINDS[role].long_name}: call .coastal on the salinity, "
            "or on the Dataset"
        )
    return role


class Chain:
    """The steps for one dataset. ``chain[name]`` is a quantity of the table, without labels."""

    def __init__(self, ds: xr.Dataset, inputs: Mapping[str, Any], *, verbose: bool = False) -> None:
        stated = {key: value for key, value in inputs.items() if value is not None}
        given = {key: stated.pop(key) for key in ARGUMENTS if key in stated}
        self.find = Finder(ds, given, stated.pop("units", {}), verbose, stated.pop("qc", None))
        self.options = {key: held_still(value) for key, value in stated.items()}
        self._keywords = inputs.keys() - KEYWORDS
        self.asked: list[str] = []  # the results that are being labelled
        self._values: dict[str, list[xr.DataArray]] = {}
        self._steps: dict[str, Step] = {}
        self._needs: dict[str, frozenset[str]] = {}
        self._settle_estuary()
        for key, role in _ONLY_WITH.items():
            if key in self.options and not self.has(role):
                raise InputError(f"{key}= has no use without {role}=: give that, or leave it out")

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
        source = self.source(group_of(condition))
        return source is not None and source.role == condition

    def source(self, name: str) -> Source | None:
        source: Source | None = getattr(self.find, name)
        return source or (_SURFACE if name == "vertical" else None)

    # Planning, which reads no values

    def step(self, name: str) -> Step:
        if name not in self._steps:
            step = next(each for each in steps_to(name) if all(map(self.has, each.when)))
            if not (step.by or step.uses):
                lacking = "longitude" if self.has("lat") else "latitude" if self.has("lon") else ""
                raise MissingInputError(step.says.format(lacking=lacking or "position"))
            self._steps[name] = step
        return self._steps[name]

    def _uses(self, step: Step) -> dict[str, str]:
        """The quantity for each argument, less optional ones that the dataset lacks."""
        defaults = step.by._formula.defaults if step.by else {}
        return {
            argument: name
            for argument, name in step.uses.items()
            if not (name in _FOUND and argument in defaults and self.source(name) is None)
        }

    def needs(self, name: str) -> frozenset[str]:
        """This quantity and all that lead to it. It raises if the dataset lacks an input."""
        if name in _FOUND:
            if self.source(name) is None:
                raise MissingInputError(f"found no {KINDS[name].long_name}: give {name}=")
            return frozenset([name])
        if name not in self._needs:
            # A missing temperature is worth telling before any doubt about the place.
            direct = sorted(self._uses(self.step(name)).values(), key=lambda q: q not in _HEAT)
            self._needs[name] = frozenset([name]).union(*map(self.needs, direct))
        return self._needs[name]

    def check_keywords(self, names: Iterable[str] = ()) -> None:
        """Refuse a keyword that these results, or if there are none then any, would ignore."""
        if not self._keywords:
            return
        steps = [self.step(each) for name in names for each in self.needs(name) - set(_FOUND)]
        own = [key for each in steps for key in each.free if key not in _OPTIONS]
        if unknown := sorted(self._keywords - set(own)):
            known = dict.fromkeys([*own, *KEYWORDS])
            raise TypeError(f"unknown argument {unknown[0]!r}: use {', '.join(known)}")

    def _check_sediment(self, names: Iterable[str]) -> None:
        """The table's own quantities take in sediment wherever it bears on them. gsw's do not."""
        if not self.has("SSC"):
            return
        turbid = [name for name in names if "sediment" in self.needs(name)]
        clear = [name for name in names if name not in turbid and not self._is_own(name)]
        if clear and not turbid:
            raise InputError(f"{clear[0]} is that of clear water: leave out SSC=")
        if clear:
            warn(AssumptionWarning, f"SSC does not count towards {', '.join(clear)}")

    def _is_own(self, name: str) -> bool:
        if name in _FOUND or not self.step(name).by:
            return True
        return name in STEPS and "geo_strf_dyn_height" not in self.needs(name)

    def profile(self, name: str) -> Profile | None:
        """How the last step to a quantity works along a profile, if it does."""
        function = None if name in _FOUND else self.step(name).by
        return function._formula.profile if function else None

    def dim(self, name: str) -> Hashable:
        """The dimension that profiles run along, for the function `name`."""
        dim: Hashable = self.options.get("dim", self.find.vertical_dim)
        if dim is not None:
            return dim
        p = self["p"]
        across = [self[each].dims for each in ("lon", "lat") if self.has(each)]
        likely = [dim for dim in p.dims if p.ndim == 1 or not any(dim in own for own in across)]
        if not p.ndim:
            raise MissingInputError(
                f"{name} needs a pressure or depth for each level: name it with p=, depth= or z="
            )
        if len(likely) != 1:
            choices = ", ".join(map(repr, p.dims))
            raise InputError(f"give dim=, the one of {choices} that profiles run along")
        return likely[0]

    # Computing

    def __getitem__(self, name: str) -> xr.DataArray:
        return self.values(name)[0]

    def values(self, name: str) -> list[xr.DataArray]:
        """All results of the step to a quantity."""
        if name not in self._values:
            self.needs(name)
            self._values[name] = [self._read(name)] if name in _FOUND else self._take(name)
        return self._values[name]

    def _read(self, name: str) -> xr.DataArray:
        source = self.source(name)
        assert source is not None
        if source is _SURFACE:
            warn(AssumptionWarning, "found no pressure or depth, so the surface is taken (p=0)")
        return source.fetch()

    def _take(self, name: str) -> list[xr.DataArray]:
        step = self.step(name)
        if step.says:
            warn(AssumptionWarning, step.says)
        arrays = {argument: self[each] for argument, each in self._uses(step).items()}
        return call(self, step, arrays) if step.by else [arrays[""]]

    def derive(
        self, names: Iterable[str] = RESULTS, *, strict: bool = False, located: bool = True
    ) -> tuple[dict[str, xr.DataArray], dict[str, list[str]]]:
        """The results that the inputs allow, and for each thing lacking, those that need it."""
        allowed: list[str] = []
        lacking: dict[str, list[str]] = {}
        for name in dict.fromkeys(names):
            if not is_offered(name):
                raise InputError(f"there is no result {name!r}: dir(ds.coastal) lists them all")
            try:
                self.needs(name)
                allowed.append(name)
            except MissingInputError as error:
                if strict:
                    raise
                lacking.setdefault(str(error), []).append(name)
        if not allowed:
            raise MissingInputError(next(iter(lacking), "name at least one result"))
        self.check_keywords(allowed)
        self._check_sediment(allowed)
        self.asked = allowed
        results: dict[str, xr.DataArray] = {}
        for name in allowed:
            several = len(self.values(name)) > 1
            for array in self.values(name):
                key = str(array.name) if several else name
                key = f"{name}_{key}" if several and key in (*allowed, *results) else key
                results[key] = labelled(self, name, array, key, located)
        self.find.flags  # noqa: B018 (it raises if qc= cannot be honoured)
        return results, lacking

    def explain(self) -> Choices:
        """Every choice, or what stands in its way."""
        return explain(self)
