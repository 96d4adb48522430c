"""What the figures share: axes, labels and colours."""

from typing import Any

import matplotlib.pyplot as plt

SP_LABEL = "Practical Salinity (PSS-78)"
DOTS: dict[str, Any] = {"marker": "o", "linestyle": "", "color": "k", "markersize": 3.5}


def axes(ax: Any) -> Any:
    return plt.subplots(layout="constrained")[1] if ax is None else ax
