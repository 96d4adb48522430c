"""Settle how a chosen variable is read, without reading it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from math import inf

import xarray as xr

from .. import quantities as q
from .._boundary.containers import unwrap
from .._boundary.notices import warn
from .._boundary.units import fits, unit_text
from ..exceptions import AssumptionWarning, InputError
from . import argo
from .candidates import Candidate, declared_unit
from .choice import Source
from .cleaning import KELVIN, Cleaner
from .vocabulary import KINDS, group_of, says, scale_of, vocabulary

_UNSIGNED = replace(q.HEIGHT, possible=(-12500, 12500))


@dataclass
class Reader:
    ds: xr.Dataset
    units: Mapping[str, str]  # the user's, by variable or by role
    water: Callable[[], xr.DataArray | None]
    verbose: bool  # count what the file itself rules out
    read: set[str] = field(default_factory=set)  # the variables whose values were asked for

    def term(self, name: str, variable: xr.Variable, is_length: bool) -> xr.DataArray:
        """A term of a terrain-following coordinate, in metres if it is a length."""
        self.read.add(name)
        if not is_length:
            return xr.DataArray(unwrap(name, variable).data, dims=variable.dims).astype(float)
        cleaner = Cleaner.of(name, _UNSIGNED, variable, declared_unit(variable))
        return cleaner.clean(variable, self.water())

    def source(self, each: Candidate, *, given: bool) -> Source:
        role, attrs, label = each.match.role, each.variable.attrs, each.name or each.match.role
        group, kind, notes = group_of(role), KINDS[role], [each.match.why]
        unit = self.units.get(role, each.match.unit)
        if role in self.units or each.name in self.units:
            notes.append("unit overridden")
        if role == "SSC" and unit is None and each.from_a_file:
            if says("shape", "turbidity", label, attrs.get("long_name")):
                raise InputError(f"{label!r} is a turbidity: {kind.advice}")
            raise InputError(
                f"the sediment {label!r} has no unit, and mg/L and g/L are both common: "
                f"give it with units={{{label!r}: 'mg/L'}}"
            )
        if role in ("C", "C25") and unit is None:
            raise InputError(
                f"the conductivity {label!r} has no unit, and S/m and mS/cm are both common: "
                f"give it with units={{{label!r}: 'mS/cm'}}"
            )
        says_so = not given or attrs.get("standard_name") == kind.standard_name
        if (
            role in ("SA", "SR")
            and says_so
            and fits(q.CHLORINITY, unit)
            and fits(KINDS["SP"], unit)
        ):
            unit = "g/kg"  # as 1e-3 or ppt
        fills = tuple(vocabulary()["fills"][group]) if each.from_a_file else ()
        if role == "z":
            fills = tuple(fill for fill in fills if not -100 < fill < -1)
            if not (given or "positive" in attrs or "standard_name" in attrs):
                kind = _UNSIGNED
                notes.append("taken to be below the surface, whatever its sign")
        scale = scale_of(each.name, attrs, unit) if group == "temperature" else None
        kelvin = group == "temperature" and unit is None and each.from_a_file

        def cleaner(name: str, variable: xr.Variable) -> Cleaner:
            options = {"fills": fills, "maybe_kelvin": kelvin, "counts_invalid": self.verbose}
            return Cleaner.of(name, kind, variable, unit, scale=scale, **options)

        own = cleaner(label, each.variable)
        # An axis has no missing values, and longitudes get rewrapped without their limits.
        if each.name in self.ds.dims or (role == "lon" and own.valid[1] - own.valid[0] >= 360):
            own = replace(own, valid=(-inf, inf))
        notes += ["converted from IPTS-68"] * (scale == "IPTS-68")
        notes += ["no unit, so values of {} to {} are read as kelvin".format(*KELVIN)] * kelvin
        if own.valid != (-inf, inf):
            notes.append("valid from {:.6g} to {:.6g}".format(*own.valid))
        if pair := None if given else argo.adjustment(self.ds, each):
            notes.append(f"{pair[0]} in its place where {pair[1]} is A or D")

        def fetch() -> xr.DataArray:
            self.read.update([each.name, *(pair[:1] if pair else ())])
            if each.match.caution:
                warn(AssumptionWarning, each.match.caution)
            if pair:
                twin, modes = self.ds.variables[pair[0]], pair[2]
                adjusted = cleaner(pair[0], twin).clean(twin, modes("AD"))
                return own.clean(each.variable, modes("R")).fillna(adjusted)
            land = self.verbose and group == "salinity"
            counted = replace(own, counts_land=land, counts_missing=self.verbose)
            values = counted.clean(each.variable, self.water())
            return -abs(values) if kind is _UNSIGNED else values

        shown = "degC or K" if kelvin else unit_text(kind.units if unit is None else unit)
        return Source(each.name or None, role, shown, "; ".join(notes), fetch)
