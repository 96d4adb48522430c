"""The estuaries that come with the package, and their names."""

import csv
import difflib
import re
import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import MappingProxyType

from .._sources import ALKALINITY_RULE
from .model import Estuary, Region

_HERE = Path(__file__).parent
_FROM_IONS = "computed by PHREEQC from the major ions in"
_FROM_ALKALINITY = f"computed by {ALKALINITY_RULE}, from the alkalinity in"
# The source of a preset, by the column "data" of rivers.csv.
_ORIGINS = {
    "gaillardet": f"{_FROM_IONS} Gaillardet et al. (1999)",
    "glori": f"{_FROM_IONS} Meybeck and Ragu (1998)",
    "eccc": f"{_FROM_IONS} ECCC's samples of 2000-17",
    "ukceh": f"{_FROM_IONS} UKCEH's samples of 2009-13",
    "usgs": f"{_FROM_ALKALINITY} the USGS's samples of 2010-24, with silica from the EPA's survey",
    "iep": f"{_FROM_ALKALINITY} the IEP's samples of 2019-22",
    "li": f"{_FROM_ALKALINITY} Li's bottles of 2017-18",
}
# Other names for these rivers. They are only suggested: some stand for a mixture.
_ALSO_CALLED = {
    "changjiang": "yangtze",
    "congo": "zaire",
    "dnieper": "dnepr dnipro",
    "ganges-brahmaputra": "ganges ganga brahmaputra meghna padma",
    "chesapeake": "susquehanna potomac james",
    "gironde": "garonne dordogne",
    "huanghe": "yellow",
    "irrawaddy": "ayeyarwady",
    "murray": "murray-darling",
    "nelson": "hudson-bay",
    "parana-uruguay": "parana uruguay plata rio-de-la-plata",
    "pearl": "zhujiang xijiang",
    "red": "honghe hong",
    "salween": "thanlwin",
    "san-francisco": "sacramento san-joaquin",
    "shatt-al-arab": "tigris euphrates",
}


def _computed() -> Iterator[Estuary]:
    """The presets that tools/rivers.py wrote."""
    _, *rows = csv.reader((_HERE / "rivers.csv").read_text("utf-8").splitlines())
    for name, data, a, b, uncertainty, balance, *box in rows:
        yield Estuary(
            name,
            float(a),
            float(b),
            Region(*map(float, box)),
            source=_ORIGINS[data],
            relative_uncertainty=float(uncertainty),
            charge_balance=float(balance) if balance else None,
        )


class _Rivers(dict[str, Estuary]):
    def __missing__(self, name: object) -> Estuary:
        raise KeyError(f"{name!r} is not one of RIVERS{_suggestion(name)}")


def _area(estuary: Estuary) -> float:
    box = estuary.region
    return (box.east - box.west) * (box.north - box.south) if box else 0.0


CHANGJIANG = Estuary.load(_HERE / "changjiang.json")
BALTIC = Estuary("baltic", 0.087, source="the Baltic formula of TEOS-10")
NONE = Estuary("none", 0.0, source="Reference Salinity, with no anomaly")

RIVERS: Mapping[str, Estuary] = MappingProxyType(
    _Rivers(sorted((each.name, each) for each in (CHANGJIANG, *_computed())))
)
PRESETS = {"changjiang": CHANGJIANG, "baltic": BALTIC, "none": NONE, **RIVERS}
PRESETS |= {f"{name}-bay": RIVERS[name] for name in ("chesapeake", "delaware", "san-francisco")}
# The smaller region comes first, so that a river keeps its own mouth within a neighbour's plume.
WORLD = tuple(sorted((RIVERS[name] for name in RIVERS if "changjiang-" not in name), key=_area))


def resolve(estuary: object) -> Estuary:
    """The Estuary that an ``estuary=`` option stands for."""
    if isinstance(estuary, Estuary):
        return estuary
    if isinstance(estuary, str) and (found := PRESETS.get(estuary) or PRESETS.get(_key(estuary))):
        return found
    if is_world(estuary):
        raise ValueError(
            "'world' is every river in its own region, so it needs positions: give it as "
            "estuaries= to SA_from_SP or the accessor, or name one river"
        )
    raise ValueError(
        f"estuary must be 'changjiang', 'baltic', 'none', another name in RIVERS or an Estuary, "
        f"not {estuary!r:.80}"
        + (
            _suggestion(estuary)
            or ": make one with estuary_from_alkalinity, estuary_from_ions or fit_estuary"
        )
    )


def is_world(estuary: object) -> bool:
    """Whether this is the name of all the presets at once."""
    return isinstance(estuary, str) and estuary.lower() == "world"


def _key(name: str) -> str:
    """A name as the presets spell it: "St. Lawrence" is st-lawrence, and "Rhône" is rhone."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c)
    )
    return re.sub(r"[\s._–-]+", "-", letters.lower().strip())


def _suggestion(name: object) -> str:
    if not isinstance(name, str):
        return ""
    meant = {each: each for each in (*PRESETS, "world")}
    meant |= {other: key for key, others in _ALSO_CALLED.items() for other in others.split()}
    close = difflib.get_close_matches(re.sub("^river-|-river$", "", _key(name)), meant, 1, 0.75)
    return f". Did you mean {meant[close[0]]!r}?" if close else ""
