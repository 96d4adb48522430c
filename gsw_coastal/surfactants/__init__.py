"""Adsorption from surface tension against concentration."""

from .._regression import Regression
from ._fits import CMCFit, Isotherm, fit_cmc, fit_isotherm

__all__ = ["CMCFit", "Isotherm", "Regression", "fit_cmc", "fit_isotherm"]
