"""Every example in the README and the manual runs, and prints what it shows."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    return re.findall(
        r"^```(pycon|python|console)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S
    )


def made_up_roms():
    """Two levels, bottom first, on ROMS's staggered grid. The upper flows 0.3 m/s faster."""

    def field(where, lower, upper, shape):
        values = np.multiply.outer([lower, upper], np.ones(shape))
        return ("s_rho", f"eta_{where}", f"xi_{where}"), values

    return xr.Dataset(
        {
            "salt": field("rho", 33, 32, (3, 4)),
            "temp": field("rho", 15, 15, (3, 4)),
            "u": field("u", 0.1, 0.4, (3, 3)),
            "v": field("v", 0.2, 0.2, (2, 4)),
            "mask_u": (("eta_u", "xi_u"), np.ones((3, 3))),
            "mask_v": (("eta_v", "xi_v"), np.ones((2, 4))),
        },
        {"depth": ("s_rho", [15.0, 5], {"units": "m"}), "lon": -70.0, "lat": 40.0},
    )


def run_examples(page, command):
    names = {}
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for language, text in blocks(page):
        if language == "console":
            for line in text.splitlines():
                command(*shlex.split(line.removeprefix("$ gsw-coastal ")))
        else:
            test = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            report = []
            result = runner.run(test, out=report.append, clear_globs=False)
            assert result.attempted
            assert not result.failed, "".join(report)
            names = test.globs


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_examples(page, command):
    made_up_roms().to_netcdf("roms.nc")
    shutil.copy(ROOT / "tests" / "cast.cnv", "cast.cnv")
    second = (
        Path("cast.cnv").read_text().replace("39 16.23", "40 30.00").replace("Jan 01", "Jan 02")
    )
    Path("second.cnv").write_text(second)
    run_examples(page, command)


def test_the_edits_that_contributing_shows_are_enough(tmp_path):
    page = (ROOT / "docs" / "contributing.md").read_text("utf-8")
    formula, role = re.findall(r"^```py\n.*?\n(.*?)^```", page, re.M | re.S)
    package = shutil.copytree(ROOT / "gsw_coastal", tmp_path / "gsw_coastal")
    with (package / "composition.py").open("a", encoding="utf-8") as file:
        file.write(formula)
    roles = package / "_discovery" / "roles.py"
    longer = roles.read_text("utf-8").replace('Role("lon"', f'{role}, Role("lon"')
    roles.write_text(longer, "utf-8")
    (tmp_path / "in.csv").write_text("Salinity,Si (umol/kg)\n17.5,100\n")
    options = ["--DSi", "Si (umol/kg)", "--only", "silicate_anomaly", "--error", "DSi=1e-5"]
    words = [sys.executable, "-m", "gsw_coastal", "in.csv", *options, "--methods"]
    told = subprocess.run(words, cwd=tmp_path, capture_output=True, check=True).stdout.decode()
    assert re.search(r"DSi +'Si \(umol/kg\)' as DSi", told)
    assert re.search(r"silicate_anomaly +1 of 1 values, 0.0026 ", told)
    assert re.search(r"silicate_anomaly_error +1 of 1 values, 0.00026 ", told)
