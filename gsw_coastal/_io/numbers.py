"""Numbers as people write them in cells."""

import re
import unicodedata
from collections.abc import Iterable

_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none", "nd", "n.d.", "missing"}
_MISSING |= {"-", "--", "---", "–", "—", ".", "/", "缺测"}

_PLAIN = re.compile(r"[-+]?((\d++\.?\d*+|\.\d+)(e[-+]?\d+)?|inf(inity)?)", re.ASCII)
_GROUPED = {
    decimal: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{group} ']\d{{3}})+([{decimal}]\d*)?")
    for decimal, group in (".,", ",.")
}


def tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    return cell.strip().lower()


def is_missing(cell: str) -> bool:
    return tidy(cell) in _MISSING


def spelling(cell: str, decimal: str) -> str | None:
    """The cell as Python would write it, if it is a number with this decimal mark."""
    cell = tidy(cell)
    if decimal == "." and _PLAIN.fullmatch(cell):
        return cell
    if _GROUPED[decimal].fullmatch(cell):
        cell = re.sub(rf"[^-+\d{decimal}]", "", cell)
    elif decimal == "," and "." in cell:
        return None
    cell = cell.replace(decimal, ".")
    return cell if _PLAIN.fullmatch(cell) else None


def is_number(cell: str) -> bool:
    return bool(spelling(cell, ".") or spelling(cell, ","))


def decimal_mark(cells: Iterable[str], small: bool) -> str | None:
    """The decimal mark that most cells show; None if they show none, or could mean thousands.

    `small` says that the quantity never reaches a thousand.
    """
    votes = dict.fromkeys(".,", 0)
    for cell in cells:
        for mark, other in (".,", ",."):
            if mark in cell and spelling(cell, mark) and (small or not spelling(cell, other)):
                votes[mark] += 1
        if abs(votes["."] - votes[","]) > 100:
            break
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None
