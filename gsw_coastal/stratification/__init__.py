"""How strongly a water column is layered."""

from ._casts import cast_number
from ._columns import round_trips as round_trips
from ._from_gsw import FOR_UNTIDY_PROFILES as FOR_UNTIDY_PROFILES
from ._from_gsw import Richardson_number, shear_squared
from ._layers import (
    bottom_less_top,
    depth_integral,
    depth_mean,
    depth_of,
    freshwater_thickness,
    mixed_layer_depth,
    mixed_layer_resolution,
    potential_energy_anomaly,
    pycnocline_depth,
)

__all__ = [
    "Richardson_number",
    "bottom_less_top",
    "cast_number",
    "depth_integral",
    "depth_mean",
    "depth_of",
    "freshwater_thickness",
    "mixed_layer_depth",
    "mixed_layer_resolution",
    "potential_energy_anomaly",
    "pycnocline_depth",
    "shear_squared",
]
