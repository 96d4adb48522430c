"""The tables of the papers, as annotated Datasets.

The measurements are the work of the papers' authors: cite them, as each Dataset's ``references``
attribute gives them. Where we corrected a misprint, the variable ``note`` says so.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .. import quantities as q
from .._boundary.declarations import metadata
from .._boundary.units import T68_PER_T90
from .._sources import CHEN_DENSITY, CHEN_SURFACE_TENSION, WANG_JIANG
from ..eos80 import _PURE_WATER, horner

__all__ = [
    "changjiang_density",
    "changjiang_ions",
    "changjiang_section",
    "dilute_solutions",
    "seawater_surface_tension",
]

_LABELS = {
    "group": "cruise or origin of the sample",
    "method": "analytical method",
    "note": "misprints and other remarks",
    "sample": "station or name of the sample",
    "season": "season of the cruise",
    "series": "homologous series",
    "solute": "solute",
    "station": "station number",
}


def _table(name: str) -> pd.DataFrame:
    path = Path(__file__).with_name(f"{name}.csv")
    return pd.read_csv(path, dtype=dict.fromkeys(_LABELS, str))


def _about(long_name: str, units: str) -> dict[str, str]:
    return {"long_name": long_name, "units": units}


def _dataset(
    table: pd.DataFrame, dim: str, title: str, references: str, **variables: tuple[Any, Any]
) -> xr.Dataset:
    """The table's labels as coordinates, beside these (values, attributes)."""
    labels = {
        name: (dim, table[name].fillna("").to_numpy(str), {"long_name": long_name})
        for name, long_name in _LABELS.items()
        if name in table
    }
    # The encoding marks a variable as straight from a file, so that its unit is not doubted.
    data = {
        name: (dim, np.array(values), attrs, {"source": __name__})
        for name, (values, attrs) in variables.items()
    }
    note = {"note": labels.pop("note")} if "note" in labels else {}
    return xr.Dataset(data | note, labels, {"title": title, "references": references})


def changjiang_section() -> xr.Dataset:
    """Surface SP and t at 17 stations along 32°N, in May (dry) and August (flood) 1988.

    Examples
    --------
    >>> section = gc.datasets.changjiang_section()
    >>> print(section.coastal.rho()[0].values.round(3))
    1022.972
    """
    table = _table("changjiang_stations")
    section = _dataset(
        table,
        "cast",
        "Surface section off the Changjiang estuary, 1988",
        CHEN_DENSITY,
        SP=(table.SP, metadata(q.PRACTICAL_SALINITY)),
        t=(table.surface_t_degC, metadata(q.TEMPERATURE)),
        bottom_depth=(table.bottom_depth_m.astype(float), _about("depth of the sea floor", "m")),
        time=(
            pd.to_datetime(table.time).to_numpy("datetime64[ns]"),
            {"long_name": "time as printed"},
        ),
        lon=(table.lon, metadata(q.LONGITUDE) | {"units": "degrees_east"}),
        lat=(table.lat, metadata(q.LATITUDE) | {"units": "degrees_north"}),
    )
    return section.set_coords(["time", "lon", "lat"]).assign_coords(
        p=((), 0.0, metadata(q.SEA_PRESSURE))
    )


def changjiang_density() -> xr.Dataset:
    """75 densities at one atmosphere: 25 samples from river to ocean, at three temperatures.

    The printed temperatures, ``t68``, are taken as IPTS-68; ``t`` is ITS-90. ``rho`` is the
    printed difference from pure water plus the pure water of EOS-80.

    Examples
    --------
    >>> print(gc.datasets.changjiang_density().rho.size)
    75
    """
    table = _table("changjiang_density")
    t68, difference = table.t68_degC.to_numpy(), table.rho_minus_pure_water_kg_m3
    printed = _about("temperature as printed", "degC") | {"reference_scale": "IPTS-68"}
    return _dataset(
        table,
        "measurement",
        "Density of Changjiang estuary water by magnetic float",
        CHEN_DENSITY,
        SP=(table.SP, metadata(q.PRACTICAL_SALINITY)),
        t=(t68 / T68_PER_T90, metadata(q.TEMPERATURE)),
        t68=(t68, printed),
        rho=(difference + horner(t68, _PURE_WATER), metadata(q.DENSITY)),
        rho_minus_pure_water=(difference, _about("density less that of pure water", "kg/m^3")),
        excess=(table.excess_over_eos80_kg_m3, _about("printed excess over EOS-80", "kg/m^3")),
    )


def changjiang_ions() -> xr.Dataset:
    """Major ions, in g/kg, of 13 samples from the river, the estuary and standard seawater.

    Examples
    --------
    >>> print(gc.datasets.changjiang_ions().Ca[-1].values)
    0.0348
    """
    table = _table("changjiang_ions")
    ions = {
        ion: (table[f"{ion}_g_kg"], _about(f"mass fraction of {ion}", "g/kg"))
        for ion in ("SO4", "Ca", "Mg", "Na", "Sr", "K")
    }
    salinity = table.SP, metadata(q.PRACTICAL_SALINITY)
    title = "Major ions of Changjiang estuary water"
    return _dataset(table, "analysis", title, CHEN_DENSITY, SP=salinity, **ions)


def seawater_surface_tension() -> xr.Dataset:
    """60 surface tensions, in N/m, at six salinities, by the maximum bubble pressure.

    Examples
    --------
    >>> print(gc.datasets.seawater_surface_tension().sigma[0].values.round(5))
    0.07356
    """
    table = _table("seawater_surface_tension")
    return _dataset(
        table,
        "measurement",
        "Surface tension of seawater",
        CHEN_SURFACE_TENSION,
        SP=(table.SP, metadata(q.PRACTICAL_SALINITY)),
        t=(table.t_degC, metadata(q.TEMPERATURE)),
        sigma=(table.sigma_mN_m / 1000, metadata(q.SURFACE_TENSION)),
    )


def dilute_solutions() -> xr.Dataset:
    """180 surface tensions, in N/m, of dilute alcohols and acids: the paper's Tables 2 and 3.

    ``sigma_reference`` is smoothed literature data. The paper computed the other two.

    Examples
    --------
    >>> print(len(set(gc.datasets.dilute_solutions().solute.values)))
    8
    """
    table = _table("dilute_solutions")
    origins = {
        "reference": "from the literature",
        "paper": "by the paper's formula",
        "szyszkowski": "by Szyszkowski's formula",
    }
    sigmas = {
        f"sigma_{key}": (table[f"sigma_{key}_mN_m"] / 1000, _about(f"surface tension {how}", "N/m"))
        for key, how in origins.items()
    }
    return _dataset(
        table,
        "point",
        "Surface tension of dilute alcohols and acids",
        WANG_JIANG,
        c=(table.c_mol_L, metadata(q.CONCENTRATION)),
        t=(table.t_degC.astype(float), metadata(q.TEMPERATURE)),
        **sigmas,
    )
