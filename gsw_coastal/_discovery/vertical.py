"""How deep the samples are. The surface is assumed only if nothing looks vertical."""

import re
from collections.abc import Collection, Hashable, Iterator
from contextlib import suppress
from itertools import chain

import numpy as np
import xarray as xr

from .._boundary.attributes import is_ours
from .._boundary.profiles import is_upright
from .._boundary.units import fits, fold, unit_text
from ..exceptions import MissingInputError
from .arrays import declared_unit, sample
from .candidates import Candidate, Evidence, is_axis
from .grid import Grid
from .roles import KINDS, group_of, scale_for
from .rules import Decision, decide, may_be_in_water
from .terrain import Terrain, below_the_surface, find_terrain
from .vocabulary import (
    BY_HINT,
    Match,
    is_sea_unit,
    looks_alike,
    names_of,
    role_by_name,
    says,
    unit_in_name,
    vocabulary,
    words,
)

_MOST_LISTED = 100
_OR_SURFACE = ". For samples at the surface, give p=0"


def find_vertical(seen: Evidence) -> Candidate | Terrain | None:
    """The source of pressure or depth, or None for the surface. If in doubt, it raises."""
    grid = seen.grid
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
        # Beside a surface salinity a depth is usually the sea floor's, but a pressure is not.
        if in_water := [pair for pair in measured.doubted if may_be_in_water(*pair)]:
            raise Decision(None, in_water).question(_OR_SURFACE)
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
    if (name := next(chain(_strays(seen), levels), None)) is not None:
        raise MissingInputError(
            f"{name!r} may be vertical, but no pressure or depth was recognised for the salinity: "
            f"{_how_to_name(name, seen)}{_OR_SURFACE}"
        )
    return None


def surface_note(seen: Evidence, used: Collection[str | None]) -> str:
    """Say that the surface is assumed, and which numbers beside the `used` were passed over."""
    passed = [
        repr(str(name))
        for name, each in seen.ds.variables.items()
        if name not in used and set(each.dims) <= set(seen.grid.sizes)
        if each.dtype.kind in "fiu" or (each.dtype == object and sample(each, 100) is not None)
        if not is_ours(each) and "flag_meanings" not in each.attrs
    ]
    why = "recognised no pressure or depth"
    if seen.salinity and seen.at_surface:
        why = f"{seen.salinity.label!r} is a surface salinity"
    note = f"{why}, so the surface is taken (p=0)"
    if not passed:
        return note
    if len(passed) > _MOST_LISTED:
        passed[_MOST_LISTED:] = [f"and {len(passed) - _MOST_LISTED:,} more"]
    return (
        f"{note}. Passed over: {', '.join(passed)}. If the samples' pressure or depth is among "
        "them, name it with p=, depth= or z="
    )


def _how_to_name(name: Hashable, seen: Evidence) -> str:
    """Offer the arguments that the variable's unit allows."""
    variable = seen.ds.variables.get(name)
    if variable is None or seen.grid.place(variable) is None:
        return "give one on the salinity's dimensions with p=, depth= or z="
    unit = _unit(str(name), variable, seen)
    roles = [role for role in ("p", "depth", "z") if fits(KINDS[role], unit)]
    choices = " or ".join(f"{role}={name!r}" for role in roles or ("p", "depth", "z"))
    return f"if it is the sample's own, give {choices}" + ", and its unit with units=" * (not roles)


def _from_the_datum(height: Candidate, grid: Grid) -> Candidate | Terrain:
    """Turn a model's heights above its datum into depths below its free surface."""
    with suppress(MissingInputError):
        if (terrain := find_terrain(grid)) and not terrain.caution:
            return terrain
    return below_the_surface(grid, height.name, height.variable) or height.warning(
        f"the surface is taken to be flat, as {height.name!r} is from the model's datum and the "
        "dataset has no height of the surface, such as 'zeta'"
    )


def _axes(seen: Evidence) -> Iterator[Candidate]:
    """Coordinates with unknown names that CF marks as vertical, by `positive` or by a unit."""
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
    """The variables that look vertical but were not used, the likeliest first."""
    known = {each.name: each.group for each in seen.candidates if not each.is_ours}
    yield from (name for name, group in known.items() if group == "vertical")
    others = {
        str(name): each
        for name, each in seen.ds.variables.items()
        if each.dtype.kind not in "bMm" and not _is_something_else(str(name), each)
    }
    for name, variable in others.items():
        attrs, axis = variable.attrs, name in seen.ds.variables and is_axis(seen.ds, name)
        unit = _unit(name, variable, seen)
        if (
            says("shape", "deep", *names_of(name, variable))
            or is_upright(attrs)
            or (axis and seen.is_vertical(name) and name not in seen.ds.dims)
            or ("positive" in attrs and (axis or fits(KINDS["depth"], unit)))
            or _is_a_pressure(variable, unit, axis)
        ):
            yield name
    for name, variable in others.items():
        if name in known or name in seen.named or variable.dtype.kind in "SU":
            continue
        if set(variable.dims) <= set(seen.grid.sizes) and _may_be_vertical(name, variable, seen):
            yield name


def _unit(name: str, variable: xr.Variable, seen: Evidence) -> object:
    unit = seen.units.get(name, declared_unit(variable))
    return unit_in_name(name, "p") if unit is None else unit


def _may_be_vertical(name: str, variable: xr.Variable, seen: Evidence) -> bool:
    """Whether a variable of unknown meaning is a length, or has a vertical word and no unit."""
    attrs = variable.attrs
    if attrs.get("standard_name") or attrs.get("axis") or "flag_meanings" in attrs:
        return False
    if says("shape", "other_length", name, attrs.get("long_name")):
        return False
    unit = _unit(name, variable, seen)
    if unit is not None and fits(KINDS["depth"], unit):
        return 0.01 <= scale_for("depth", unit) < 2  # from cm to fathoms
    if unit is not None and fits(KINDS["p"], unit):
        return False  # _is_a_pressure has ruled it out
    parts = words(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name)).split()
    roles = [role_by_name(part) for part in parts if len(part) > 1]
    has_the_word = any(role and group_of(role) == "vertical" for role in roles)
    return has_the_word or says("shape", "maybe_deep", " ".join(parts), attrs.get("long_name"))


def _is_something_else(name: str, variable: xr.Variable) -> bool:
    texts = names_of(name, variable)
    if role_by_name(name) == "depth" and says("shape", "solid", *texts):
        return False  # the samples themselves may be from the ice
    return is_ours(variable) or any(map(looks_alike, texts)) or says("shape", "not_deep", *texts)


def _is_a_pressure(variable: xr.Variable, unit: object, axis: bool) -> bool:
    """Whether the unit is a pressure. In hPa or Pa, it must be an axis or too great for air."""
    if unit is None or not fits(KINDS["p"], unit):
        return False
    weather = (*vocabulary()["roles"]["p"]["foreign_units"], "Pa", "N m-2", "N/m2", "uatm")
    if axis or fold(unit_text(unit)) not in map(fold, weather):
        return True
    values = sample(variable)
    return values is not None and np.median(values) * scale_for("p", unit) > 11
