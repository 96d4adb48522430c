"""The recomputed figures, against values worked out independently of this package."""

from pathlib import Path

import validation

EXPECTED = [
    *("17.4", "15.3", "3.2", "12.9", "2.7", "2.7", "2.8", "3.29, 3.86, 2.58", "6.6, 8.1, 47.2"),
    *("27.5, 0.98", "28.1, 0.98", "3"),
    *("0.064", "0.033", "0.148", "0.048", "454.3 to 455.3"),
    *("74.26, 71.24", "0.0041", "0.44", "0.065, 0.28"),
    *("6.903, 0.2406, 18.63", "5.420, 0.3064, 41.18"),
]


def test_figures():
    assert [found for _, _, found in validation.figures()] == EXPECTED


def test_the_manual_shows_them():
    page = Path(__file__).parents[1] / "docs" / "validation.md"
    assert validation.table() in page.read_text("utf-8")
