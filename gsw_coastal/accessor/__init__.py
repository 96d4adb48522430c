"""The accessor ``coastal``, for xarray and pandas.

The methods import their modules on first use, so that importing the package stays quick.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd
import xarray as xr

from .._boundary.decorator import held_still
from .._boundary.notices import collected, warn
from .._discovery import Choice, Choices
from ..exceptions import AssumptionWarning, MissingInputError

if TYPE_CHECKING:
    from ._plan import Plan, Request

__all__ = ["Choice", "CoastalAccessor", "CoastalFrameAccessor", "CoastalTreeAccessor", "register"]


_Function = TypeVar("_Function", bound=Callable[..., Any])
_OTHER_SALINITY = (
    "there are no results, as its salinity is not called {!r}: rename it, or derive this node alone"
)


def register(function: _Function, *, replace: bool = False) -> _Function:
    """Make a function under :func:`unit_aware` a method of ``.coastal``, and a name for ``only=``.

    The dataset supplies each argument whose kind is a salinity, temperature, sea pressure, height
    or position of :mod:`gsw_coastal.quantities`, but for one of reference, such as ``p_ref``. The
    others are arguments of the method: a value, or a variable's name. An argument that could be
    either, such as ``S_ocean=35``, is an error. The function is returned.

    A name that ``.coastal`` has already is an error. `replace` lets a function take the place of
    one that you registered before, as when a notebook's cell is run again.

    Examples
    --------
    >>> @gc.register
    ... @gc.unit_aware(
    ...     returns=gc.QuantityKind("river_share", "share of river water", "1"),
    ...     SP=gc.quantities.PRACTICAL_SALINITY,
    ... )
    ... def river_share(SP, sea=35):
    ...     return 1 - SP / sea
    >>> print(pd.DataFrame({"Salinity": [8, 24]}).coastal.river_share(sea=32).values)
    [0.75 0.25]
    """
    from ._functions import add
    from ._plan import KEYWORDS

    add(function, {*vars(CoastalAccessor), *KEYWORDS}, replace)
    return function


@xr.register_dataset_accessor("coastal")
@xr.register_dataarray_accessor("coastal")
class CoastalAccessor:
    """``ds.coastal``: results from a Dataset, or from a DataArray of salinity.

    The methods find their inputs and the units of those; :meth:`inputs` says how. Every method
    takes the keywords below. An input is the name of a variable, or a value in any container.

    Each function that takes salinity, temperature, pressure or position is a method too, with
    its other arguments as keywords: ``ds.coastal.pot_rho_t_exact(p_ref=1000)``.

    Parameters
    ----------
    SP, SR, SA, C, C25
        Salinity (Practical, Reference or Absolute), conductivity or specific conductance.
    t, pt, CT
        Temperature: in-situ, potential or Conservative.
    p, p_abs, depth, z
        Sea pressure, pressure with the atmosphere, depth, or height.
    lon, lat
        Position.
    SSC
        Suspended sediment, whose weight then counts towards density and stratification.
    TA, SiOH4
        Measured alkalinity and silicate. :func:`deltaSA_from_alkalinity` then gives the anomaly in
        every result, in place of any estuary's and of gsw's own, and no position is needed.
    mask
        Non-zero in the water. False leaves the dataset's own land mask unused.
    units : mapping
        A unit for a variable or an input, in place of the declared one: ``{"temp": "K"}``.
    qc : str
        ``"good"`` gives NaN where a flag of an input that is used is not good.
    dim : str
        The vertical dimension, if it is not found.
    estuary : str or Estuary
        Whose water all of it is: a name in ``RIVERS``, "baltic" or "none". An Estuary with a
        region applies by position, if there is one. By default the position decides, as in
        :func:`SA_from_SP`.
    estuaries, method, reference, standard, coefficient, rho_sediment, outside
        As for :func:`SA_from_SP`, :func:`surface_tension`, :func:`density_excess`,
        :func:`Cl_from_SP`, :func:`SP_from_C25` and :func:`rho_turbid`.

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

    def _request(self, **inputs: Any) -> "Request":
        """The data as a Dataset, with the keywords of one call."""
        from ._adapters import name_in_dataset, role_of
        from ._plan import Request

        array = self._object
        if isinstance(array, xr.Dataset):
            return Request(array, inputs)
        name = str(name_in_dataset(array))
        return Request(array.to_dataset(name=name), {role_of(array): name, **inputs})

    def _result(self, name: str, /, **inputs: Any) -> Any:
        from ._labels import results_of

        first, *more = map(self._alone, results_of(self._request(**inputs).plan([name])).values())
        return (first, *more) if more else first

    def _plan(self, only: str | Iterable[str] | None, inputs: dict[str, Any]) -> "Plan":
        """The plan for the results named, or else for those of the usual ones that can be had."""
        request = self._request(**inputs)
        if only is None:
            return request.plan(strict=False)
        return request.plan([only] if isinstance(only, str) else only)

    def _placed(self, values: Any) -> Any:
        """A mapping of the caller's arrays, ready to go with the data."""
        return values

    def _alone(self, result: xr.DataArray) -> Any:
        """One result, in the container that suits the caller's."""
        return result

    def _together(self, results: dict[str, xr.DataArray]) -> Any:
        """Several results in one container."""
        taken = {name for each in results.values() for name in (*each.coords, *each.dims)}
        return xr.Dataset({f"{k}_coastal" if k in taken else k: v for k, v in results.items()})

    def __getattr__(self, name: str) -> Callable[..., Any]:
        from ._functions import by_position, described, is_offered, signature

        if not is_offered(name):
            raise AttributeError(f".coastal has no method {name!r}: dir(ds.coastal) lists them")

        def method(*arguments: Any, **inputs: Any) -> Any:
            return self._result(name, **by_position(name, arguments), **inputs)

        method.__name__ = method.__qualname__ = name
        vars(method)["__signature__"] = signature(name)
        method.__doc__ = described(name)
        return method

    def __dir__(self) -> list[str]:
        from ._functions import offered

        return sorted({*super().__dir__(), *offered()})

    def SA(self, p: Any = None, lon: Any = None, lat: Any = None, **inputs: Any) -> Any:
        """Absolute Salinity, g/kg, with the anomaly of river salts."""
        return self._result("SA", p=p, lon=lon, lat=lat, **inputs)

    def deltaSA(self, p: Any = None, lon: Any = None, lat: Any = None, **inputs: Any) -> Any:
        """The Absolute Salinity Anomaly, g/kg."""
        return self._result("deltaSA", p=p, lon=lon, lat=lat, **inputs)

    def CT(self, t: Any = None, p: Any = None, **inputs: Any) -> Any:
        """Conservative Temperature, °C."""
        return self._result("CT", t=t, p=p, **inputs)

    def rho(self, t: Any = None, p: Any = None, **inputs: Any) -> Any:
        """In-situ density, kg/m³: ``gsw.rho_t_exact`` of :meth:`SA`."""
        return self._result("rho", t=t, p=p, **inputs)

    def sigma0(self, t: Any = None, p: Any = None, **inputs: Any) -> Any:
        """Potential density at 0 dbar less 1000, kg/m³."""
        return self._result("sigma0", t=t, p=p, **inputs)

    def density_excess(self, t: Any = None, p: Any = None, **inputs: Any) -> Any:
        """:meth:`rho` less EOS-80, kg/m³, or less TEOS-10 at SR with ``reference="teos10"``."""
        return self._result("density_excess", t=t, p=p, **inputs)

    def surface_tension(self, t: Any = None, **inputs: Any) -> Any:
        """Surface tension, N/m. It needs no position."""
        return self._result("surface_tension", t=t, **inputs)

    def chlorinity(self, **inputs: Any) -> Any:
        """Chlorinity, g/kg."""
        return self._result("chlorinity", **inputs)

    def derive(
        self,
        t: Any = None,
        p: Any = None,
        *,
        only: str | Iterable[str] | None = None,
        **inputs: Any,
    ) -> Any:
        """Several results together, each step taken once.

        `only` names any of the accessor's results. Without it, these are those of SA, deltaSA,
        CT, rho, sigma0, density_excess, surface_tension and chlorinity that the inputs allow,
        and a warning names those left out, and why.
        """
        from ._labels import results_of

        plan = self._plan(only, {"t": t, "p": p, **inputs})
        results = results_of(plan)
        for reason, left in plan.lacking.items():
            warn(AssumptionWarning, f"derive leaves out {', '.join(left)}: {reason}")
        return self._together(results)

    def inputs(self, t: Any = None, p: Any = None, **inputs: Any) -> Choices:
        """Which variable serves as what, in which unit, and why. Nothing is computed.

        The result maps "SP", "t", "p", "lon", "lat", "mask" and "estuary" to a :class:`Choice`
        each, and prints as a table.
        """
        from ._explain import explain

        request = self._request(t=t, p=p, **inputs)
        request.check_keywords()
        return explain(request)

    def uncertainty(
        self, name: str, /, *arguments: Any, errors: Mapping[str, Any] = {}, **inputs: Any
    ) -> Any:
        """Standard uncertainties of a result: the share of each cause, and their ``total``.

        The causes are the keys of `errors`; ``composition``, which is what we do not know of the
        water's salts; and for surface tension ``method``, the scatter about its formula. Each is
        followed to first order through every step, and they add in quadrature. An input is moved
        as a whole, like an offset in calibration, so its error nearly cancels in N².

        Parameters
        ----------
        name : str
            Any result. Its own arguments follow, as in ``uncertainty("depth_mean", "rho")``.
        errors : mapping
            A standard error for each input, by its role or its variable's name: a number in gsw's
            unit, a Quantity, an array, or the name of a variable, such as Argo's
            ``PSAL_ADJUSTED_ERROR``. ``composition`` (g/kg) or ``method`` (N/m) replaces our own.

        Examples
        --------
        >>> ds = xr.Dataset({"salt": 15.0, "temp": 20.0, "pres": 0.0, "lon": 122.5, "lat": 31.0})
        >>> shares = ds.coastal.uncertainty("rho", errors={"SP": 0.005, "t": 0.002})
        >>> print({name: round(float(each), 3) for name, each in shares.items()})
        {'SP': 0.004, 't': 0.0, 'composition': 0.041, 'total': 0.041}
        """
        from ._functions import by_position
        from ._uncertainty import uncertainties

        plan = self._plan(name, by_position(name, arguments) | inputs)
        first, *more = map(self._shares, uncertainties(plan, self._placed(errors)).values())
        return (first, *more) if more else first

    def _shares(self, shares: dict[str, xr.DataArray]) -> Any:
        """Together, each under its own key unless a dimension has that name."""
        like = shares["total"]
        for key in shares.keys() & like.dims:
            warn(AssumptionWarning, f"the share of {key} is {key}_coastal, as {key} is a dimension")
        hidden = [key for key in shares if key in like.coords and key not in like.dims]
        return self._together({key: each.drop_vars(hidden) for key, each in shares.items()})

    def methods(
        self,
        only: str | Iterable[str] | None = None,
        *,
        errors: Mapping[str, Any] | None = None,
        **inputs: Any,
    ) -> str:
        """A paragraph for a paper on how these results are computed, with its full references.

        Give it the keywords that you gave the results. `only` is as for :meth:`derive`, and
        `errors` as for :meth:`uncertainty`. It reads the positions, to say which estuaries count.
        Values that are dropped or extrapolated are counted, unless the data are in dask chunks.

        Examples
        --------
        >>> print(pd.DataFrame({"Salinity": [15]}).coastal.methods("chlorinity"))
        The calculations were made with gsw_coastal ... Chlorinity was computed from Practical ...
        """
        from ._explain import methods

        return methods(self._plan(only, inputs), self._placed(errors))

    def profiles(self, by: Any = None, **inputs: Any) -> xr.Dataset:
        """The rows of a table, or a CF ragged array, on the dimensions (profile, level).

        Each profile is sorted by pressure and padded with NaN. No row is lost: those with no
        pressure come last. Position, time and each column that is constant within profiles become
        coordinates. The limit is 10 million cells, or 20 for each row if that is more. No value
        is changed, so give keywords such as ``qc=`` and ``units=`` to the result's methods too.

        Parameters
        ----------
        by : str, array or a list of them
            What tells one cast from the next. A ragged array needs none. If no variable
            does, ``"cast_number"`` splits the record where it turns: see :func:`cast_number`.
            Spaces around a label do not count. A label on only the first row of each cast holds
            for the rows below it; otherwise each run of rows with no label is a profile.

        Examples
        --------
        >>> rows = {"cast": [7, 7, 9], "p": [5, 1, 1], "salt": [30, 12, 8], "temp": [18, 22, 23]}
        >>> print(pd.DataFrame(rows).coastal.profiles(by="cast").salt.values)
        [[12. 30.]
         [ 8. nan]]
        """
        from ._profiles import profiles, warn_of_keywords

        ds, by, inputs = self._rows(by, inputs)
        result = profiles(ds, by, inputs).dataset
        warn_of_keywords(ds, inputs)
        return result

    def binned(
        self, step: Any = 1, *, cast: str = "down", by: Any = None, **inputs: Any
    ) -> xr.Dataset:
        """The raw scans of a CTD, a logger or a glider, as medians on a common pressure grid.

        Salinity is computed scan by scan. Time on deck, the soak, heave and spikes are left out,
        and counted in a warning and in the attributes ``scans_*``. Sensor lags and thermal mass
        are not corrected: Sea-Bird's seabirdscientific does that, before binning.

        Parameters
        ----------
        step : float or Quantity
            The width of a bin, dbar. Bins are centred on its multiples, and an empty one is NaN.
        cast : {"down", "up", "both"}
            With "both", each way is a profile of its own, and ``direction`` says which.
        by : str, array or a list of them
            What tells stations or files apart, as for :meth:`profiles`. The casts within a
            continuous record are found without it. In a heavy swell, raise ``reversal=`` from its
            5 dbar: near the surface, a turn by less than that is heave.

        Returns
        -------
        Dataset
            ``SP``, ``t``, the count ``scans`` and the other measurements, on ``(p,)`` for one cast
            and ``(profile, p)`` for several, with each cast's ``lon``, ``lat``, ``time`` and
            labels. An input of SA, pt or CT stays that. Flags and counters are dropped.

        Examples
        --------
        >>> scans = pd.DataFrame({"p": [0.8, 1, 1.2, 1.9, 2.1], "salt": [9, 10, 12, 30, 31]})
        >>> cast = scans.coastal.binned(t=20)
        >>> print(cast.p.values, cast.SP.values, cast.scans.values)
        [1. 2.] [10.  30.5] [3 2]
        """
        from ._binned import KEYWORDS, binned
        from ._plan import Request

        if unused := [key for key in inputs if key not in KEYWORDS]:
            raise TypeError(
                f"binned() has no use for {unused[0]}=: give it to a method of the result, or use "
                + ", ".join(KEYWORDS)
            )
        ds, by, inputs = self._rows(by, inputs)
        return binned(Request(ds, inputs), by, step, cast)

    def _rows(self, by: Any, inputs: dict[str, Any]) -> tuple[xr.Dataset, Any, dict[str, Any]]:
        """The Dataset, `by` and the keywords, ready for splitting into casts."""
        if isinstance(by, list | tuple) and any(isinstance(each, pd.Series) for each in by):
            by = [self._placed({"by": each})["by"] for each in by]
        placed = self._placed({"by": by, **inputs})
        return self._request().find.ds, placed.pop("by"), placed

    def quantify(self, unit_registry: Any = None) -> Any:
        """A copy with pint-xarray units attached, ocean spellings included.

        Practical Salinity becomes dimensionless and is never rescaled. A variable whose unit
        is unclear stays bare, with a warning. This imports pint-xarray, which sets up pint's
        application registry in its own way.
        """
        from ._adapters import name_in_dataset, quantify

        array = self._object
        if isinstance(array, xr.Dataset):
            return quantify(array, unit_registry)
        name = name_in_dataset(array)
        result = quantify(array.to_dataset(name=name), unit_registry)[name]
        result.name = array.name
        return result


@pd.api.extensions.register_dataframe_accessor("coastal")
class CoastalFrameAccessor(CoastalAccessor):
    """``df.coastal``: the methods of :class:`CoastalAccessor`, with Series on the frame's index."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame

    def _request(self, **inputs: Any) -> "Request":
        from ._adapters import as_dataset
        from ._plan import Request

        return Request(as_dataset(self._frame), self._placed(inputs))

    def _placed(self, values: Any) -> Any:
        from ._adapters import on_rows

        return on_rows(self._frame.index, values) if isinstance(values, Mapping) else values

    def _alone(self, result: xr.DataArray) -> Any:
        from ._adapters import as_series

        return as_series(result, self._frame.index)

    def _together(self, results: dict[str, xr.DataArray]) -> Any:
        from ._adapters import as_frame

        return as_frame(results, self._frame.index)

    def quantify(self, unit_registry: Any = None) -> Any:
        from ._adapters import as_dataset, quantify, with_units

        return with_units(self._frame, quantify(as_dataset(self._frame), unit_registry))


@xr.register_datatree_accessor("coastal")
class CoastalTreeAccessor:
    """``tree.coastal``: results for a DataTree. For other methods, use ``node.dataset.coastal``."""

    def __init__(self, tree: xr.DataTree) -> None:
        self._tree = tree

    def derive(self, t: Any = None, p: Any = None, **inputs: Any) -> xr.DataTree:
        """A tree of the same shape, with :meth:`CoastalAccessor.derive` of each node's salinity.

        A node that has no salinity is empty. So is one that lacks the salinity that you named, with
        a warning if it has another. A parent's land mask holds too. An error names its node.
        """
        from .._discovery.cleaning import masks_in
        from .._discovery.roles import ROLES
        from ._plan import Request

        inputs = {key: held_still(value) for key, value in inputs.items()}
        roles = [key for key, role in ROLES.items() if role.group == "salinity"]
        salinity = {key: inputs[key] for key in roles if inputs.get(key) is not None}
        nodes: dict[str, xr.Dataset | None] = {}
        for node in self._tree.subtree:
            ds, path = node.to_dataset(), node.relative_to(self._tree)
            nodes[path] = None
            for parent in node.parents:  # xarray passes on only a parent's indexes
                ds = ds.assign({k: x for k, x in masks_in(parent.dataset).items() if k not in ds})
            try:
                with collected() as notices:
                    if Request(ds, salinity).find.has_salinity:
                        nodes[path] = CoastalAccessor(ds).derive(t, p, **inputs)
                    elif salinity and Request(ds, {}).find.has_salinity:
                        warn(AssumptionWarning, _OTHER_SALINITY.format(*salinity.values()))
            except (ValueError, TypeError) as error:
                raise type(error)(f"in the node {node.path!r}: {error}") from error
            for category, message in notices:
                warn(category, f"in the node {node.path!r}: {message}")
        if all(each is None for each in nodes.values()):
            raise MissingInputError("found no salinity in any node: name it with SP=, SA= or C=")
        return xr.DataTree.from_dict(nodes, name=self._tree.name)
