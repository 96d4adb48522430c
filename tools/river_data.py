"""Read the river and estuary data behind the presets and their tests, into mol/L or mol/kg.

The files are not part of the repository. docs/validation.md says whose they are.
"""

from pathlib import Path

import gsw
import pandas as pd

IONS = ["Ca", "Mg", "Na", "K", "Cl", "SO4", "HCO3", "SiO2"]
# mg in a mole, of each ion and of what it may be reported as.
MG = {"Ca": 40078, "Mg": 24305, "Na": 22990, "K": 39098, "Cl": 35453, "SO4": 96060, "NO3": 62004}
MG |= {"SiO2": 60084, "Si": 28085, "N": 14007, "CaCO3": 50043.5}  # the last, in an equivalent
USGS_SITES = {"Susquehanna": "01578310", "Potomac": "01646580"}
USGS_SITES |= {"Delaware": "01463500", "Hudson": "01372043"}


def read(folder, name, **options):
    return pd.read_csv(Path(folder, f"{name}.csv"), **options)


def analyses(folder):
    """Gaillardet's rivers: the ions, with 0 for one that is not given, and the discharge."""
    table = read(folder, "gaillardet1999", index_col="Name")
    table = table.rename(columns=lambda name: name.replace("Si_", "SiO2_").removesuffix("_uM"))
    return (table[IONS].fillna(0) * 1e-6).assign(discharge=table.discharge_km3_yr)


def discharges(folder):
    """Of each basin of Global NEWS 2, in km³ a year."""
    return read(folder, "mouths").groupby("name").discharge_km3_yr.max()


def epa(folder):
    """The well-balanced waters of the EPA's survey, with pH, conductivity and position."""
    table = read(folder, "epa_rivers").query(
        "abs(charge_imbalance_pct) <= 5 and 50 <= COND <= 5000 and ANC > 200 and 6 <= PH <= 9"
    )
    columns = {"Ca": "CALCIUM", "Mg": "MAGNESIUM", "Na": "SODIUM", "K": "POTASSIUM"}
    columns |= {"Cl": "CHLORIDE", "SO4": "SULFATE", "SiO2": "SILICA"}
    ions = {ion: table[column] / MG[ion] for ion, column in columns.items()}
    ions |= {"NO3": table.NITRATE_N / MG["N"], "HCO3": table.ANC * 1e-6}
    others = {
        "pH": table.PH,
        "C25": table.COND / 1000,
        "lon": table.LON_DD83,
        "lat": table.LAT_DD83,
    }
    return pd.DataFrame(ions).fillna(0).assign(**others)


def glori(folder, river):
    """The one analysis of the Loire (LOR) or of the Garonne (GRN)."""
    table = read(folder, "gems_glori")
    row = table[table.Sample_ID.str.startswith(f"FRA-{river}")].squeeze()
    return {ion: row[f"{ion.replace('SiO2', 'Si')}_mumol_L"] * 1e-6 for ion in IONS}


def thames(folder):
    """The mean of the complete analyses at Runnymede, weighted by discharge."""
    table = read(folder, "thames_runnymede_2009_2013").apply(pd.to_numeric, errors="coerce")

    def column(words):
        return table.filter(like=words).squeeze()

    names = {"Ca": "calcium", "Mg": "magnesium", "Na": "sodium", "K": "potassium"}
    names |= {"Cl": "chloride", "SO4": "sulphate", "NO3": "nitrate"}
    ions = {ion: column(f"Dissolved {name}") / MG[ion] for ion, name in names.items()}
    ions |= {"SiO2": column("silicon") / MG["Si"], "HCO3": column("Alkalinity") * 1e-6}
    rows = pd.DataFrame(ions).dropna()
    flow = column("discharge")[rows.index]
    return dict(rows.mul(flow, axis=0).sum() / flow.sum())


def fraser(folder):
    """The mean over the months at Hope. Its alkalinity is what balances the charge."""
    table = read(folder, "fraser_hope_2000_2017", index_col="Date", parse_dates=True)
    table = table.where(table > 0)  # a zero is a value that was not measured

    def mean(words):
        values = table.filter(like=words).mean(axis=1)
        return values.groupby(table.index.month).mean().mean()

    names = {"Ca": "CALCIUM", "Mg": "MAGNESIUM", "Na": "SODIUM", "K": "POTASSIUM"}
    names |= {"Cl": "CHLORIDE", "SO4": "SULPHATE"}
    n = {ion: mean(name) / MG[ion] for ion, name in names.items()}
    n |= {"NO3": mean("NITRATE") / MG["N"], "SiO2": mean("SILICON") / MG["Si"]}
    charge = 2 * (n["Ca"] + n["Mg"] - n["SO4"]) + n["Na"] + n["K"] - n["Cl"] - n["NO3"]
    return n | {"HCO3": charge}


def usgs(folder, since="1900"):
    """The mean SP and alkalinity (TA) of each site in each month of the year."""
    table = read(folder, "usgs_coastal_rivers_alkalinity", dtype={"site_no": str})
    table = table[table.ActivityStartDate >= since]
    SP = gsw.SP_from_C(table.Cond_value / 1000, 25, 0)
    samples = pd.DataFrame({"SP": SP, "TA": table.Alk_value * 1e-6})
    return samples.groupby([table.site_no, table.ActivityStartDate.str[5:7]]).mean()


def san_francisco(folder):
    """SP, TA and SiOH4 of each bottle."""
    table = read(folder, "sf_bay_emp_alkalinity")
    TA, SiOH4 = table.TotAlkalinity.copy(), table.DissSilica.copy()
    TA.attrs, SiOH4.attrs = {"units": "mg/L as CaCO3"}, {"units": "mg/L as SiO2"}
    return gsw.SP_from_C(table.Conductivity.to_numpy() / 1000, 25, 0), TA, SiOH4


def east_china_sea(folder):
    """SP and TA of each bottle at the latitudes of the Changjiang's region."""
    table = read(folder, "east_china_sea_alkalinity")
    table = table[table["Latitude [°N]"].between(29.5, 33.5)]
    return table["Salinity [PSU]"].to_numpy(), table["AT[umol/kg]"].to_numpy() * 1e-6
