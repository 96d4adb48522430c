"""Find a table among titles and comments: its delimiter, its header and its units.

Only the shape of the text counts here: which cells are numbers, words or empty. What a column is
called never does. Each delimiter is tried, and the one that explains the most rows wins.
"""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise, takewhile
from math import inf
from typing import NamedTuple

from .. import quantities as q
from .._boundary.units import fold, temperature_scale
from .decoding import COMMENT, END, GAPS, PADDING, SPACES, is_missing, is_number, split

# In order of preference: text is less likely to hold a tab than a comma, or a comma than a space.
_MARKS = ("\t", ";", "|", ",")
_DELIMITERS = (*_MARKS, " ", GAPS, SPACES)

_SAMPLES = 30_000, 300_000  # characters that are not comments; more, if the first hold no table
_LEAST, _MOST = 200, 20_000  # lines
_LONGEST = 1_000_000  # characters: 50 for each column of the widest table

_NUMBER, _WORD, _EMPTY = "number", "word", "empty"
_REMARK = re.compile(r"\s*(#|%|!|\*|//)+(\s|$)")
_RULE = re.compile(r"[-=_:]*|\d+[sdn]")  # as "-----", or as RDB's widths and types
_NAME_AND_UNIT = re.compile(r"[^\s(\[]+(?: ?[(\[][^)\]]*[)\]])?|\S+")
_LISTING = re.compile(r"(?i)^(columns|fields|variables|units) *= *")
_IN_BRACKETS = re.compile(r"[(\[](.*)[)\]]")


@dataclass(frozen=True)
class Layout:
    delimiter: str
    names: list[str]
    units: list[str] | None
    heading: tuple[int, ...]  # the records that hold the names and the units
    start: int  # the first record that may be data
    numeric: tuple[int, ...] = ()  # the columns that mostly hold numbers
    long_names: tuple[str, ...] = ()  # of a header that has several rows of words
    cell_width: int = 0  # in characters, if that is fixed, so that cells may touch


def find_layout(
    lines: Sequence[str], first: int = 0, delimiters: tuple[str, ...] = _DELIMITERS
) -> Layout | None:
    """The layout of the table in the records from `first` on, if they have one."""
    for sample in (_sample(lines, first, size) for size in _SAMPLES):
        trials = [trial for each in delimiters if (trial := _try(sample, each))]
        if fair := [x for x in trials if not any(_cuts_cells(x, other) for other in trials)]:
            return max(fair, key=_merit).layout
    return None


def unit_in(cell: str) -> str | None:
    """The unit in a cell of a units row, without its brackets."""
    unit = (inner[1] if (inner := _IN_BRACKETS.fullmatch(cell)) else cell).strip()
    return None if is_missing(unit) or unit == "#" else unit


def tally(cells: list[str], columns: tuple[int, ...]) -> tuple[int, int]:
    """How many numbers and how many words a row has in these columns."""
    kinds = [_kind(cells[place]) for place in columns if place < len(cells)]
    return kinds.count(_NUMBER), kinds.count(_WORD)


def _sample(lines: Sequence[str], first: int, enough: int) -> dict[int, str]:
    """The first records that are not blank, by index."""
    sample, size, count = {}, 0, 0
    for index in range(first, min(first + _MOST, len(lines))):
        if END.match(line := lines[index]):
            break
        if line.strip(PADDING):
            sample[index] = line[:_LONGEST]
            if not COMMENT.match(line):
                size, count = size + len(line), count + 1
        if size > enough and (count > _LEAST or size > 2 * _LONGEST):
            break
    return sample


@lru_cache(maxsize=4096)
def _kind(cell: str) -> str:
    return _NUMBER if is_number(cell) else _EMPTY if is_missing(cell) else _WORD


class _Row(NamedTuple):
    at: int  # the index of its record
    cells: list[str]
    numbers: int  # in the numeric columns
    words: int
    commented: bool


class _Trial(NamedTuple):
    layout: Layout
    fits: int  # rows below the header that are data
    misfits: int  # and those that are not


def _merit(trial: _Trial) -> tuple[int, bool, int]:
    """Rank a delimiter by the rows that it explains. In a tie, the earlier delimiter wins."""
    layout = trial.layout
    numbers = len(layout.numeric) if layout.delimiter in _MARKS else 0
    return trial.fits - trial.misfits, len(layout.names) > 1, numbers


def _cuts_cells(trial: _Trial, other: _Trial) -> bool:
    """Whether `trial` splits at spaces within names that `other` splits at a tab or the like."""
    spaced, marked = trial.layout, other.layout
    # Such a mark sets the names apart even if the rows do not match them.
    is_plain = marked.delimiter == "\t" or any(x.endswith(marked.delimiter) for x in spaced.names)
    return (
        spaced.delimiter not in _MARKS
        and marked.delimiter in _MARKS
        and spaced.heading[0] == marked.heading[0]
        and len(marked.names) > 1
        and spaced.names != [name for name in marked.names if name]
        and (other.fits >= other.misfits or is_plain)
    )


def _try(sample: dict[int, str], delimiter: str) -> _Trial | None:
    """The table that this delimiter makes of the sample."""
    cells = {at: split(line, delimiter) for at, line in sample.items()}
    plain = [cells[at] for at, line in sample.items() if not _REMARK.match(line)]
    if not (shape := _shape(plain) or _shape(list(cells.values()))):
        return None
    width, numeric = shape

    def row(at: int, own: list[str]) -> _Row:
        return _Row(at, own, *tally(own, numeric), bool(COMMENT.match(sample[at])))

    rows = [row(at, own) for at, own in cells.items()]
    labels = [row(r.at, _labels(sample[r.at], delimiter, width)) if r.words else r for r in rows]
    if not (header := _header(labels, rows, width, numeric, delimiter)):
        return None
    units, start = _units(labels, header, numeric)
    heading = (header.at, units.at) if units else (header.at,)
    long_names = _long_names(labels, header, units, start)
    body = [each for each in rows if each.at >= start]
    if delimiter in (GAPS, SPACES) and _starts_unnamed(header, body, sample):
        names = _labels(sample[header.at], delimiter, width - 1)
        layout = Layout(delimiter, ["", *names], None, heading[:1], start, numeric)
    elif _has_row_names(header, body, sample):
        layout = Layout(delimiter, ["", *header.cells], None, heading[:1], start, numeric)
    else:
        stated = units and units.cells
        layout = Layout(delimiter, header.cells, stated, heading, start, numeric, long_names)

    fitting = [each for each in body if _fits(each, layout)]
    if delimiter == GAPS and not _needs_gaps(header, fitting):
        return None
    if delimiter == " " and not _needs_single_spaces(header, fitting):
        return None
    misfits = sum(not each.commented for each in body) - sum(not each.commented for each in fitting)
    return _Trial(layout, sum(each.numbers > 0 for each in fitting), misfits)


def _shape(rows: list[list[str]]) -> tuple[int, tuple[int, ...]] | None:
    """The width of the rows that hold most numbers, and the columns in which those lie."""
    weights: defaultdict[int, float] = defaultdict(float)
    votes: defaultdict[tuple[int, int, str], float] = defaultdict(float)
    for cells in rows:
        kinds = list(map(_kind, cells))
        if count := kinds.count(_NUMBER):
            weight = count - 0.99  # a lone number is probably a statement, such as "Latitude,40"
            weights[len(cells)] += weight
            for place, kind in enumerate(kinds):
                votes[len(cells), place, kind] += weight
    if not weights:
        return None
    width = max(weights, key=weights.__getitem__)
    numeric = [
        i for i in range(width) if votes[width, i, _NUMBER] >= (votes[width, i, _WORD] or 1e-9)
    ]
    return width, tuple(numeric)


def _labels(line: str, delimiter: str, width: int) -> list[str]:
    """Split a line that may hold names or units, ignoring a comment mark before them."""
    mark = COMMENT.match(line)
    # Unless the mark is a cell itself, as "#" is above row numbers.
    if mark and '"' not in mark[0] and not line[mark.end() :].lstrip(" ").startswith(delimiter):
        line = line[mark.end() :]
    cells = split(_LISTING.sub("", line), delimiter)
    if delimiter != SPACES or '"' in line:
        return cells
    ways = [cells, split(line, GAPS), _NAME_AND_UNIT.findall(line)]  # a name may hold spaces
    if any(map(_IN_BRACKETS.fullmatch, cells)) and not all(map(_IN_BRACKETS.fullmatch, cells)):
        ways = ways[1:]  # a unit after a name heads no column
    return next((way for way in ways if len(way) == width), ways[0])


def _header(
    labels: list[_Row], rows: list[_Row], width: int, numeric: tuple[int, ...], delimiter: str
) -> _Row | None:
    """The row that does best at putting a word of its own above each column of numbers."""
    data = [each for each in rows if each.numbers and not each.words and len(each.cells) == width]
    places = [each.at for each in data]
    first = next((each.at for each in data if each.numbers > 1 and not each.commented), inf)
    last = max((each.at for each in rows if each.numbers), default=0)

    def merit(row: _Row) -> tuple[bool, bool, int, bool]:
        """In order: words above most numbers, the table's width, distinct names, no comment."""
        own = [row.cells[place] for place in numeric if place < len(row.cells)]
        names = {cell for cell in own if _kind(cell) == _WORD and not _RULE.fullmatch(cell)}
        wide = len(own) == len(numeric) if delimiter in _MARKS else len(row.cells) == width
        score = len(names) - row.numbers - sum(map(is_unit, names))
        return 2 * row.words >= len(numeric), wide, score, not row.commented

    merits = [
        (merit(row), row)
        for row in labels
        if row.at < last and row.words >= min(max(row.numbers, 1), 2)
        if not row.commented or (row.at < first and width in (len(row.cells), _extent(row.cells)))
        if not (row.commented and " = " in row.cells[0])  # a statement, whatever commas it has
    ]
    if not merits:
        return None
    best = max(score for score, _ in merits)
    equals = [row for score, row in merits if score == best]
    # Of equals, the one with most data directly below it; and of its repeats, the first.
    above = [bisect_right(places, row.at) for row in equals]
    sizes = [after - before for before, after in pairwise([*above, len(places)])]
    _, chosen = max(zip(sizes, equals, strict=True))
    return next(row for row in equals if row.cells == chosen.cells)


def _units(labels: list[_Row], header: _Row, numeric: tuple[int, ...]) -> tuple[_Row | None, int]:
    """The row of units, below the header or else just above it, and where the data start."""

    def count(row: _Row) -> int:
        """The number of units in a row, or 0 if it is data or prose."""
        own = [row.cells[place] for place in numeric if place < len(row.cells)]
        if not row.words or any(is_number(x) and fold(x) not in _known_units() for x in own):
            return 0
        found = sum(is_unit(cell) and not is_number(cell) for cell in own)
        prose = (row.commented or row.at < header.at) and len(row.cells) != len(header.cells)
        return 0 if prose and (row.at < header.at or found < max(len(row.cells), 2)) else found

    place = labels.index(header)
    block: list[_Row] = []  # the rows that may belong to the header
    for row in labels[place + 1 :]:
        least = max(len(numeric), 2) if any(map(count, block)) else 1
        described = not row.numbers and row.words >= least and len(block) < 3
        aside = row.commented and not row.numbers
        if not (count(row) or described or aside or all(map(_RULE.fullmatch, row.cells))):
            break
        block.append(row)
    rules = [row for row in block if all(map(_RULE.fullmatch, row.cells))]
    if units := max(filter(count, block), key=count, default=None):
        # Beside a row of units, rows of words describe the columns. Alone, they may be units too.
        return units, max(row.at for row in block if row is units or not row.commented) + 1
    start = max(row.at for row in (header, *takewhile(rules.__contains__, block))) + 1
    above = labels[place - 1]
    return above if place and count(above) >= max(above.words // 2, 1) else None, start


def _long_names(
    labels: list[_Row], header: _Row, units: _Row | None, start: int
) -> tuple[str, ...]:
    """Each name with the words above and below it, as in Specific / Conductivity / mS/cm."""

    def is_part(row: _Row) -> bool:
        statement = (row.cells[0] and _extent(row.cells) <= 2) or row.cells[0].endswith(":")
        plain = row.words and not (row.numbers or row.commented or statement)
        return bool(plain and row is not units and len(row.cells) == len(header.cells))

    near = (row for row in labels if header.at - 1 <= row.at < start)
    parts = [row.cells for row in near if row is header or is_part(row)]
    return tuple(
        " ".join(" ".join(x for x in cells if not _RULE.fullmatch(x)).split())
        for cells in zip(*parts, strict=True)
        if len(parts) > 1
    )


def _starts_unnamed(header: _Row, body: list[_Row], sample: dict[int, str]) -> bool:
    """Whether rows start with an index that has no name, as when pandas prints a table."""
    indent = len(sample[header.at]) - len(sample[header.at].lstrip(" "))
    starts = [sample[row.at][:indent].split(" ", 1) for row in body if row.numbers]
    return bool(starts) and all(len(each) == 2 and each[0].isdigit() for each in starts)


def _has_row_names(header: _Row, body: list[_Row], sample: dict[int, str]) -> bool:
    """Whether rows start with a quoted number that has no name, as when R writes a table."""
    return any(row.cells[-1] for row in body) and all(
        len(row.cells) == len(header.cells) + 1 and re.match(r'"\d+"', sample[row.at])
        for row in body
    )


def is_unit(cell: str) -> bool:
    """Whether a cell is nothing but a unit: one in brackets, or one that an input could have."""
    if _IN_BRACKETS.fullmatch(cell):
        return not is_number(cell[1:-1]) and not is_missing(cell[1:-1])
    return fold(cell) in _known_units() or bool(temperature_scale(cell) and len(cell) < 8)


@cache
def _known_units() -> frozenset[str]:
    kinds = q.PRACTICAL_SALINITY, q.ABSOLUTE_SALINITY, q.CONDUCTIVITY, q.TEMPERATURE
    others = q.SEA_PRESSURE, q.DEPTH, q.LONGITUDE, q.LATITUDE, q.SUSPENDED_SEDIMENT
    return frozenset(fold(each) for kind in (*kinds, *others) for each in kind.spellings)


def _extent(cells: list[str]) -> int:
    """The number of cells up to the last that is not empty."""
    return max((place + 1 for place, cell in enumerate(cells) if cell), default=0)


def _fits(row: _Row, layout: Layout) -> bool:
    """Whether a row could be data under this header. Some programs drop empty last cells."""
    width = len(layout.names)
    if layout.delimiter in _MARKS:
        wide = _extent(row.cells) <= width and (len(row.cells) > 1 or width == 1)
    else:
        wide = len(row.cells) == width
    return wide and (row.numbers > 0 or not row.words)


def _needs_single_spaces(header: _Row, rows: list[_Row]) -> bool:
    """Whether each single space is a delimiter, so that two in a row enclose an empty cell."""
    indented = not header.cells[0] and not all(row.cells[0] for row in rows)
    empty = any("" in row.cells for row in (header, *rows))
    return empty and all(header.cells[1:]) and not indented


def _needs_gaps(header: _Row, rows: list[_Row]) -> bool:
    """Whether cells hold single spaces, so that only wider gaps can be the delimiter."""
    words = [[cell.split() for cell in row.cells] for row in (header, *rows)]
    if any(len(cell) > 1 and all(map(is_number, cell)) for row in words for cell in row):
        return False
    return len({tuple(map(len, row)) for row in words}) > 1
