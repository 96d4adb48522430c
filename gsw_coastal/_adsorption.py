"""Pickles of an Isotherm from the first release look for its curve here."""

from .surfactants._adsorption import LogCubic, Szyszkowski

__all__ = ["LogCubic", "Szyszkowski"]
