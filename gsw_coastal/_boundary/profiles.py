"""Formulas that need whole profiles: find the axis that these run along, and evaluate on them."""

import math
import operator
import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ..exceptions import AssumptionWarning, InputError, UnitError
from . import spellings
from .attributes import conversion_of
from .blocks import BLOCK_SIZE, blocks
from .checks import Findings, Piece, check_possible, compact, load, union, with_ndim
from .containers import Operand, is_lazy, quantity_of, unwrap
from .declarations import VERTICAL, Attrs, Floats, Mask, Outside, Profile, QuantityKind
from .formula import ALONG, Formula
from .kernel import Kernel
from .labels import Form, at_midpoints, at_new_levels, by_labels, check_shapes, reduced, spread
from .notices import collected, warn
from .units import Conversion, fold, folded, pint_spelling, unit_text

# Names of vertical dimensions, in lower case and with spaces between their words.
_VERTICAL_NAME = re.compile(
    r"n? ?(z|k|levels?|layers?|depths?|pres|pressure|sigma|s rho|s w|siglay|siglev)[tuvw]?( .*)?"
    r"|p( (mid|i|bins))?|z[li]|s[tw] ocean|olevel|nvertlevels"
    r"|(?!(confidence|processing|quality|sea|water) level)(.* )?(n?lev|depth|pres(?!e)|layer).*"
)


def is_vertical(name: Hashable, attrs: Mapping[Any, Any]) -> bool:
    """Whether a dimension is vertical, by its name or by the attributes of its coordinate."""
    words = " ".join(re.findall(r"[^\W_]+", str(name).casefold()))
    return "positive" in attrs or is_upright(attrs) or bool(_VERTICAL_NAME.fullmatch(words))


def is_upright(attrs: Mapping[Any, Any]) -> bool:
    """Whether attributes say outright that their variable is the vertical axis."""
    axes = (attrs.get(key) for key in ("axis", "cartesian_axis", "_CoordinateAxisType"))
    return any(str(each).strip().lower() in ("z", "height", "pressure", "geoz") for each in axes)


def _lay_out(
    caller: str,
    profile: Profile,
    operands: Mapping[str, Operand],
    axis: int | None,
    dim: Hashable | None,
    default_axis: int,
) -> tuple[list[Any], Form, int, int, int]:
    """Line the operands up. `axis` and `dim` are None unless the caller gave them.

    Returns arrays with equally many dimensions, their form, the axis that profiles run along, and
    the number of levels of the inputs and of the results.
    """
    given = {name: each for name, each in operands.items() if name != profile.onto}
    if profile.one_grid:
        _check_one_grid(caller, {n: given[n] for n in given if n not in profile.per_profile})
    arrays, form = by_labels(given, profiles=True)
    ndim = len(form.shape) if form.shape else max(array.ndim for array in arrays.values())
    if not ndim:
        raise ValueError(f"{caller} works along a profile: give arrays, not single values")
    if dim is not None:
        named = _position(caller, dim, form)
        if axis not in (None, default_axis, named, named - ndim):
            raise ValueError(f"{caller}: axis={axis} is not dim={dim!r}: give only one of them")
        axis = named
    axis = _axis(caller, profile, given, form, ndim, axis, default_axis)

    shapes = [array.shape for array in arrays.values() if array.ndim == ndim]
    shape = form.shape or tuple(map(max, zip(*shapes, strict=True)))
    for name, array in arrays.items():
        if profile.section and name in profile.coordinates and given[name].data.ndim != 1:
            raise ValueError(f"{caller}: {name} must have one dimension, along the section")
        arrays[name] = _placed(caller, profile, name, array, shape, axis)
    levels = check_shapes(arrays, form.shape)[axis]
    for name in profile.per_profile:
        if name in arrays and arrays[name].shape[axis] != 1:
            raise ValueError(f"{caller}: {name} must have one value for each profile, not level")

    if profile.onto:
        new = arrays[profile.onto] = _new_levels(caller, profile.onto, operands, form, axis, ndim)
        across = {
            name: array[(slice(None),) * axis + (slice(1),)] for name, array in arrays.items()
        }
        check_shapes(across, form.shape and (*shape[:axis], 1, *shape[axis + 1 :]))
        length = new.shape[axis]
    else:
        length = {"levels": levels, "midpoints": max(levels - 1, 0), "reduced": 1}[profile.result]
    return [arrays[name] for name in operands], form, axis, levels, length


def _check_one_grid(caller: str, operands: Mapping[str, Operand]) -> None:
    """Refuse DataArrays unless one of them has the dimensions of all."""
    dims = {name: getattr(each.labels, "dims", ()) for name, each in operands.items()}
    widest = max(dims, key=lambda name: len(dims[name]))
    for name, own in dims.items():
        if not set(own) <= set(dims[widest]):
            raise InputError(
                f"{caller}: {name} is on {own}, but {widest} is on {dims[widest]}. Move them to "
                "the same points: on a staggered grid, with xgcm's grid.interp or xroms.to_rho"
            )


def _position(caller: str, dim: Hashable, form: Form) -> int:
    dims = form.dims if form.index is None else (form.index.name,)
    if dims is None:
        raise ValueError(f"{caller}: dim={dim!r} needs DataArrays: give axis= for bare arrays")
    if dim not in dims:
        raise ValueError(f"{caller}: dim must be one of {', '.join(map(repr, dims))}, not {dim!r}")
    return dims.index(dim)


def _axis(
    caller: str,
    profile: Profile,
    operands: Mapping[str, Operand],
    form: Form,
    ndim: int,
    asked: int | None,
    default: int,
) -> int:
    """The axis asked for, or else the one that the labels show, or else the default."""
    axis = operator.index(default if asked is None else asked)
    if not -ndim <= axis < ndim:
        raise np.exceptions.AxisError(axis, ndim, caller)
    axis %= ndim
    if profile.section:
        axis = ndim - 1 if axis < ndim - 1 else 0

    labels = (operands[name].labels for name in profile.coordinates if name in operands)
    coordinate = next((each for each in labels if isinstance(each, xr.DataArray)), None)
    if coordinate is None or not coordinate.ndim or form.dims is None:
        return axis
    if asked is None or profile.section:
        likely = list(coordinate.dims)
        if len(likely) > 1 and profile.coordinates == VERTICAL:
            likely = [dim for dim in likely if is_vertical(dim, coordinate[dim].attrs)]
        if len(likely) == 1:
            return form.dims.index(likely[0])
    if asked is None:
        dim, choices = form.dims[axis], ", ".join(map(repr, coordinate.dims))
        advice = f"give dim=, the one of {choices} that profiles run along"
        if dim not in coordinate.dims:
            raise ValueError(f"{caller}: {advice}")
        if profile.coordinates == VERTICAL and not str(dim).startswith("dim_"):  # xarray's default
            casts = {x for x in coordinate.dims if re.search("(?i)cast|prof|dive|station", str(x))}
            times = {
                x
                for x in coordinate.dims
                if "time" in str(x).lower() or coordinate[x].dtype.kind == "M"
            }
            if dim in times and not casts:  # beside casts, it may be the time of their scans
                raise ValueError(f"{caller}: {advice}")
            if set(coordinate.dims) - casts - times != {dim}:
                taken = f"{dim!r} is taken to be vertical, as in gsw"
                warn(AssumptionWarning, f"{caller}: {taken}: {advice}")
    return axis


def _placed(
    caller: str, profile: Profile, name: str, array: Any, shape: tuple[int, ...], axis: int
) -> Any:
    """An array with as many dimensions as `shape`.

    Broadcasting adds them, but a 1-D coordinate runs along `axis`, and an array that lacks only
    that axis has a value for each profile.
    """
    ndim = len(shape)
    if array.ndim == 1 and name in profile.coordinates:
        return spread(array, [axis], range(ndim))
    as_broadcast = with_ndim(array, ndim)
    if array.ndim != ndim - 1:
        return as_broadcast
    for_each_profile = array[(slice(None),) * axis + (np.newaxis,)]
    if for_each_profile.shape == as_broadcast.shape or not _fits(for_each_profile, shape):
        return as_broadcast
    if name not in profile.per_profile and _fits(as_broadcast, shape):
        raise ValueError(
            f"{caller}: {name} could have a value for each level or for each profile: give it "
            f"the shape {as_broadcast.shape} or {for_each_profile.shape}"
        )
    return for_each_profile


def _fits(array: Any, shape: tuple[int, ...]) -> bool:
    return all(n in (1, full) for n, full in zip(array.shape, shape, strict=True))


def _new_levels(
    caller: str, name: str, operands: Mapping[str, Operand], form: Form, axis: int, ndim: int
) -> Any:
    """The argument that gives the results' levels, with those along `axis`."""
    array, labels = operands[name].data, operands[name].labels
    if isinstance(labels, xr.DataArray) and form.dims and array.ndim:
        dims = list(form.dims)
        own = [dim for dim in labels.dims if dim not in dims or dim == dims[axis]]
        if len(own) != 1:
            raise ValueError(f"{caller}: {name} needs one dimension of its own, for the new levels")
        dims[axis] = own[0]
        return spread(array, labels.dims, dims)
    if array.ndim <= 1:
        return spread(with_ndim(array, 1), [axis], range(ndim))
    if array.ndim != ndim:
        raise ValueError(f"{caller}: {name} must have one dimension, or as many as the profiles")
    return array


@dataclass(frozen=True, eq=False, kw_only=True)
class ProfileFormula(Formula):
    """A formula that needs whole profiles."""

    profile: Profile = field()  # unlike a Formula's, it has no default

    def on_arrays(self, arguments: Mapping[str, Any], outside: Outside | None = None) -> list[Any]:
        return self.evaluate(arguments, outside)[0]

    def attrs(self, arguments: Mapping[str, Any]) -> list[dict[str, str]]:
        attrs = super().attrs(arguments)
        if self.profile.relabel:
            given = [name for name in self.kinds if arguments.get(name) is not None]
            inputs = {name: _description(unwrap(name, arguments[name])) for name in given}
            attrs[0] = self.profile.relabel(attrs[0], inputs)
        return attrs

    @property
    def follows_carried(self) -> bool:
        """Whether the unit of the first result comes from the argument `carried`."""
        profile = self.profile
        return bool(profile.carried) and (not profile.relabel or self.returns[0].units == "1")

    def _conversion(self, name: str, operand: Operand, arguments: Mapping[str, Any]) -> Conversion:
        carried = self.profile.carried
        if name == carried:
            return Conversion()
        if carried and name in self.profile.in_carried_unit:
            return _into_unit_of(arguments[carried], operand, f"{self.name}: {name}")
        return super()._conversion(name, operand, arguments)

    def _line_up_and_run(
        self, kernel: Kernel, operands: dict[str, Operand], arguments: Mapping[str, Any]
    ) -> tuple[list[Any], list[Form]]:
        profile, constants = self.profile, self._constants(arguments)
        quantity = quantity_of(operands)
        operands = {name: each for name, each in operands.items() if name not in constants}
        asked = arguments.get("axis"), arguments.get("dim"), self.defaults.get("axis") or 0
        arrays, form, axis, levels, length = _lay_out(self.name, profile, operands, *asked)
        form = replace(form, quantity=quantity)
        if profile.onto:
            units = self.kinds[profile.onto].units
            form = at_new_levels(form, axis, profile.onto, operands[profile.onto], units)
        elif profile.result != "levels":
            relabel = reduced if profile.result == "reduced" else at_midpoints
            form = relabel(form, axis)

        along = {name: value for name, value in ALONG.items() if name in self.parameters}
        fields: dict[str, Any] = vars(kernel) | {
            "inputs": {name: kernel.inputs[name] for name in operands},
            "options": {**kernel.options, **constants, **along},
        }
        kernel = ProfileKernel(**fields, profile=profile, axis=axis, levels=levels, length=length)
        results = self.run(kernel, arrays, arguments)
        forms = [form] * len(results)
        if profile.result == "reduced":
            results = [result.squeeze(axis) for result in results]
        if profile.carried and self.follows_carried:
            like = operands[profile.carried]
            forms[0] = replace(form, quantity=like.quantity, like=None if profile.relabel else like)
        if profile.section:  # the other results are positions, which are alike at every depth
            axes = range(results[0].ndim)
            line = tuple(slice(None) if each == axis else 0 for each in axes)
            results[1:] = [result[line] for result in results[1:]]
            forms[1:] = [reduced(form, *(x for x in axes if x != axis))] * len(forms[1:])
        return results, forms

    def _constants(self, arguments: Mapping[str, Any]) -> dict[str, float]:
        """The single values, such as ``p_ref``, in the units of their kinds."""
        constants: dict[str, float] = {}
        for name in self.profile.constants:
            if (value := arguments.get(name, self.defaults.get(name))) is None:
                continue
            label = f"{self.name}: {name}"
            operand = unwrap(label, value)
            several = operand.data.size != 1
            if name in self.profile.per_profile and (several or is_lazy(operand.data)):
                continue
            if several:
                raise ValueError(f"{label} must be a single value")
            data = np.asanyarray(operand.data).reshape(1)
            with collected():  # `evaluate` has given any warning about its attributes
                piece = load(data, self.kinds[name], self._conversion(name, operand, arguments))
            if piece.culprits:
                number, cause = piece.culprits[0]
                raise ValueError(f"{label} = {number:.6g} {cause}")
            constants[name] = float(piece.values[0])
        return constants


def _description(operand: Operand) -> Attrs:
    """The long name and the unit of an argument, as far as it has them."""
    words = operand.attrs.get("long_name") or operand.name
    unit = operand.unit is not None and unit_text(operand.unit)
    return {key: str(text) for key, text in {"long_name": words, "units": unit}.items() if text}


def _into_unit_of(carried: Any, operand: Operand, label: str) -> Conversion:
    """How to convert an argument to whatever unit the carried one is in."""
    if (own := _description(operand).get("units")) is None:
        return Conversion()
    target = _description(unwrap(label, carried)).get("units")
    if own == target or (target is None and not operand.quantity):
        return Conversion()
    if target is None:
        raise UnitError(f"{label} is in {own}, but the profile has no unit: give a bare number")
    return conversion_of(operand, _kind_in(target), label, alone=True)


@lru_cache(maxsize=32)
def _kind_in(unit: str) -> QuantityKind:
    """A kind for anything in this unit. A salinity in psu converts to no mass fraction."""
    salinity = spellings.PRACTICAL_SALINITY
    if fold(unit) in folded(salinity):
        return QuantityKind("", "the profile", "1", spellings=salinity, only_spellings=True)
    known = spellings.UNAMBIGUOUS | spellings.TEMPERATURE | dict.fromkeys(salinity)
    return QuantityKind(
        "", "the profile", pint_spelling(unit, folded(known)) or unit, spellings=known
    )


@dataclass(kw_only=True)
class ProfileKernel(Kernel):
    """A kernel for arrays with equally many dimensions. A reduced result keeps `axis`."""

    profile: Profile
    axis: int
    levels: int  # of the inputs
    length: int  # of the results

    def whole_axis(self) -> tuple[int, int]:
        return self.axis, self.length

    def _results(self, arrays: list[NDArray[Any]]) -> list[Floats]:
        arrays = [np.moveaxis(array, self.axis, 0) for array in arrays]
        across = np.broadcast_shapes(*(array.shape[1:] for array in arrays))
        shape = (*across[: self.axis], self.length, *across[self.axis :])
        results = [np.full(shape, np.nan) for _ in range(self.n_outputs)]
        if results[0].size and self.levels:
            size = max(BLOCK_SIZE // max(self.levels, self.length), 1)
            self._fill(
                [np.moveaxis(result, self.axis, 0) for result in results],
                [compact(array) for array in arrays],
                [(slice(None), *index) for index in blocks(across, size=size)],
            )
        return results

    def _evaluate(
        self, pieces: Mapping[str, Piece], targets: list[Floats], findings: Findings
    ) -> None:
        across, onto = targets[0].shape[1:], self.profile.onto
        given = {name: piece for name, piece in pieces.items() if name != onto}
        missing, outside = self._check_inputs(given, (self.levels, *across), findings)
        values = {name: piece.values for name, piece in pieces.items()}
        if outside is not None:
            # A level that is out of range is a missing level, and keeps its place.
            on_levels = [name for name in given if name not in self.profile.per_profile]
            for name in [n for n in on_levels if n not in self.profile.coordinates] or on_levels:
                values[name] = np.where(outside, np.nan, values[name])
        excused = self._excused(union([missing, outside]))
        if onto:
            unknown = check_possible({onto: pieces[onto]}, targets[0].shape, findings)
            excused = union([excused, unknown])

        outputs = self._outputs({name: self._table(name, values[name], across) for name in values})
        for target, output in zip(targets, outputs, strict=True):
            target[...] = self._checked(output, math.prod(across)).reshape(target.shape)
        if self.check_results:
            self.check_results(targets, excused, {onto: values[onto]} if onto else values, findings)

    def _excused(self, missing: Mask | None) -> Mask | None:
        """Where a result may be NaN without a warning, as the levels that it needs are missing."""
        if missing is None or len(missing) == 1:
            return missing
        if self.profile.onto or self.profile.result == "reduced":
            return np.logical_and.reduce(missing, keepdims=True)
        return missing if self.profile.result == "levels" else missing[:-1] | missing[1:]

    def _table(self, name: str, values: Floats, across: Sequence[int]) -> Floats:
        """An input as the formula sees it: levels down, and profiles across."""
        rows, profiles = len(values), math.prod(across)
        if values.size > rows:
            values = np.broadcast_to(values, (rows, *across))
        values = values.reshape(rows, -1)
        if name in self.profile.per_profile:
            return np.broadcast_to(values[0], profiles)
        return np.broadcast_to(
            values, (self.length if name == self.profile.onto else self.levels, profiles)
        )

    def _checked(self, output: Any, profiles: int) -> Floats:
        """An output with a column for each profile. One column may stand for all."""
        output = np.ma.filled(output, np.nan)
        rows = () if self.profile.result == "reduced" else (self.length,)
        if output.shape not in ((*rows, profiles), (*rows, 1)):
            raise ValueError(
                f"{self.name} gave the shape {output.shape} for {self.levels} levels of {profiles} "
                f"profiles, but profile={self.profile.result!r} promises {(*rows, profiles)}"
            )
        return np.broadcast_to(output, (self.length, profiles))
