"""The rows of data below a header. Python looks only at lines that are unusual; pandas parses."""

import io
import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._boundary.notices import warn
from ..exceptions import AssumptionWarning, InputError
from .layout import Layout, tally
from .splitting import COMMENT, END, GAPS, PADDING, SPACES, Records, outline, split, with_tabs

_WIDEST = 20_000  # columns
_TOTAL = re.compile(r"(grand )?totals?|sum|summe|gesamt|合计|总计", re.IGNORECASE)
_BLANKS = ["", "NaN", "nan", "NAN", "NA"]  # the usual few; any other takes the slow way


@dataclass
class Rows:
    """Records that all have the same number of cells."""

    records: Records
    places: NDArray[np.intp]  # of each row among the records
    texts: list[str]
    delimiter: str
    width: int
    edited: bool = False  # whether `cells` now differ from `texts`

    @cached_property
    def cells(self) -> pd.DataFrame:
        """Every cell, as text."""
        return self._parse(range(self.width), dtype=object, na_filter=False)

    @cached_property
    def _bytes(self) -> bytes:
        return "\n".join([*self.texts, ""]).encode(errors="replace")

    def text(self, columns: Collection[int]) -> dict[int, NDArray[Any]]:
        """The cells of some columns."""
        if not columns:
            return {}
        frame = self.cells if self.edited else self._parse(columns, dtype=object, na_filter=False)
        return {place: frame[place].to_numpy() for place in columns}

    def numbers(self, columns: Collection[int]) -> dict[int, NDArray[Any]]:
        """Those of some columns that hold only plain numbers."""
        if self.edited or not columns:
            return {}
        frame = self._parse(columns, keep_default_na=False, na_values=_BLANKS)
        return {i: frame[i].to_numpy() for i in columns if frame[i].dtype.kind in "if"}

    def replace(self, place: int, cells: NDArray[Any]) -> None:
        self.cells[place] = pd.Series(cells, dtype=object)
        self.edited = True

    def as_csv(self) -> list[str] | None:
        """The rows with commas between their cells, if that takes no quotation marks."""
        if self.edited or b'"' in self._bytes:
            return None
        if self.delimiter == ",":
            return self.texts
        return None if b"," in self._bytes else [x.replace(self.delimiter, ",") for x in self.texts]

    def where(self, row: int) -> str:
        return self.records.where(self.places[row])

    def _parse(self, columns: Collection[int], **options: Any) -> pd.DataFrame:
        frame: pd.DataFrame = pd.read_csv(
            io.BytesIO(self._bytes),
            sep=self.delimiter,
            header=None,
            names=range(self.width),
            usecols=list(columns),
            index_col=False,
            skip_blank_lines=False,
            skipinitialspace=self.delimiter != " ",
            low_memory=False,
            **options,
        )
        return frame


def read_rows(records: Records, layout: Layout, inputs: Collection[int]) -> tuple[Rows, list[str]]:
    """The rows of data, and all other lines. No row may lack a cell of the `inputs`."""
    lines = records.lines
    places, others = _sort(lines, layout, inputs)
    if not places.size:
        raise InputError(f"{records.origin} has a header, but no rows of data below it")
    texts, delimiter = [lines[at] for at in places.tolist()], layout.delimiter
    if delimiter in (GAPS, SPACES):
        texts, delimiter = [with_tabs(text, delimiter) for text in texts], "\t"
    rows = Rows(records, places, texts, delimiter, len(layout.names))
    _square(rows, layout, inputs)

    above = [at for at in range(layout.start) if at not in layout.heading]
    _tell_unread(records, layout, above, [at for at in others if at > places[-1]])
    remarks = [line for at in (*above, *others) for line in lines[at].split("\n")]
    return rows, [line for line in remarks if line.strip(PADDING)]


def _sort(
    lines: list[str], layout: Layout, inputs: Collection[int]
) -> tuple[NDArray[np.intp], list[int]]:
    """Which records below the header are rows, and which are not."""
    is_row = np.arange(len(lines)) >= layout.start
    for at in [at for at, line in enumerate(lines) if line.lstrip(PADDING)[:1] in "#%!*/|E"]:
        line = lines[at]
        if is_row[at] and END.match(line):
            is_row[at:] = False
        elif not line.strip(PADDING + "|") or _is_comment(line, layout, inputs):
            is_row[at] = False
    for at in np.flatnonzero(is_row)[:0:-1]:
        if not _is_footer(lines[at], layout):
            break
        is_row[at] = False
    return np.flatnonzero(is_row), (layout.start + np.flatnonzero(~is_row[layout.start :])).tolist()


def _is_comment(line: str, layout: Layout, inputs: Collection[int]) -> bool:
    """A line that starts like a comment is data if it has its numbers: "#1" can name a station."""
    if not COMMENT.match(line):
        return False
    cells = split(line, layout.delimiter)
    numbers, words = tally(cells, tuple(inputs) or layout.numeric)
    aligned = layout.delimiter in (GAPS, SPACES)
    return 0 in inputs or numbers <= words or (aligned and len(cells) != len(layout.names))


def _is_footer(line: str, layout: Layout) -> bool:
    """A row of totals, or a few last words."""
    cells = split(line, layout.delimiter)
    words_only = len(cells) < len(layout.names) and not re.search(r"\d", line)
    return words_only or bool(_TOTAL.fullmatch(cells[0].rstrip(":")))


def _tell_unread(records: Records, layout: Layout, *parts: list[int]) -> None:
    """Warn of lines above and below the table that look like its rows."""

    def is_like_a_row(line: str) -> bool:
        numbers, words = tally(split(line, layout.delimiter), layout.numeric)
        return numbers > max(len(layout.numeric) / 2, words, 1) and not COMMENT.match(line)

    for side, part in zip(("above", "below"), parts, strict=True):
        if unread := [at for at in part if is_like_a_row(records.lines[at])]:
            warn(
                AssumptionWarning,
                f"{records.where(unread[0])}: lines of numbers {side} the table are kept as "
                f"comments, but not read: {len(unread)}",
            )


def _square(rows: Rows, layout: Layout, inputs: Collection[int]) -> None:
    """Give every row as many cells as there are columns, or refuse one that cannot have them."""
    delimiter, texts = rows.delimiter, rows.texts
    outlines = _outlines(rows)
    counts = np.array([line.count(delimiter) + 1 for line in outlines])
    # A delimiter at the end of every line makes no column.
    named = max((place + 1 for place, name in enumerate(layout.names) if name), default=1)
    extents = np.minimum(counts, named)
    for row in np.flatnonzero(counts > named).tolist():
        extents[row] = outlines[row].rstrip(f"{delimiter} ").count(delimiter) + 1
    rows.width = width = int(np.clip(extents.max(), named, len(layout.names)))
    if width > _WIDEST or width * len(texts) > 2 * sum(map(len, texts)) + 1_000_000:
        raise InputError(f"{rows.where(0)}: far too many cells. Check the file's line ends")

    # Some programs leave out empty cells at the end of a row.
    least = max(inputs, default=0) + 1 if layout.delimiter == delimiter != " " else width
    if (ragged := (counts < least) | (extents > width)).any():
        raise InputError(
            f"{rows.where(int(ragged.argmax()))}: its cells do not match the {width} names in the "
            "header. Give every column one cell, and quote any that holds the delimiter"
        )
    if (short := counts <= max((i for i in layout.numeric if i < width), default=0)).any():
        warn(
            AssumptionWarning,
            f"{rows.where(int(short.argmax()))}: rows with fewer cells than the header are taken "
            f"to lack the last ones: {short.sum()}",
        )
    for row in np.flatnonzero(counts != width).tolist():
        spare = int(counts[row]) - width
        text = texts[row]
        texts[row] = text.rsplit(delimiter, spare)[0] if spare > 0 else text + delimiter * -spare


def _outlines(rows: Rows) -> list[str]:
    """The rows without their quoted text, which must end where it started: within a row."""
    delimiter, outlines = rows.delimiter, list(rows.texts)
    unclosed = re.compile(rf'(?<![^{delimiter}]) *"|\n')
    for row in [row for row, line in enumerate(outlines) if '"' in line]:
        outlines[row] = outline(outlines[row], delimiter)
        if unclosed.search(outlines[row]):
            raise InputError(f"{rows.where(row)}: a quotation mark is not closed. Close it")
    return outlines
