"""Horner's rule, and Practical Salinity of a measured conductivity."""

from collections.abc import Sequence

import gsw
import numpy as np

from .._boundary import Floats


def horner(x: Floats, coefficients: Sequence[float]) -> Floats:
    """c0 + c1 x + c2 x² + …, in place: NumPy's polyval allocates two arrays per term."""
    result = x * coefficients[-1]
    for coefficient in coefficients[-2:0:-1]:
        result += coefficient
        result *= x
    result += coefficients[0]
    return result


NEAR_ZERO = "the conductivity is too near zero for PSS-78"


def practical_salinity(C: Floats, t: Floats, p: Floats) -> Floats:
    """gsw's, except at a conductivity of exactly 0, where its rounding gives 0 or NaN by chance."""
    return np.where(C == 0, 0 * (t + p), gsw.SP_from_C(C, t, p))
