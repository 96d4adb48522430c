"""Standard uncertainties of any result, by moving one quantity of its plan at a time.

Each cause of error moves a node a little, and the plan is evaluated again from there. That gives
the first-order effect through the whole chain, such as both of those that temperature has on a
density from conductivity. The causes are taken to be independent, and add in quadrature.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

import xarray as xr

from .. import quantities as q
from .._boundary import QuantityKind
from .._boundary.attributes import warn_if_stale
from .._boundary.notices import collected, warn
from .._boundary.units import Conversion, conversion, fits, unit_attribute, unit_text
from .._discovery.roles import GROUPS, ROLES
from ..exceptions import AssumptionWarning, InputError, UnitError
from ..surface import _METHODS
from ._evaluate import Values
from ._labels import labelled, results_of
from ._plan import Node, Plan

_STEP = 0.01  # of the standard error: small enough to give the slope, and far above rounding
_IN_STEPS = ("pycnocline_depth", "mixed_layer_resolution", "cast_number", "infunnel")
_CORRECTED = ("SA", "deltaSA", "deltaSA_from_alkalinity", "Sstar")  # these hold the anomaly
_PER_CENT = ("%", "percent")
OFFSETS_ONLY = (
    "each error moves all levels together: noise and the spacing of the levels are not counted, "
    "although they often matter more for a gradient or a layer's depth"
)


class Cause(NamedTuple):
    """A source of error: its size, and the nodes that it moves, each with a factor for its unit."""

    moves: dict[Node, float]
    size: xr.Variable
    about: str


def uncertainties(
    plan: Plan, errors: Mapping[str, Any], values: Values | None = None, *, located: bool = True
) -> dict[str, dict[str, xr.DataArray]]:
    """For each result of the plan, the share of each cause, and their total."""
    values = values or Values()
    values.compute(plan.lineage)
    results = iter(results_of(plan, values, located=located).items())
    found: dict[str, dict[str, xr.DataArray]] = {}
    for node in plan.results.values():
        if node.name in _IN_STEPS:
            warn(
                AssumptionWarning,
                f"{node.name} jumps from one value to the next, so its first-order uncertainty is "
                "0 nearly everywhere and is no error bar: for a depth, quote the levels' spacing",
            )
        causes = causes_of(plan, node, errors, values)
        shares = {key: _effects(node, cause, values) for key, cause in causes.items()}
        for number in range(len(values.all(node))):
            name, result = next(results)
            own = {key: effects[number] for key, effects in shares.items()}
            own["total"] = sum((each**2 for each in own.values()), start=xr.Variable((), 0)) ** 0.5
            base = values.described(node, number).attrs | result.attrs
            found[name] = {}
            for key, share in own.items():
                attrs = _attributes(base, key, causes[key].about if key in causes else "")
                attrs |= {"comment": OFFSETS_ONLY} if node.profile else {}
                array = xr.DataArray(share.set_dims(own["total"].sizes), name=key, attrs=attrs)
                found[name][key] = labelled(plan, node, values, array, located)
    return found


def causes_of(
    plan: Plan, node: Node, errors: Mapping[str, Any], values: Values
) -> dict[str, Cause]:
    """Those that the user states, and then those that we know of."""
    if not isinstance(errors, Mapping):
        raise TypeError("errors must be a mapping, as in errors={'SP': 0.005, 't': 0.002}")
    causes = {key: _stated(plan, node, key, error, values) for key, error in errors.items()}
    for one, other in combinations(causes, 2):
        if "composition" not in (one, other) and causes[one].moves.keys() & causes[other].moves:
            raise InputError(f"the errors of {one!r} and {other!r} are of one input: give only one")
    _warn_if_tied(plan, node, causes)
    if "composition" not in causes:
        causes["composition"] = _composition(plan, node, values)
    if "surface_tension" in node.needs and "method" not in causes:
        causes["method"] = _scatter(node.needs["surface_tension"])
    return causes


def _warn_if_tied(plan: Plan, node: Node, causes: Mapping[str, Cause]) -> None:
    """Binning computes SP from conductivity and t. An error in t then no longer reaches SP."""
    moved = {each.name for cause in causes.values() for each in cause.moves}
    source = node.needs["salinity"].source if "salinity" in node.needs else None
    if not source or not source.variable or "temperature" not in moved or "salinity" in moved:
        return
    if role := plan.find.ds.variables[source.variable].attrs.get("computed_from"):
        warn(
            AssumptionWarning,
            "SP was computed from conductivity before binning, and what an error in t does to it "
            f"is left out: give an error for SP, or name the binned conductivity with {role}=",
        )


def _effects(node: Node, cause: Cause, values: Values) -> list[xr.Variable]:
    """How far a cause moves each result of a node. Where its size is unknown, so is that."""
    before = [each.variable.astype(float) for each in values.all(node)]
    if not cause.moves:
        return [0 * abs(each) for each in before]
    moved = {each.real: factor for each, factor in cause.moves.items()}
    # What does not depend on the moved nodes keeps its values, and the rest is computed again.
    known = {key: own for key, own in values.known.items() if not moved.keys() & key.lineage}
    step = _STEP * cause.size.fillna(0)
    for each, factor in moved.items():
        array = values[each]
        shifted = array.variable.astype(float) + step * factor
        known[each] = [xr.DataArray(shifted, name=array.name, attrs=array.attrs)]
    with collected():  # the result itself has given these warnings
        after = Values(known, outside="ignore").all(node)
    unknown = cause.size.isnull() & values[next(iter(moved))].variable.notnull()
    return [
        (abs(new.variable - old) / _STEP).where(~unknown.any(set(unknown.dims) - set(old.dims)))
        for new, old in zip(after, before, strict=True)
    ]


def _stated(plan: Plan, node: Node, key: str, error: Any, values: Values) -> Cause:
    """The cause that an entry of ``errors=`` describes."""
    if key == "composition":
        moves, kind = _holding_the_anomaly(node), q.SALINITY_ANOMALY
    elif key == "method" and any(each.name == "surface_tension" for each in plan.lineage):
        moves = {each: 1.0 for each in node.lineage if each.name == "surface_tension"}
        kind = q.SURFACE_TENSION
    else:
        target = _target(plan, node, key)
        moves, kind = _readings(node, target), _kind(target)
    label = f"errors[{key!r}]"
    if error is None:
        raise TypeError(f"{label} is None: give a number, a Quantity or a variable's name")
    if isinstance(error, xr.DataArray):  # 0.001 * ds.PSAL still has the valid range of PSAL
        error = error.copy(deep=False)
        error.attrs = {k: v for k, v in error.attrs.items() if not str(k).startswith("valid_")}
    given = values[plan.request.given(label, error, None)]
    size = _in_unit_of(kind, plan, label, error, given, next(iter(moves), None))
    if size.chunks is None and (size < 0).any():
        raise InputError(f"{label} is negative: give a standard uncertainty, or NaN if unknown")
    if size.chunks is None and (size > kind.possible[1] - kind.possible[0]).any():
        raise UnitError(
            f"{label} is {float(size.max()):g} {kind.units}, more than {kind.long_name} can vary "
            "by: state its unit"
        )
    units = "" if kind.units == "1" else f" {kind.units}"
    one_number = not size.ndim and size.chunks is None
    about = f"of {float(size):.6g}{units}" if one_number else f"given by {given.name or 'an array'}"
    return Cause(moves, size.where(size >= 0), f"an error in {key} {about}")


def _in_unit_of(
    kind: QuantityKind, plan: Plan, label: str, error: Any, given: xr.DataArray, moved: Node | None
) -> xr.Variable:
    """An `error`, which was read as `given`, in the unit of the node that it moves."""
    size, source = given.variable.astype(float), moved and moved.real.source
    if (unit := given.attrs.get("units")) is not None:
        if unit in _PER_CENT and kind.units not in _PER_CENT:
            raise UnitError(f"{label} is in per cent: multiply that share by the values first")
        scale = _scale(kind, label, unit)
        stored = plan.find.ds.variables[error] if isinstance(error, str) else error
        if unit_attribute(getattr(stored, "attrs", {})) and given.name not in plan.find.units:
            of_errors = replace(kind, possible=(0, kind.possible[1] - kind.possible[0]))
            warn_if_stale(label, stored, of_errors, Conversion(scale))
        return size * scale
    if source and source.variable and source.unit:
        with suppress(UnitError):
            if _scale(kind, label, source.unit) != 1:
                warn(
                    AssumptionWarning,
                    f"{label} has no unit, so it is read in {kind.units}, although "
                    f"{source.variable!r} is in {source.unit}: state its unit to be sure",
                )
    return size


def _target(plan: Plan, node: Node, key: str) -> Node:
    """The node that a key of ``errors=`` means: an input, by role or by name, or else a step."""
    inputs = [each for _, each in plan.request.possible(GROUPS)]
    inputs += [each for each in plan.lineage if each.source and each not in inputs]
    for each in inputs:
        assert each.source
        if key in (each.source.role, each.source.variable) or each.name == f"{key}=":
            return each
    if key in node.needs:
        return node.needs[key]
    group = next((x for x in inputs if key in ROLES and x.name == ROLES[key].group), None)
    if group and group not in node.lineage:  # the result does not depend on it at all
        return group
    used = [each.source for each in node.lineage if each.source]
    raise InputError(
        f"errors= names {key!r}, which {node.name} is not computed from: give the errors of "
        f"{', '.join(each.role or str(each.variable) for each in used)} or composition"
    )


def _readings(node: Node, target: Node) -> dict[Node, float]:
    """The target, if it leads to the node; and its variable where an argument reads that again."""
    found = {target: 1.0} if target in node.lineage else {}
    variable = target.source and target.source.variable
    for each in node.lineage:
        if variable and each.source and each.source.variable == variable:
            units = _kind(each).units
            factor = 1 if units == "1" else 1 / _scale(_kind(target), each.name, units)
            found.setdefault(each, factor)
    return found


def _kind(node: Node) -> QuantityKind:
    """The kind of a node's values. One that keeps its own unit gets a kind for that unit."""
    source = node.real.source
    return node.kind or QuantityKind(node.name, node.name, (source and source.unit) or "1")


def _scale(kind: QuantityKind, label: str, unit: Any) -> float:
    """The factor that brings a difference in this unit into that of the kind."""
    text = unit_text(unit).replace("delta_", "")
    if (role := ROLES.get(kind.name)) and role.per_litre:  # for an error, a litre weighs 1 kg
        kind = role.per_litre if fits(role.per_litre, text) else role.kind
    return conversion(replace(kind, scale=None), label, text, {}).scale


def _holding_the_anomaly(node: Node) -> dict[Node, float]:
    """The first salinities on the way to a node that hold the anomaly."""
    found = [
        each
        for each in node.lineage
        if each.name in _CORRECTED or ("estuary" in each.free and _kind(each).name in _CORRECTED)
    ]
    if not found and "estuary" in node.real.free and "SA" not in node.needs:
        raise InputError(f"{node.name} hides its anomaly: ask for the uncertainty of rho or of SA")
    return {each: 1.0 for each in found if not {*found} & {*each.lineage[:-1]}}


def _composition(plan: Plan, node: Node, values: Values) -> Cause:
    """What we do not know of the water's salts."""
    moves = _holding_the_anomaly(node)
    if not moves or plan.request.has("SA"):
        why = "the salinity was given as Absolute" if moves else "the result has no anomaly in it"
        if moves and "SA" not in plan.find.given:
            warn(
                AssumptionWarning,
                "the salinity is Absolute already, so the error bar leaves out what is not known "
                "of its anomaly: give SP=, or an error for composition in g/kg (0 for none)",
            )
        return Cause({}, xr.Variable((), 0), f"the water's composition: none, as {why}")
    size = values[plan.request.node("composition error")].variable
    return Cause(moves, size, "what is not known of the water's river salts")


def _scatter(node: Node) -> Cause:
    """How far measurements lie from the formula for surface tension."""
    assert node.formula
    method = node.formula.options(node.options)["method"]
    size = xr.Variable((), _METHODS[method].scatter)
    return Cause({node: 1.0}, size, f"the scatter of measurements about the method {method!r}")


def _attributes(result: Mapping[str, Any], key: str, about: str) -> dict[str, str]:
    """Those of one share, or of the total, from those of the result."""
    cause = f"from {about}" if about else "from the causes counted, added in quadrature"
    attrs = {
        "long_name": f"standard uncertainty of {result.get('long_name', 'the result')}, {cause}",
        "source": "first-order propagation by gsw_coastal",
    }
    attrs |= {each: result[each] for each in ("units", "references") if each in result}
    if attrs.get("units") == q.TEMPERATURE.units:  # so that no conversion adds 273.15 to it
        attrs |= {"units": "K", "units_metadata": "temperature: difference"}
    if not about and "standard_name" in result:
        attrs["standard_name"] = f"{result['standard_name']} standard_error"
    return attrs
