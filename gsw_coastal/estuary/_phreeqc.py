"""Conductivity and density of waters and their mixtures. PHREEQC does the chemistry."""

import locale
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple, TypeAlias

import numpy as np

from .._boundary import Floats

# t in °C, pH, and solutes in mol per kg of water.
Water: TypeAlias = Mapping[str, float]

DATABASE = "phreeqc.dat"
_KEYWORDS = {"t": "temp", "SO4": "S(6)", "HCO3": "Alkalinity", "SiO2": "Si", "NO3": "N(5)"}
# Every water holds the oxygen of air, without which PHREEQC would reduce nitrate on mixing.
_OXYGEN = "O(0) 5e-4"
_OUTPUT = """SELECTED_OUTPUT
-reset false
USER_PUNCH
-headings C rho CO2
10 PUNCH SC / 1000, RHO * 1000, MOL("CO2")
"""
_BATCH = 200
# Each run has an instance of its own, but PHREEQC does not promise that they share nothing.
_ONE_AT_A_TIME = threading.Lock()


class Properties(NamedTuple):
    """Of each water: conductivity in mS/cm, density in kg/m³, and dissolved CO2 in mol/kg."""

    C: Floats
    rho: Floats
    CO2: Floats


class UnsolvedError(ValueError):
    """PHREEQC found no equilibrium."""


def of_waters(waters: Sequence[Water]) -> Properties:
    """The properties of each water, with NaN for one that has no equilibrium."""
    batches = [_solved(waters[at : at + _BATCH]) for at in range(0, len(waters) or 1, _BATCH)]
    return Properties(*np.hstack(batches))


def of_mixtures(first: Water, second: Water, shares: Iterable[float]) -> Properties:
    """The properties of closed mixtures in which `second` supplies these shares of the water."""
    mixtures = "".join(f"MIX\n0 {1 - share:.17g}\n1 {share:.17g}\nEND\n" for share in shares)
    return Properties(*_run(_solutions([first, second]) + _OUTPUT + mixtures))


def _solved(waters: Sequence[Water]) -> Floats:
    try:
        return _run(_OUTPUT + _solutions(waters))
    except UnsolvedError:  # one failure ends the run, so halve it until that one is alone
        if (half := len(waters) // 2) == 0:
            return np.full((3, 1), np.nan)
        return np.hstack([_solved(waters[:half]), _solved(waters[half:])])


def _solutions(waters: Sequence[Water]) -> str:
    lines = []
    for number, water in enumerate(waters):
        lines += [f"SOLUTION {number}", "units mol/kgw", _OXYGEN]
        lines += [f"{_KEYWORDS.get(name, name)} {value:.17g}" for name, value in water.items()]
    return "\n".join([*lines, "END\n"])


@contextmanager
def _decimal_point() -> Iterator[None]:
    """PHREEQC reads numbers by the process's locale, which a Qt window may set to a comma."""
    if locale.localeconv()["decimal_point"] == ".":
        yield
        return
    before = locale.setlocale(locale.LC_NUMERIC)
    locale.setlocale(locale.LC_NUMERIC, "C")
    try:
        yield
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)


def _run(script: str) -> Floats:
    try:
        from phreeqc import Phreeqc
    except ImportError as error:
        raise ImportError(
            "water chemistry needs PHREEQC: pip install phreeqc. "
            "The presets in RIVERS, and estuary_from_alkalinity, work without it"
        ) from error
    with _ONE_AT_A_TIME, _decimal_point():
        engine = Phreeqc()
        if engine.LoadBuiltInDatabase(DATABASE):
            raise RuntimeError(f"PHREEQC cannot read {DATABASE}: {engine.GetErrorString()}")
        if engine.RunString(script):
            raise UnsolvedError(" ".join(engine.GetErrorString().split()))
        output = engine.GetSelectedOutput()
    return np.array([output.get(name, []) for name in Properties._fields], dtype=float)
