"""Decode a text file: bytes into text, text into records and cells, and cells into numbers."""

import codecs
import csv
import gzip
import io
import re
import unicodedata
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from ..exceptions import InputError

LIMIT = 100_000_000  # bytes: over a million rows of CTD data
GZIP = b"\x1f\x8b"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# A UTF-8 mark, whole or after a trip through a Western, Korean or Chinese code page.
_LEFTOVER_MARK = re.compile("^(\ufeff|ï»¿|[癤锘][\ufffd?]?|\ufffd)+")
_CHINESE = re.compile("盐度|温度|水温|深度|水深|经度|纬度|压力|电导|站位|站号|日期|℃|‰")
# What is not UTF-8 is taken for Windows' Latin-1, byte by byte: a stray one spoils nothing else.
_WESTERN = {0xDC00 + x: bytes([x]).decode("cp1252", "ignore") or chr(x) for x in range(128, 256)}


def check_size(path: Path, size: int, unpacked: bool = False) -> None:
    """Refuse what is read whole, and would not fit in memory."""
    if size > LIMIT:
        raise InputError(
            f"{path} is too large{' once unpacked' * unpacked}: the limit for text is "
            f"{LIMIT / 1e6:.0f} MB, as for workbooks and gzip. Split it, or give it as plain netCDF"
        )


def unpack(path: Path, raw: bytes) -> bytes:
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(raw)).read(LIMIT + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"cannot unpack {path} ({error}): fetch it again") from None
    check_size(path, len(unpacked), unpacked=True)
    return unpacked


def decode(path: Path, raw: bytes, encoding: str | None) -> str:
    """A file's text, with "\\n" for every line end."""
    try:
        text = raw.decode(encoding) if encoding else _decode(raw)
    except (UnicodeError, LookupError) as error:
        raise InputError(f"cannot decode {path} ({error}): give the right encoding=") from None
    text = _LEFTOVER_MARK.sub("", text).rstrip("\0\x1a")
    if "\0" in text and re.search("[\x01-\x08]", text[:10_000]):
        raise InputError(f"{path} is not netCDF, Zarr or delimited text: export it as one of them")
    text = text.replace("\0", " ")  # fixed-width exports pad their text with NUL
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode(raw: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return raw.decode(encoding)
    # Without its mark, UTF-16 shows by the zero in every other byte.
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if max(even, odd) > max(len(raw[:2000]) / 4, 10 * min(even, odd)):
        return raw.decode("utf-16-be" if even > odd else "utf-16-le")
    raw = re.sub(rb"^(\xef\xbb[\xbf?])+", b"", raw)
    with suppress(UnicodeDecodeError):
        return raw.decode("utf-8")
    mixed = raw.decode("utf-8", "surrogateescape")
    strays = len(mixed) - len(mixed.encode("utf-8", "ignore").decode())
    sound = len(mixed) - strays - len(mixed.encode("ascii", "ignore"))
    with suppress(UnicodeDecodeError):
        text = raw.decode("gb18030")
        # Most Western text is valid GBK too, but it has no words made of two-byte characters.
        words = strays > sound and re.search(rb"[\xb0-\xf7][\xa1-\xfe]" * 2, raw)
        if words or _CHINESE.search(text):
            return text
    return re.sub("[\udc80-\udcff]", lambda stray: _WESTERN[ord(stray[0])], mixed)


# Records and their cells

COMMENT = re.compile(r'[\s"]*+(?:#|%|!|\*|//)++ ?')
END = re.compile(r'[\s"]*+END_DATA')
PADDING = ' \t,;"'  # what a spreadsheet leaves around an empty cell

# Delimiters that are not one character: two spaces or more, and any number of them.
GAPS, SPACES = "gaps", "spaces"

_INSIDE = r'(?:[^"]++|"")*+'  # what lies between a cell's quotation marks
_WORD = re.compile(rf'"{_INSIDE}"(?!\S)|\S+')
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
    """Replace each quoted text by one letter, so that the delimiters left can be counted."""
    if '"' not in line:
        return line
    lead = "" if delimiter == " " else " *+"
    return re.sub(
        rf'(?<![^{delimiter}]){lead}"({_INSIDE})"', lambda cell: "x" if cell[1] else "", line
    )


Places = NDArray[np.intp]

_WELL_QUOTED = re.compile(rf'(?:(?<![^,;\t| ])"{_INSIDE}"(?![^,;\t| ])|[^"\n])*+')
_TO_TABS = bytes.maketrans(b" \v\f\x1c\x1d\x1e\x1f", b"\t" * 7)
_INDENT = 50  # characters of padding that are worth passing over


@dataclass(frozen=True)
class Records(Sequence[str]):
    """The lines of a text. Lines that a quoted cell spans count as one record."""

    data: bytes  # UTF-8, with a line end after every record
    bounds: Places  # where each record starts, and where the last ends

    @classmethod
    def of(cls, text: str) -> "Records":
        data = text.encode(errors="replace") + b"\n" * (not text.endswith("\n"))
        lines = cls(data, _line_bounds(data))
        if b'"' not in data:
            return lines
        keep, done = np.ones(len(lines) + 1, dtype=bool), 0
        for first, last in pairwise(np.flatnonzero(lines.counts('"') % 2).tolist()):
            if first >= done and _WELL_QUOTED.fullmatch("\n".join(lines[first : last + 1])):
                keep[first + 1 : last + 1], done = False, last + 1
        return cls(data, lines.bounds[keep])

    @classmethod
    def joining(cls, records: Iterable[str]) -> "Records":
        parts = [f"{each}\n".encode(errors="replace") for each in records]
        return cls(b"".join(parts), np.cumsum([0, *map(len, parts)]))

    def __len__(self) -> int:
        return self.bounds.size - 1

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> list[str]: ...
    def __getitem__(self, at: int | slice) -> Any:
        places = range(len(self))[at]
        if isinstance(places, range):
            return [self[each] for each in places]
        return self.data[self.bounds[places] : self.bounds[places + 1] - 1].decode()

    def __iter__(self) -> Iterator[str]:
        return (self.data[a : b - 1].decode() for a, b in pairwise(self.bounds.tolist()))

    def line(self, at: int) -> int:
        """The line on which a record starts, from 1."""
        return self.data.count(b"\n", 0, self.bounds[at]) + 1

    def take(self, places: Places) -> "Records":
        """Some of the records, in rising order."""
        starts, ends = self.bounds[places], self.bounds[places + 1]
        breaks = np.flatnonzero(starts[1:] != ends[:-1])
        runs = zip(starts[np.r_[0, breaks + 1]], ends[np.r_[breaks, -1]], strict=True)
        return Records(
            b"".join(self.data[a:b] for a, b in runs), np.cumsum(np.r_[0, ends - starts])
        )

    def starting_with(self, characters: str) -> Places:
        """The records that may be blank, or have one of these characters after their padding."""
        codes = np.frombuffer(self.data, np.uint8)
        firsts, padded = self.bounds[:-1].copy(), np.arange(len(self))
        for _ in range(_INDENT):
            padded = padded[_among(codes[firsts[padded]], PADDING)]
            firsts[padded] += 1
        return np.flatnonzero(_among(codes[firsts], f"{characters}{PADDING}\n"))

    def counts(self, character: str) -> Places:
        """How often each record has this character."""
        return np.diff(_find(self.data, character).searchsorted(self.bounds))

    def quoting(self, delimiter: str) -> Places:
        """The records in which a delimiter or a line end may lie between quotation marks."""
        if b'"' not in self.data:
            return np.arange(0)
        others = bytes(set(range(256)) - set(f'"{delimiter}\n'.encode()))
        unpaired = self.data.translate(None, others).replace(b'""', b"")
        if b'"' not in unpaired:
            return np.arange(0)
        lines = _find(unpaired, "\n").searchsorted(_find(unpaired, '"'))
        return np.unique(self.bounds.searchsorted(_line_bounds(self.data)[lines], "right") - 1)

    def with_tabs(self, delimiter: str) -> "Records":
        """Records whose cells are aligned with spaces, with a tab between them instead."""
        if delimiter != SPACES or b'"' in self.data or not self.data.isascii():
            return Records.joining(with_tabs(record, delimiter) for record in self)
        codes = np.frombuffer(self.data.translate(_TO_TABS), np.uint8)
        before = np.roll(codes, 1)
        spare = (codes == ord("\t")) & ((before == ord("\t")) | (before == ord("\n")))
        data = codes[~spare].tobytes().replace(b"\t\n", b"\n")
        return Records(data, _line_bounds(data))


def _find(data: bytes, character: str) -> Places:
    return np.flatnonzero(np.frombuffer(data, np.uint8) == ord(character))


def _line_bounds(data: bytes) -> Places:
    return np.append(0, _find(data, "\n") + 1)


def _among(codes: NDArray[np.uint8], characters: str) -> NDArray[np.bool_]:
    table = np.zeros(256, dtype=bool)
    table[list(characters.encode())] = True
    return table[codes]


# Numbers as people write them in cells

_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none", "nd", "n.d.", "missing"}
_MISSING |= {"-", "--", "---", "–", "—", ".", "/", "缺测"}

_PLAIN = re.compile(r"[-+]?((\d++\.?\d*+|\.\d+)(e[-+]?\d+)?|inf(inity)?)", re.ASCII)
_GROUPED = {
    decimal: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{group} ']\d{{3}})+([{decimal}]\d*)?")
    for decimal, group in (".,", ",.")
}


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    return cell.strip().lower()


def is_missing(cell: str) -> bool:
    return _tidy(cell) in _MISSING


def spelling(cell: str, decimal: str) -> str | None:
    """The cell as Python would write it, if it is a number with this decimal mark."""
    cell = _tidy(cell)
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
