"""The estuaries that come with the package, and their names."""

from pathlib import Path

from .model import Estuary

CHANGJIANG = Estuary.load(Path(__file__).with_name("changjiang.json"))
BALTIC = Estuary("baltic", 0.087, source="the Baltic formula of TEOS-10")

NONE = Estuary("none", 0.0, source="Reference Salinity, with no anomaly")
PRESETS = {each.name: each for each in (CHANGJIANG, BALTIC, NONE)}


def resolve(estuary: object) -> Estuary:
    """The Estuary that an ``estuary=`` option stands for."""
    if isinstance(estuary, Estuary):
        return estuary
    if isinstance(estuary, str) and estuary.lower() in PRESETS:
        return PRESETS[estuary.lower()]
    raise ValueError(
        f"estuary must be {', '.join(map(repr, PRESETS))} or an Estuary, not {estuary!r}: "
        "make one with fit_estuary or Estuary.load"
    )
