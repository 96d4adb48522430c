"""From the inputs that a dataset has to the results that it allows, each step taken once."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any

import gsw
import xarray as xr

from .. import quantities as q
from .. import salinity, teos10
from .._boundary import Floats, choose, unit_aware
from .._boundary.decorator import held_still
from .._boundary.kind import metadata
from .._boundary.labels import Frame
from .._boundary.notices import warn
from .._discovery import ARGUMENTS, Choice, Choices, Finder
from .._discovery.choice import Source
from ..conversions import Cl_from_SP
from ..density import _REFERENCES
from ..estuary import Estuary, _resolve
from ..exceptions import AssumptionWarning, InputError, MissingInputError, UnitError
from ..surface import surface_tension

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

_ATMOSPHERE = 10.1325  # dbar
_PLACE: dict[str, Any] = {"p": q.SEA_PRESSURE, "lon": q.LONGITUDE, "lat": q.LATITUDE}
_CONVERSIONS = {
    "SR": "converted to SP",
    "SA": "not corrected again",
    "C": "converted to SP",
    "pt": "converted to in-situ temperature",
    "CT": "converted to in-situ temperature",
    "p_abs": f"less {_ATMOSPHERE} dbar of atmosphere",
    "depth": "converted to pressure",
    "z": "converted to pressure",
}


@unit_aware(returns=q.PRACTICAL_SALINITY, SA=q.ABSOLUTE_SALINITY, **_PLACE)
def SP_from_SA(SA: Floats, p: Floats, lon: Floats, lat: Floats) -> Any:
    return gsw.SP_from_SA(SA, p, lon, lat)


@unit_aware(
    returns=q.DENSITY_EXCESS,
    valid=lambda reference: choose("reference", reference, _REFERENCES)[1],
    rho=q.DENSITY,
    SP=q.PRACTICAL_SALINITY,
    t=q.TEMPERATURE,
    p=q.SEA_PRESSURE,
)
def density_excess(rho: Floats, SP: Floats, t: Floats, p: Floats, *, reference: str) -> Floats:
    return rho - _REFERENCES[reference][0](SP, t, p)


@unit_aware(
    returns=q.CONSERVATIVE_TEMPERATURE, SA=q.ABSOLUTE_SALINITY, CT=q.CONSERVATIVE_TEMPERATURE
)
def CT_as_given(SA: Floats, CT: Floats) -> Floats:
    """CT on the grid of SA, and NaN where that is."""
    return CT


class Water:
    """A dataset's water. Each of RESULTS is an attribute, worked out when first asked for."""

    def __init__(
        self,
        ds: xr.Dataset,
        inputs: Mapping[str, Any],
        *,
        verbose: bool = False,
    ) -> None:
        given = {key: value for key, value in inputs.items() if value is not None}
        defaults = {"method": "chen", "reference": "eos80", "standard": "unesco", "units": {}}
        names = (*defaults, "estuary", "estuaries", "outside")
        self._options: dict[str, Any] = {key: given.pop(key, defaults.get(key)) for key in names}
        if unknown := [key for key in inputs if key not in (*ARGUMENTS, *names)]:
            raise TypeError(f"unknown argument {unknown[0]!r}: use {', '.join(ARGUMENTS + names)}")
        self._outside = {"outside": self._options["outside"]}
        self.find = Finder(ds, given, self._options["units"], verbose)

        # An estuary applies everywhere or, with a region and a position, by position.
        estuary, estuaries = self._options["estuary"], self._options["estuaries"]
        if estuary is not None and estuaries is not None:
            raise InputError("give only one of estuary= and estuaries=")
        self._estuary = None if estuary is None else _resolve(estuary)
        self._estuaries = ("changjiang",) if estuaries is None else held_still(estuaries)
        if isinstance(estuary, Estuary) and estuary.region and self._has_position:
            self._estuary, self._estuaries = None, (estuary, "changjiang")

    def result(self, name: str) -> xr.DataArray:
        """One of RESULTS, on the dataset's coordinates."""
        array: xr.DataArray = getattr(self, name)
        ds, attrs = self.find.ds, dict(array.attrs)
        if name in ("CT", "rho", "sigma0", "density_excess"):
            attrs["source"] = f"{attrs['source']}, with SA from {self.SA.attrs['source']}"
            attrs["references"] = self.SA.attrs.get("references", attrs.get("references", ""))
        variable = array.variable.transpose(*self.find.sizes, ..., missing_dims="ignore")
        coords = ds.coords.to_dataset()
        coords = coords.drop_dims([dim for dim in coords.dims if dim not in array.dims])
        frame = Frame(self.find.quantity, dims=variable.dims, coords=coords.coords)
        result: xr.DataArray = frame.wrap(variable.data, name, attrs)
        for value in self.find.given.values():
            if isinstance(value, xr.DataArray):
                own = [
                    dim for dim in value.xindexes if dim in result.dims and dim not in ds.xindexes
                ]
                result = result.assign_coords({dim: value[dim].variable for dim in own})
        return result

    def derive(self, names: Iterable[str] = RESULTS) -> tuple[xr.Dataset, dict[str, list[str]]]:
        """All results that the inputs allow, and for each thing lacking, those that need it."""
        results: dict[str, xr.DataArray] = {}
        lacking: dict[str, list[str]] = {}
        for name in names:
            try:
                results[name] = self.result(name)
            except MissingInputError as error:
                lacking.setdefault(str(error), []).append(name)
        if not results:
            raise MissingInputError(next(iter(lacking)))
        return xr.Dataset(results), lacking

    def explain(self) -> Choices:
        """Every choice, or what stands in its way."""
        find, choices = self.find, Choices()
        rows: dict[str, tuple[Callable[[], Any], str]] = {
            "SP": (lambda: find.salinity, ""),
            "t": (lambda: find.temperature, ""),
            "p": (lambda: find.vertical, "nothing vertical, so the surface is taken: p = 0"),
            "lon": (lambda: find.lon, "none found"),
            "lat": (lambda: find.lat, "none found"),
            "mask": (lambda: find.mask, "none"),
            "estuary": (self._correction, ""),
        }
        for key, (look, otherwise) in rows.items():
            try:
                found = look() or otherwise
            except (InputError, UnitError) as error:
                found = f"not available: {error}"
            if isinstance(found, str):
                choices[key] = Choice(None, None, None, found)
            else:
                choices[key] = found.explained(_CONVERSIONS.get(found.role, ""))
        return choices

    def _correction(self) -> str:
        if self.find.salinity.role == "SA":
            return "none, as the salinity is Absolute already"
        if self._estuary:
            return f"{self._estuary.name!r}, at every point"
        self._position_sources()
        names = [repr(model.name) for model, _ in salinity._placed(self._estuaries)]
        return "by position: gsw's anomaly" + "".join(f", {name} in its region" for name in names)

    # The inputs, in the formulas' units

    @cached_property
    def _salt(self) -> xr.DataArray:
        return self.find.salinity.fetch()

    @cached_property
    def _heat(self) -> xr.DataArray:
        return self.find.temperature.fetch()

    @property
    def _has_position(self) -> bool:
        return bool(self.find.lon and self.find.lat)

    @cached_property
    def _lat(self) -> xr.DataArray:
        if self.find.lat is None:
            raise MissingInputError("pressure from depth needs a latitude: give lat=, or p=")
        return self.find.lat.fetch()

    def _position_sources(self) -> tuple[Source, Source]:
        if self.find.lon is None or self.find.lat is None:
            lacking = "longitude" if self.find.lat else "latitude" if self.find.lon else "position"
            raise MissingInputError(
                f"found no {lacking} on the salinity's grid, so its correction is unknown: "
                "give lon= and lat=, or say whose water it is with estuary='changjiang' "
                "(or 'none' for plain SR)"
            )
        return self.find.lon, self.find.lat

    @cached_property
    def position(self) -> tuple[xr.DataArray, xr.DataArray]:
        return self._position_sources()[0].fetch(), self._lat

    @cached_property
    def _level(self) -> xr.DataArray:
        if self.find.vertical:
            return self.find.vertical.fetch()
        warn(AssumptionWarning, "found no pressure or depth, so the surface is taken (p=0)")
        return xr.DataArray(0.0)

    def _pressure(self, latitude: Callable[[], Any]) -> Any:
        role = self.find.vertical.role if self.find.vertical else "p"
        if role in ("depth", "z"):
            lat = latitude()
            return teos10.p_from_z(-self._level if role == "depth" else self._level, lat)
        return self._level - _ATMOSPHERE if role == "p_abs" else self._level

    @cached_property
    def p(self) -> Any:
        return self._pressure(lambda: self._lat)

    @cached_property
    def SP(self) -> Any:
        role = self.find.salinity.role
        if role == "C":
            if self.find.temperature.role != "t":
                raise MissingInputError("SP from conductivity needs in-situ temperature: give t=")
            p = self.p
            return teos10.SP_from_C(self._salt, self._heat, p, **self._outside)
        if role == "SA" and self._has_position:
            return SP_from_SA(self._salt, self.p, *self.position)
        if role == "SA":
            warn(AssumptionWarning, "with no position, SP is taken from SA as if it had no anomaly")
        return self._salt if role == "SP" else self._salt / salinity._SR_PER_SP

    def _in_situ(self, SA: Any, CT: Any, p: Any) -> Any:
        return teos10.t_from_CT(SA, CT, p, outside="ignore")  # what uses it checks the range

    @cached_property
    def t(self) -> Any:
        return (
            self._heat
            if self.find.temperature.role == "t"
            else self._in_situ(self.SA, self.CT, self.p)
        )

    # The results

    def _anomalous(self, by_estuary: Callable[..., Any], by_position: Callable[..., Any]) -> Any:
        if self._estuary:
            return by_estuary(self.SP, estuary=self._estuary, **self._outside)
        position, p = self.position, self.p
        return by_position(self.SP, p, *position, estuaries=self._estuaries, **self._outside)

    @cached_property
    def SA(self) -> Any:
        if self.find.salinity.role != "SA":
            return self._anomalous(salinity.SA_from_SP_estuary, salinity.SA_from_SP)
        source = {"source": "the input, unchanged by gsw_coastal"}
        return self._salt.copy().assign_attrs(metadata(q.ABSOLUTE_SALINITY) | source)

    def _needs_SP(self) -> None:
        if self.find.salinity.role == "SA":
            raise MissingInputError(
                "the salinity is Absolute already, so its anomaly is unknown: give SP= for that"
            )

    @cached_property
    def deltaSA(self) -> Any:
        self._needs_SP()
        return self._anomalous(salinity.deltaSA_estuary, salinity.deltaSA_from_SP)

    @cached_property
    def CT(self) -> Any:
        role, SA = self.find.temperature.role, self.SA
        if role == "CT":
            return CT_as_given(SA, self._heat)
        if role == "pt":
            return teos10.CT_from_pt(SA, self._heat, **self._outside)
        return teos10.CT_from_t(SA, self._heat, self.p, **self._outside)

    @cached_property
    def rho(self) -> Any:
        self.find.temperature  # noqa: B018 (its absence is reported before any work is done)
        return teos10.rho_t_exact(self.SA, self.t, self.p, **self._outside)

    @cached_property
    def sigma0(self) -> Any:
        return teos10.sigma0(self.SA, self.CT, **self._outside)

    @cached_property
    def density_excess(self) -> Any:
        self._needs_SP()
        reference = self._options["reference"]
        return density_excess(
            self.rho, self.SP, self.t, self.p, reference=reference, **self._outside
        )

    @cached_property
    def surface_tension(self) -> Any:
        if self.find.temperature.role == "t" or self._has_position:
            t = self.t
        else:  # SR for SA and a middle latitude change in-situ temperature by a few mK at most
            SR, CT = self.SP * salinity._SR_PER_SP, self._heat
            if self.find.temperature.role == "pt":
                CT = teos10.CT_from_pt(SR, CT, outside="ignore")
            t = self._in_situ(SR, CT, self._pressure(lambda: 45.0))
        return surface_tension(self.SP, t, method=self._options["method"], **self._outside)

    @cached_property
    def chlorinity(self) -> Any:
        return Cl_from_SP(self.SP, standard=self._options["standard"])
