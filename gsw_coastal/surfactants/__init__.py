"""Adsorption from surface tension against concentration."""

from .._regression import Regression
from ._cmc import CMCFit, fit_cmc
from ._isotherm import Isotherm, fit_isotherm

__all__ = ["CMCFit", "Isotherm", "Regression", "fit_cmc", "fit_isotherm"]
