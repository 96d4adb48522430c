"""Practical Salinity of a measured conductivity, on plain arrays."""

import gsw
import numpy as np

from ._boundary import Floats

NEAR_ZERO = "the conductivity is too near zero for PSS-78"


def practical_salinity(C: Floats, t: Floats, p: Floats) -> Floats:
    """gsw's, except at a conductivity of exactly 0, where its rounding gives 0 or NaN by chance."""
    return np.where(C == 0, 0 * (t + p), gsw.SP_from_C(C, t, p))
