"""Refit and test the rule of deltaSA_from_alkalinity, and derive the figures behind error bars.

    python tools/alkalinity.py FOLDER

It prints the tables on alkalinity in docs/validation.md, in about a minute. FOLDER holds the
files that tools/river_data.py reads.
"""

import sys

import gsw
import numpy as np
import river_data
from river_validation import curve
from rivers import markdown
from validation import listed, rms

import gsw_coastal as gc
from gsw_coastal.estuary._anomaly import alkalinity_rule, excess_alkalinity

SALINITIES = np.arange(0, 31, 5)
LITRE = 0.997  # kg of river water
BASINS = "Eastern Gotland", "Western Gotland", "Bornholm", "Bothnian Sea", "Bothnian Bay"
BASINS += "Kattegat", "Skagerrak"


def mixtures(table):
    """SP, excess alkalinity, silicate and PHREEQC's deltaSA, each as (waters, salinities)."""
    rows = []
    for _, water in table.iterrows():
        SP, deltaSA = curve(water.filter([*river_data.IONS, "NO3"]), pH=water.get("pH", 7.5))
        at = np.maximum(SALINITIES, SP[0])
        river = (35 - at) / (35 - SP[0])  # its share of each mixture
        excess = excess_alkalinity(SP[0], water.HCO3 / LITRE)
        rows.append([at, excess * river, water.SiO2 / LITRE * river, np.interp(at, SP, deltaSA)])
    return np.transpose(rows, (1, 0, 2))


def relative_terms(SP, excess, silicate, deltaSA):
    """The rule's three terms over the truth, so that the right coefficients make their sum 1."""
    return np.stack([excess, excess * np.sqrt(SP), silicate], axis=-1) / deltaSA[..., None]


def fit(terms):
    """The coefficients with the least relative error."""
    terms = terms.reshape(-1, 3)
    return np.linalg.lstsq(terms, np.ones(len(terms)), rcond=None)[0]


def within(ratios):
    return "{:.0%}, {:.0%}".format(*np.percentile(abs(ratios - 1), [68, 95]))


def refits(folder):
    waters = mixtures(river_data.analyses(folder)), mixtures(river_data.epa(folder))
    large, small = (relative_terms(*each) for each in waters)
    left_out = np.array([each @ fit(np.delete(large, i, 0)) for i, each in enumerate(large)])
    yield "Coefficients", "Fitted to", f"{len(large)} large rivers", f"{len(small):,} EPA waters"
    yield "46, 5.8, 52", "in use", *(within(alkalinity_rule(*x[:3]) / x[3]) for x in waters)
    for name, terms, ratios in (
        ("the large rivers", large, (left_out, small @ fit(large))),
        ("the EPA's", small, (large @ fit(small), None)),
    ):
        found = ("" if each is None else within(each) for each in ratios)
        yield "{:.0f}, {:.1f}, {:.0f}".format(*fit(terms)), name, *found


def baltic_basins(folder):
    """For the upper 20 m of each: its name, SP, TA in mol/kg, the rule's deltaSA and gsw's."""
    table = river_data.read(folder, "baltic_smhi_climatology").query("depth <= 20")
    means = table.groupby(table.sea_basin.str.removesuffix(" Basin")).mean(numeric_only=True)
    for name in BASINS:
        SP, TA, silicate = means.loc[name, ["salt:mean", "ALKY:mean", "SIO3-SI:mean"]]
        rule = gc.deltaSA_from_alkalinity(SP, TA / 1e3, silicate / 1e6)
        yield name, SP, TA / 1e3, rule, gsw.SA_from_SP_Baltic(SP, 20, 58) - gsw.SR_from_SP(SP)


def baltic(folder):
    yield "Basin", "SP", "TA, µmol/kg", "The rule", "gsw"
    for name, SP, TA, *anomalies in baltic_basins(folder):
        yield name, f"{SP:.2f}", f"{1e6 * TA:.0f}", *(f"{each:.3f}" for each in anomalies)


def baltic_spread(folder):
    """The RMS distance of the rule from gsw, as a share of gsw's RMS anomaly."""
    rule, line = np.transpose([each[3:] for each in baltic_basins(folder)])
    return rms(rule - line) / rms(line)


def seasons(folder):
    """For each river sampled in all months, the spread of its monthly means over their mean."""
    arctic = river_data.read(folder, "arcticgro")
    months = (
        river_data.usgs(folder).TA.unstack().dropna(),
        arctic.groupby([arctic.River, arctic.Date.str[5:7]]).Alk.mean().unstack().dropna(),
    )
    return [each.std(axis=1, ddof=0) / each.mean(axis=1) for each in months]


def changjiang(folder):
    SP, TA = river_data.east_china_sea(folder)
    f = 1 - SP / 35
    river = f @ excess_alkalinity(SP, TA) / (f @ f)
    at = np.array([0, 15, 30])
    excess = river * (1 - at / 35)
    line = excess + 0.0023 * at / 35
    # The formula for the open ocean, with as much carbon as bicarbonate would bring.
    ocean = gc.deltaSA_from_nutrients(at, line, excess + 0.00208 * at / 35, 0, 0, outside="ignore")
    computed = curve({"Ca": LITRE * river / 2, "HCO3": LITRE * river})
    yield "Evidence", "SP 0", "SP 15", "SP 30"
    for name, found in {
        "Densities, 1988–89: `changjiang`": gc.deltaSA_estuary(at),
        f"Alkalinity, 2017–18: {1e6 * river:.0f} µmol/kg, by the rule": alkalinity_rule(
            at, excess, 0
        ),
        "The same, as `changjiang-alkalinity`": gc.deltaSA_estuary(
            at, estuary="changjiang-alkalinity"
        ),
        "The same, as calcium bicarbonate alone": np.interp(at, *computed),
        "The same, by Pawlowicz et al. (2011)": ocean,
        "Ions, before 1999: `changjiang-ions`": gc.deltaSA_estuary(at, estuary="changjiang-ions"),
    }.items():
        yield name, *(f"{each:.3f}" for each in found)


def own_calcium():
    """deltaSA of the paper's four titrated flood samples: from their calcium, and from density."""
    ions = gc.datasets.changjiang_ions().to_dataframe().query("group == 'flood'")
    alkalinity = 2 * (ions.Ca - 0.01172 * ions.SP) / 40.078
    data = gc.datasets.changjiang_density().to_dataframe().query("group == 'flood'")
    data = data[data["sample"].isin(ions["sample"])]
    measured = gc.deltaSA_from_rho_t_exact(data.rho, data.SP, data.t, 0)
    return 67 * alkalinity.mean(), measured.mean()  # g per mol, as river_validation.py finds


def quick_tables(folder):
    return [markdown(*baltic(folder)), markdown(*changjiang(folder))]


if __name__ == "__main__":
    folder = sys.argv[1]
    usgs, arctic = seasons(folder)
    print(*quick_tables(folder), sep="\n\n")
    print("\nFour samples of Chen et al., by calcium and by density:", listed(own_calcium(), 3))
    print(f"The Baltic's basins lie {baltic_spread(folder):.0%} from gsw's line")
    print(f"Seasons: {rms(usgs):.0%} at {len(usgs)} USGS sites, {rms(arctic):.0%} in", end=" ")
    print(f"{len(arctic)} Arctic rivers, {rms([*usgs, *arctic]):.0%} in all\n")
    print(markdown(*refits(folder)))
