"""Remake the presets of gsw_coastal.RIVERS from analyses of the rivers.

    python tools/rivers.py FOLDER     write gsw_coastal/estuary/rivers.csv
    python tools/rivers.py            print the table of docs/rivers.md

FOLDER holds the files that tools/river_data.py reads.
"""

import hashlib
import math
import sys
import tomllib
import warnings
from dataclasses import astuple, replace
from itertools import zip_longest
from pathlib import Path

import numpy as np
import river_data
from river_data import IONS, USGS_SITES, analyses

import gsw_coastal as gc

ROOT = Path(__file__).parents[1]
PRESETS = ROOT / "gsw_coastal" / "estuary" / "rivers.csv"
MAP = ROOT / "docs" / "images" / "rivers.png"
ALL_PLACES = tomllib.loads(Path(__file__).with_name("river_mouths.toml").read_text("utf-8"))
PLACES = {name: place for name, place in ALL_PLACES.items() if "data" not in place}  # Gaillardet's
WORST_BALANCE = 10  # per cent


def region(place, discharge):
    """The box around an estuary's head, and the plume around each of its mouths."""
    # A plume's area grows with the discharge, in km³ a year. The factor is our choice.
    radius = max(30, 6 * math.sqrt(discharge)) / 111.2
    corners = [place["head"], *place.get("reaches", [])]
    for lon, lat in place["mouths"]:
        reach = radius / math.cos(math.radians(lat))
        corners += [(lon - reach, lat - radius), (lon + reach, lat + radius)]
    corners = np.round(np.array(corners) * 20, 6)  # outward to the next 0.05°
    (west, south), (east, north) = np.floor(corners.min(0)) / 20, np.ceil(corners.max(0)) / 20
    sides = {"west": west, "east": east, "south": south, "north": north} | place.get("limit", {})
    return gc.Region(**sides, taper=place.get("taper", 0.5 if discharge > 100 else 0.25))


def from_ions(ions):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gc.AssumptionWarning)
        warnings.simplefilter("error", gc.FitWarning)
        river = gc.estuary_from_ions("", **ions)
    if abs(river.charge_balance) > WORST_BALANCE:
        raise ValueError(f"{ions} is {river.charge_balance:.1f}% out of balance: leave it out")
    return river


def mixed(rows):
    """The estuary of these rivers, mixed by discharge."""
    return from_ions(rows[IONS].mul(rows.discharge, axis=0).sum() / rows.discharge.sum())


def less_sure(river, more):
    return replace(river, relative_uncertainty=math.hypot(river.relative_uncertainty, more))


def others(folder):
    """The estuaries that are not in Gaillardet's table."""
    months, flow = river_data.usgs(folder, since="2010"), river_data.discharges(folder)
    # The USGS series have no silica, so take the median of the EPA's waters in those basins.
    silica = river_data.epa(folder).query("-80 < lon < -73 and 37 < lat < 44").SiO2.median()

    def from_usgs(*names):
        weights = flow[list(names)] / flow[list(names)].sum()
        parts = [months.loc[USGS_SITES[name]] for name in names]
        water = sum(weight * part for weight, part in zip(weights, parts, strict=True))
        apart = np.array([part.TA.mean() for part in parts]) / water.TA.mean() - 1
        river = gc.estuary_from_alkalinity(water.SP, water.TA, silica)
        return less_sure(river, math.sqrt(weights @ apart**2))  # a sample may be either's water

    # We have no analysis of the Dordogne, and allow that it differs from the Garonne by half.
    dordogne = flow["Dordogne"] / flow[["Garonne", "Dordogne"]].sum()
    return {
        "chesapeake": from_usgs("Susquehanna", "Potomac"),
        "delaware": from_usgs("Delaware"),
        "fraser": replace(from_ions(river_data.fraser(folder)), charge_balance=None),
        "gironde": less_sure(from_ions(river_data.glori(folder, "GRN")), dordogne / 2),
        "hudson": from_usgs("Hudson"),
        "loire": from_ions(river_data.glori(folder, "LOR")),
        "san-francisco": gc.estuary_from_alkalinity(*river_data.san_francisco(folder)),
        "thames": from_ions(river_data.thames(folder)),
    }


def line(name, river, box, data="gaillardet"):
    """One line of the presets."""
    balance = "" if river.charge_balance is None else round(river.charge_balance, 1) + 0.0
    numbers = round(river.a, 4), round(river.b, 4), round(river.relative_uncertainty, 2), balance
    return ",".join(map(str, [name, data, *numbers, *astuple(box)]))


def presets(folder):
    """The text of rivers.csv."""
    table, flow, box = analyses(folder), river_data.discharges(folder), gc.CHANGJIANG.region
    bottles = gc.estuary_from_alkalinity(*river_data.east_china_sea(folder))
    lines = [
        line("changjiang-ions", mixed(table.loc[["Changjiang"]]), box),
        line("changjiang-alkalinity", bottles, box, "li"),
    ]
    for name, place in PLACES.items():
        rows = table.loc[place.get("from", [name.title()])]
        lines.append(line(name, mixed(rows), region(place, rows.discharge.sum())))
    for name, river in others(folder).items():
        place = ALL_PLACES[name]
        discharge = flow[place.get("from", [name.title()])].sum()
        lines.append(line(name, river, region(place, discharge), place["data"]))
    header = "name,data,a,b,uncertainty,charge_balance,west,east,south,north,taper"
    return "\n".join([header, *sorted(lines), ""])


def fingerprint():
    """What the map records of the presets that it shows."""
    return hashlib.sha256(PRESETS.read_text("utf-8").encode()).hexdigest()


def markdown(header, *rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def manual_table():
    """The table of the presets in docs/rivers.md, in two columns of rivers."""
    cells = [
        [f"`{name}`", *(f"{each:.3f}" for each in gc.deltaSA_estuary([0, 15], estuary=name))]
        for name in gc.RIVERS
    ]
    half = math.ceil(len(cells) / 2)
    rows = zip_longest(cells[:half], cells[half:], fillvalue=[""] * 3)
    return markdown(["Name", "SP 0", "SP 15"] * 2, *(left + right for left, right in rows))


if __name__ == "__main__":
    if sys.argv[1:]:
        PRESETS.write_text(presets(sys.argv[1]), "utf-8")
    else:
        print(manual_table())
