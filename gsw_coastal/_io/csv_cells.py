"""Values as the cells of a CSV file: every digit kept, and nothing that a spreadsheet would run."""

import re
from typing import Any

import numpy as np
import pandas as pd

from .numbers import is_missing, is_number

_QUOTED = '",\r\n#'  # without quotation marks, a # would start a comment
# Cells are searched many at once, with a NUL around each. Plain negative numbers are passed over.
_LIKE_A_FORMULA = re.compile(r"\0\s*(?:[=+@]|-(?!\d+\.?\d*\0))")


def cells(values: Any) -> list[str]:
    """A column of any type. What is missing is empty."""
    if values.dtype == np.float64:
        return [repr(x) if x == x else "" for x in values.tolist()]
    if values.dtype.kind in "fiubMm":
        texts: list[str] = pd.Series(values).astype(str).where(~pd.isna(values), "").tolist()
        return texts
    texts = [x if type(x) is str else as_text(x) for x in np.where(pd.isna(values), "", values)]
    if _are_plain("\0".join(texts)):
        return texts
    safe = {text: _cell(text) for text in set(texts)}
    return [safe[text] for text in texts]


def guarded(lines: list[str]) -> list[str]:
    """Lines that have commas between their cells and no quotation marks, each cell made safe."""
    if _are_plain(",".join(lines).replace(",", "\0")):
        return lines
    return [
        line if _are_plain(line.replace(",", "\0")) else ",".join(map(_cell, line.split(",")))
        for line in lines
    ]


def comment(line: str) -> str:
    """A line of comment, none of whose parts a spreadsheet would run."""
    parts = re.split(r"([,;\t])", line if line.startswith("#") else f"# {line}")
    return "".join(f"'{part}" if _is_formula(part.lstrip('" ')) else part for part in parts)


def as_text(value: Any) -> str:
    return value.decode("utf-8", "backslashreplace") if isinstance(value, bytes) else str(value)


def _are_plain(joined: str) -> bool:
    return not (any(mark in joined for mark in _QUOTED) or _LIKE_A_FORMULA.search(f"\0{joined}\0"))


def _is_formula(text: str) -> bool:
    risky = text.lstrip().startswith(("=", "+", "-", "@"))
    return risky and not is_number(text) and not is_missing(text)


def _cell(text: str) -> str:
    text = f"'{text}" if _is_formula(text) else text
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in _QUOTED) else text
