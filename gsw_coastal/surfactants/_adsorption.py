"""The two isotherm models, on bare numbers: c in mol/L, σ in N/m, Γ in mol/m²."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.polynomial import polynomial

from .._boundary import Floats
from .._regression import Regression, deviations, judge, noise


@dataclass(frozen=True, eq=False)
class Szyszkowski:
    """σ = σ_solvent - RT Γ∞ ln(1 + K c). The parameters are σ_solvent, RT Γ∞ and ln K."""

    parameters: Floats
    shifts: Floats  # see _regression.deviations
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
        return dict(
            zip(("sigma_solvent", "Gamma_max", "K"), (x[0], *self.langmuir(x)), strict=True)
        )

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

        # From a straight line in c to a straight line in ln c.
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
    """Qu and Li's route. The parameters are B0 to B3."""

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
        """c/Γ, and the slope and intercept of its regression on c. Complex x must pass."""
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


def plateau(c: Floats, sigma: Floats) -> float | None:
    """The concentration beyond which σ stops falling, if there is one.

    On any isotherm, σ falls ever more steeply with ln c. We call it a plateau when the fall
    beyond some point is under a third of what the slope before it promises, and 1 mN/m short.
    """
    levels, group = np.unique(c[c > 0], return_inverse=True)
    x, y = np.log(levels), np.bincount(group, sigma[c > 0]) / np.bincount(group)
    for knee in range(1, len(x) - 1):
        if y[knee] >= y[0]:
            continue
        halfway = np.flatnonzero(y[:knee] >= (y[0] + y[knee]) / 2)[-1]
        promised = (y[halfway] - y[knee]) / (x[knee] - x[halfway]) * (x[-1] - x[knee])
        fallen = y[knee] - y[-1]
        if fallen < promised / 3 and promised - fallen > 1e-3:
            return float(levels[knee])
    return None
