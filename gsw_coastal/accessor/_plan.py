"""Work out how results follow from a dataset, before any value is read.

A :class:`Request` is a dataset with the keywords of one call. It follows the table of steps back
from each result to the inputs, and gives a :class:`Plan` of :class:`Node` objects. Neither of
those changes afterwards. Evaluation, labels, ``inputs()``, ``methods()``, ``uncertainty()``, the
command and the figures all read them.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Any

import pandas as pd
import xarray as xr

from .._boundary import Formula, Outside, Profile, QuantityKind
from .._boundary.attributes import is_ours
from .._boundary.declarations import VERTICAL
from .._boundary.decorator import held_still
from .._boundary.labels import midway
from .._boundary.notices import warn
from .._discovery.candidates import on_dimensions
from .._discovery.choice import Source
from .._discovery.finder import ARGUMENTS, Finder
from .._discovery.roles import GROUPS, ROLES
from ..estuary import Estuary
from ..estuary.presets import resolve
from ..exceptions import AssumptionWarning, InputError, MissingInputError, UnitError
from ._functions import is_offered, outputs_of, steps_to
from ._steps import STEPS, Step

# What derive() gives unless it is told otherwise.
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
READING = ("units", "qc")
# These suit any result. Any other keyword is an argument of a formula that leads to the result.
OPTIONS = ("estuary", "estuaries", "method", "reference", "standard", "outside", "dim")
ONLY_WITH = {"coefficient": "C25", "rho_sediment": "SSC"}
KEYWORDS = (*ARGUMENTS, *READING, *OPTIONS, *ONLY_WITH)

_DEFAULT = "(estuaries=['changjiang'])"  # as the attribute `source` has it
_SURFACE = Source(None, "p", "dbar", "assumed", lambda: xr.DataArray(0.0), kind=ROLES["p"].kind)


class _ReadOnly:
    """A frozen dataclass whose dicts cannot be changed either."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if type(value) is dict:
                vars(self)[name] = MappingProxyType(value)


@dataclass(frozen=True, eq=False, repr=False)
class Node(_ReadOnly):
    """One quantity: an input, the result of a formula, or another node under a second name."""

    name: str
    source: Source | None = None
    formula: Formula | None = None
    uses: Mapping[str, "Node"] = field(default_factory=dict)  # by the formula's arguments
    options: Mapping[str, Any] = field(default_factory=dict)  # its other arguments
    outside: Outside | None = None
    dim: Hashable | None = None  # the dataset's dimension that a profile formula works along
    note: str = ""  # a warning, given when the node is evaluated
    free: tuple[str, ...] = ()  # the arguments that the user may give

    @property
    def real(self) -> "Node":
        """The node that does the work, if this one only renames it."""
        return self if self.source or self.formula else self.uses[""].real

    @property
    def kind(self) -> QuantityKind | None:
        """That of its values. None for an input that keeps its own unit."""
        source, formula = self.real.source, self.real.formula
        return source.kind if source else formula.returns[0] if formula else None

    @property
    def profile(self) -> Profile | None:
        """How the formula works along a profile, if it does."""
        formula = self.real.formula
        return formula.profile if formula else None

    @cached_property
    def lineage(self) -> tuple["Node", ...]:
        """All the nodes that lead to this one, each after those that it uses, and itself last."""
        earlier = (node for each in self.uses.values() for node in each.lineage)
        return (*dict.fromkeys(earlier), self)

    @cached_property
    def needs(self) -> Mapping[str, "Node"]:
        """The lineage by name."""
        return MappingProxyType({each.name: each for each in self.lineage})


@dataclass(frozen=True, eq=False)
class Plan(_ReadOnly):
    """The way to the results of one call."""

    request: "Request"
    results: Mapping[str, Node]
    lacking: Mapping[str, tuple[str, ...]]  # for each thing that is missing, the results left out

    @property
    def find(self) -> Finder:
        """The dataset and its inputs."""
        return self.request.find

    @cached_property
    def lineage(self) -> tuple[Node, ...]:
        """All the nodes that lead to the results."""
        return tuple({node: None for each in self.results.values() for node in each.lineage})


class Request:
    """A dataset and the keywords of a call. `verbose` also counts what was missing in the file."""

    def __init__(self, ds: xr.Dataset, inputs: Mapping[str, Any], *, verbose: bool = False) -> None:
        stated = {key: value for key, value in inputs.items() if value is not None}
        given = {key: stated.pop(key) for key in ARGUMENTS if key in stated}
        self.find = Finder(ds, given, stated.pop("units", {}), verbose, stated.pop("qc", None))
        self.options = {key: held_still(value) for key, value in stated.items()}
        self._own_keywords = inputs.keys() - KEYWORDS
        self._nodes: dict[Hashable, Node] = {}
        self._settle_estuary()
        for key, role in ONLY_WITH.items():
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

    def plan(self, names: Iterable[str] = RESULTS, *, strict: bool = True) -> Plan:
        """The way to these results. Unless `strict`, those that lack an input are left out."""
        results: dict[str, Node] = {}
        lacking: dict[str, tuple[str, ...]] = {}
        for name in dict.fromkeys(names):
            if not is_offered(name):
                raise InputError(f"there is no result {name!r}: dir(ds.coastal) lists them all")
            try:
                results[name] = self.node(name)
            except MissingInputError as error:
                if strict:
                    raise
                lacking[str(error)] = (*lacking.get(str(error), ()), name)
        if not results:
            raise MissingInputError(next(iter(lacking), "name at least one result"))
        self.check_keywords(results.values())
        self._check_sediment(results)
        self._check_alkalinity(results)
        return Plan(self, results, lacking)

    def possible(self, names: Iterable[str]) -> Iterator[tuple[str, Node]]:
        """Those of these quantities that the dataset allows."""
        for name in names:
            with suppress(InputError, UnitError):
                yield name, self.node(name)

    def has(self, condition: str) -> bool:
        """Whether a condition in the table of steps holds."""
        if condition == "estuary":
            return "estuary" in self.options
        if condition == "position":
            return self.has("lon") and self.has("lat")
        role = ROLES[condition.removesuffix("/L")]
        if (source := self.source(role.group)) is None or source.role != role.name:
            return False
        return condition == role.name or source.kind is role.per_litre

    def source(self, group: str) -> Source | None:
        """The input of a group. With nothing vertical, the samples are at the surface."""
        return self.find.source(group) or (_SURFACE if group == "vertical" else None)

    def node(self, name: str) -> Node:
        """A quantity of the table of steps, or an input. It raises if the dataset lacks one."""
        if name not in self._nodes:
            self._nodes[name] = self._input(name) if name in GROUPS else self._made(name)
        return self._nodes[name]

    def _input(self, group: str) -> Node:
        if (source := self.source(group)) is None:
            role = next(each for each in ROLES.values() if each.group == group)
            raise MissingInputError(f"found no {role.kind.long_name}: give {role.name}=")
        return Node(group, source, note=self.find.surface_note if source is _SURFACE else "")

    def step(self, name: str) -> Step:
        """The first row to this quantity whose conditions hold. It raises if that is a refusal."""
        step = next(each for each in steps_to(name) if all(map(self.has, each.when)))
        if not (step.formula or step.uses):
            lacking = "longitude" if self.has("lat") else "latitude" if self.has("lon") else ""
            raise MissingInputError(step.says.format(lacking=lacking or "position"))
        return step

    def _made(self, name: str) -> Node:
        """The node of a step, with the nodes and the options that its formula takes."""
        step = self.step(name)
        if (formula := step.formula) is None:
            return Node(name, uses={"": self.node(step.uses[""])})
        taken = {
            key: quantity
            for key, quantity in step.uses.items()
            if not (key in formula.defaults and self._lacks(key, quantity))
        }
        # A missing temperature is worth telling before any doubt about the place.
        for quantity in sorted(taken.values(), key=lambda each: each not in ("t", "CT")):
            self.node(quantity)
        uses = {key: self.node(quantity) for key, quantity in taken.items()}

        options = self._options(step, formula, uses.values())
        for key in [key for key in options if key in formula.kinds]:
            argument = self._argument(formula, key, options.pop(key))
            (uses if isinstance(argument, Node) else options)[key] = argument
        options |= step.fixed
        outside: Any = options.pop("outside", self.options.get("outside"))
        options.pop("dim", None)
        note = step.says or (self._other_anomaly() if formula.name == "SP_from_SA" else "")
        dim = self.options.get("dim")
        if (profile := formula.profile) and (profile.section or profile.coordinates == VERTICAL):
            dim = self.dim(name)
            if (
                not profile.section
                and name != "cast_number"
                and (why := self.find.several_places())
            ):
                note = f"{why}: tell them apart with profiles(by=...)"
        return Node(name, None, formula, uses, options, outside, dim, note, step.free)

    def _other_anomaly(self) -> str:
        """A warning if a stored SA of ours holds another anomaly than the default would undo."""
        stored = self.find.ds.variables.get(getattr(self.source("salinity"), "variable", None))
        made = str(stored.attrs.get("source")) if stored is not None and is_ours(stored) else ""
        if "estuaries" in self.options or not made.startswith("SA_from") or _DEFAULT in made:
            return ""
        return (
            f"SA is from {made}, but the default anomaly is taken off it: give the same estuary= "
            "or estuaries=, or use the measured salinity"
        )

    def _options(self, step: Step, formula: Formula, uses: Iterable[Node]) -> dict[str, Any]:
        """The free arguments of a step: the user's, or else those that its inputs imply."""
        sources = [each.real.source for each in uses]
        stated = {key: x for each in sources if each for key, x in each.defaults.items()}
        stated |= self.options
        for key in step.free:
            if key not in stated and key not in formula.defaults:
                raise TypeError(f"{step.makes} needs {key}=: give a value, or a variable's name")
        return {key: stated[key] for key in step.free if key in stated}

    def _lacks(self, argument: str, quantity: str) -> bool:
        """Whether an argument is an input that the dataset does not have."""
        is_named = argument in ROLES and not ROLES[argument].sought
        group = ROLES[argument].group if is_named else quantity
        return group in GROUPS and not self.source(group)

    def _argument(self, formula: Formula, key: str, value: Any) -> Any:
        """A node for an array that the user gives or names, or a value that needs no reading."""
        profile, ds = formula.profile or Profile(), self.find.ds
        if not isinstance(value, str):
            if key in (*profile.constants, *profile.per_profile):  # the formula checks these
                if not isinstance(value, xr.DataArray | pd.Series):
                    return value
                return xr.DataArray(on_dimensions(ds, key, value, self.find.sizes))
            if key == profile.onto:
                return value
        elif key == profile.carried and _means_a_result(ds, value):
            return self._operand(formula, value)
        any_unit = key in (profile.carried, profile.onto, *profile.in_carried_unit)
        between = key == profile.carried and self._between(formula, value)
        on_grid = not (between or key == profile.onto)
        return self.given(key, value, None if any_unit else formula.kinds[key], on_grid)

    def given(self, key: str, value: Any, kind: QuantityKind | None, on_grid: bool = True) -> Node:
        """The one node for an array that the user gave or named, as `Finder.argument` reads it."""
        if (key, kind) not in self._nodes:
            source = self.find.argument(key, value, kind, on_grid=on_grid)
            self._nodes[key, kind] = Node(f"{key}=", source)
        return self._nodes[key, kind]

    def _between(self, formula: Formula, name: Any) -> bool:
        """Whether this names a variable between the levels, such as a stored N², to be reduced."""
        variable = self.find.ds.variables.get(name) if isinstance(name, str) else None
        if variable is None or not reduces(formula):
            return False
        return set(variable.dims) - set(self.find.sizes) == {midway(self.dim(formula.name))}

    def _operand(self, formula: Formula, name: str) -> Node:
        """A result that a formula takes in any unit, as ``depth_mean("sigma0")`` does."""
        if any(_takes_anything(each.formula) for each in steps_to(name)):
            raise InputError(f"{formula.name} cannot take {name}: compute that first, and give it")
        node = self.node(name)
        if node.real.formula and len(outputs_of(node.real.formula)) > 1:
            raise InputError(f"{name} has several results: call it, and give {formula.name} one")
        along = node.profile or Profile()
        between = along.result == "midpoints" and along.coordinates == VERTICAL
        if along.onto or not (along.result == "levels" or (between and reduces(formula))):
            raise InputError(f"{formula.name} needs a value at each level, and {name} has none")
        return node

    def dim(self, name: str) -> Hashable:
        """The dimension that profiles run along, for the function `name`."""
        dim: Hashable = self.options.get("dim", self.find.vertical_dim)
        if dim is not None:
            return dim
        sources = (each.source for each in self.node("p").lineage if each.source)
        down = list(dict.fromkeys(dim for each in sources for dim in each.dims))
        across = {d for each in ("lon", "lat") if (found := self.source(each)) for d in found.dims}
        likely = [dim for dim in down if len(down) == 1 or dim not in across]
        if not down:
            raise MissingInputError(
                f"{name} needs a pressure or depth for each level: name it with p=, depth= or z="
            )
        if len(likely) != 1:
            choices = ", ".join(map(repr, down))
            raise InputError(f"give dim=, the one of {choices} that profiles run along")
        return likely[0]

    def check_keywords(self, results: Iterable[Node] = (), also: Iterable[str] = ()) -> None:
        """Refuse a keyword, or a key of ``units=``, that these results would ignore."""
        own = [*also, *(key for each in results for node in each.lineage for key in node.free)]
        if unknown := sorted(self._own_keywords - set(own)):
            known = dict.fromkeys([*(key for key in own if key not in OPTIONS), *KEYWORDS])
            raise TypeError(f"unknown argument {unknown[0]!r}: use {', '.join(known)}")
        self.find.check_units()

    def _check_alkalinity(self, results: Mapping[str, Node]) -> None:
        """Refuse TA= or SiOH4= where it could be taken to have corrected a result, and has not."""
        used = {name for node in results.values() for name in node.needs}
        if self.has("SiOH4") and not self.has("TA") and "silicate" not in used:
            raise InputError("SiOH4= has no use without TA=: give that, or leave it out")
        if self.has("TA") and self.has("SA") and "alkalinity" not in used:
            raise InputError("the salinity is Absolute already: leave out TA=, or give SP=")

    def _check_sediment(self, results: Mapping[str, Node]) -> None:
        """Say so if SSC= does not count towards a result, or refuse it if it counts for none."""
        if not self.has("SSC"):
            return
        turbid = [name for name, node in results.items() if "sediment" in node.needs]
        clear = [
            name
            for name, node in results.items()
            if name not in turbid and any(map(_is_of_clear_water, node.lineage))
        ]
        if clear and not turbid:
            raise InputError(f"{clear[0]} is that of clear water: leave out SSC=")
        if clear:
            warn(AssumptionWarning, f"SSC does not count towards {', '.join(clear)}")


def reduces(formula: Formula | None) -> bool:
    """Whether a formula gives one value for each profile."""
    return bool(formula and formula.profile and formula.profile.result == "reduced")


def _takes_anything(formula: Formula | None) -> bool:
    """Whether a formula works on any quantity, as ``depth_mean`` does."""
    return bool(formula and formula.profile and formula.profile.carried)


def _is_of_clear_water(node: Node) -> bool:
    """Whether a node is made outside the table of steps, where nothing allows for sediment."""
    return bool(node.formula) and node.name not in STEPS and not _takes_anything(node.formula)


def _means_a_result(ds: xr.Dataset, name: str) -> bool:
    """A variable of the dataset comes before the result of that name, unless we stored it."""
    variable = ds.variables.get(name)
    return is_offered(name) and (
        variable is None or is_ours(variable) or variable.dtype.kind not in "fiu"
    )
