"""Adsorption from surface tension against concentration."""

from .._regression import Regression
from ._isotherm import Isotherm, fit_isotherm

__all__ = ["Isotherm", "Regression", "fit_isotherm"]
