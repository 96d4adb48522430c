"""The curves that are fitted, on bare numbers: c in mol/L, σ in N/m, Γ in mol/m².

A curve's functions take its parameters as `x`. They must accept complex ones, which is how
``standard_error`` finds their derivatives.
"""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.polynomial import polynomial

from .._boundary import Floats, Mask
from .._regression import Regression, deviations, judge, noise

_WATER = 55.56  # mol/L, as Qu and Li have it

# These are our choices. docs/films.md gives the reasons and their measured effect.
FEWEST_BELOW, FEWEST_ABOVE = 4, 2  # concentrations below the CMC; readings above it
_FOOT = 1 / 4  # the first part of the fall in σ, which the fit of a CMC leaves out
_BREAK_LEVEL, _TILT_LEVEL = 0.002, 0.01  # p-values that accept a plateau, and a slope in it
_LEAST_EFFECT = 1e-3  # N/m: a smaller change in σ is ignored
_DILUTE = 1.0  # mol/L: a break above this is no CMC
_STEEPEST_PLATEAU = 1 / 3  # as a share of the slope below the CMC
_SHAPES = np.arange(-4.0, 17)  # the values of ln(K cmc) to try, from σ straight in c to in ln c


def as_fraction(c: Any) -> Any:
    """The mole fraction of a solute at this many mol/L."""
    return c / (c + _WATER)


def as_molar(x: Floats) -> Floats:
    """The mol/L of a solute at this mole fraction."""
    return _WATER * x / (1 - x)


@dataclass(frozen=True, eq=False)
class Szyszkowski:
    """σ = σ_solvent - RT Γ∞ ln(1 + K c). The parameters are σ_solvent, RT Γ∞ and ln K."""

    parameters: Floats
    shifts: Floats  # of the parameters by one standard deviation: see `deviations`
    RT: float  # times the number of ions
    regressions: dict[str, Regression]

    equation: ClassVar = "sigma = sigma_solvent - RT Gamma_max ln(1 + K c)"

    @staticmethod
    def sigma(x: Any, c: Floats) -> Any:
        return x[0] - x[1] * np.log1p(np.exp(x[2]) * c)

    def Gamma(self, x: Any, c: Floats) -> Any:
        Kc = np.exp(x[2]) * c
        return x[1] / self.RT * Kc / (1 + Kc)

    def langmuir(self, x: Any) -> tuple[Any, Any]:
        """Γ∞ and K."""
        return x[1] / self.RT, np.exp(x[2])

    def coefficients(self, x: Any) -> dict[str, Any]:
        Gamma_max, K = self.langmuir(x)
        return {"sigma_solvent": x[0], "Gamma_max": Gamma_max, "K": K}

    @classmethod
    def fit(
        cls, c: Floats, sigma: Floats, RT: float, solvent: float | None, n_solvent: int
    ) -> Self:
        """Fit with the solvent's σ free (None), exact, or the mean of `n_solvent` readings."""
        from scipy.optimize import least_squares

        free = slice(0 if solvent is None else 1, None)

        def complete(ln_K: float) -> Floats:
            """At a given K, the model is linear in its other parameters."""
            terms = np.column_stack([np.ones_like(c), -np.log1p(np.exp(ln_K) * c)])[:, free]
            linear = np.linalg.lstsq(terms, sigma - (solvent or 0))[0]
            return np.array([*([] if solvent is None else [solvent]), *linear, ln_K])

        def misfit(ln_K: Floats) -> Floats:
            return np.asarray((sigma - cls.sigma(complete(ln_K[0]), c)) / np.ptp(sigma))

        # Search from a K so small that σ is straight in c, to one that makes it straight in ln c.
        grid = np.linspace(np.log(1e-4 / c.max()), np.log(1e6 / c[c > 0].min()), 100)
        start = min(grid[1:-1, None], key=lambda ln_K: float(np.sum(misfit(ln_K) ** 2)))
        limits = grid[0], grid[-1]
        search = least_squares(misfit, start, "3-point", limits, ftol=1e-14, xtol=1e-14, gtol=1e-14)
        best = complete(search.x[0])

        Kc, residuals = np.exp(best[2]) * c, sigma - cls.sigma(best, c)
        jacobian = np.column_stack([np.ones_like(c), -np.log1p(Kc), -best[1] * Kc / (1 + Kc)])
        jacobian = jacobian[:, free]
        shifts = deviations(jacobian, residuals)
        if solvent is not None:
            shifts = np.pad(shifts, ((0, 0), (1, 0)))
        if solvent is not None and n_solvent:  # a measured solvent is as noisy as any other row
            response = np.array([1, *-np.linalg.lstsq(jacobian, np.ones_like(c))[0]])
            shifts = np.vstack([shifts, response * noise(jacobian, residuals) / n_solvent**0.5])
        return cls(best, shifts, RT, {"szyszkowski": judge(sigma, residuals, jacobian.shape[1])})


@dataclass(frozen=True, eq=False)
class LogCubic:
    """Qu and Li's route: σ is a cubic in ln c, with the coefficients B0 to B3."""

    parameters: Floats
    shifts: Floats
    RT: float  # times the number of ions
    regressions: dict[str, Regression]
    c: Floats

    equation: ClassVar = "sigma = B0 + B1 ln c + B2 (ln c)^2 + B3 (ln c)^3"

    @staticmethod
    def sigma(x: Any, c: Floats) -> Any:
        return polynomial.polyval(np.log(np.where(c > 0, c, np.nan)), x)

    def Gamma(self, x: Any, c: Floats) -> Any:
        return -self.sigma(polynomial.polyder(x), c) / self.RT  # Gibbs

    def _line(self, x: Any) -> tuple[Any, Any, Any]:
        """c/Γ, and the slope and intercept of its regression on c."""
        y, centred = self.c / self.Gamma(x, self.c), self.c - self.c.mean()
        slope = centred @ y / (centred @ centred)
        return y, slope, y.mean() - slope * self.c.mean()

    def langmuir(self, x: Any) -> tuple[Any, Any]:
        """Γ∞ and K, from c/Γ = c/Γ∞ + 1/(K Γ∞)."""
        _, slope, intercept = self._line(x)
        return 1 / slope, slope / intercept

    def coefficients(self, x: Any) -> dict[str, Any]:
        return {f"B{power}": value for power, value in enumerate(x)}

    @classmethod
    def fit(cls, c: Floats, sigma: Floats, RT: float) -> Self:
        design = np.asarray(polynomial.polyvander(np.log(c), 3), dtype=float)
        best = np.asarray(polynomial.polyfit(np.log(c), sigma, 3), dtype=float)
        residuals = sigma - design @ best
        model = cls(
            best, deviations(design, residuals), RT, {"cubic": judge(sigma, residuals, 4)}, c
        )
        y, slope, intercept = model._line(best)
        model.regressions["langmuir"] = judge(y, y - slope * c - intercept, 2)
        return model


def _averaged(c: Floats, sigma: Floats) -> tuple[Floats, Any, Any]:
    """Each concentration, the mean of its readings, and their number."""
    levels, group, counts = np.unique(c, return_inverse=True, return_counts=True)
    return levels, np.bincount(group, sigma) / counts, counts


def plateau(c: Floats, sigma: Floats) -> float | None:
    """The concentration beyond which σ stops falling, if there is one.

    On any isotherm, σ falls ever more steeply with ln c. We call it a plateau when the fall
    beyond some point is under a third of what the slope before it promises, and 1 mN/m short.
    """
    levels, y, _ = _averaged(c[c > 0], sigma[c > 0])
    x = np.log(levels)
    for knee in range(1, len(x) - 1):
        if y[knee] >= y[0]:
            continue
        halfway = np.flatnonzero(y[:knee] >= (y[0] + y[knee]) / 2)[-1]
        promised = (y[halfway] - y[knee]) / (x[knee] - x[halfway]) * (x[-1] - x[knee])
        fallen = y[knee] - y[-1]
        if fallen < promised / 3 and promised - fallen > _LEAST_EFFECT:
            return float(levels[knee])
    return None


def _no_break(reason: str) -> ValueError:
    """The error for a series that does not show a CMC."""
    return ValueError(
        f"fit_cmc: the series shows no break, so it gives no CMC ({reason}). Measure at least "
        f"{FEWEST_BELOW} concentrations where surface tension falls and {FEWEST_ABOVE} on the "
        "plateau, or use fit_isotherm for a solute that has no plateau"
    )


def with_plateau(x: Any, c: Floats) -> Any:
    """Szyszkowski's curve up to the CMC, and from there a straight line in ln c.

    The parameters are σ at the CMC, -dσ/d ln c just below it, ln cmc, ln(K cmc) and, unless the
    plateau is level, its dσ/d ln c. The data fix the first three even where they leave K open.
    """
    sigma_cmc, slope, ln_cmc, shape, *tilt = x
    ratio, K_cmc = c / np.exp(ln_cmc), np.exp(shape)
    below = np.real(ratio) < 1
    rise = (1 + 1 / K_cmc) * (np.log1p(K_cmc) - np.log1p(K_cmc * ratio))
    beyond = sum(tilt) * np.log(np.where(below, 1, ratio))
    return sigma_cmc + np.where(below, slope * rise, beyond)


@dataclass(frozen=True, eq=False)
class Break:
    """A least-squares fit of `with_plateau` to these rows."""

    parameters: Floats
    c: Floats
    sigma: Floats

    @property
    def cmc(self) -> float:
        return float(np.exp(self.parameters[2]))

    @property
    def residuals(self) -> Floats:
        return np.asarray(self.sigma - with_plateau(self.parameters, self.c))

    @property
    def above(self) -> Mask:
        """The rows on the plateau. One at the break itself is on neither side."""
        return self.c > 1.001 * self.cmc

    @property
    def shifts(self) -> Floats:
        return deviations(_jacobian(self.c, self.parameters), self.residuals)

    def chance(self, simpler: Floats) -> float:
        """The p-value of an F test against the residuals of a model with one parameter less."""
        from scipy.special import fdtrc

        dof = self.c.size - self.parameters.size
        own = np.sum(self.residuals**2) + dof * 1e-14  # no instrument resolves 1e-7 N/m
        return float(fdtrc(1, dof, max(np.sum(simpler**2) - own, 0) / (own / dof)))


def find_break(c: Floats, sigma: Floats) -> Break:
    """The fit to the rows near and above the CMC. ValueError if the series shows none."""
    if np.unique(c).size <= FEWEST_BELOW or c.size < FEWEST_BELOW + FEWEST_ABOVE:
        raise _no_break(f"too few points: it has {c.size}, at {np.unique(c).size} concentrations")
    if np.ptp(sigma) < _LEAST_EFFECT:
        raise _no_break("its surface tension is constant to within 1 mN/m")
    whole = _search(c, sigma)
    near = c >= _end_of_foot(whole)
    level = _search(c[near], sigma[near]) if near.sum() >= FEWEST_BELOW + FEWEST_ABOVE else whole
    if level.c.size < c.size and np.unique(level.c[level.c < level.cmc]).size < FEWEST_BELOW:
        level = whole  # the break has moved down, and left too little of the curve
    _check_sides(level)
    if not (_is_break(level) or _is_break(whole)):
        raise _no_break("a curve with no plateau fits it as well, given its scatter")
    fit = _tilted(level) or level
    if fit.cmc > _DILUTE:
        raise _no_break(
            f"it levels off only at {fit.cmc:.3g} mol/L, as a mixture of solvents does; "
            "if c is in mmol/L, give it that unit"
        )
    return fit


def dip(fit: Break) -> float | None:
    """The concentration of a minimum in σ, if σ clearly rises again beyond it."""
    levels, means, counts = _averaged(fit.c, fit.sigma)
    lowest = int(means.argmin())
    # The dip itself would inflate a mean square, so take the scatter from the median.
    scatter = 1.48 * np.median(np.abs(fit.residuals))
    doubt = 3 * scatter * np.hypot(counts[lowest] ** -0.5, counts[-1] ** -0.5)
    return float(levels[lowest]) if means[-1] - means[lowest] > _LEAST_EFFECT + doubt else None


def _search(c: Floats, sigma: Floats) -> Break:
    """The best fit with a level plateau.

    The misfit has a local minimum between each two concentrations, so a grid is searched first.
    """
    ln_cmc = np.linspace(*_ln_span(c), 200)[1:-1, None]
    trials = []
    for shape in _SHAPES[1:-1]:  # with cmc and shape fixed, the rest is a linear regression
        rise = with_plateau([0, 1, ln_cmc, shape], c)
        centred = rise - rise.mean(axis=1, keepdims=True)
        slope = np.maximum(centred @ sigma / np.sum(centred**2, axis=1), 0)
        explained = slope * (centred @ sigma)
        i = explained.argmax()
        start = sigma.mean() - slope[i] * rise[i].mean(), slope[i], ln_cmc[i, 0], shape
        trials.append((explained[i], start))
    return _refine(np.array(max(trials)[1]), c, sigma)


def _refine(start: Floats, c: Floats, sigma: Floats) -> Break:
    """The least-squares fit nearest to these parameters."""
    from scipy.optimize import least_squares

    free, scale = (-np.inf, np.inf), np.ptp(sigma) or 1
    limits = [free, (0, np.inf), _ln_span(c), (_SHAPES[0], _SHAPES[-1]), free][: start.size]

    def misfit(x: Any) -> Any:
        return (with_plateau(x, c) - sigma) / scale

    def derivatives(x: Any) -> Any:
        return _jacobian(c, x) / scale

    best = least_squares(
        misfit,
        start,
        derivatives,
        tuple(np.transpose(limits)),
        x_scale=[scale, scale, 1, 1, scale][: start.size],
        gtol=1e-12,
    )
    return Break(best.x, c, sigma)


def _ln_span(c: Floats) -> tuple[float, float]:
    return np.log(c[c > 0].min()), np.log(c.max())


def _jacobian(c: Floats, x: Floats) -> Floats:
    step = 1e-30  # along the imaginary axis, as in standard_error
    return np.column_stack(
        [with_plateau(x + 1j * step * unit, c).imag / step for unit in np.eye(x.size)]
    )


def _end_of_foot(fit: Break) -> float:
    """The lowest concentration to fit.

    Real isotherms depart from Szyszkowski's most where σ begins to fall, and that would bend the
    slope at the CMC. So the first part of the fall is left out, as far as points can be spared.
    """
    K_cmc = np.exp(fit.parameters[3])
    end = fit.cmc * ((1 + K_cmc) ** _FOOT - 1) / K_cmc
    below = np.unique(fit.c[fit.c < fit.cmc])
    return float(min(end, below[-FEWEST_BELOW:].min(initial=end)))


def _check_sides(fit: Break) -> None:
    below, above = np.unique(fit.c[fit.c < fit.cmc]).size, int(fit.above.sum())
    if below < FEWEST_BELOW or above < FEWEST_ABOVE:
        raise _no_break(
            f"too few points on one side: the likeliest place for a break has {below} "
            f"concentrations below it and {above} readings above"
        )


def _is_break(fit: Break) -> bool:
    """Whether a plateau fits significantly better than none, and departs enough from the curve."""
    smooth = Szyszkowski.fit(fit.c, fit.sigma, RT=1, solvent=None, n_solvent=0)
    chance = fit.chance(fit.sigma - smooth.sigma(smooth.parameters, fit.c))
    shortfall = fit.parameters[1] * np.log(fit.c.max() / fit.cmc)
    return bool(chance < _BREAK_LEVEL and shortfall > _LEAST_EFFECT)


def _tilted(level: Break) -> Break | None:
    """The fit with a sloping plateau, if that has three concentrations and fits clearly better."""
    fit = _refine(np.append(level.parameters, 0), level.c, level.sigma)
    if np.unique(fit.c[fit.above]).size < 3 or fit.chance(level.residuals) > _TILT_LEVEL:
        return None
    if -fit.parameters[4] > _STEEPEST_PLATEAU * fit.parameters[1]:
        raise _no_break("its surface tension bends, but goes on falling")
    return fit
