"""Time each case beside its peer, in one run, and print the ratios.

python tools/benchmark.py                 10 million points
python tools/benchmark.py --points 1e6    a quick look
python tools/benchmark.py --only rho      the cases whose names match
python tools/benchmark.py --stream 4      the command on a file of 4 GB (needs 7 times that)
"""

import argparse
import os
import platform
import re
import resource
import signal
import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path

import gsw
import netCDF4
import numpy as np
import pandas as pd
import pint_xarray  # noqa: F401
import xarray as xr

import gsw_coastal as gc

with warnings.catch_warnings(action="ignore"):
    import seawater


# What users would write in place of the command, for the same results.
SCRIPT = """
import gsw, pandas as pd
df = pd.read_csv("in.csv")
SP, t, p = df.salinity, df.temperature, df.pressure
df["SA"] = SA = gsw.SA_from_SP(SP, p, df.longitude, df.latitude)
df["deltaSA"] = SA - gsw.SR_from_SP(SP)
df["CT"] = gsw.CT_from_t(SA, t, p)
df["rho"] = gsw.rho_t_exact(SA, t, p)
df["sigma0"] = gsw.sigma0(SA, df.CT)
df["density_excess"] = df.rho - gsw.rho_t_exact(gsw.SR_from_SP(SP), t, p)
df["surface_tension"] = (75.59 + 0.021352 * SP - 0.13476 * t - 0.00029529 * SP * t) / 1000
df["chlorinity"] = SP / 1.80655
df.to_csv("peer.csv", index=False)
"""
OUTPUTS = (
    "-o out.nc",
    "-o out.nc --float32",
    "-o out.nc --float32 --compress",
    "-o out.zarr --float32 --compress",
    "-o out.nc --float32 --only sigma0",
)


def water(n):
    """SP, t, p, lon and lat at n points, scattered over the globe."""
    rng = np.random.default_rng(0)
    return [rng.uniform(*ends, n) for ends in [(5, 35), (15, 30), (0, 200), (0, 360), (-70, 70)]]


def sigma0_by_hand(SP, t, p, lon, lat):
    SA = gsw.SA_from_SP(SP, p, lon, lat)
    return gsw.sigma0(SA, gsw.CT_from_t(SA, t, p))


# Each group yields the name, the target, our call and the peer's.


def scattered(n):
    SP, t, p, lon, lat = water(n)
    halves = [np.array_split(each, 2) for each in (SP, t, p)]

    def on_two_threads():
        with ThreadPoolExecutor(2) as pool:
            return tuple(pool.map(gsw.rho, *halves))

    yield "gsw.rho on two bare threads", None, on_two_threads, partial(gsw.rho, SP, t, p)
    for name in ("rho", "CT_from_t", "sigma0", "sound_speed"):
        args = (SP, t) if name == "sigma0" else (SP, t, p)
        yield name, 0.7, partial(getattr(gc, name), *args), partial(getattr(gsw, name), *args)
    yield "dropin.rho", 0.65, partial(gc.dropin.rho, SP, t, p), partial(gsw.rho, SP, t, p)
    ours, theirs = (partial(each.SA_from_SP, SP, p, lon, lat) for each in (gc, gsw))
    yield "dropin.SA_from_SP", None, partial(gc.dropin.SA_from_SP, SP, p, lon, lat), theirs
    yield "SA_from_SP, scattered", 0.7, ours, theirs
    yield 'the same, estuaries="world"', None, partial(ours, estuaries="world"), theirs
    yield (
        "rho_estuary",
        1.35,
        lambda: gc.rho_estuary(SP, t, p),
        lambda: gsw.rho_t_exact(gsw.SR_from_SP(SP), t, p),
    )
    TA = 0.0018 + 0.0005 * SP / 35
    yield (
        "deltaSA_from_alkalinity",
        None,
        lambda: gc.deltaSA_from_alkalinity(SP, TA),
        lambda: (46 + 5.8 * np.sqrt(SP)) * (TA - 0.0023 * SP / 35),
    )
    yield "rho_eos80", 0.5, lambda: gc.rho_eos80(SP, t, p), lambda: seawater.dens(SP, t, p)
    yield (
        "surface_tension",
        0.6,
        lambda: gc.surface_tension(SP, t),
        lambda: 75.59 + 0.021352 * SP - 0.13476 * t - 0.00029529 * SP * t,
    )


def smaller(n):
    """The cases in which fixed costs weigh most: 3 and 5 million points, if n is 10 million."""
    cases = [
        (scattered, 0.3, "SA_from_SP, scattered", 0.7),
        (scattered, 0.5, "surface_tension", 0.6),
        (gridded, 0.3, "ds.coastal.sigma0(), float32 grid", 0.45),
    ]
    for group, share, name, target in cases:
        calls = next(case[2:] for case in group(int(n * share)) if case[0] == name)
        yield f"{name}, {n * share / 1e6:g} million", target, *calls


def gridded(n):
    """50 time steps of 20 levels in the East China Sea, half of it in the Changjiang's region."""
    side = int((n / 1000) ** 0.5)
    SP, t = (each.reshape(50, 20, side, side) for each in water(1000 * side**2)[:2])
    place = {
        "p": np.linspace(0, 200, 20)[:, None, None],
        "lon": np.linspace(120, 130, side),
        "lat": np.linspace(28, 35, side)[:, None],
    }
    dims, coords = ("time", "p", "lat", "lon"), {k: v.ravel() for k, v in place.items()}
    model = xr.Dataset({"salinity": (dims, SP), "temperature": (dims, t)}, coords)
    single = model.astype("float32")
    peer = partial(gsw.SA_from_SP, SP, **place)
    yield "SA_from_SP, model grid", 0.2, partial(gc.SA_from_SP, SP, **place), peer
    yield "ds.coastal.SA(), model grid", None, model.coastal.SA, peer
    yield (
        "ds.coastal.sigma0(), float32 grid",
        0.5,
        single.coastal.sigma0,
        lambda: sigma0_by_hand(single.salinity, single.temperature, model.p, model.lon, model.lat),
    )


def columns(n):
    """Profiles of 50 levels: 200,000 of them, if n is 10 million."""
    SA, CT = (np.sort(each.reshape(50, -1), axis=0) for each in water(n // 50 * 50)[:2])
    CT, u, v = CT[::-1].copy(), SA / 35, CT / 30
    place = np.linspace(0, 200, 50)[:, None], np.linspace(28, 35, n // 50)
    peer = partial(gsw.Nsquared, SA, CT, *place)
    yield "Nsquared", None, partial(gc.Nsquared, SA, CT, *place), peer
    for name, values in {
        "mixed_layer_depth": (SA, CT),
        "mixed_layer_resolution": (SA, CT),
        "potential_energy_anomaly": (SA, CT),
        "pycnocline_depth": (SA, CT),
        "freshwater_thickness": (SA,),
        "depth_mean": (SA,),
        "depth_integral": (SA,),
        "depth_of": (SA, 20),
        "shear_squared": (u, v),
        "Richardson_number": (SA, CT, u, v),
    }.items():
        yield name, 1, partial(getattr(gc, name), *values, *place), peer
    yield "bottom_less_top", 1, partial(gc.bottom_less_top, SA, place[0]), peer


def small():
    ds = xr.Dataset(
        {
            "SP": ("z", np.linspace(5, 35, 100), {"units": "1"}),
            "t": ("z", np.linspace(25, 15, 100), {"units": "degC"}),
            "p": ("z", np.linspace(0, 100, 100), {"units": "dbar"}),
        },
        {"z": np.arange(100)},
    )
    plain, quantified = ([each.SP, each.t, each.p] for each in (ds, ds.pint.quantify()))
    peer = partial(gsw.rho_t_exact, *plain)
    yield "rho_estuary, 100-point DataArrays", 1.5, partial(gc.rho_estuary, *plain), peer
    yield "the same, quantified", 3, partial(gc.rho_estuary, *quantified), peer
    cast = ds.rename(z="level").assign_coords(lon=122.5, lat=31.0)
    yield (
        "ds.coastal.sigma0(), one cast",
        1.5,
        cast.coastal.sigma0,
        lambda: sigma0_by_hand(cast.SP, cast.t, cast.p, cast.lon, cast.lat),
    )
    floats = 35.0, 20.0, 10.0
    yield "rho, three floats", 10, partial(gc.rho, *floats), partial(gsw.rho, *floats)
    fifty = water(50)[:3]
    yield "rho, 50 points", 10, partial(gc.rho, *fifty), partial(gsw.rho, *fifty)
    for name, args in {"three floats": floats, "50 points": fifty}.items():
        yield f"dropin.rho, {name}", 2, partial(gc.dropin.rho, *args), partial(gsw.rho, *args)


def raw_cast(folder):
    """A real cast to 1,036 dbar if it is at hand, or else a made-up one of the same size."""
    real = Path(os.environ.get("GSW_COASTAL_OCEAN_FILES", folder), "sbe_raw_deep.cnv.gz")
    if real.exists():
        return real
    s, rng = np.arange(71_325) / 24, np.random.default_rng(0)
    p = np.interp(s, [180, 1400, 1450, 2970], [6, 1036, 1036, 6]) + np.sin(s) / 2
    t = 4 + 23 * np.exp(-p / 300)
    names = ["prDM: Pressure [db]", "t090C: Temperature [ITS-90, deg C]", "sal00: Salinity [PSU]"]
    names += [f"v{i}: Voltage {i}" for i in range(28)]
    header = ["* Sea-Bird SBE 9 Data File:", *(f"# name {i} = {x}" for i, x in enumerate(names))]
    scans = np.c_[p, t, 34 + t / 8, rng.uniform(0, 5, (s.size, 28))]
    path = Path(folder, "cast.cnv.gz")
    np.savetxt(path, scans, "%11.4f", "", header="\n".join([*header, "*END*"]), comments="")
    return path


def unequal_casts(rows, longest):
    """A table of one long cast, and casts of 10 rows."""
    cast = np.r_[np.zeros(longest), 1 + np.arange(rows - longest) // 10]
    return pd.DataFrame({"cast": cast, "p": np.arange(rows) / 1e3, "salt": 30.0, "temp": 10.0})


def casts(folder):
    def quietly(function, **options):
        with warnings.catch_warnings(action="ignore"), suppress(gc.InputError):
            return function(**options)

    def split(*sizes):
        return partial(quietly, unequal_casts(*sizes).coastal.profiles, by="cast")

    read = partial(gc.open_dataset, raw_cast(folder))
    yield "binned(), a deep cast, over reading it", 2, partial(quietly, read().coastal.binned), read
    name = "profiles(), 240,000 rows at the limit of padding, over a tenth of them"
    yield name, 12, split(240_000, 200), split(24_000, 200)
    name = "the same, refused as half are one cast, over equal casts"
    yield name, 1, split(240_000, 120_000), split(240_000, 10)


def wide_tables(most, folder):
    """Ten times the columns, up to the limit of 20,000, should take about ten times as long."""

    def run(count, output):
        path, names = Path(folder, f"{count}.csv"), ["SP", *(f"c{i}" for i in range(1, count))]
        values = np.random.default_rng(0).uniform(5, 35, (20, count))
        np.savetxt(path, values, "%.3f", ",", header=",".join(names), comments="")
        words = [path, "-o", Path(folder, output), "--overwrite", "--only", "chlorinity"]
        return partial(
            subprocess.run,
            [sys.executable, "-m", "gsw_coastal", *words],
            capture_output=True,
            check=count <= 20_000,
        )

    name = f"the command, {most:,} columns to netCDF, over {most // 10:,}"
    yield name, 12, run(most, "o.nc"), run(most // 10, "o.nc")
    yield "refusing 21,000 columns, over writing 400", 1, run(21_000, "o.nc"), run(400, "o.nc")


def programs(n, folder):
    rows = n * 3 // 100
    names = ["salinity", "temperature", "pressure", "longitude", "latitude"]
    table = pd.DataFrame(dict(zip(names, water(rows), strict=True))).round(4)
    table.to_csv(Path(folder, "in.csv"), index=False)

    def python(*words):
        command = [sys.executable, *words]
        return partial(subprocess.run, command, cwd=folder, check=True, capture_output=True)

    command = python("-m", "gsw_coastal", "in.csv", "-o", "out.csv", "--overwrite")
    yield f"the command, {rows:,} rows of CSV", 1.2, command, python("-c", SCRIPT)
    peer = python("-c", "import gsw, xarray")
    yield "import gsw_coastal", None, python("-c", "import gsw_coastal"), peer


def seconds(*functions, number=1, repeat=9):
    """The best time of each function, taken in turns so that all meet the same load."""
    rounds = [[timeit.timeit(f, number=number) / number for f in functions] for _ in range(repeat)]
    return np.min(rounds, axis=0)


def on_one_thread(function):
    with gc.set_options(threads=1):
        function()


def memory(function):
    """Peak extra memory over the size of the results."""
    tracemalloc.start()
    results = function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / sum(each.nbytes for each in (results if type(results) is tuple else [results]))


def row(name, target, ours, peer, *more):
    missed = " MISSED" if target and ours / peer > target else ""
    cells = [name, f"{ours * 1e3:.4g}", f"{peer * 1e3:.4g}", f"{ours / peer:.2f}{missed}"]
    print("|", " | ".join([*cells, str(target or ""), *more]), "|", flush=True)


def speed(n, only):
    print(f"{n:,} points, {os.cpu_count()} cores, Python {platform.python_version()}, ", end="")
    print(f"NumPy {np.__version__}, gsw {gsw.__version__}\n")
    print("| Case | Ours, ms | Peer, ms | Ratio | Target | One thread | Memory |")
    print("|---|---|---|---|---|---|---|")

    def chosen(*groups):
        return (case for case in chain(*groups) if re.search(only, case[0]))

    for name, target, ours, peer in chosen(scattered(n), smaller(n), gridded(n), columns(n)):
        *times, alone = seconds(ours, peer, partial(on_one_thread, ours))
        row(name, target, *times, f"{alone / times[1]:.2f}", f"{memory(ours):.2f}")
    for name, target, ours, peer in chosen(small()):
        row(name, target, *seconds(ours, peer, number=200), "", "")
    with tempfile.TemporaryDirectory() as folder:
        for name, target, ours, peer in chosen(casts(folder), programs(n, folder)):
            row(name, target, *seconds(ours, peer, repeat=3), "", "")
        for name, target, ours, peer in chosen(wide_tables(min(n // 500, 20_000), folder)):
            row(name, target, *seconds(ours, peer, repeat=1), "", "")


def stream(gigabytes):
    """Peak memory of the command on a large grid, and what an interrupted run leaves."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sizes = {"time": int(np.ceil(gigabytes * 1e9 / 80e6)), "depth": 20, "lat": 500, "lon": 500}
        ends = {"time": (0, 1), "depth": (0, 200), "lat": (28, 35), "lon": (120, 130)}
        rng = np.random.default_rng(0)
        with netCDF4.Dataset(folder / "in.nc", "w") as file:
            for dim, size in sizes.items():
                file.createDimension(dim, size)
                file.createVariable(dim, "f8", [dim])[:] = np.linspace(*ends[dim], size)
            for variable, limits in (("salinity", (5, 35)), ("temperature", (15, 30))):
                target = file.createVariable(variable, "f8", list(sizes))
                for step in range(sizes["time"]):
                    target[step] = rng.uniform(*limits, target.shape[1:])
        command = [sys.executable, "-m", "gsw_coastal", "in.nc", "-o", "out.nc"]

        with subprocess.Popen(command, cwd=folder) as process:
            while not list(folder.glob(".*/out.nc")):
                time.sleep(0.1)
            time.sleep(5 * gigabytes)
            process.send_signal(signal.SIGTERM)
        print(f"Interrupted, with status {process.returncode}. Left: {os.listdir(folder)}")

        print(f"{size_of(folder / 'in.nc'):.1f} GB in\n\n| Options | GB out | Seconds |")
        print("|---|---|---|")
        for options in OUTPUTS:
            with tempfile.TemporaryDirectory() as out:
                words = [*command[:3], folder / "in.nc", *options.split()]
                start = time.perf_counter()
                subprocess.run(words, cwd=out, check=True, capture_output=True)
                taken = time.perf_counter() - start
                print(f"| `{options}` | {size_of(Path(out)):.1f} | {taken:.0f} |", flush=True)
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss  # kB, on Linux
        print(f"\nPeak memory {peak * 1024 / 1e9:.2f} GB")


def size_of(path):
    return sum(each.stat().st_size for each in (path, *path.rglob("*"))) / 1e9


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--points", type=float, default=1e7)
    parser.add_argument("--only", default="", metavar="PATTERN")
    parser.add_argument("--stream", type=float, metavar="GB")
    args = parser.parse_args()
    stream(args.stream) if args.stream else speed(int(args.points), args.only)
