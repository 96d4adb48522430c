"""Remake the presets of gsw_coastal.RIVERS from a table of analyses.

    python tools/rivers.py FOLDER     write gsw_coastal/estuary/rivers.csv
    python tools/rivers.py            print the table of docs/rivers.md

FOLDER holds gaillardet1999.csv, which is not part of the repository. It has a row for each river,
with the columns Name, discharge_km3_yr, and Ca_uM and so on in µmol/L.
"""

import hashlib
import math
import sys
import tomllib
import warnings
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pandas as pd

import gsw_coastal as gc

ROOT = Path(__file__).parents[1]
PRESETS = ROOT / "gsw_coastal" / "estuary" / "rivers.csv"
MAP = ROOT / "docs" / "images" / "rivers.png"
PLACES = tomllib.loads(Path(__file__).with_name("river_mouths.toml").read_text("utf-8"))
IONS = ["Ca", "Mg", "Na", "K", "Cl", "SO4", "HCO3", "SiO2"]
WORST_BALANCE = 10  # per cent


def analyses(folder):
    """Each river's ions in mol/L, with 0 for one that is not given, and its discharge."""
    table = pd.read_csv(Path(folder, "gaillardet1999.csv"), index_col="Name")
    table = table.rename(columns=lambda name: name.replace("Si_", "SiO2_").removesuffix("_uM"))
    return (table[IONS].fillna(0) * 1e-6).assign(discharge=table.discharge_km3_yr)


def region(place, discharge):
    """The box around an estuary's head, and the plume around each of its mouths."""
    # A plume's area grows with the discharge, in km³ a year. The factor is our choice.
    radius = max(30, 6 * math.sqrt(discharge)) / 111.2
    corners = [place["head"]]
    for lon, lat in place["mouths"]:
        reach = radius / math.cos(math.radians(lat))
        corners += [(lon - reach, lat - radius), (lon + reach, lat + radius)]
    corners = np.round(np.array(corners) * 20, 6)  # outward to the next 0.05°
    (west, south), (east, north) = np.floor(corners.min(0)) / 20, np.ceil(corners.max(0)) / 20
    sides = {"west": west, "east": east, "south": south, "north": north} | place.get("limit", {})
    return gc.Region(**sides, taper=place.get("taper", 0.5 if discharge > 100 else 0.25))


def preset(name, rows, box):
    """One line of the presets, for these rivers mixed by discharge."""
    ions = rows[IONS].mul(rows.discharge, axis=0).sum() / rows.discharge.sum()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gc.AssumptionWarning)
        warnings.simplefilter("error", gc.FitWarning)
        river = gc.estuary_from_ions(name, **ions)
    if abs(river.charge_balance) > WORST_BALANCE:
        raise ValueError(f"{name} is {river.charge_balance:.1f}% out of balance: leave it out")
    rounded = round(river.a, 4), round(river.b, 4), round(river.charge_balance, 1) + 0.0
    return name, *rounded, *astuple(box)


def presets(folder):
    """The text of rivers.csv."""
    table = analyses(folder)
    lines = [preset("changjiang-ions", table.loc[["Changjiang"]], gc.CHANGJIANG.region)]
    for name, place in PLACES.items():
        rows = table.loc[place.get("from", [name.title()])]
        lines.append(preset(name, rows, region(place, rows.discharge.sum())))
    header = "name", "a", "b", "charge_balance", "west", "east", "south", "north", "taper"
    return "".join(",".join(map(str, line)) + "\n" for line in [header, *sorted(lines)])


def fingerprint():
    """What the map records of the presets that it shows."""
    return hashlib.sha256(PRESETS.read_text("utf-8").encode()).hexdigest()


def markdown(header, *rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def manual_table():
    """The table of the presets in docs/rivers.md."""
    rows = []
    for name, river in gc.RIVERS.items():
        box, balance = river.region, river.charge_balance
        rows.append(
            [
                f"`{name}`",
                *(f"{each:.3f}" for each in gc.deltaSA_estuary([0, 15], estuary=river)),
                "measured" if balance is None else f"{balance:+.1f}",
                f"{box.west:g} to {box.east:g}",
                f"{box.south:g} to {box.north:g}",
                f"{box.taper:g}",
            ]
        )
    header = "Name", "At SP 0", "At SP 15", "Balance, %", "Longitude", "Latitude", "Taper"
    return markdown(header, *rows)


if __name__ == "__main__":
    if sys.argv[1:]:
        PRESETS.write_text(presets(sys.argv[1]), "utf-8")
    else:
        print(manual_table())
