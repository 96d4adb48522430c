"""Errors and statistics of least-squares fits."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._boundary import Floats


@dataclass(frozen=True)
class Regression:
    """How well one regression fits.

    Attributes
    ----------
    R : float
        The multiple correlation coefficient.
    F, p : float
        The F statistic against a constant, and its p-value.
    dof : (int, int)
        Its degrees of freedom.
    """

    R: float
    F: float
    p: float
    dof: tuple[int, int]

    def __str__(self) -> str:
        return f"R = {self.R:.5f}, F{self.dof} = {self.F:.4g}, p = {self.p:.2g}"


def judge(observed: Floats, residuals: Floats, n_parameters: int) -> Regression:
    """R and F of a fit with this many parameters."""
    from scipy.special import fdtrc

    unexplained = np.sum(residuals**2)
    total = np.sum((observed - observed.mean()) ** 2)
    explained = np.maximum(total - unexplained, 0)
    dof = n_parameters - 1, observed.size - n_parameters
    with np.errstate(divide="ignore", invalid="ignore"):
        R, F = np.sqrt(explained / total), explained / dof[0] / (unexplained / dof[1])
    return Regression(float(R), float(F), float(fdtrc(*dof, F)), dof)


def noise(jacobian: Floats, residuals: Floats) -> float:
    """The standard deviation of one observation, estimated from the residuals."""
    return float(np.sqrt(np.sum(residuals**2) / (jacobian.shape[0] - jacobian.shape[1])))


def deviations(jacobian: Floats, residuals: Floats) -> Floats:
    """Independent shifts of the parameters by one standard deviation, one in each row.

    With these as D, the covariance is DᵀD. Its root keeps its digits where it would not.
    """
    _, singular, directions = np.linalg.svd(jacobian, full_matrices=False)
    return np.asarray(
        noise(jacobian, residuals) * directions / np.maximum(singular, 1e-100)[:, None]
    )


def standard_error(function: Callable[[Any], Any], parameters: Floats, shifts: Floats) -> Floats:
    """The standard error of a function of the parameters, to first order.

    A step along the imaginary axis gives each derivative free of rounding error.
    """
    step = 1e-120
    parts = [np.imag(function(parameters + 1j * step * shift)) / step for shift in shifts]
    return np.asarray(np.sqrt(np.sum(np.square(parts), axis=0)))
