"""What both the docstring examples and the tests take for granted."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import settings

import gsw_coastal as gc

plt.switch_backend("agg")
settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _doctest_names(doctest_namespace):
    doctest_namespace.update(gc=gc, np=np, pd=pd, xr=xr)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")
