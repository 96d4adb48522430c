"""Surface tension against temperature in dilute alcohols and acids, after Wang and Jiang."""

from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

from . import quantities as q
from ._boundary import Floats, QuantityKind, Validity, choose, unit_aware
from ._boundary.declarations import HUGE
from ._boundary.notices import warn
from ._boundary.samples import bare, read_samples, with_units
from ._regression import deviations
from ._sources import WANG_JIANG
from .exceptions import FitWarning

__all__ = [
    "CommonPoint",
    "fit_common_point",
    "solution_surface_tension",
    "solution_surface_tension_slope",
]

# The common point lies far beyond the data, so its values may be impossible for real water.
_T0 = replace(
    q.TEMPERATURE,
    name="t0",
    long_name="common temperature",
    standard_name=None,
    possible=(-HUGE, HUGE),
)
_SIGMA0 = replace(q.SURFACE_TENSION, name="sigma0", possible=(-0.5, 0.5))
_T0_ERROR = QuantityKind("t0_error", "standard error of the common temperature", "K")


@dataclass(frozen=True)
class CommonPoint:
    """The point at which a family of lines of surface tension against temperature meet.

    Pass it as the `series` of :func:`solution_surface_tension`.

    Attributes
    ----------
    sigma0, t0
        The point, in N/m and °C, or with units.
    sigma0_error, t0_error, rms
        From :func:`fit_common_point`: the standard errors, and the RMS residual in N/m.
    t_range, sigma_range : (float, float), optional
        What the lines cover, as bare numbers. Beyond it, results are outside the range.
    """

    sigma0: Any
    t0: Any
    _: KW_ONLY
    sigma0_error: Any = None
    t0_error: Any = None
    rms: Any = None
    t_range: tuple[float, float] = (-np.inf, np.inf)
    sigma_range: tuple[float, float] = (0, np.inf)
    _bare: tuple[float, float] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        sigma0 = bare("CommonPoint", "sigma0", self.sigma0, _SIGMA0).item()
        object.__setattr__(self, "_bare", (sigma0, bare("CommonPoint", "t0", self.t0, _T0).item()))

    @property
    def name(self) -> str:
        """How the metadata of results refer to it."""
        return "lines through {:.6g} N/m at {:.6g} degC".format(*self._bare)


_Series: TypeAlias = Literal["alcohol", "acid"] | CommonPoint

_SERIES = {
    series: CommonPoint(sigma0, 187.7, t_range=(10, 30), sigma_range=(0.067, 0.0745))
    for series, sigma0 in (("alcohol", 47.42e-3), ("acid", 48.39e-3))
}


def _point(series: _Series) -> CommonPoint:
    return series if isinstance(series, CommonPoint) else choose("series", series, _SERIES)


def _range(temperatures: tuple[str, ...], series: _Series) -> Validity:
    """What the series' lines cover. `temperatures` names the arguments that must lie within it."""
    point = _point(series)
    return Validity(
        "the measured lines ({:.4g} to {:.4g} °C, {:.4g} to {:.4g} N/m). Fit your own with "
        "fit_common_point.".format(*point.t_range, *point.sigma_range),
        {"sigma_ref": point.sigma_range, **dict.fromkeys(temperatures, point.t_range)},
    )


def _slope(sigma_ref: Floats, t_ref: Floats, series: _Series) -> Floats:
    sigma0, t0 = _point(series)._bare
    return (sigma_ref - sigma0) / np.where(t_ref == t0, np.nan, t_ref - t0)


_REFERENCE: dict[str, Any] = {"sigma_ref": q.SURFACE_TENSION, "t_ref": q.TEMPERATURE}


@unit_aware(
    returns=q.SURFACE_TENSION,
    valid=partial(_range, ("t", "t_ref")),
    source=WANG_JIANG,
    t=q.TEMPERATURE,
    **_REFERENCE,
)
def solution_surface_tension(
    t: Floats, sigma_ref: Floats, t_ref: Floats, *, series: _Series
) -> Floats:
    r"""Surface tension, in N/m, of a dilute solution at any temperature, from one measurement.

    .. math:: \sigma - \sigma_0 = b\, (t - t_0)

    All lines of a series meet at one point, so the measurement fixes b. Wang and Jiang show
    this for one to four carbon atoms, in fresh water, from 10 to 30 °C.

    Parameters
    ----------
    t : array-like
        The temperature wanted, °C.
    sigma_ref, t_ref : array-like
        The measured surface tension, N/m, and its temperature, °C.
    series : {"alcohol", "acid"} or CommonPoint
        Alcohols and pure water meet at 47.42 mN/m, acids at 48.39 mN/m, both at 187.7 °C.

    Examples
    --------
    >>> print(gc.solution_surface_tension([10, 30], 0.07275, 20, series="alcohol").round(5))
    [0.07426 0.07124]
    """
    return sigma_ref + _slope(sigma_ref, t_ref, series) * (t - t_ref)


@unit_aware(
    returns=q.SURFACE_TENSION_SLOPE,
    valid=partial(_range, ("t_ref",)),
    source=WANG_JIANG,
    **_REFERENCE,
)
def solution_surface_tension_slope(sigma_ref: Floats, t_ref: Floats, *, series: _Series) -> Floats:
    """The slope b of :func:`solution_surface_tension`, in N/m/K.

    Examples
    --------
    >>> print(gc.solution_surface_tension_slope(0.07275, 20, series="alcohol").round(7))
    -0.000151
    """
    return _slope(sigma_ref, t_ref, series)


def fit_common_point(t: Any, sigma: Any, line: Any) -> CommonPoint:
    """Fit the point at which your own lines of surface tension against temperature meet.

    The point and one slope for each line are fitted together, by least squares in σ.

    Parameters
    ----------
    t, sigma : array-like
        Temperature, °C, and surface tension, N/m.
    line : array-like
        A label for the solution that each row belongs to, such as its concentration. Two or
        more lines are needed, each at two or more temperatures.

    Examples
    --------
    >>> t = [10, 20, 30] * 2
    >>> sigma = [0.0740, 0.0725, 0.0710, 0.0686, 0.0674, 0.0662]
    >>> point = gc.fit_common_point(t, sigma, line=list("aaabbb"))
    >>> print(f"{point.sigma0:.4f} N/m at {point.t0:.0f} degC")
    0.0470 N/m at 190 degC
    """
    from scipy.optimize import least_squares

    rows = read_samples(
        "fit_common_point",
        t=(t, q.TEMPERATURE),
        sigma=(sigma, q.SURFACE_TENSION),
        line=(line, None),
    )
    t, sigma, group = rows["t"], rows["sigma"], rows.groups("line")
    member = group[:, None] == np.unique(group)
    n_lines = member.shape[1]
    if n_lines < 2 or t.size < n_lines + 3 or any(np.ptp(t[each]) == 0 for each in member.T):
        raise ValueError(
            "fit_common_point needs two or more lines, each at two or more temperatures, and "
            f"three more points than lines: it has {t.size} complete points on {n_lines}"
        )

    # For a first guess, fit each line alone. One of slope b has the intercept sigma0 - t0 b.
    slopes, intercepts = np.transpose([np.polyfit(t[m], sigma[m], 1) for m in member.T])
    if np.ptp(slopes) <= 1e-6 * abs(slopes).max():
        raise ValueError("fit_common_point: the lines are parallel, so they have no common point")
    minus_t0, sigma0 = np.polyfit(slopes, intercepts, 1)

    def misfit(x: Floats) -> Floats:
        return np.asarray(x[0] + x[2:][group] * (t - x[1]) - sigma)

    def jacobian(x: Floats) -> Floats:
        return np.column_stack([np.ones_like(t), -x[2:][group], member * (t - x[1])[:, None]])

    start = np.array([sigma0, -minus_t0, *slopes])
    best = least_squares(misfit, start, jacobian, method="lm", x_scale="jac", xtol=1e-14).x
    if abs(best[0]) > _SIGMA0.possible[1]:
        raise ValueError(
            "fit_common_point: the lines are too nearly parallel to have a common point"
        )
    errors = np.linalg.norm(deviations(jacobian(best), misfit(best)), axis=0)
    if errors[1] > abs(best[1] - t.mean()) / 2:
        warn(
            FitWarning,
            f"fit_common_point: t0 = {best[1]:.0f} +/- {errors[1]:.0f} °C cannot be trusted, "
            "because the slopes differ too little. Add lines, or widen the temperature range",
        )
    return CommonPoint(
        with_units(rows.form, best[0], _SIGMA0),
        with_units(rows.form, best[1], _T0),
        sigma0_error=with_units(rows.form, errors[0], _SIGMA0),
        t0_error=with_units(rows.form, errors[1], _T0_ERROR),
        rms=with_units(rows.form, np.sqrt(np.mean(misfit(best) ** 2)), q.SURFACE_TENSION),
        t_range=(float(t.min()), float(t.max())),
        sigma_range=(float(sigma.min()), float(sigma.max())),
    )
