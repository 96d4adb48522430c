"""Recompute the table of docs/validation.md: python tools/validation.py"""

import gsw
import numpy as np

import gsw_coastal as gc

BUTANOL_C = np.array([0, 0.02, 0.04, 0.06, 0.08, 0.10, 0.12, 0.16, 0.20, 0.24])
BUTANOL_SIGMA = np.array([71.9, 67.2, 63.44, 58.57, 55.55, 53.29, 51.88, 48.46, 45.5, 42.96]) / 1e3
BUBBLE_HEAD = np.array([15.808, 15.748, 15.693, 15.637, 15.549, 15.475]) / 100
BUBBLE_T = np.arange(25, 36, 2)


def rms(errors):
    return float(np.sqrt(np.nanmean(np.square(errors))))


def listed(values, decimals):
    return ", ".join(f"{float(value):.{decimals}f}" for value in values)


def density():
    data = gc.datasets.changjiang_density()
    SP, t, rho = data.SP.values, data.t.values, data.rho.values
    chen, excess = gc.rho_chen(SP, t, outside="ignore") - rho, rho - gc.rho_eos80(SP, t)
    errors = {
        "EOS-80": excess,
        "gsw": gsw.rho_t_exact(gsw.SA_from_SP(SP, 0, 122.5, 32), t, 0) - rho,
        "`rho_chen`": chen,
        "`rho_chen` with the misprint": chen - 1e-6 * data.t68.values**2 * SP,
        "`rho_estuary`": gc.rho_estuary(SP, t) - rho,
        "`SA_from_SP`, then gsw": gsw.rho_t_exact(gc.SA_from_SP(SP, 0, 122.5, 32), t, 0) - rho,
    }
    for name, error in errors.items():
        yield f"Density RMS, g/m³: {name}", "", f"{1e3 * rms(error):.1f}"
    left_out = gc.fit_estuary(SP, t, rho).fit.rms_left_out
    yield "Density RMS, g/m³: each sample left out of the fit", "", f"{1e3 * left_out:.1f}"
    deviations = [1e3 * np.sqrt(np.sum(chen[t == each] ** 2) / 24) for each in np.unique(t)]
    yield (
        "Equation 2, standard deviation at 15, 20, 25 °C, g/m³",
        "3.3, 3.9, 2.6",
        listed(deviations, 2),
    )
    means = [1e3 * data.excess[data.group == each].mean() for each in ("dry", "flood", "river")]
    yield "Mean excess (dry, flood, river), g/m³", "6.7 or 6.3, 8.1, 47.2", listed(means, 1)


def composition():
    ions, data = gc.datasets.changjiang_ions(), gc.datasets.changjiang_density()
    sea = ions.where((ions.method == "titration") & np.isin(ions.SP, data.SP), drop=True)
    measured = data.rho - gc.rho_eos80(data.SP, data.t)
    excess = np.array([measured.values[data.SP.values == SP].mean() for SP in sea.SP.values])
    flood, ratio = (sea.group == "flood").values, gc.ion_ratio(sea.Ca, sea.SP).values
    for how, x in (("to five decimals, as printed", ratio.round(5)), ("unrounded", ratio)):
        line = x[flood], excess[flood]
        found = f"{np.polyfit(*line, 1)[0]:.1f}, {np.corrcoef(*line)[0, 1]:.2f}"
        yield f"Figure 3b, slope (kg/m³) and r, with Ca/SP {how}", "", found
    error = gc.density_excess_from_calcium(sea.Ca, sea.SP) - excess
    yield (
        f"Excess from calcium, RMS on {excess.size} sea samples, g/m³",
        "",
        f"{1e3 * rms(error):.0f}",
    )


def surface():
    data = gc.datasets.seawater_surface_tension()
    for method, printed in (("chen", "0.07"), ("liss", ""), ("iapws", ""), ("sharqawy", "")):
        error = gc.surface_tension(data.SP, data.t, method=method) - data.sigma
        yield (
            f"Surface tension, mean deviation, mN/m: `{method}`",
            printed,
            f"{1e3 * abs(error).mean():.3f}",
        )
    K = 1e3 * gc.fit_bubble_constant(BUBBLE_HEAD, BUBBLE_T).values
    yield "Bubble constant K, mN/m²", "455.9", f"{K.min():.1f} to {K.max():.1f}"


def solutions():
    water = 1e3 * gc.solution_surface_tension([10, 30], 0.07275, 20, series="alcohol")
    yield "Water at 10 and 30 °C from 20 °C, mN/m", "74.25, 71.23", listed(water, 2)
    data = gc.datasets.dilute_solutions().to_dataframe()
    for column, printed, decimals in (("paper", "0.0037", 4), ("szyszkowski", "0.6877", 2)):
        square = rms(1e3 * (data[f"sigma_{column}"] - data.sigma_reference)) ** 2
        yield (
            f"Solutions, mean square error, (mN/m)²: `sigma_{column}`",
            printed,
            f"{square:.{decimals}f}",
        )
    errors = []
    for (series, _, _), line in data[data.c > 0].groupby(["series", "solute", "c"]):
        reference, others = line.sigma_reference[line.t == 20].item(), line[line.t != 20]
        predicted = gc.solution_surface_tension(others.t, reference, 20, series=series)
        errors += list(1e3 * (predicted - others.sigma_reference))
    found = f"{rms(errors):.3f}, {np.abs(errors).max():.2f}"
    yield f"{len(errors)} solution points from 20 °C: RMS and worst, mN/m", "", found


def isotherms():
    for model in ("szyszkowski", "log-cubic"):
        fit = gc.fit_isotherm(BUTANOL_C, BUTANOL_SIGMA, 25, model=model)
        found = f"{fit.Gamma_max * 1e6:.3f}, {fit.area * 1e18:.4f}, {fit.K:.2f}"
        yield f"1-butanol, {model}: Γ∞ (µmol/m²), area (nm²), K (L/mol)", "", found


def figures():
    """(what, as printed, as recomputed)."""
    return [row for part in (density, composition, surface, solutions, isotherms) for row in part()]


def table():
    rows = [("Figure", "In the paper", "Recomputed"), ("---",) * 3, *figures()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


if __name__ == "__main__":
    print(table())
