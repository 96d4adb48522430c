"""What both the docstring examples and the tests take for granted."""

import gsw
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import settings

import gsw_coastal as gc
from gsw_coastal.accessor import _functions
from gsw_coastal.teos10._rows import SINCE

plt.switch_backend("agg")
settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        name = item.name.rpartition(".")[2]
        if name in SINCE and not hasattr(gsw, name):
            item.add_marker(pytest.mark.skip(reason=f"{name} needs gsw {SINCE[name]}"))


@pytest.fixture(autouse=True, scope="session")
def _doctest_names(doctest_namespace):
    doctest_namespace.update(gc=gc, np=np, pd=pd, xr=xr)


@pytest.fixture(autouse=True)
def _forget_registered_functions():
    yield
    _functions._REGISTERED.clear()


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")
