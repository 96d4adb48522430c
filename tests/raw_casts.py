"""Made-up raw records of a CTD, in water whose salinity and temperature are known."""

import gsw
import numpy as np
import pandas as pd


def salinity(p):
    return 25 + 8 * np.tanh(p / 12) + p / 1000


def temperature(p):
    return 8 + 14 * np.exp(-p / 60)


def record(*moves, start=0.0, speed=0.5, heave=0.0, rate=8, deck=-0.1, settling=40, seed=0):
    """Scans of an instrument that goes to each pressure in turn. (10, 60) waits 60 s at 10 dbar.

    ("deck", 60) lifts it out for 60 s, where its gauge reads `deck`. For `settling` seconds after
    it enters the water, its salinity is 3 too low.
    """
    times, depths = [0.0], [-1.0 if moves and np.ravel(moves[0])[0] == "deck" else start]
    for move in moves:
        to, wait = move if isinstance(move, tuple) else (move, 0)
        to = -1.0 if to == "deck" else to
        arrival = times[-1] + abs(to - depths[-1]) / speed
        times += [arrival, arrival + wait]
        depths += [to, to]
    s = np.arange(0, times[-1] + 1e-9, 1 / rate)
    rng = np.random.default_rng(seed)
    p = np.interp(s, times, depths)
    swell = heave * (0.7 * np.sin(0.8 * s + rng.uniform(0, 6)) + 0.3 * np.sin(0.53 * s))
    p += swell * np.clip(p / max(2 * heave, 1e-9), 0, 1)
    wet = p >= 0
    entered = np.maximum.accumulate(np.where(wet, 0, s))
    SP = salinity(p) - 3 * (s - entered < settling)
    C = np.where(wet, gsw.C_from_SP(SP, temperature(p), p), 0)
    return pd.DataFrame(
        {
            "time": np.datetime64("2024-05-01T06:00", "ns") + (s * 1e9).astype("m8[ns]"),
            "pressure": np.where(wet, p, deck) + rng.normal(0, 0.005, s.size),
            "conductivity (mS/cm)": C,
            "temperature": np.where(wet, temperature(p), 30),
            "lon": -30.0,
            "lat": 40.0,
        }
    )
