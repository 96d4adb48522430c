"""An estuary's anomaly: its value and inverse, its range, its sources and its uncertainty."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

import gsw
import numpy as np

from .. import quantities as q
from .._boundary import Floats, Mask, Validity, compact, reuse
from .._boundary.containers import is_lazy, unwrap
from .._boundary.labels import line_up
from .._boundary.notices import Tally, warn
from .._boundary.units import conversion
from .._sources import ANOMALY_ATLAS, BALTIC_FORMULA, TEOS10, in_full, joined
from ..exceptions import AssumptionWarning
from .atlas import Estuaries, atlas_of
from .model import Estuary
from .presets import BALTIC, resolve

SR_PER_SP = 35.16504 / 35  # the definition of Reference Salinity
# How much of the open ocean's anomaly each salinity holds, by the definitions of TEOS-10.
_OCEAN_ANOMALY = {"SA": 1.0, "Sstar": -0.35}
# So far below the river's own salinity, in g/kg, is still SP 0: it allows for four decimals.
_ROUNDING = 1e-4
_SEA_IN_KG_PER_KG = 0.031, 0.042


def river_fraction(SP: Floats) -> Floats:
    """f, the share of river water in a mixture with a sea of SP 35."""
    return np.maximum(1 - SP * (1 / 35), 0)


def anomaly(SP: Floats, a: Floats | float, b: Floats | float) -> Floats:
    """a f + b f², in g/kg."""
    f = river_fraction(SP)
    return f * (a + b * f)


def excess_alkalinity(SP: Floats, TA: Floats) -> Floats:
    """The alkalinity beyond that of the water's sea salt, in mol/kg."""
    return TA - SP * (0.0023 / 35)


def alkalinity_rule(SP: Floats, excess: Floats, SiOH4: Floats) -> Floats:
    """deltaSA in g/kg, from excess alkalinity and silicate in mol/kg."""
    return np.asarray((46 + 5.8 * np.sqrt(SP)) * excess + 52 * SiOH4)


def SA_in(SP: Floats, estuary: str | Estuary) -> Floats:
    """Absolute Salinity of an estuary's water."""
    model = resolve(estuary)
    return SP * SR_PER_SP + anomaly(SP, model.a, model.b)


def uncertainty(SP: Floats, estuary: str | Estuary, scatter: bool) -> Floats:
    """Standard uncertainty of an estuary's anomaly."""
    model = resolve(estuary)
    if model.fit is None and model.relative_uncertainty is None:
        raise ValueError(
            f"the estuary {model.name!r} was not fitted, so its uncertainty is unknown: use one "
            "from fit_estuary or estuary_from_ions, or give it a relative_uncertainty"
        )
    variance = ((model.relative_uncertainty or 0) * anomaly(SP, model.a, model.b)) ** 2
    if fit := model.fit:
        f = river_fraction(SP)
        from_a, from_b = fit.a_error * f, fit.b_error * f * f
        variance += np.maximum(from_a**2 + from_b**2 + 2 * fit.correlation * from_a * from_b, 0)
        variance += fit.scatter**2 if scatter else 0
    return np.sqrt(variance)


def calibrated(estuary: str | Estuary, salinity: str = "SP", **_: Any) -> list[Validity]:
    """The range of the argument `salinity` that an estuary's samples cover, if it was fitted.

    Samples that reach SP 17.5 cover all saltier water too, since the anomaly is 0 at SP 35.
    """
    model = resolve(estuary)
    if model.fit is None:
        return []
    lowest, highest = model.fit.SP_range
    limits = np.array([lowest - 0.5, np.inf if highest >= 17.5 else highest + 0.5])
    low, high = limits if salinity == "SP" else SA_in(limits, model)
    return [
        Validity(
            f"the estuary {model.name!r} (calibrated for SP {lowest:g} to {highest:g}). "
            "Refit it with samples that cover more.",
            {salinity: (low, high)},
        )
    ]


def credit(estuary: str | Estuary, **_: Any) -> str:
    """The ``references`` attribute of a result in one estuary's water."""
    return joined(TEOS10, _credit([resolve(estuary)]))


def _credit(estuaries: Sequence[Estuary], condition: str = "") -> str:
    """Where these estuaries' anomalies come from. Those of one origin share a clause."""
    by_origin: dict[str, list[Estuary]] = {}
    for each in estuaries:
        by_origin.setdefault(each.source or f"the estuary {each.name!r}", []).append(each)
    clauses = []
    for origin, (first, *others) in by_origin.items():
        what = f"anomaly with a = {first.a:.6g}, b = {first.b:.6g} g/kg"
        if others:
            what = "anomalies of " + ", ".join(each.name for each in (first, *others))
        clauses.append(in_full(f"{condition}{what}: {origin}"))
    return joined(*clauses)


class Curve(NamedTuple):
    """S = SR + slope SP + offset + a f + b f², where S is Absolute or Preformed Salinity."""

    slope: Floats | float = 0.0
    offset: Floats | None = None
    river: tuple[Floats | float, Floats | float] | None = None  # a and b
    saar: Floats | float = 0.0  # gsw's anomaly ratio, where it sets SA and Sstar apart

    def at(self, SP: Floats, per_SP: float = SR_PER_SP) -> Floats:
        """S at this SP; with `per_SP` 0, its excess over Reference Salinity."""
        result = SP * (self.slope + per_SP)
        if self.offset is not None:
            result += self.offset
        if self.river is not None:
            result += anomaly(SP, *self.river)
        return result

    def fresh(self) -> Floats:
        """S of the river water."""
        return self.at(np.zeros(()))

    def SP_at(self, S: Floats) -> Floats:
        """The inverse of :meth:`at`. Below the river's own S it goes on to negative SP."""
        slope = self.slope + SR_PER_SP
        if self.offset is None and self.river is None:
            return S / slope
        a, b = self.river or (0.0, 0.0)
        # Up to SP 35, rise = linear SP + b (SP / 35)². This form of the root holds as b nears 0.
        rise = S - self.fresh()
        rise = np.where((rise < 0) & (rise > -_ROUNDING), 0, rise)
        linear = slope - (a + 2 * b) / 35
        SP = 2 * rise / (linear + np.sqrt(linear**2 + rise * (4 * b / 35**2)))
        salty = (rise + (a + b)) / slope
        return np.where(salty < 35, SP, salty)


def curve_for(
    S: Floats, salinity: str, p: Floats, lon: Floats, lat: Floats, estuaries: Estuaries
) -> Curve:
    """:func:`curve_at`, with a warning if the salinities `S` look like the sea's in kg/kg."""
    curve, (low, high) = curve_at(salinity, p, lon, lat, estuaries), _SEA_IN_KG_PER_KG
    # A look at the first value spares most calls the search for the greatest. It may be NaN.
    if S.size and not S.flat[0] > high and np.fmax.reduce(S, None) <= high:
        # gsw's atlas is 0 far inland. Water of SP 0 holds salt in the Baltic and in an estuary.
        at_sea = (abs(np.asarray(curve.saar)) > 0) & (curve.at(np.zeros(S.shape)) == 0)
        if number := np.count_nonzero((low <= S) & at_sea):
            detail = (
                f"from {low} to {high} read as fresh water, at a position in or near the sea: "
                "if the salinity is in kg/kg, multiply it by 1000"
            )
            warn(AssumptionWarning, Tally("salinity", int(number), detail))
    return curve


@reuse
def curve_at(salinity: str, p: Floats, lon: Floats, lat: Floats, estuaries: Estuaries) -> Curve:
    """The Curve at these places, worked out once for all salinities: it is gsw's slowest step."""
    atlas = atlas_of(estuaries)
    shares = atlas.shares(lon, lat)
    river = (shares.blend(atlas.a), shares.blend(atlas.b)) if shares else None

    saar = gsw.SAAR(p, lon, lat)
    slope = saar * (SR_PER_SP * _OCEAN_ANOMALY[salinity])
    offset = baltic_river_water(lon, lat)
    if not (baltic := offset > 0).any():
        return Curve(slope, None, river, saar)
    if shares:  # gsw's Baltic anomaly is river salt already, and gives way to an estuary's
        taken = shares.blend(np.ones_like(atlas.a))  # the estuaries' shares, added up
        offset *= 1 - taken
        np.copyto(saar, 0, where=baltic & (taken > 0))
    np.divide(offset, -35, out=slope, where=baltic)
    return Curve(slope, offset, river, saar)


def baltic_river_water(lon: Floats, lat: Floats) -> Floats:
    """The SA that gsw gives water of SP 0: above zero in the Baltic alone."""
    north, lon, lat = np.broadcast_arrays(lat > 50, lon, lat)  # gsw need not look further south
    found = np.zeros(north.shape)
    if (places := np.flatnonzero(north)).size:
        found.put(places, gsw.SA_from_SP_Baltic(0.0, lon.take(places), lat.take(places)))
    return np.fmax(found, 0, out=found)


def exchange(S: Floats, curve: Curve, old: str, new: str) -> Floats:
    """Convert between SA and Sstar. The sea's salt is scaled, and the river's is not."""
    ratio = (1 + _OCEAN_ANOMALY[new] * curve.saar) / (1 + _OCEAN_ANOMALY[old] * curve.saar)
    if curve.river is None:
        return S * ratio
    from_river = np.minimum(anomaly(curve.SP_at(S), *curve.river), S)
    return (S - from_river) * ratio + from_river


def ranges_by_position(estuaries: Estuaries, salinity: str = "SP", **_: Any) -> list[Validity]:
    """The salinities that each fitted estuary covers, within its region."""
    return [
        replace(validity, also=partial(_elsewhere, model))
        for model in atlas_of(estuaries).estuaries
        if model.fit
        for validity in calibrated(model, salinity)
    ]


def _elsewhere(estuary: Estuary, values: Mapping[str, Floats]) -> Mask:
    """The points that lie beyond this estuary's region, where its range does not matter."""
    shares = atlas_of(estuary).shares(values["lon"], values["lat"])
    return np.asarray(shares is None or shares.blend(np.ones(1)) == 0)


def inverse_ranges_by_position(salinity: str, estuaries: Estuaries) -> list[Validity]:
    """As :func:`ranges_by_position`, and no fresher than the river."""
    fresh = _no_fresher(salinity, [BALTIC, *atlas_of(estuaries).estuaries])
    also = partial(_has_SP, salinity, estuaries)
    return [replace(fresh, also=also), *ranges_by_position(estuaries, salinity)]


def inverse_ranges(estuary: str | Estuary) -> list[Validity]:
    """The SA that an estuary covers."""
    return [_no_fresher("SA", [resolve(estuary)]), *calibrated(estuary, "SA")]


def _has_SP(salinity: str, estuaries: Estuaries, values: Mapping[str, Floats]) -> Mask:
    """The points that are no fresher than the river water at their own place."""
    curve = curve_at(salinity, values["p"], values["lon"], values["lat"], estuaries)
    return ~(values[salinity] - curve.fresh() <= -_ROUNDING)


def _no_fresher(salinity: str, estuaries: list[Estuary]) -> Validity:
    for each in estuaries:
        if max(each.a, each.a + 2 * each.b) >= 35:
            raise ValueError(
                f"the anomaly of the estuary {each.name!r} is so large that SA falls as SP rises, "
                "so SP cannot be recovered: a and b must be in g/kg"
            )
    return Validity(
        f"mixtures of river and sea: {salinity} is below that of the river water itself, so SP "
        f"would be negative. If {salinity} came from plain gsw, name no estuary: "
        "estuaries=() or estuary='none'.",
        {salinity: (max(each.a + each.b for each in estuaries) - _ROUNDING, np.inf)},
        extrapolates=False,
    )


def by_region(
    value: Callable[[Floats, Estuary], Floats],
    SP: Floats,
    lon: Floats,
    lat: Floats,
    estuaries: Estuaries,
) -> tuple[Floats, Floats]:
    """Each estuary's `value` of SP, weighted as its anomaly is; and the sum of those weights."""
    SP, lon, lat = np.broadcast_arrays(SP, lon, lat)
    atlas, result, weight = atlas_of(estuaries), np.zeros(SP.size), np.zeros(SP.size)
    shares = atlas.shares(lon, lat)
    for points, which, share in shares.layers if shares else ():
        own, near = np.zeros(share.size), SP.ravel()[points]
        for place in np.flatnonzero(np.bincount(which)):
            if (its := (which == place) & (share > 0)).any():
                own[its] = value(near[its], atlas.estuaries[place])
        result[points] += share * own
        weight[points] += share
    return result.reshape(SP.shape), weight.reshape(SP.shape)


class InForce(NamedTuple):
    """The anomalies that have any weight at some positions."""

    estuaries: tuple[Estuary, ...]
    baltic: bool  # gsw's formula for that sea
    atlas: bool  # gsw's atlas, which holds everywhere else


def in_force(estuaries: Estuaries, lon: Any, lat: Any) -> InForce:
    """What applies at these positions: NumPy arrays in degrees that broadcast, of any size."""
    atlas = atlas_of(estuaries)
    used, baltic, ocean = np.zeros(len(atlas.estuaries), bool), False, False
    flags: Any = ["external_loop", "buffered", "zerosize_ok"]
    for x, y in np.nditer(
        [lon, lat], flags, op_dtypes=[float, float], casting="same_kind", buffersize=32768
    ):
        if not ((abs(x) <= 720) & (abs(y) <= 90)).all():
            known = (abs(x) <= 3600) & (abs(y) <= 90)  # as the boundary wraps longitudes
            x, y = x[known] % 360, y[known]
        shares = atlas.shares(x, y)
        for _, which, share in shares.layers if shares else ():
            used[np.broadcast_to(which, share.shape)[share > 0]] = True
        if not (baltic and ocean):
            inside = baltic_river_water(x, y) > 0
            ocean = ocean or not inside.all()
            if shares and inside.any():  # there, gsw's anomaly gives way to an estuary's
                inside &= shares.blend(np.ones(used.size)) < 1
            baltic = baltic or bool(inside.any())
        elif used.all():
            break
    return InForce(tuple(compress(atlas.estuaries, used)), baltic, ocean)


def credit_by_position(
    estuaries: Estuaries, lon: Any = None, lat: Any = None, *, of_gsw: bool = True, **_: Any
) -> str:
    """The ``references`` attribute of a result: what contributed at these positions.

    Without positions, as when they are lazy, it lists all that may, each with its condition.
    `of_gsw` says that the result holds gsw's own anomaly too.
    """
    if (positions := _in_degrees(lon=lon, lat=lat)) is None:
        own = f"{ANOMALY_ATLAS}; only in the Baltic Sea, {BALTIC_FORMULA}"
        rivers = _credit(atlas_of(estuaries).estuaries, "only in its region, ")
    else:
        found = in_force(estuaries, *positions)
        own = joined(ANOMALY_ATLAS * found.atlas, BALTIC_FORMULA * found.baltic)
        rivers = _credit(found.estuaries)
    return joined(TEOS10, own * of_gsw, rivers)


def _in_degrees(**given: Any) -> list[Any] | None:
    """lon and lat, from any container, as arrays that broadcast. None unless they are in memory."""
    if any(each is None or is_lazy(each) for each in given.values()):
        return None
    operands = {name: unwrap(name, each) for name, each in given.items()}
    arrays = line_up(operands)[0]
    if any(map(is_lazy, arrays)):
        return None
    degrees = []
    for kind, array in zip((q.LONGITUDE, q.LATITUDE), arrays, strict=True):
        scale = conversion(kind, kind.name, operands[kind.name].unit, {}).scale
        array = compact(np.asanyarray(array))
        if isinstance(array, np.ma.MaskedArray):
            array = np.where(np.ma.getmask(array), np.nan, np.ma.getdata(array))
        degrees.append(array if scale == 1 else array * scale)
    return degrees
