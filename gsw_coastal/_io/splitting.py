"""From text to records, and from a record to its cells."""

import csv
import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

COMMENT = re.compile(r'[\s"]*+(?:#|%|!|\*|//)++ ?')
END = re.compile(r'[\s"]*+END_DATA')
PADDING = ' \t,;"'  # what a spreadsheet leaves around an empty cell

# Delimiters that are not one character: two spaces or more, and any number of them.
GAPS, SPACES = "gaps", "spaces"

_INSIDE = r'(?:[^"]++|"")*+'
_WELL_QUOTED = re.compile(rf'(?:(?<![^,;\t| ])"{_INSIDE}"(?![^,;\t| ])|[^"\n])*+')
_WORD = re.compile(rf'"{_INSIDE}"(?!\S)|\S+')
_GAP = re.compile(r"\s{2,}|\t")


@dataclass(frozen=True)
class Records:
    """The lines of a text, with those that a quoted cell spans as one."""

    origin: str  # the file, for messages
    lines: list[str]

    @classmethod
    def of(cls, origin: str, text: str) -> "Records":
        lines = text.split("\n")
        if '"' not in text:
            return cls(origin, lines)
        odd = [index for index, line in enumerate(lines) if line.count('"') % 2]
        records: list[str] = []
        done = 0
        for first, last in pairwise(odd):
            if first >= done and _WELL_QUOTED.fullmatch(
                whole := "\n".join(lines[first : last + 1])
            ):
                records += [*lines[done:first], whole]
                done = last + 1
        return cls(origin, records + lines[done:])

    def where(self, index: int) -> str:
        """The file and the line on which a record starts."""
        breaks = "".join(self.lines[:index]).count("\n")
        return f"{self.origin}, line {index + breaks + 1}"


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
    lead = "" if delimiter == " " else " *+"
    return re.sub(
        rf'(?<![^{delimiter}]){lead}"({_INSIDE})"', lambda cell: "x" if cell[1] else "", line
    )
