"""Compute the nodes of a plan, each once."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from .._boundary import Formula, Outside
from .._boundary.attributes import UNCHANGED
from .._boundary.containers import is_lazy
from .._boundary.declarations import metadata
from .._boundary.kernel import Stage, run
from .._boundary.labels import midway, spread
from .._boundary.notices import collected, warn
from .._boundary.units import is_quantity
from ..exceptions import AssumptionWarning
from ._functions import outputs_of
from ._plan import Node

_MOST_POSITIONS = 10**7  # that are worth reading whole for the sake of a citation


class Values:
    """The values of nodes, without coordinates. ``values[node]`` computes one if need be.

    `known` gives some nodes their values beforehand, and `outside` overrules that of every node.
    With `reads_positions`, lazy positions are read, so that a result cites only what applies there.
    """

    def __init__(
        self,
        known: Mapping[Node, list[xr.DataArray]] = {},
        outside: Outside | None = None,
        *,
        reads_positions: bool = False,
    ) -> None:
        self.known = dict(known)
        self._outside, self._reads_positions = outside, reads_positions
        self._attrs: dict[Node, list[dict[str, str]]] = {}

    def __getitem__(self, node: Node) -> xr.DataArray:
        return self.all(node)[0]

    def all(self, node: Node) -> list[xr.DataArray]:
        """Every result of a node's formula."""
        if node.real not in self.known:
            self.compute([node])
        return self.known[node.real]

    def compute(self, nodes: Iterable[Node]) -> None:
        """Compute these nodes together. What lies between them and the inputs may not be kept."""
        wanted = [each.real for each in nodes]
        # A node's stage is the number of formulas on the way to it that need their arrays whole.
        # Within a stage those come first, and the point-by-point ones then run together.
        stages: dict[Node, int] = {}

        def place(node: Node) -> int:
            if node not in stages and node not in self.known:
                before = max((place(each.real) for each in node.uses.values()), default=0)
                stages[node] = before + (node.formula is not None and not _joins_runs(node.formula))
            return stages.get(node, 0)

        for stage in range(max(map(place, wanted), default=0) + 1):
            pointwise = []
            for node in [node for node in stages if stages[node] == stage]:
                if node.source:
                    self.known[node] = [node.source.fetch()]
                elif node.formula and not _joins_runs(node.formula):
                    self.known[node] = self._call(node, node.formula)
                else:
                    pointwise.append(node)
                if node.note:  # last, as an error would say more
                    warn(AssumptionWarning, node.note)
            for dims, group in self._by_shape(pointwise):
                later = (
                    each for node in stages if node not in group for each in node.uses.values()
                )
                self._run(group, dims, {*wanted, *(each.real for each in later)})

    def _by_shape(self, nodes: Sequence[Node]) -> list[tuple[tuple[Hashable, ...], list[Node]]]:
        """Point-by-point nodes in groups with the same dimensions. The smaller come first."""
        dims: dict[Node, tuple[Hashable, ...]] = {}
        groups: dict[frozenset[Hashable], list[Node]] = {}
        for node in nodes:
            inputs = (dims[x.real] if x.real in dims else self[x].dims for x in node.uses.values())
            dims[node] = tuple({dim: None for each in inputs for dim in each})
            groups.setdefault(frozenset(dims[node]), []).append(node)
        # In the order of the last node, which is that of the tracers if they are among them.
        return [(dims[groups[key][-1]], groups[key]) for key in sorted(groups, key=len)]

    def _run(self, nodes: list[Node], dims: tuple[Hashable, ...], needed: set[Node]) -> None:
        """Evaluate point-by-point nodes of one shape, and keep those that are `needed`."""
        arrays: dict[Hashable, Any] = {}  # by a node and the number of its result
        for each in (each.real for node in nodes for each in node.uses.values()):
            if each not in nodes and (each, 0) not in arrays:
                array = self[each].variable
                in_place = array.dims == dims or not array.dims
                arrays[each, 0] = array.data if in_place else spread(array.data, array.dims, dims)

        lazy, stages = any(map(is_lazy, arrays.values())), []
        for node in nodes:
            assert node.formula
            takes: dict[str, Hashable] = {key: (each.real, 0) for key, each in node.uses.items()}
            gives = [(node, number) for number in range(len(node.formula.returns))]
            outside = self._outside or node.outside
            if lazy:  # dask joins the steps of each chunk itself
                inputs = {name: arrays[key] for name, key in takes.items()}
                made = node.formula.on_arrays({**node.options, **inputs}, outside)
                arrays.update(zip(gives, made, strict=True))
                continue
            kernel, given = node.formula.kernel_for({**node.options, **takes}, outside)
            for name in given.keys() - takes:  # a fixed value, or a default
                takes[name] = node, name
                arrays[node, name] = np.asarray(given[name])
            stages.append(Stage(kernel, {name: takes[name] for name in given}, gives))

        kept = [(node, node.formula.returns) for node in nodes if node.formula and node in needed]
        keys = [(node, number) for node, kinds in kept for number in range(len(kinds))]
        if not lazy:
            arrays.update(zip(keys, run(stages, arrays, keys), strict=True))
        for node, kinds in kept:
            self.known[node] = [
                xr.DataArray(arrays[node, number], dims=dims, name=kind.name)
                for number, kind in enumerate(kinds)
            ]

    def _call(self, node: Node, formula: Formula) -> list[xr.DataArray]:
        """Call a profile formula, or a user's, through the whole boundary."""
        carried = formula.profile and formula.profile.carried
        arguments = {
            key: self.described(each) if key == carried or not formula.own else self._bare(each)
            for key, each in node.uses.items()
        }
        along = {"dim": node.dim} if formula.profile else {}
        if carried in arguments and midway(node.dim) in arguments[carried].dims:
            arguments = {key: _between(each, node.dim) for key, each in arguments.items()}
            along = {"dim": midway(node.dim)}
        results = formula({**node.options, **arguments, **along}, self._outside or node.outside)
        results = results if isinstance(results, tuple) else (results,)
        if formula.profile and not formula.profile.onto and is_quantity(results[0].data):
            # Only an option such as threshold= can have been a Quantity, which is no input.
            results = tuple(
                each.copy(data=each.data.magnitude).assign_attrs(attrs)
                for each, attrs in zip(results, self.attrs(node), strict=True)
            )
        return [results[number] for number in outputs_of(formula)]

    def _bare(self, node: Node) -> xr.DataArray:
        """A node's values in the unit of its kind, with no attributes to be checked again."""
        array = self[node]
        return array if node.real.source or not array.attrs else array.drop_attrs(deep=False)

    def described(self, node: Node, number: int = 0) -> xr.DataArray:
        """One of a node's results, with its name and the attributes that its own step gives it."""
        array, real = self.all(node)[number].copy(deep=False), node.real
        if real.source:
            if not real.kind:
                return array  # it keeps the user's own labels
            array.name, array.attrs = node.name, metadata(real.kind) | {"source": UNCHANGED}
        elif not array.attrs:
            array.attrs = dict(self.attrs(real)[number])
        # As on a variable straight from a file, this tells a formula that the unit is not stale.
        array.encoding = {"source": "gsw_coastal"}
        return array

    def attrs(self, node: Node) -> list[dict[str, str]]:
        """The attributes that a node's formula gives its results. Inputs may bear on them."""
        assert node.formula
        if node not in self._attrs:
            inputs = {key: self[each] for key, each in node.uses.items() if each.real.source}
            if node.profile and (carried := node.profile.carried or "") in node.uses:
                inputs[carried] = self.described(node.uses[carried])  # the labels follow its own
            for key in inputs.keys() & {"lon", "lat"} if self._reads_positions else ():
                if inputs[key].size <= _MOST_POSITIONS:
                    with collected():  # any warning is given when the results are computed
                        inputs[key] = inputs[key].compute(scheduler="synchronous")
            self._attrs[node] = node.formula.attrs({**node.options, **inputs})
        return self._attrs[node]


def _joins_runs(formula: Formula) -> bool:
    """Whether we know the formula to work point by point, on arrays that need no conversion."""
    return type(formula) is Formula and formula.own and not formula.profile


def _between(array: xr.DataArray, dim: Hashable) -> xr.DataArray:
    """The mean of each two neighbours along `dim`, if the array has that dimension."""
    if dim not in array.dims:
        return array
    upper, lower = (array.variable.isel({dim: part}) for part in (slice(-1), slice(1, None)))
    return xr.DataArray((upper + lower) / 2).rename({dim: midway(dim)})
