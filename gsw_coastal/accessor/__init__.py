"""The xarray accessor ``coastal``."""

from collections.abc import Hashable
from typing import Any

import xarray as xr

from .._boundary.notices import warn
from .._discovery import Choice, Choices
from .._discovery.candidates import declared_unit
from .._discovery.vocabulary import KINDS, group_of, recognise
from ..exceptions import AssumptionWarning, InputError
from ._quantify import quantify
from ._water import Water

__all__ = ["Choice", "CoastalAccessor"]


def _name_in_dataset(array: xr.DataArray) -> Hashable:
    return array.name if array.name and array.name not in array.coords else "the DataArray"


@xr.register_dataset_accessor("coastal")  # type: ignore[no-untyped-call]
@xr.register_dataarray_accessor("coastal")  # type: ignore[no-untyped-call]
class CoastalAccessor:
    """``ds.coastal``: results from a Dataset, or from a DataArray of salinity.

    The methods find their inputs and the units of those; :meth:`inputs` says how. Every method
    takes the keywords below. An input is the name of a variable, or a value in any container.

    Parameters
    ----------
    SP, SR, SA, C
        Salinity (Practical, Reference or Absolute) or conductivity.
    t, pt, CT
        Temperature: in-situ, potential or Conservative.
    p, p_abs, depth, z
        Sea pressure, pressure with the atmosphere, depth, or height.
    lon, lat
        Position.
    mask
        Non-zero in the water. False leaves the dataset's own land mask unused.
    units : mapping
        A unit for a variable or an input, in place of the declared one: ``{"temp": "K"}``.
    estuary : {"changjiang", "baltic", "none"} or Estuary
        Whose water all of it is. An Estuary with a region applies by position, if there is one.
        By default the position decides, as in :func:`SA_from_SP`.
    estuaries, method, reference, standard, outside
        As for :func:`SA_from_SP`, :func:`surface_tension`, :func:`density_excess` and
        :func:`Cl_from_SP`.

    Examples
    --------
    >>> ds = xr.Dataset({"salt": ("x", [5.0, 30.0]), "temp": ("x", [20.0, 20.0])})
    >>> print(ds.coastal.rho(p=0, estuary="changjiang").values.round(4))
    [1002.0459 1020.9616]
    >>> print(ds.salt.coastal.surface_tension(20).values.round(5))
    [0.07297 0.07336]
    """

    def __init__(self, xarray_object: xr.Dataset | xr.DataArray) -> None:
        self._object = xarray_object

    def _water(self, **inputs: Any) -> Water:
        array = self._object
        if isinstance(array, xr.Dataset):
            return Water(array, inputs)
        name = str(_name_in_dataset(array))
        match = recognise(str(array.name), array.attrs, declared_unit(array.variable))
        match = match or recognise("salinity", {}, declared_unit(array.variable))
        role = match.role if match else "SP"
        if group_of(role) != "salinity":
            raise InputError(
                f"{array.name!r} is {KINDS[role].long_name}: call .coastal on the salinity, "
                "or on the Dataset"
            )
        return Water(array.to_dataset(name=name), {role: name, **inputs})

    def SA(self, p: Any = None, lon: Any = None, lat: Any = None, **inputs: Any) -> xr.DataArray:
        """Absolute Salinity, g/kg, with the anomaly of river salts."""
        return self._water(p=p, lon=lon, lat=lat, **inputs).result("SA")

    def deltaSA(
        self, p: Any = None, lon: Any = None, lat: Any = None, **inputs: Any
    ) -> xr.DataArray:
        """The Absolute Salinity Anomaly, g/kg."""
        return self._water(p=p, lon=lon, lat=lat, **inputs).result("deltaSA")

    def CT(self, t: Any = None, p: Any = None, **inputs: Any) -> xr.DataArray:
        """Conservative Temperature, °C."""
        return self._water(t=t, p=p, **inputs).result("CT")

    def rho(self, t: Any = None, p: Any = None, **inputs: Any) -> xr.DataArray:
        """In-situ density, kg/m³: ``gsw.rho_t_exact`` of :meth:`SA`."""
        return self._water(t=t, p=p, **inputs).result("rho")

    def sigma0(self, t: Any = None, p: Any = None, **inputs: Any) -> xr.DataArray:
        """Potential density at 0 dbar less 1000, kg/m³."""
        return self._water(t=t, p=p, **inputs).result("sigma0")

    def density_excess(self, t: Any = None, p: Any = None, **inputs: Any) -> xr.DataArray:
        """:meth:`rho` less EOS-80, kg/m³, or less TEOS-10 at SR with ``reference="teos10"``."""
        return self._water(t=t, p=p, **inputs).result("density_excess")

    def surface_tension(self, t: Any = None, **inputs: Any) -> xr.DataArray:
        """Surface tension, N/m. It needs no position."""
        return self._water(t=t, **inputs).result("surface_tension")

    def chlorinity(self, **inputs: Any) -> xr.DataArray:
        """Chlorinity, g/kg."""
        return self._water(**inputs).result("chlorinity")

    def derive(self, t: Any = None, p: Any = None, **inputs: Any) -> xr.Dataset:
        """All of the results that the inputs allow. A warning names those left out, and why."""
        results, lacking = self._water(t=t, p=p, **inputs).derive()
        for reason, names in lacking.items():
            warn(AssumptionWarning, f"derive leaves out {', '.join(names)}: {reason}")
        return results

    def inputs(self, t: Any = None, p: Any = None, **inputs: Any) -> Choices:
        """Which variable serves as what, in which unit, and why. Nothing is computed.

        The result maps "SP", "t", "p", "lon", "lat", "mask" and "estuary" to a :class:`Choice`
        each, and prints as a table.
        """
        return self._water(t=t, p=p, **inputs).explain()

    def quantify(self, unit_registry: Any = None) -> Any:
        """A copy with pint-xarray units attached, ocean spellings included.

        Practical Salinity becomes dimensionless and is never rescaled. A variable whose unit
        is unclear stays bare, with a warning. This imports pint-xarray, which sets up pint's
        application registry in its own way.
        """
        array = self._object
        if isinstance(array, xr.Dataset):
            return quantify(array, unit_registry)
        name = _name_in_dataset(array)
        result = quantify(array.to_dataset(name=name), unit_registry)[name]
        result.name = array.name
        return result
