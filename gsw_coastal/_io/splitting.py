"""From a record to its cells."""

import csv
import re
from contextlib import suppress

COMMENT = re.compile(r'[\s"]*+(?:#|%|!|\*|//)++ ?')
END = re.compile(r'[\s"]*+END_DATA')
PADDING = ' \t,;"'  # what a spreadsheet leaves around an empty cell

# Delimiters that are not one character: two spaces or more, and any number of them.
GAPS, SPACES = "gaps", "spaces"

INSIDE = r'(?:[^"]++|"")*+'
_WORD = re.compile(rf'"{INSIDE}"(?!\S)|\S+')
_GAP = re.compile(r"\s{2,}|\t")


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a record, without the spaces and quotation marks around them."""
    if delimiter in (GAPS, SPACES):
        line, delimiter = with_tabs(line, delimiter), "\t"
    cells = line.split(delimiter)
    if '"' in line:
        with suppress(csv.Error):  # with another delimiter, the quotation marks may make sense
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=delimiter != " "))
    return [cell.strip() for cell in cells]


def with_tabs(line: str, delimiter: str) -> str:
    """A record whose cells are aligned with spaces, with a tab between them instead."""
    if '"' in line:
        return "\t".join(_WORD.findall(line))
    return _GAP.sub("\t", line.strip()) if delimiter == GAPS else "\t".join(line.split())


def outline(line: str, delimiter: str) -> str:
    """A record with a letter for each quoted text, so that its delimiters can be counted."""
    if '"' not in line:
        return line
    lead = "" if delimiter == " " else " *+"
    return re.sub(
        rf'(?<![^{delimiter}]){lead}"({INSIDE})"', lambda cell: "x" if cell[1] else "", line
    )
