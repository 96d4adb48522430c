"""The boundary for fits, which need all their rows at once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from .containers import unwrap
from .declarations import Floats, Mask, QuantityKind, metadata
from .formula import Formula
from .kernel import unchanged
from .labels import Form
from .units import unit_attribute

_LABEL = QuantityKind("label", "label", "1")


@dataclass(frozen=True)
class Samples:
    """The complete rows of a fit's inputs, flat and in the units of their kinds."""

    columns: Mapping[str, Floats]
    complete: Mask  # which of the input's rows these are
    form: Form

    def __getitem__(self, name: str) -> Floats:
        return self.columns[name]

    def groups(self, name: str) -> NDArray[np.intp]:
        """Numbers from 0 for the distinct values of a column."""
        return np.unique(self[name], return_inverse=True)[1]

    def by_row(self, values: Floats) -> Floats:
        """Values for the complete rows, spread over all rows with NaN for the others."""
        spread = np.full(self.complete.shape, np.nan)
        spread[self.complete] = values
        return spread


def read_samples(caller: str, **inputs: tuple[Any, QuantityKind | None]) -> Samples:
    """Convert, check and line up the inputs. One without a kind holds labels of any type."""
    kinds = {name: kind or _LABEL for name, (_, kind) in inputs.items()}
    values = {
        name: value if kind else _codes(name, value) for name, (value, kind) in inputs.items()
    }
    formula = Formula(caller, unchanged, kinds, tuple(kinds.values()), strict=True)
    results, (form, *_) = formula.evaluate(values)
    shapes = {name: unwrap(name, value).data.shape for name, value in values.items()}
    if results[0].size > max(map(math.prod, shapes.values())):
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise ValueError(f"{caller}: the shapes {listed} do not pair up: give one row for each")
    columns = [np.ravel(np.ma.filled(np.asanyarray(result), np.nan)) for result in results]
    complete = ~np.isnan(columns[0])
    # A fitted number becomes a Quantity, or else a DataArray, if that is how an input had its unit.
    in_attrs = any(
        isinstance(v, xr.DataArray) and unit_attribute(v.attrs) is not None for v in values.values()
    )
    as_array = in_attrs and form.dims is not None and not form.quantity
    return Samples(
        {name: column[complete] for name, column in zip(kinds, columns, strict=True)},
        complete,
        Form(form.quantity, dims=() if as_array else None),
    )


def with_units(form: Form, value: Any, kind: QuantityKind) -> Any:
    """A fitted number as a Quantity or a DataArray if the inputs had units, else as a float."""
    result = form.wrap(np.asarray(value, dtype=float), kind.name, metadata(kind))
    return float(result) if isinstance(result, np.float64) else result


def bare(caller: str, name: str, value: Any, kind: QuantityKind) -> Floats:
    """A constant or a short list of them, in the kind's unit. A missing value is an error."""
    samples = read_samples(caller, **{name: (value, kind)})
    if not samples.complete.all() or not samples.complete.size:
        raise ValueError(f"{caller}: {name} must have possible values, and no NaN")
    return samples[name]


def _codes(name: str, labels: Any) -> Any:
    """Numbers in place of labels, in the same container."""
    codes = pd.factorize(np.ravel(np.asarray(labels, dtype=object)))[0].reshape(np.shape(labels))
    if (codes < 0).any():
        raise ValueError(f"{name} has missing labels: give every row one")
    if isinstance(labels, xr.DataArray):
        return xr.DataArray(codes, labels.coords, labels.dims)
    return pd.Series(codes, labels.index) if isinstance(labels, pd.Series) else codes
