"""The output of ``gsw-coastal --example``."""

import gsw
import numpy as np
import pandas as pd

from .. import datasets
from ..density import rho_estuary
from ..eos80 import rho_chen, rho_eos80
from ..estuary import CHANGJIANG
from ..salinity import SA_from_SP
from ..surface import _METHODS
from ._report import as_text

_MOUTH = 122.5, 32.0  # the samples' anomaly in gsw's atlas hardly varies along the section


def example() -> str:
    """The 1988 section, and the error of each density model."""
    section = datasets.changjiang_section()
    results = section.coastal.derive(outside="ignore")
    columns = [section[name] for name in ("season", "station", "lon", "SP", "t")]
    columns += [results[name] for name in ("SA", "rho", "density_excess", "surface_tension")]
    stations = pd.DataFrame({column.name: column.values for column in columns})
    for name, decimals in (("lon", 2), ("SP", 3), ("t", 2)):  # as they were published
        stations[name] = [f"{value:.{decimals}f}" for value in stations[name]]
    units = ["", "", "degE", "", "degC", *(column.attrs["units"] for column in columns[5:])]
    cold = int((section.t < _METHODS["chen"].valid.bounds["t"][0]).sum())

    data = datasets.changjiang_density()
    SP, t = data.SP.values, data.t.values
    models = {
        "EOS-80": rho_eos80(SP, t),
        "gsw: SA_from_SP, rho_t_exact": gsw.rho_t_exact(gsw.SA_from_SP(SP, 0, *_MOUTH), t, 0),
        "rho_chen (20 coefficients)": rho_chen(SP, t, outside="ignore"),
        "gsw_coastal.SA_from_SP, rho_t_exact": gsw.rho_t_exact(SA_from_SP(SP, 0, *_MOUTH), t, 0),
        "rho_estuary (2 coefficients)": rho_estuary(SP, t),
    }
    errors = [
        f"  {name:<38}{np.sqrt(np.mean((rho - data.rho.values) ** 2)):.4f}"
        for name, rho in models.items()
    ]
    return "\n".join(
        [
            "Surface water along 32 N off the Changjiang, May and August 1988\n",
            as_text(stations, units),
            f"\nSurface tension is extrapolated at the {cold} stations colder than its data.\n",
            f"RMS error against the {SP.size} measured densities, kg/m^3\n",
            *errors,
            f"\nThe last three were fitted to these same data.\nEstuary {CHANGJIANG}",
            f"\nData: {section.attrs['references']}",
        ]
    )
