"""Recompute the tables on river chemistry in docs/validation.md.

python tools/river_validation.py FOLDER

FOLDER holds gaillardet1999.csv and epa_rivers.csv, which are not part of the repository.
"""

import sys
import warnings
from contextlib import contextmanager
from unittest.mock import patch

import gsw
import numpy as np
import pint
import river_data
import rivers
from validation import listed

import gsw_coastal as gc
from gsw_coastal.estuary import _phreeqc, chemistry
from gsw_coastal.estuary._analysis import read_analyses

NO_IONS = dict.fromkeys([*rivers.IONS, "NO3"], 0)
# Millero et al. (2008), in mol/kg at SP 35, with total alkalinity as HCO3 and bromide as Cl.
SEA = {"Na": 0.4689674, "Mg": 0.0528171, "Ca": 0.0102821, "K": 0.0102077}
SEA |= {"Cl": 0.5458696 + 0.000842, "SO4": 0.0282352, "HCO3": 0.0023}


def curve(ions, t=25, pH=7.5):
    """SP and deltaSA along the computed mixing line, before any fit."""
    with warnings.catch_warnings(action="ignore", category=gc.AssumptionWarning):
        rows = read_analyses("curve", {"t": t, "pH": pH, **NO_IONS, **ions}, None)
    return chemistry.computed_anomaly({name: row.item() for name, row in rows.columns.items()})


def ends(SP, deltaSA):
    """The anomaly in the river and at SP 15."""
    return deltaSA[0], np.interp(15, SP, deltaSA)


@contextmanager
def pitzer():
    """PHREEQC's other database for seawater."""
    uncached = chemistry._diluted_seawater.__wrapped__
    with (
        patch.object(_phreeqc, "DATABASE", "pitzer.dat"),
        patch.object(chemistry, "_diluted_seawater", uncached),
    ):
        yield


def seawater_conductivity():
    """The largest relative error against PSS-78, from SP 0.09 to 33."""
    SP = np.geomspace(0.09, 33, 30)
    ions = {ion: pint.Quantity(amount * SP / 35, "mol/kg") for ion, amount in SEA.items()}
    return abs(gc.C_from_ions(25, **ions).magnitude / gsw.C_from_SP(SP, 25, 0) - 1).max()


def calcium_bicarbonate():
    """The anomaly, in g per mol of alkalinity, as its share of the mixture goes to zero."""
    _, deltaSA = curve({"Ca": 0.001, "HCO3": 0.002})
    river = 1 - chemistry._SHARES[-4:-1]
    moles = 0.002 / 0.997 * river / (1 + 0.0364 * (1 - river))  # per kg of the mixture
    return np.polyfit(river, deltaSA[-4:-1] / moles, 1)[1]


def measured_conductivity(folder):
    """Computed over measured conductivity, for each well-balanced water of the EPA's survey."""
    table = river_data.epa(folder)
    ions = table[list(NO_IONS)].drop(columns="SiO2")  # silica conducts next to nothing
    with warnings.catch_warnings(action="ignore", category=gc.AssumptionWarning):
        return gc.C_from_ions(25, **ions, pH=table.pH) / table.C25


def check_values(table):
    yield "River", "Computed", "With `pitzer.dat`", "At 5 °C", "The preset"
    for name in ("Amazon", "Mississippi", "Changjiang", "Danube"):
        ions = table.loc[name]
        SP, deltaSA = curve(ions)
        with pitzer():
            other = ends(*curve(ions))
        preset = name.lower().replace("changjiang", "changjiang-ions")
        fitted = gc.deltaSA_estuary([SP[0], 15], estuary=preset)
        found = ends(SP, deltaSA), other, ends(*curve(ions, t=5)), fitted
        yield name, *(listed(each, 3) for each in found)


def five_tests(table, folder):
    ratio, bicarbonate = measured_conductivity(folder), calcium_bicarbonate()
    with pitzer():
        other_ratio, other_bicarbonate = measured_conductivity(folder), calcium_bicarbonate()
    fresh = np.array([[each[0] for each in curve(ions)] for _, ions in table.iterrows()])
    SR, deltaSA = gsw.SR_from_SP(fresh[:, 0]), fresh[:, 1]
    excess = gsw.rho_t_exact(SR + deltaSA, 25, 0) - gsw.rho_t_exact(SR, 25, 0)
    yield "Test", "Against", "Found"
    yield (
        "Conductivity of diluted standard seawater, SP 0.09 to 33",
        "PSS-78",
        f"within {seawater_conductivity():.2%}",
    )
    yield (
        f"Conductivity of {ratio.count():,} rivers and streams",
        "the EPA's measurements",
        f"median {ratio.median() - 1:.1%} high (`pitzer.dat` {other_ratio.median() - 1:.1%})",
    )
    yield (
        "Calcium bicarbonate added at SP 35, g per mol of alkalinity",
        "55.6 + 4.7, Pawlowicz et al. (2011)",
        f"{bicarbonate:.0f} (`pitzer.dat` {other_bicarbonate:.0f})",
    )
    yield (
        f"The water of {len(table)} rivers",
        "0.02 to 0.3 kg/m³, Pawlowicz (2015)",
        f"{excess.min():.2f} to {excess.max():.2f} kg/m³, "
        f"or {deltaSA.min():.3f} to {deltaSA.max():.2f} g/kg",
    )
    yield (
        "**The Changjiang, in the river and at SP 15, g/kg**",
        f"**{listed(gc.deltaSA_estuary([0.134, 15]), 3)}, measured by Chen et al.**",
        f"**{listed(ends(*curve(table.loc['Changjiang'])), 3)}**",
    )


def changjiang(table):
    """What might close the gap to the measurements."""
    ions = dict(table.loc["Changjiang"])
    sample = gc.datasets.changjiang_ions().to_dataframe().query("group == 'river'").iloc[0]
    weights = {"Ca": 40.078, "Mg": 24.305, "Na": 22.99, "K": 39.098}
    own = {ion: sample[ion] / weight for ion, weight in weights.items()}
    charge = 2 * own["Ca"] + 2 * own["Mg"] + own["Na"] + own["K"]
    share = charge / (ions["HCO3"] + ions["Cl"] + 2 * ions["SO4"])
    own_anions = {ion: ions[ion] * share for ion in ("HCO3", "Cl", "SO4")}
    trials = {
        "As analysed": curve(ions),
        "pH 7": curve(ions, pH=7),
        "pH 8.5": curve(ions, pH=8.5),
        "No silica": curve(ions | {"SiO2": 0}),
        "The paper's own cations, with the anions scaled to them": curve(ions | own | own_anions),
        "The paper's own cations, with half their charge on chloride": curve(
            ions | own | {"HCO3": charge / 2, "Cl": charge / 2, "SO4": 0}
        ),
        "0.6 mmol/L of calcite lost in storage": curve(
            ions | {"Ca": ions["Ca"] - 6e-4, "HCO3": ions["HCO3"] - 12e-4}
        ),
    }
    yield "Trial", "The river's SP", "deltaSA in the river and at SP 15"
    yield "Measured", "0.134", listed(gc.deltaSA_estuary([0.134, 15]), 3)
    for name, (SP, deltaSA) in trials.items():
        yield name, f"{SP[0]:.3f}", listed(ends(SP, deltaSA), 3)


def tables(folder):
    table = rivers.analyses(folder)[rivers.IONS]
    parts = check_values(table), five_tests(table, folder), changjiang(table)
    return [rivers.markdown(*rows) for rows in parts]


if __name__ == "__main__":
    print(*tables(sys.argv[1]), sep="\n\n")
