"""The rows of data below a header. Python looks only at lines that are unusual; pandas parses."""

import io
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._boundary.notices import silenced, warn
from ..exceptions import AssumptionWarning, InputError
from .decoding import COMMENT, END, GAPS, PADDING, SPACES, Places, Records, outline, split
from .layout import Layout, tally

Cells = NDArray[Any]

WIDEST = 20_000  # columns
# Before 3.1, pandas gets the last bit of some numbers wrong unless it is asked not to.
_IS_OLD = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _IS_OLD else {}
_TOTAL = re.compile(
    r"(?i)(grand )?totals?|sum|summe|gesamt|mean|median|average|avg|(min|max)(imum)?|count"
    r"|sd|std?\.? ?(dev)?|standard deviation|合计|总计|平均值?|最[大小]值|标准差"
)
_SECTION = re.compile(r"\[[^\W\d][\w ]*\]")  # such as [Data]
_LAST_STATEMENT = re.compile(r'[\s"]*[^\W\d]{2}[^\d,;\t|:=]*[:=]')


@dataclass
class Rows:
    """Records that all have the same number of cells."""

    origin: str  # the file, for messages
    records: Records  # all that it has
    places: Places  # of each row among them
    body: Records  # the rows
    delimiter: str
    width: int
    edits: dict[int, Callable[[Cells], Cells]] = field(default_factory=dict)  # by column

    @cached_property
    def cells(self) -> dict[int, Cells]:
        """Each column's cells as text, with decimal points."""
        return self.parse(range(self.width))

    def sample(self, size: int) -> dict[int, Cells]:
        """The cells, unedited, of some rows from all over the table."""
        some = self.body.take(np.arange(0, len(self.body), len(self.body) // size + 1))
        return replace(self, body=some, edits={}).parse(range(self.width))

    def parse(
        self,
        text: Collection[int],
        numeric: Collection[int] = (),
        blanks: Collection[str] = (),
        decimal: str = ".",
    ) -> dict[int, Cells]:
        """Read the columns in `text` as strings, and those in `numeric` as numbers if possible."""
        if not text and not numeric:
            return {}
        with silenced():  # about mixed types
            frame = pd.read_csv(
                io.BytesIO(self.body.data),
                sep=self.delimiter,
                header=None,
                names=[str(place) for place in range(self.width)],
                usecols=[str(place) for place in (*text, *numeric)],
                dtype={str(place): object for place in text},
                keep_default_na=False,
                na_values={str(place): list(blanks) for place in numeric},
                decimal=decimal,
                index_col=False,
                skip_blank_lines=False,
                skipinitialspace=self.delimiter != " ",
                **_EXACT,
            )
        found = {place: frame[str(place)].to_numpy() for place in (*text, *numeric)}
        found |= self.parse([place for place in numeric if found[place].dtype.kind not in "if"])
        for place in self.edits.keys() & text:
            found[place] = self.edits[place](found[place])
        return found

    def as_csv(self) -> list[str] | None:
        """The rows with commas between their cells, if that takes no quotation marks."""
        data = self.body.data
        if self.edits or b'"' in data or (self.delimiter != "," and b"," in data):
            return None
        return data.replace(self.delimiter.encode(), b",").decode().split("\n")[:-1]

    def where(self, row: int) -> str:
        return f"{self.origin}, line {self.records.line(self.places[row])}"


def read_rows(
    origin: str, lines: Records, layout: Layout, inputs: Collection[int]
) -> tuple[Rows, list[str]]:
    """The rows of data, and all other lines. No row may lack a cell of the `inputs`."""
    places, others = _sort(lines, layout, inputs)
    if not places.size:
        raise InputError(f"{origin} has a header, but no rows of data below it")
    body, delimiter = lines.take(places), layout.delimiter
    if full := layout.cell_width * len(layout.names):
        lengths = np.diff(body.bounds)[:-1]  # a number that is cut short would still be a number
        if lengths.size and (lengths > full).all() and len(body[-1].rstrip()) < full:
            where = f"{origin}, line {lines.line(places[-1])}"
            raise InputError(f"{where} is cut short: fetch the file again, or delete that line")
    if delimiter in (GAPS, SPACES):
        body, delimiter = _tabulated(body, layout), "\t"
    rows = Rows(origin, lines, places, body, delimiter, len(layout.names))
    _square(rows, layout, inputs)

    above = [at for at in range(layout.start) if at not in layout.heading]
    _tell_unread(rows, layout, above, [at for at in others if at > places[-1]])
    remarks = [line for at in (*above, *others) for line in lines[at].split("\n")]
    return rows, [line for line in remarks if line.strip(PADDING)]


def _tabulated(body: Records, layout: Layout) -> Records:
    """Rows that are aligned with spaces, with a tab between their cells instead.

    If cells have a fixed width, a row in which some of them touch is cut by that width.
    """
    tabbed, size, count = body.with_tabs(layout.delimiter), layout.cell_width, len(layout.names)
    if not size or not (touching := tabbed.counts("\t") < count - 1).any():
        return tabbed
    rows = list(tabbed)
    for row in np.flatnonzero(touching).tolist():
        if len(line := body[row].rstrip()) == size * count:
            rows[row] = "\t".join(line[at : at + size].strip() for at in range(0, len(line), size))
    return Records.joining(rows)


def refuse_width(origin: str, width: int) -> None:
    if width > WIDEST:
        raise InputError(
            f"{origin} has {width:,} columns, and the limit is {WIDEST:,}: leave some out, or "
            "check the file's line ends"
        )


def refuse_a_second_header(rows: Rows, layout: Layout) -> None:
    """Raise if a row is all words, as the rows below a second header may have other columns."""
    for row, text in enumerate(rows.body):
        cells = split(text, rows.delimiter)
        if tally(cells, layout.numeric)[1] == len(layout.numeric) > 1:
            raise InputError(
                f"{rows.where(row)} has words in every column of numbers. Correct it or, if it "
                f"is a second header, give each table a file of its own{_heading(rows, layout)}"
            )


def _heading(rows: Rows, layout: Layout) -> str:
    """The end of an error that may come from taking a line of the preamble for the names."""
    if not layout.heading or not layout.heading[0]:
        return ""
    line = rows.records.line(layout.heading[0])
    return f". Line {line} is taken for the names: if it is not, put them directly above the data"


def _sort(lines: Records, layout: Layout, inputs: Collection[int]) -> tuple[Places, list[int]]:
    """Which records below the header are rows, and which are not."""
    is_row = np.arange(len(lines)) >= layout.start
    for at in lines.starting_with("#%!*/|E[").tolist():
        line = lines[at]
        if is_row[at] and END.match(line):
            is_row[at:] = False
        elif not line.strip(PADDING + "|") or _is_comment(line, layout, inputs):
            is_row[at] = False
    is_row[_footer(lines, np.flatnonzero(is_row), layout)] = False
    return np.flatnonzero(is_row), (layout.start + np.flatnonzero(~is_row[layout.start :])).tolist()


def _is_comment(line: str, layout: Layout, inputs: Collection[int]) -> bool:
    """Whether a line is a comment. One with numbers in its inputs is a row, as of station "#1"."""
    if not COMMENT.match(line):
        return bool(_SECTION.fullmatch(line.strip(PADDING)))
    cells = split(line, layout.delimiter)
    numbers, words = tally(cells, tuple(inputs) or layout.numeric)
    aligned = layout.delimiter in (GAPS, SPACES)
    return 0 in inputs or numbers <= words or (aligned and len(cells) != len(layout.names))


def _footer(lines: Records, rows: Places, layout: Layout) -> list[int]:
    """The last rows, as far as they are totals, statistics or a few last words."""
    labels: dict[int, str] = {}
    for at in rows[:0:-1].tolist():
        cells = split(lines[at], layout.delimiter)
        if _is_last_words(lines[at], cells, layout):
            labels[at] = ""
        elif _TOTAL.fullmatch(cells[0].rstrip(":")) and _is_new_label(lines, at, cells[0], layout):
            labels[at] = cells[0]
        else:
            break
    # SD is a statistic only beside another. Alone it is as likely to be San Diego.
    totals = [at for at, label in labels.items() if label]
    alone = len(totals) == 1 and labels[totals[0]].lower() in ("sd", "std")
    return [at for at in labels if not alone or at > totals[0]]


def _is_last_words(line: str, cells: list[str], layout: Layout) -> bool:
    """Whether a line is a sentence, a few words, or a statement such as ``Records: 4``."""
    width, alone = len(layout.names), not any(cells[1:])
    if len(cells) < width and not re.search(r"\d", line):
        return True
    sentence = len(cells) == 1 and width > 2 and re.search(r"[^\W\d]{3} ", line)
    return bool(sentence or ((alone or len(cells) < width) and _LAST_STATEMENT.match(line)))


def _is_new_label(lines: Records, at: int, label: str, layout: Layout) -> bool:
    """Whether no earlier row has this label. One that repeats is a station's, not a statistic's."""
    pattern = re.compile(rb'\n[ "]*' + re.escape(label.encode()) + rb'"? *[,;|\s]')
    return not pattern.search(lines.data, lines.bounds[layout.start] - 1, lines.bounds[at] - 1)


def _tell_unread(rows: Rows, layout: Layout, *parts: list[int]) -> None:
    """Warn of lines above and below the table that look like its rows."""
    labelled = bool(split(rows.body[0], rows.delimiter)[0])

    def is_like_a_row(line: str) -> bool:
        cells = split(line, layout.delimiter)
        numbers, words = tally(cells, layout.numeric)
        if COMMENT.match(line) or (labelled and not cells[0]):
            return False
        return numbers > max(len(layout.numeric) / 2, words, 1)

    for side, part in zip(("above", "below"), parts, strict=True):
        if unread := [at for at in part if is_like_a_row(rows.records[at])]:
            warn(
                AssumptionWarning,
                f"{rows.origin}, line {rows.records.line(unread[0])}: lines of numbers {side} the "
                f"table are kept as comments, but not read: {len(unread)}",
            )


def _square(rows: Rows, layout: Layout, inputs: Collection[int]) -> None:
    """Give every row as many cells as there are columns, or refuse one that cannot have them."""
    delimiter, body = rows.delimiter, rows.body
    outlines = _outlines(rows)
    counts = body.counts(delimiter) + 1
    counts[list(outlines)] = [each.count(delimiter) + 1 for each in outlines.values()]
    # A delimiter at the end of every line makes no column.
    named = max((place + 1 for place, name in enumerate(layout.names) if name), default=1)
    extents = np.minimum(counts, named)
    for row in np.flatnonzero(counts > named).tolist():
        line = outlines.get(row) or outline(body[row], delimiter)
        extents[row] = line.rstrip(f"{delimiter} ").count(delimiter) + 1
    rows.width = width = int(np.clip(extents.max(), named, len(layout.names)))
    refuse_width(rows.origin, width)
    if width * len(body) > 2 * len(body.data) + 1_000_000:
        raise InputError(f"{rows.where(0)}: far too many cells. Check the file's line ends")

    # Some programs leave out empty cells at the end of a row.
    least = max(inputs, default=0) + 1 if layout.delimiter == delimiter != " " else width
    if (ragged := (counts < least) | (extents > width)).any():
        refuse_a_second_header(rows, layout)
        raise InputError(
            f"{rows.where(int(ragged.argmax()))}: its cells do not match the {width} names in the "
            "header. Give every column one cell, and quote any that holds the delimiter"
            + _heading(rows, layout)
        )
    # A cell that is lost or added anywhere else would look the same, and shift the rest.
    usual = max(len(layout.names), np.median(counts))
    for odd, what in (
        (counts < named, "fewer cells than the header are taken to lack the last ones"),
        (counts > usual, "more cells than the others are taken to end in spare ones"),
    ):
        if odd.any():
            where = rows.where(int(odd.argmax()))
            warn(AssumptionWarning, f"{where}: rows with {what}: {odd.sum()}")
    if (counts != width).any():
        rows.body = Records.joining(
            text.rsplit(delimiter, spare)[0] if spare > 0 else text + delimiter * -spare
            for text, spare in zip(body, (counts - width).tolist(), strict=True)
        )


def _outlines(rows: Rows) -> dict[int, str]:
    """The outline of each row that may quote a delimiter. An unclosed quotation is an error."""
    delimiter, body = rows.delimiter, rows.body
    outlines = {row: outline(body[row], delimiter) for row in body.quoting(delimiter).tolist()}
    unclosed = re.compile(rf'(?<![^{delimiter}]) *"|\n')
    for row, line in outlines.items():
        if unclosed.search(line):
            raise InputError(f"{rows.where(row)}: a quotation mark is not closed. Close it")
    return outlines
