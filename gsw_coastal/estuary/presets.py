"""The estuaries that come with the package, and their names."""

import csv
import difflib
import re
import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import MappingProxyType

from .chemistry import MODEL_UNCERTAINTY
from .model import Estuary, Region

_HERE = Path(__file__).parent
FROM_IONS = "computed by PHREEQC from the major ions in Gaillardet et al. (1999)"
# Other names for these rivers. They are only suggested: some stand for a mixture.
_ALSO_CALLED = {
    "changjiang": "yangtze",
    "congo": "zaire",
    "dnieper": "dnepr dnipro",
    "ganges-brahmaputra": "ganges ganga brahmaputra meghna padma",
    "huanghe": "yellow",
    "irrawaddy": "ayeyarwady",
    "murray": "murray-darling",
    "parana-uruguay": "parana uruguay plata rio-de-la-plata",
    "pearl": "zhujiang xijiang",
    "red": "honghe hong",
    "salween": "thanlwin",
    "shatt-al-arab": "tigris euphrates",
}


def _from_ions() -> Iterator[Estuary]:
    """The presets that tools/rivers.py wrote."""
    _, *rows = csv.reader((_HERE / "rivers.csv").read_text("utf-8").splitlines())
    for name, *numbers in rows:
        a, b, balance, *box = map(float, numbers)
        yield Estuary(
            name,
            a,
            b,
            Region(*box),
            source=FROM_IONS,
            relative_uncertainty=MODEL_UNCERTAINTY,
            charge_balance=balance,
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
    _Rivers(sorted((each.name, each) for each in (CHANGJIANG, *_from_ions())))
)
PRESETS = {"changjiang": CHANGJIANG, "baltic": BALTIC, "none": NONE, **RIVERS}
# The smaller region comes first, so that a river keeps its own mouth within a neighbour's plume.
WORLD = tuple(sorted((RIVERS[name] for name in RIVERS if name != "changjiang-ions"), key=_area))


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
        + (_suggestion(estuary) or ": make one with estuary_from_ions, fit_estuary or Estuary.load")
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
