"""A formula with all that the boundary knows about it, and the steps of one call."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, lru_cache
from inspect import signature
from typing import Any, TypeVar, get_args

import numpy as np

from ..exceptions import UnitError
from . import spellings
from .attributes import conversion_of
from .checks import ResultCheck, compact, load
from .containers import Operand, is_lazy, unwrap
from .declarations import Attrs, Outside, Profile, QuantityKind, Validity, metadata
from .kernel import TEMPORARIES, Kernel, WaryKernel
from .labels import Form, at_midpoints, at_new_levels, line_up, only, quantity_of, reduced
from .lazy import Task, lazily
from .notices import collected
from .profiles import ProfileKernel, lay_out
from .units import Conversion, conversion, fold, folded, pint_spelling, unit_text

_T = TypeVar("_T")
_OUTSIDE = dict.fromkeys(get_args(Outside))
_ALONG = {"axis": 0, "dim": None}  # what a profile formula is given for these, if it takes them


def choose(argument: str, key: object, table: Mapping[str, _T]) -> _T:
    """The table's entry for an option, or an error that lists the choices."""
    if isinstance(key, str) and key in table:
        return table[key]
    raise ValueError(f"{argument} must be one of {', '.join(map(repr, table))}, not {key!r}")


@dataclass(frozen=True, eq=False)
class Formula:
    """A function of float64 arrays. Its methods take arguments by name, and fill in `defaults`."""

    name: str
    function: Callable[..., Any]
    kinds: Mapping[str, QuantityKind]
    returns: tuple[QuantityKind, ...]
    valid: Validity | Callable[..., Validity | Sequence[Validity]] | None = None
    source: str | Callable[..., str] = ""
    strict: bool = False  # input that is mostly impossible is an error, as for a fit
    _: KW_ONLY
    why_nan: str = ""
    profile: Profile | None = None
    pointwise: bool = False  # declared to work point by point, so that this is not tested
    threads: bool = False  # declared safe to run on several threads
    defaults: Mapping[str, Any] = field(default_factory=dict)
    parameters: tuple[str, ...] = ()  # the names of the function's own arguments

    def __call__(self, arguments: Mapping[str, Any], outside: Outside | None = None) -> Any:
        """The result, or a tuple of them, in the callers' container."""
        results, forms = self.evaluate(arguments, outside)
        attributes = [{}] * len(results) if forms[0].bare else self.attrs(arguments)
        described = zip(results, forms, self.returns, attributes, strict=True)
        wrapped = [form.wrap(data, kind.name, attrs) for data, form, kind, attrs in described]
        return tuple(wrapped) if len(wrapped) > 1 else wrapped[0]

    def on_arrays(self, arguments: Mapping[str, Any], outside: Outside | None = None) -> list[Any]:
        """The bare results, for numbers and NumPy or dask arrays in the units of their kinds."""
        if self.profile:
            return self.evaluate(arguments, outside)[0]
        kernel, arrays = self.kernel_for(arguments, outside)
        return self._run(kernel, list(arrays.values()), arguments)

    def kernel_for(
        self, arguments: Mapping[str, Any], outside: Outside | None = None
    ) -> tuple[Kernel, dict[str, Any]]:
        """The kernel of a point-by-point call that needs no conversion, and the arrays it takes."""
        arrays = self._arrays(arguments)
        inputs = {name: (self.kinds[name], Conversion()) for name in arrays}
        return self._kernel(inputs, arguments, outside), arrays

    def attrs(self, arguments: Mapping[str, Any]) -> list[dict[str, str]]:
        """The attributes of each result."""
        options = self.options(arguments)
        stated = self._constants(arguments) | options
        listed = ", ".join(f"{name}={_brief(value)}" for name, value in stated.items())
        origin = {"source": f"{self.name}({listed}) by gsw_coastal"}
        if callable(self.source):
            origin["references"] = self.source(**options, **self._positions(arguments))
        elif self.source:
            origin["references"] = self.source
        attrs = [metadata(kind) | origin for kind in self.returns]
        if self.profile and self.profile.relabel:
            given = [name for name in self.kinds if arguments.get(name) is not None]
            inputs = {name: _description(unwrap(name, arguments[name])) for name in given}
            attrs[0] = self.profile.relabel(attrs[0], inputs)
        return attrs

    def _positions(self, arguments: Mapping[str, Any]) -> dict[str, Any]:
        """lon and lat in degrees, if the source asks for them and they are in memory."""
        names = "lon", "lat"
        if not self._cites_by_position or any(arguments.get(name) is None for name in names):
            return {}
        if any(is_lazy(arguments[name]) for name in names):  # unwrap would compute a dask Series
            return {}
        operands = {name: unwrap(name, arguments[name]) for name in names}
        arrays = dict(zip(names, line_up(operands)[0], strict=True))
        if any(map(is_lazy, arrays.values())):
            return {}
        for name, array in arrays.items():
            scale = conversion(self.kinds[name], name, operands[name].unit, {}).scale
            array = compact(np.asanyarray(array))
            if isinstance(array, np.ma.MaskedArray):
                array = np.where(np.ma.getmask(array), np.nan, np.ma.getdata(array))
            arrays[name] = array if scale == 1 else array * scale
        return arrays

    def options(self, arguments: Mapping[str, Any]) -> dict[str, Any]:
        """The arguments that have no kind, such as ``method=``, with their defaults."""
        return self._default_options | {
            name: value for name, value in arguments.items() if name not in self._not_options
        }

    def ranges(self, options: Mapping[str, Any]) -> tuple[Validity, ...]:
        """The ranges that hold with these options."""
        usual = self._default_options
        if self.own and all(value is usual.get(name) for name, value in options.items()):
            return self._usual_ranges
        return self._ranges(options)

    def evaluate(
        self, arguments: Mapping[str, Any], outside: Outside | None = None
    ) -> tuple[list[Any], list[Form]]:
        """The bare results, and the form that each belongs in."""
        operands, inputs = {}, {}
        for name, value in self._arrays(arguments).items():
            operands[name] = unwrap(f"{self.name}: {name}", value)
            inputs[name] = self.kinds[name], self._conversion(name, operands[name], arguments)
        kernel = self._kernel(inputs, arguments, outside)
        if self.profile:
            return self._along_profiles(self.profile, kernel, operands, arguments)
        arrays, form = line_up(operands)
        return self._run(kernel, arrays, arguments), [form] * len(self.returns)

    def _along_profiles(
        self,
        profile: Profile,
        kernel: Kernel,
        operands: dict[str, Operand],
        arguments: Mapping[str, Any],
    ) -> tuple[list[Any], list[Form]]:
        quantity, constants = quantity_of(operands), self._constants(arguments)
        operands = {name: each for name, each in operands.items() if name not in constants}
        arrays, form, axis, levels, length = lay_out(
            self.name,
            profile,
            operands,
            axis=arguments.get("axis"),
            dim=arguments.get("dim"),
            default_axis=self.defaults.get("axis") or 0,
        )
        form = replace(form, quantity=quantity)
        if profile.onto:
            units = self.kinds[profile.onto].units
            form = at_new_levels(form, axis, profile.onto, operands[profile.onto], units)
        elif profile.result != "levels":
            relabel = reduced if profile.result == "reduced" else at_midpoints
            form = relabel(form, axis)

        along = {name: value for name, value in _ALONG.items() if name in self.parameters}
        fields: dict[str, Any] = vars(kernel) | {
            "inputs": {name: kernel.inputs[name] for name in operands},
            "options": {**kernel.options, **constants, **along},
        }
        kernel = ProfileKernel(**fields, profile=profile, axis=axis, levels=levels, length=length)
        results = self._run(kernel, list(arrays.values()), arguments)
        forms = [form] * len(results)
        if profile.result == "reduced":
            results = [result.squeeze(axis) for result in results]
        if profile.carried and profile.follows_carried(self.returns[0]):
            like = operands[profile.carried]
            forms[0] = replace(form, quantity=like.quantity, like=None if profile.relabel else like)
        if profile.section:
            line = tuple(slice(None) if each == axis else 0 for each in range(results[0].ndim))
            results[1:] = [result[line] for result in results[1:]]
            forms[1:] = [only(form, axis)] * len(forms[1:])
        return results, forms

    def _constants(self, arguments: Mapping[str, Any]) -> dict[str, float]:
        """A profile function's single values, in the units of their kinds."""
        constants: dict[str, float] = {}
        if not self.profile:
            return constants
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
            with collected():  # `evaluate` warns of the label, once
                piece = load(data, self.kinds[name], self._conversion(name, operand, arguments))
            for number, cause in piece.culprits:
                raise ValueError(f"{label} = {number:.6g} {cause}")
            constants[name] = float(piece.values[0])
        return constants

    def _conversion(self, name: str, operand: Operand, arguments: Mapping[str, Any]) -> Conversion:
        bare = operand.labels is None and operand.unit is None and not operand.attrs
        if bare or (self.profile and name == self.profile.carried):
            return Conversion()
        label = f"{self.name}: {name}"
        if self.profile and self.profile.carried and name in self.profile.in_carried_unit:
            return _into_unit_of(unwrap(label, arguments[self.profile.carried]), operand, label)
        return conversion_of(operand, self.kinds[name], label, alone=len(self.kinds) == 1)

    def _kernel(
        self,
        inputs: Mapping[str, tuple[QuantityKind, Conversion]],
        arguments: Mapping[str, Any],
        outside: Outside | None,
    ) -> Kernel:
        if outside is not None:
            choose("outside", outside, _OUTSIDE)
        options = self.options(arguments)
        return (Kernel if self.own or self.profile or self.pointwise else WaryKernel)(
            self.name,
            self.function,
            inputs,
            len(self.returns),
            options | {name: None for name in self.kinds if name not in inputs},
            self.ranges(options),
            outside,
            self.strict,
            ResultCheck(self.returns, self.why_nan, self.own, limited=outside != "ignore"),
            self.own or self.threads,
            getattr(self.function, "temporaries", TEMPORARIES),
        )

    def _run(self, kernel: Kernel, arrays: list[Any], arguments: Mapping[str, Any]) -> list[Any]:
        """The kernel's results: dask arrays if any input is one, and NumPy arrays otherwise."""
        if not any(map(is_lazy, arrays)):
            return kernel(*arrays)
        public = getattr(sys.modules.get(self.function.__module__), self.name, None)
        importable = formula_of(public) is self
        return lazily(Task(kernel, public if importable else None, self.options(arguments)), arrays)

    @cached_property
    def own(self) -> bool:
        """Whether this package wrote the formula, and so vouches for it and for its kinds."""
        return str(self.function.__module__).partition(".")[0] == __name__.partition(".")[0]

    @cached_property
    def _cites_by_position(self) -> bool:
        return self.own and callable(self.source) and "lon" in signature(self.source).parameters

    @cached_property
    def _usual_ranges(self) -> tuple[Validity, ...]:
        return self._ranges(self._default_options)

    def _ranges(self, options: Mapping[str, Any]) -> tuple[Validity, ...]:
        ranges = self.valid(**options) if callable(self.valid) else self.valid or ()
        return (ranges,) if isinstance(ranges, Validity) else tuple(ranges)

    @cached_property
    def _not_options(self) -> set[str]:
        return {*self.kinds, *(_ALONG if self.profile else ())}

    @cached_property
    def _default_options(self) -> dict[str, Any]:
        names = self.parameters or self.defaults
        return {name: self.defaults.get(name) for name in names if name not in self._not_options}

    def _arrays(self, arguments: Mapping[str, Any]) -> dict[str, Any]:
        """The array arguments, less the optional ones that are None."""
        arguments = {**self.defaults, **arguments}
        return {
            name: arguments[name]
            for name in self.kinds
            if arguments[name] is not None or self.defaults.get(name, 0) is not None
        }


def formula_of(function: object) -> Formula | None:
    """The formula behind a function under ``unit_aware``, or None for anything else."""
    found = getattr(function, "_formula", None)
    return found if isinstance(found, Formula) else None


def _description(operand: Operand) -> Attrs:
    """The long name and the unit of an argument, as far as it has them."""
    words = operand.attrs.get("long_name") or operand.name
    unit = operand.unit is not None and unit_text(operand.unit)
    return {key: str(text) for key, text in {"long_name": words, "units": unit}.items() if text}


def _into_unit_of(carried: Operand, operand: Operand, label: str) -> Conversion:
    """How to convert an argument to whatever unit the carried one is in."""
    target, own = (_description(each).get("units") for each in (carried, operand))
    if own in (None, target) or (target is None and not operand.quantity):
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


def _brief(option: object) -> str:
    if isinstance(option, tuple):
        return f"[{', '.join(map(_brief, option))}]"
    return repr(getattr(option, "name", option))
