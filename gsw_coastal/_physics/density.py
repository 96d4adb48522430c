"""Densities on plain arrays, for formulas and fits to share."""

import gsw
import numpy as np

from .._boundary import Floats
from .._sources import EOS80
from ..eos80 import EOS80_RANGE, eos80
from ..teos10 import oceanic
from .anomaly import SR_PER_SP

TEOS10_RANGE = oceanic("SP", "t", "p")


def exact_rho(SA: Floats, t: Floats, p: Floats | float) -> Floats:
    """In-situ density from the Gibbs function."""
    return np.asarray(gsw.rho_t_exact(SA, t, p))


def rho_per_SA(SA: Floats, t: Floats, p: Floats | float, rho: Floats) -> Floats:
    """The derivative of density by SA, given the density."""
    return np.asarray(rho * gsw.beta_const_t_exact(SA, t, p))


def implied_anomaly(rho: Floats, SP: Floats, t: Floats, p: Floats) -> Floats:
    """The deltaSA that gives water of this SP this density."""
    SA = SR = SP * SR_PER_SP
    for _ in range(5):  # Newton's method. A fixed count keeps results independent of chunks.
        SA = np.maximum(SA, 0)
        guess = exact_rho(SA, t, p)
        SA = SA + (rho - guess) / rho_per_SA(SA, t, p, guess)
    return SA - SR


def _rho_at_SR(SP: Floats, t: Floats, p: Floats) -> Floats:
    return exact_rho(SP * SR_PER_SP, t, p)


# For each reference=: the density of standard seawater from (SP, t, p), its range and its name.
REFERENCES = {
    "eos80": (eos80, EOS80_RANGE, EOS80),
    "teos10": (_rho_at_SR, TEOS10_RANGE, "TEOS-10 at Reference Salinity"),
}
