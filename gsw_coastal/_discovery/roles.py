"""The inputs that a dataset can supply, one record each.

An input that the user always names needs only its record here. One that is looked for also has
its usual names in vocabulary.toml.
"""

from dataclasses import KW_ONLY, dataclass, replace
from functools import lru_cache
from typing import Any

from .. import quantities as q
from .._boundary import QuantityKind
from .._boundary.units import conversion

ATMOSPHERE = 10.1325  # dbar
DRIFT = 5  # dbar or m: how far above the surface a drifting gauge may put a sample

_SEA_BIRD = -9.99e-29
_NETCDF = 9.969209968386869e36  # what is read where a float was never written
_NINES = 99, 99.9, 99.99, 99.999, 99.9999
_HUGE = 1e20, 1e30, 1e34, 1e35, 1e36, 1e37, _NETCDF
_LONG = 99.999, 9999, 99999, -99.99, -99.999, -999, -999.9, -999.99, -9999, -9999.9, -99999
_OF_ANYTHING = _SEA_BIRD, *_LONG, *_HUGE, *(-each for each in _HUGE)
MAYBE_FILLS = -9, -9.9, -9.99, -99, -99.9, 99, 99.9, 99.99, 999, 999.9  # a tracer may have these


@dataclass(frozen=True, eq=False)
class Role:
    """What a variable can serve as. Its name is the keyword and the flag that choose it."""

    name: str
    kind: QuantityKind
    group: str  # the roles of a group are alternatives, of which a dataset supplies one
    _: KW_ONLY
    sought: bool = True  # if not, it is used only when the user names or gives it
    becomes: str = ""  # what inputs() says is done to it
    aliases: tuple[str, ...] = ()  # more flags for the command
    # If several units are common, a variable must state its own, and these are offered.
    common_units: tuple[str, ...] = ()
    # What a variable without a unit may be by its name: a pattern under [shape] in the vocabulary.
    look_alike: str = ""
    # For an amount per kilogram: its kind when its unit is per litre, which takes SP to convert.
    per_litre: QuantityKind | None = None
    # Values that files use for "missing" without saying so. Impossible values need no entry.
    fills: tuple[float, ...] = _OF_ANYTHING


_SALINITY: dict[str, Any] = {"group": "salinity", "fills": (_SEA_BIRD, *_NINES)}
_CONDUCTIVITY: dict[str, Any] = _SALINITY | {
    "becomes": "converted to SP",
    "common_units": ("S/m", "mS/cm", "uS/cm"),
}
_TEMPERATURE: dict[str, Any] = {
    "group": "temperature",
    "fills": (_SEA_BIRD, -9, -9.9, -9.99, -9.999, *_NINES),
}
_TO_IN_SITU = "converted to in-situ temperature"
_HEIGHT_FILLS = _SEA_BIRD, -9999, 9999, 9999.9, 9999.99
_VERTICAL: dict[str, Any] = {"group": "vertical", "fills": (*_HEIGHT_FILLS, -9, -9.99)}
_ABSOLUTE_PRESSURE = replace(
    q.SEA_PRESSURE,
    long_name="absolute pressure",
    spellings={**q.SEA_PRESSURE.spellings, "psia": "psi", "psi abs": "psi", "bara": "bar"},
    possible=(0, q.SEA_PRESSURE.possible[1] + ATMOSPHERE),
)
_DEPTH = replace(
    q.DEPTH,
    possible=(-DRIFT, q.DEPTH.possible[1]),
    mistakes=((-12500, 0, "is above the surface: give a height as z=, and the surface as p=0"),),
)

# Within a group, the role that needs least conversion comes first.
ROLES: dict[str, Role] = {
    role.name: role
    for role in (
        Role("SP", q.PRACTICAL_SALINITY, **_SALINITY, aliases=("--salinity",)),
        Role("SR", q.REFERENCE_SALINITY, **_SALINITY, becomes="converted to SP"),
        Role("SA", q.ABSOLUTE_SALINITY, **_SALINITY, becomes="not corrected again"),
        Role("C", q.CONDUCTIVITY, **_CONDUCTIVITY),
        Role("C25", q.SPECIFIC_CONDUCTANCE, **_CONDUCTIVITY),
        Role("Cl", q.CHLORINITY, **_SALINITY, becomes="converted to SP"),
        Role("t", q.TEMPERATURE, **_TEMPERATURE, aliases=("--temperature",)),
        Role("CT", q.CONSERVATIVE_TEMPERATURE, **_TEMPERATURE, becomes=_TO_IN_SITU),
        Role("pt", q.POTENTIAL_TEMPERATURE, **_TEMPERATURE, becomes=_TO_IN_SITU),
        Role("p", q.SEA_PRESSURE, **_VERTICAL, aliases=("--pressure",)),
        Role(
            "p_abs",
            _ABSOLUTE_PRESSURE,
            **_VERTICAL,
            becomes=f"less {ATMOSPHERE} dbar of atmosphere",
            aliases=("--p-abs",),
        ),
        Role("depth", _DEPTH, **_VERTICAL, becomes="converted to pressure"),
        Role("z", q.HEIGHT, "vertical", fills=_HEIGHT_FILLS, becomes="converted to pressure"),
        Role("lon", q.LONGITUDE, "lon"),
        Role("lat", q.LATITUDE, "lat"),
        Role(
            "SSC",
            q.SUSPENDED_SEDIMENT,
            "sediment",
            sought=False,
            common_units=("mg/L", "g/L"),
            look_alike="turbidity",
        ),
        Role("TA", q.ALKALINITY, "alkalinity", sought=False, per_litre=q.ALKALINITY_PER_LITRE),
        Role("SiOH4", q.SILICATE, "silicate", sought=False, per_litre=q.SILICATE_PER_LITRE),
    )
}
GROUPS = tuple(dict.fromkeys(role.group for role in ROLES.values()))
KINDS = {name: role.kind for name, role in ROLES.items()}


def group_of(role: str) -> str:
    return ROLES[role].group


def scale_for(role: str, unit: Any) -> float:
    """The size of a unit in the role's own: 10 for a pressure in bar."""
    return conversion(KINDS[role], "", unit, {}).scale


@lru_cache(maxsize=256)
def role_for_argument(key: str, kind: QuantityKind | None) -> Role:
    """A record for any other argument of a formula. With no kind, any finite value will do."""
    known = next((role for role in ROLES.values() if role.kind is kind), None)
    if known:
        return replace(known, name=key, group=key, sought=False)
    return Role(key, kind or QuantityKind(key, key, "1"), key, sought=False)
