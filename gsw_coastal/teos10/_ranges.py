"""The ranges that we hold TEOS-10 to. Each takes the names of a function's arguments."""

from collections.abc import Mapping
from math import inf

from .._boundary import Floats, Mask, Validity

_Limits = Mapping[str, tuple[float, float]]

_PRESSURES = dict.fromkeys(("p", "p_ref", "p_shallow", "p_deep"), (-inf, 10000.0))
_OCEAN = {
    "SA": (0, 42.2),
    "SP": (0, 42),
    **dict.fromkeys(("t", "pt", "pt0", "CT"), (-4, 40)),
    **_PRESSURES,
}
_UP_TO_TRIPLE_POINT = (-inf, 0.01)
_ICE = dict.fromkeys(("t", "pt0", "pt0_ice"), _UP_TO_TRIPLE_POINT) | _PRESSURES
_BRINE = {
    **dict.fromkeys(("SA", "SA_bulk"), (0, 120)),
    **dict.fromkeys(("t", "CT"), (-inf, 40)),
    **dict.fromkeys(("t_Ih", "t_seaice"), _UP_TO_TRIPLE_POINT),
    **_PRESSURES,
}


def oceanic(*names: str) -> Validity:
    """The range of the functions of seawater."""
    return Validity(
        "ocean water (SP 0 to 42, -4 to 40 °C, up to 10000 dbar), where TEOS-10 is at its best.",
        _among(_OCEAN, names),
    )


def icy(*names: str) -> Validity:
    """The range of the functions of ice."""
    return Validity("ice (up to 0.01 °C and 10000 dbar).", _among(_ICE, names))


def briny(*names: str) -> Validity:
    """The range of freezing and melting, which reaches into brines as far as GSW-C's does."""
    description = (
        "freezing and melting (SA up to 120 g/kg at 5000 dbar or less, falling to 50 g/kg at "
        "10000 dbar; water up to 40 °C and ice up to 0.01 °C)."
    )
    bounds = _among(_BRINE, names)
    if "SA" in names and "p" in names:
        return Validity(description, bounds | {"SA": (0, 50)}, also=_is_shallow_brine)
    return Validity(description, bounds)


def _is_shallow_brine(values: Mapping[str, Floats]) -> Mask:
    inside = values["p"] <= 10000 - (values["SA"] - 50) * 5000 / 70
    for name in values.keys() & _BRINE.keys():
        inside = inside & (values[name] <= _BRINE[name][1])
    return inside


def _among(limits: _Limits, names: tuple[str, ...]) -> dict[str, tuple[float, float]]:
    return {name: limits[name] for name in names if name in limits}
