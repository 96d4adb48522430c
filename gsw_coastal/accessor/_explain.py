"""What ``inputs()`` says."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from .._discovery import Choice, Choices
from ..estuary.atlas import atlas_of
from ..exceptions import InputError, UnitError
from ._formulas import ATMOSPHERE

if TYPE_CHECKING:
    from ._chain import Chain

_CONVERSIONS = {
    "SR": "converted to SP",
    "SA": "not corrected again",
    "C": "converted to SP",
    "C25": "converted to SP",
    "pt": "converted to in-situ temperature",
    "CT": "converted to in-situ temperature",
    "p_abs": f"less {ATMOSPHERE} dbar of atmosphere",
    "depth": "converted to pressure",
    "z": "converted to pressure",
}


def explain(chain: "Chain") -> Choices:
    """Every choice, or what stands in its way."""
    find, choices = chain.find, Choices()
    rows: dict[str, Callable[[], Any]] = {
        "SP": lambda: find.salinity,
        "t": lambda: find.temperature,
        "p": lambda: find.vertical or "nothing vertical, so the surface is taken: p = 0",
        "lon": lambda: find.lon or "none found",
        "lat": lambda: find.lat or "none found",
        "SSC": lambda: find.sediment,
        "mask": lambda: find.mask or "none",
        "qc": lambda: find.flags,
        "estuary": lambda: _correction(chain),
    }
    for key, look in rows.items():
        try:
            found = look()
        except (InputError, UnitError) as error:
            found = f"not available: {error}"
        if isinstance(found, str):
            choices[key] = Choice(None, None, None, found)
        elif found:
            choices[key] = found.explained(_CONVERSIONS.get(found.role, ""))
    return choices


def _correction(chain: "Chain") -> str:
    if chain.has("SA"):
        return "none, as the salinity is Absolute already"
    if chain.has("estuary"):
        return f"{chain.options['estuary'].name!r}, at every point"
    chain.step("SA")  # it raises if there is no position
    names = [each.name for each in atlas_of(chain.options.get("estuaries", "changjiang")).estuaries]
    regions = [f", {name!r} in its region" for name in names[:3]]
    regions += [f", and {len(names) - 3} more in theirs"] * (len(names) > 3)
    return "by position: gsw's anomaly" + "".join(regions)
