"""Depth from a terrain-following coordinate, by the formulas of CF's Appendix D.

cf_xarray 0.11 has these too, but its ocean_s_coordinate and ocean_s_coordinate_g1 do not reach
the sea floor at s = -1.
"""

import inspect
import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from .._boundary.notices import warn
from ..exceptions import AssumptionWarning, MissingInputError
from .arrays import numbers
from .grid import Grid
from .vocabulary import says


def _sigma(sigma: Any, eta: Any, depth: Any) -> Any:
    return eta + sigma * (depth + eta)


def _s(s: Any, eta: Any, depth: Any, a: Any, b: Any, depth_c: Any) -> Any:
    a = a + 1e-9 * (a == 0)  # a tiny value gives the limit of no stretching
    bottom = np.tanh(a * (s + 0.5)) / (2 * np.tanh(0.5 * a)) - 0.5
    c = (1 - b) * np.sinh(a * s) / np.sinh(a) + b * bottom
    return eta * (1 + s) + depth_c * s + (depth - depth_c) * c


def _s_g1(s: Any, c: Any, eta: Any, depth: Any, depth_c: Any) -> Any:
    S = depth_c * s + (depth - depth_c) * c
    return S + eta * (1 + S / depth)


def _s_g2(s: Any, c: Any, eta: Any, depth: Any, depth_c: Any) -> Any:
    return eta + (eta + depth) * (depth_c * s + depth * c) / (depth_c + depth)


def _stated(z: Any, eta: Any) -> Any:
    return z


_HEIGHT: dict[str, Callable[..., Any]] = {
    "ocean_sigma_coordinate": _sigma,
    "ocean_s_coordinate": _s,
    "ocean_s_coordinate_g1": _s_g1,
    "ocean_s_coordinate_g2": _s_g2,
    "their difference": _stated,
}
_LENGTHS = ("z", "eta", "depth", "depth_c")
# What ROMS and FVCOM call the terms, for files that do not list them.
_USUAL_TERMS = {
    "s_rho": "s: s_rho C: Cs_r eta: zeta depth: h depth_c: hc",
    "siglay": "sigma: siglay eta: zeta depth: h",
}


@dataclass(frozen=True)
class Terrain:
    """A coordinate, the CF name of its formula, and the variable for each term of that."""

    name: str
    formula: str
    terms: dict[str, tuple[str, xr.Variable]]
    caution: str

    @property
    def why(self) -> str:
        terms = ", ".join(name for name, _ in self.terms.values())
        flat = "" if "eta" in self.terms else ", with a flat surface for want of its height"
        return f"depth below the surface by {self.formula}, from {terms}{flat}"

    @property
    def dims(self) -> tuple[Hashable, ...]:
        return tuple({dim: None for _, term in self.terms.values() for dim in term.dims})

    def depth(self, read: Callable[[str, xr.Variable, bool], xr.Variable]) -> xr.DataArray:
        """Depth below the free surface. `read` gives a variable's numbers, in metres if asked."""
        if self.caution:
            warn(AssumptionWarning, self.caution)
        terms: dict[str, Any] = dict.fromkeys(_terms_of(self.formula), 0.0)
        terms |= {term: read(*found, term in _LENGTHS) for term, found in self.terms.items()}
        return xr.DataArray(terms["eta"] - _HEIGHT[self.formula](**terms))


def listed_terms(name: str, variable: xr.Variable) -> dict[str, str]:
    """The variable for each term, if this is a parametric coordinate. Terms have no letter case."""
    listed = variable.attrs.get("formula_terms") or variable.encoding.get("formula_terms")
    if name not in _USUAL_TERMS and not (listed and _formula(variable).startswith("ocean_")):
        return {}
    pairs = re.findall(r"(\w+)\s*:\s*([^\s,]+)", str(listed or _USUAL_TERMS[name]))
    return {term.lower(): each for term, each in pairs}


def find_terrain(grid: Grid) -> Terrain | None:
    """The terrain-following coordinate of this grid."""
    variables = grid.ds.variables
    names = [str(name) for name, each in variables.items() if listed_terms(str(name), each)]
    # Once a level has been selected, its coordinate is a scalar.
    for name in sorted(names, key=lambda name: (-variables[name].ndim, name != "s_rho")):
        if grid.place(variables[name]) is not None:
            return _terrain(grid, name)
    return None


def below_the_surface(grid: Grid, name: str, height: xr.Variable) -> Terrain | None:
    """Depth from a height above the datum, if the dataset has that of the surface too."""
    for key, each in grid.ds.variables.items():
        is_surface = says("shape", "free_surface", key, each.attrs.get("standard_name"))
        if is_surface and (placed := grid.place(each)) is not None:
            terms = {"z": (name, height), "eta": (str(key), placed)}
            return Terrain(name, "their difference", terms, "")
    return None


def _terrain(grid: Grid, name: str) -> Terrain:
    variables = grid.ds.variables
    listed, formula = listed_terms(name, variables[name]), _formula(variables[name])
    if name == "siglay":
        formula = "ocean_sigma_coordinate"
    elif "c" in listed and not formula.endswith(("_g1", "_g2")):
        if "Vtransform" not in variables:
            raise _lacking(name, "Vtransform")
        transform = np.fmax.reduce(numbers(name, variables["Vtransform"]).values, axis=None)
        formula = f"ocean_s_coordinate_g{transform:.0f}"
    if formula not in _HEIGHT:
        raise MissingInputError(f"{name!r} is an {formula}, which is not known: give depth=")

    caution = ""
    if "eta" in listed and listed["eta"] not in variables:
        caution = f"the surface is taken to be flat, as {listed.pop('eta')!r} is not in the dataset"
    # CF takes a term that is left out as zero, but the level and the floor are indispensable.
    needed = [term for term in _terms_of(formula) if term in (*listed, "s", "sigma", "depth")]
    terms = {}
    for term in needed:
        own = listed.get(term, "")
        if own in variables and (placed := grid.place(variables[own])) is not None:
            terms[term] = own, placed
    if absent := [listed.get(term, term) for term in needed if term not in terms]:
        raise _lacking(name, ", ".join(absent))
    return Terrain(name, formula, terms, caution)


def _formula(variable: xr.Variable) -> str:
    return str(variable.attrs.get("standard_name", "")).strip().lower()


def _terms_of(formula: str) -> list[str]:
    return list(inspect.signature(_HEIGHT[formula]).parameters)


def _lacking(name: str, what: str) -> MissingInputError:
    return MissingInputError(
        f"{name!r} follows the terrain, and its depth needs {what} on the same grid: "
        "add that to the dataset, or give depth= or p="
    )
