"""What ``inputs()`` says."""

from collections.abc import Callable
from functools import partial
from typing import Any

from .._discovery import Choice, Choices
from .._discovery.roles import GROUPS, ROLES
from ..estuary.atlas import atlas_of
from ..exceptions import InputError, UnitError
from ._plan import Request


def explain(request: Request) -> Choices:
    """Every choice, or what stands in its way."""
    find, choices = request.find, Choices()
    first = {role.group: role for role in reversed(ROLES.values())}  # which names its group's row
    rows: dict[str, Callable[[], Any]] = {
        first[group].name: partial(_input, request, group, first[group].sought) for group in GROUPS
    }
    rows |= {
        "mask": lambda: find.mask or "none",
        "qc": lambda: find.flags,
        "estuary": lambda: _correction(request),
    }
    for key, look in rows.items():
        try:
            found = look()
        except (InputError, UnitError) as error:
            found = f"not available: {error}"
        if isinstance(found, str):
            choices[key] = Choice(None, None, None, found)
        elif found:
            choices[key] = found.explained(ROLES[found.role].becomes if found.role else "")
    return choices


def _input(request: Request, group: str, sought: bool) -> Any:
    """The source of a group, or else what is said in its place."""
    absent = request.find.surface_note if group == "vertical" else "none found" if sought else None
    return request.find.source(group) or absent


def _correction(request: Request) -> str:
    if request.has("SA"):
        return "none, as the salinity is Absolute already"
    if request.has("TA"):
        return "none: each sample's anomaly comes from its alkalinity"
    if request.has("estuary"):
        return f"{request.options['estuary'].name!r}, at every point"
    request.step("SA")  # it raises if there is no position
    names = [
        each.name for each in atlas_of(request.options.get("estuaries", "changjiang")).estuaries
    ]
    regions = [f", {name!r} in its region" for name in names[:3]]
    regions += [f", and {len(names) - 3} more in theirs"] * (len(names) > 3)
    return "by position: gsw's anomaly" + "".join(regions)
