"""How deep the samples are. The surface is assumed only when nothing at all looks vertical."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import xarray as xr

from .._boundary.profiles import is_upright
from .._boundary.units import conversion, fits, fold, unit_text
from ..exceptions import MissingInputError
from .arrays import declared_unit, sample
from .candidates import Candidate, is_axis, is_ours
from .evidence import Evidence
from .grid import Grid
from .rules import Decision, decide
from .terrain import Terrain, below_the_surface, find_terrain
from .vocabulary import (
    BY_HINT,
    KINDS,
    Match,
    is_sea_unit,
    looks_alike,
    says,
    unit_in_name,
    vocabulary,
)

_OR_SURFACE = ". For samples at the surface, give p=0"


def find_vertical(seen: Evidence, grid: Grid) -> Candidate | Terrain | None:
    """What gives pressure or depth; None for the surface. It raises where that is not clear."""
    levels = [dim for dim, n in grid.sizes.items() if n > 1 and seen.is_vertical(dim)]

    def among(found: list[Candidate]) -> Decision:
        along = [each for each in found if not levels or set(levels) & set(each.variable.dims)]
        return decide(along, seen)

    found = seen.on_grid("vertical")
    measured = among([each for each in found if not each.is_ours])
    if not (measured.chosen or measured.doubted):
        measured = among([placed for each in _axes(seen) if (placed := seen.placed(each))])
    if chosen := measured.chosen:
        return _from_the_datum(chosen, grid) if says("shape", "datum", chosen.name) else chosen
    if seen.at_surface and not levels:
        return None
    stored = [each for each in found if each.is_ours]
    try:
        if terrain := find_terrain(grid):
            return terrain
    except MissingInputError:
        if not stored:
            raise
    if chosen := among(stored).chosen:
        return chosen
    if measured.doubted:
        raise measured.question(_OR_SURFACE)
    for name in (*_strays(seen), *levels):
        raise MissingInputError(
            f"{name!r} looks vertical, but no pressure or depth goes with the salinity: name it "
            f"or give it with p=, depth= or z={_OR_SURFACE}"
        )
    return None


def _from_the_datum(height: Candidate, grid: Grid) -> Candidate | Terrain:
    """A model's heights are from its datum, and pressure is from the free surface."""
    with suppress(MissingInputError):
        if (terrain := find_terrain(grid)) and not terrain.caution:
            return terrain
    return below_the_surface(grid, height.name, height.variable) or height.warning(
        f"the surface is taken to be flat, as {height.name!r} is from the model's datum and the "
        "dataset has no height of the surface, such as 'zeta'"
    )


def _axes(seen: Evidence) -> Iterator[Candidate]:
    """Coordinates of no name that we know, which CF marks as vertical by `positive` or a unit."""
    for key, variable in seen.ds.variables.items():
        name, attrs = str(key), variable.attrs
        if key != name or not (name in seen.ds.coords or is_upright(attrs)):
            continue
        unit = seen.units.get(name, declared_unit(variable))
        if unit is None or "standard_name" in attrs or _is_something_else(name, variable):
            continue
        role = {"down": "depth", "up": "z"}.get(str(attrs.get("positive")).strip().lower())
        if role and fits(KINDS[role], unit):
            match = Match(role, BY_HINT, f"positive is {attrs['positive']!r}", unit, role == "z")
        elif is_sea_unit(unit):
            match = Match("p", BY_HINT, f"a coordinate in {unit_text(unit)}", unit)
        else:
            continue
        yield Candidate(name, variable, match, is_axis=is_axis(seen.ds, name))


def _strays(seen: Evidence) -> Iterator[str]:
    """The variables that look vertical in any way."""
    yield from (
        each.name for each in seen.candidates if each.group == "vertical" and not each.is_ours
    )
    for key, variable in seen.ds.variables.items():
        name, attrs = str(key), variable.attrs
        if variable.dtype.kind in "bMm" or _is_something_else(name, variable):
            continue
        unit = seen.units.get(name, declared_unit(variable))
        axis = key == name and is_axis(seen.ds, name)
        if (
            says("shape", "deep", name, attrs.get("standard_name"), attrs.get("long_name"))
            or is_upright(attrs)
            or (axis and seen.is_vertical(name) and name not in seen.ds.dims)
            or ("positive" in attrs and (axis or fits(KINDS["depth"], unit)))
            or _is_a_pressure(variable, unit_in_name(name, "p") if unit is None else unit, axis)
        ):
            yield name


def _is_something_else(name: str, variable: xr.Variable) -> bool:
    texts = name, variable.attrs.get("standard_name"), variable.attrs.get("long_name")
    return is_ours(variable) or any(map(looks_alike, texts)) or says("shape", "not_deep", *texts)


def _is_a_pressure(variable: xr.Variable, unit: object, axis: bool) -> bool:
    """One in the units of weather counts only as an axis, or if no air could be so heavy."""
    if unit is None or not fits(KINDS["p"], unit):
        return False
    weather = (*vocabulary()["roles"]["p"]["foreign_units"], "Pa", "N m-2", "N/m2", "uatm")
    if axis or fold(unit_text(unit)) not in map(fold, weather):
        return True
    values = sample(variable)
    return (
        values is not None and np.median(values) * conversion(KINDS["p"], "", unit, {}).scale > 11
    )
