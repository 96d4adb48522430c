"""A formula with all that the boundary knows about it, and one call of it: at once, or by dask."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, partial
from inspect import signature
from typing import Any, TypeVar, get_args

import numpy as np

from .attributes import conversion_of
from .blocks import on_part
from .checks import ResultCheck
from .containers import Operand, is_lazy, unwrap
from .declarations import Outside, Profile, QuantityKind, Validity, metadata
from .internals import empty_chunk
from .kernel import TEMPORARIES, Kernel, WaryKernel
from .labels import Form, line_up
from .units import Conversion

_T = TypeVar("_T")
_OUTSIDE = dict.fromkeys(get_args(Outside))
ALONG = {"axis": 0, "dim": None}  # what a profile formula is given for these, if it takes them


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
    profile: Profile | None = None  # only a ProfileFormula has one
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
        kernel, arrays = self.kernel_for(arguments, outside)
        return self.run(kernel, list(arrays.values()), arguments)

    def kernel_for(
        self, arguments: Mapping[str, Any], outside: Outside | None = None
    ) -> tuple[Kernel, dict[str, Any]]:
        """The kernel of a point-by-point call that needs no conversion, and the arrays it takes."""
        arrays = self._arrays(arguments)
        inputs = {name: (self.kinds[name], Conversion()) for name in arrays}
        return self._kernel(inputs, arguments, outside), arrays

    def attrs(self, arguments: Mapping[str, Any]) -> list[dict[str, str]]:
        """The attributes of each result."""
        stated = (self._constants(arguments) | self.options(arguments)).items()
        listed = ", ".join(f"{name}={_brief(value)}" for name, value in stated)
        origin = {"source": f"{self.name}({listed}) by gsw_coastal"}
        if callable(self.source):
            arrays = {name: arguments.get(name) for name in self._arrays_of_source}
            origin["references"] = self.source(**self.options(arguments), **arrays)
        elif self.source:
            origin["references"] = self.source
        return [metadata(kind) | origin for kind in self.returns]

    def _constants(self, arguments: Mapping[str, Any]) -> dict[str, float]:
        return {}  # only a ProfileFormula has any

    def options(self, arguments: Mapping[str, Any]) -> dict[str, Any]:
        """The arguments that have no kind, such as ``method=``, with their defaults."""
        return self._default_options | {
            name: value for name, value in arguments.items() if name not in self._not_options
        }

    def ranges(self, options: Mapping[str, Any]) -> tuple[Validity, ...]:
        """The ranges that hold with these options."""
        usual = self._default_options  # the ranges for these are cached, to speed up short calls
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
        return self._line_up_and_run(kernel, operands, arguments)

    def _line_up_and_run(
        self, kernel: Kernel, operands: dict[str, Operand], arguments: Mapping[str, Any]
    ) -> tuple[list[Any], list[Form]]:
        arrays, form = line_up(operands)
        return self.run(kernel, arrays, arguments), [form] * len(self.returns)

    def _conversion(self, name: str, operand: Operand, arguments: Mapping[str, Any]) -> Conversion:
        if operand.labels is None and operand.unit is None and not operand.attrs:
            return Conversion()
        label = f"{self.name}: {name}"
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

    def run(self, kernel: Kernel, arrays: list[Any], arguments: Mapping[str, Any]) -> list[Any]:
        """The kernel's results: dask arrays if any input is one, and NumPy arrays otherwise."""
        if not any(map(is_lazy, arrays)):
            return kernel(*arrays)
        public = getattr(sys.modules.get(self.function.__module__), self.name, None)
        importable = formula_of(public) is self
        task = Task(kernel, public if importable else None, self.options(arguments))
        return _lazily(task, arrays)

    @cached_property
    def own(self) -> bool:
        """Whether this package wrote the formula, and so vouches for it and for its kinds."""
        return str(self.function.__module__).partition(".")[0] == __name__.partition(".")[0]

    @cached_property
    def _arrays_of_source(self) -> set[str]:
        """The array arguments that a callable `source` of ours asks for, such as lon and lat."""
        asks = signature(self.source).parameters if self.own and callable(self.source) else ()
        return self.kinds.keys() & asks

    @cached_property
    def _usual_ranges(self) -> tuple[Validity, ...]:
        return self._ranges(self._default_options)

    def _ranges(self, options: Mapping[str, Any]) -> tuple[Validity, ...]:
        ranges = self.valid(**options) if callable(self.valid) else self.valid or ()
        return (ranges,) if isinstance(ranges, Validity) else tuple(ranges)

    @cached_property
    def _not_options(self) -> set[str]:
        return {*self.kinds, *(ALONG if self.profile else ())}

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
            if arguments[name] is not None or self.defaults.get(name, "required") is not None
        }


def formula_of(function: object) -> Formula | None:
    """The formula behind a function under ``unit_aware``, or None for anything else."""
    found = getattr(function, "_formula", None)
    return found if isinstance(found, Formula) else None


def _brief(option: object) -> str:
    if isinstance(option, tuple):
        return f"[{', '.join(map(_brief, option))}]"
    return repr(getattr(option, "name", option))


def _lazily(task: "Task", arrays: Sequence[Any]) -> list[Any]:
    """The results of the task's kernel, as dask arrays."""
    import dask.array as da
    from dask.base import tokenize

    kernel, arrays = task.kernel, [da.asanyarray(array) for array in arrays]
    # Axes count from the last, as in broadcasting.
    indices = [list(range(array.ndim))[::-1] for array in arrays]
    ndim = max(array.ndim for array in arrays)
    out, new_axes = list(range(ndim))[::-1], {}
    if whole := kernel.whole_axis():
        axis, length = whole
        # Each array has the profile whole, on an axis of its own, since their lengths may differ.
        arrays = [array.rechunk({axis: -1}) for array in arrays]
        for number, index in enumerate(indices, start=ndim + 1):
            index[axis] = number
        new_axes[out[axis]] = length
    else:
        kernel(*[np.empty(0)] * len(arrays))  # a bad option fails now, not at compute time
    if stacked := kernel.n_outputs > 1:  # several results share one new first axis
        out, new_axes[ndim] = [ndim, *out], kernel.n_outputs
    masked = any(isinstance(empty_chunk(array), np.ma.MaskedArray) for array in arrays)
    result = da.blockwise(
        partial(on_part, task) if any(array.npartitions > 1 for array in arrays) else task,
        out,
        *[item for pair in zip(arrays, indices, strict=True) for item in pair],
        new_axes=new_axes,
        concatenate=True,
        name=f"{kernel.name}-{tokenize(task, *arrays)}",
        meta=(np.ma if masked else np).empty((0,) * len(out)),
    )
    return list(result) if stacked else [result]


@dataclass
class Task:
    """A kernel as a dask task. A task has one result, so several are stacked."""

    kernel: Kernel
    public: Callable[..., Any] | None  # the decorated function, if it can be imported
    options: Mapping[str, Any]

    def __reduce__(self) -> tuple[Any, ...]:
        # pickle finds functions by name, and the formula's name now leads to its wrapper.
        if self.public is None:
            return Task, (self.kernel, None, self.options)
        return _restored, (replace(self.kernel, formula=self.public, ranges=()), self.options)

    def __call__(self, *arrays: Any) -> Any:
        results = self.kernel(*arrays)
        if len(results) == 1:
            return results[0]
        return (np.ma if np.ma.isMaskedArray(results[0]) else np).stack(results)


def _restored(kernel: Kernel, options: Mapping[str, Any]) -> Task:
    """An unpickled Task. Its kernel came with the decorated function, and without its ranges."""
    public, formula = kernel.formula, vars(kernel.formula)["_formula"]
    kernel = replace(kernel, formula=formula.function, ranges=formula.ranges(options))
    return Task(kernel, public, options)
