"""Formulas that need a whole profile at once."""

from .description import Profile
from .kernel import ProfileKernel
from .layout import lay_out

__all__ = ["Profile", "ProfileKernel", "lay_out"]
