"""Tables as people and their spreadsheets write them."""

import csv
import io
import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .errors import InputError, located
from .tables import Array, unshielded
from .text import read_text, tidied
from .units import NO_UNIT, NUMBER, Unit, is_unit, parse_unit

_MISSING = ("", "-", "nan", "na", "n/a", "#n/a")
_WITH_COMMA = re.compile(r"[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_UNIT_IN_HEADER = re.compile(r"(.*?) ?(?:\((.*)\)|\[(?![xyzXYZ]\])([^][]*)\])")

Line = tuple[int, list[str]]
"""Its number in the file, and its entries."""


@dataclass(frozen=True)
class Column:
    name: str
    unit_text: str
    entries: list[str]
    """Numbers among them have a decimal point."""
    file: Path
    lines: list[int]
    """Of the header, and then of each entry."""

    @property
    def place(self) -> str:
        return f"{self.file}:{self.lines[0]}: column '{self.name}'"

    def place_of(self, row: int) -> str:
        return f"{self.file}:{self.lines[row + 1]}: column '{self.name}'"

    @property
    def unit(self) -> Unit:
        with located(self.place):
            return parse_unit(self.unit_text) if self.unit_text else NO_UNIT

    def values(self) -> Array:
        """In SI, with angles in degrees, and NaN where an entry is left out."""
        factor = self.unit.factor
        for row, entry in enumerate(self.entries):
            if entry.lower() not in _MISSING and not (re.fullmatch(NUMBER, entry)
                                                      and math.isfinite(float(entry) * factor)):
                raise InputError(f"{self.place_of(row)}: '{entry[:40]}' is not a finite number.",
                                 "Write it without thousands separators, and its unit in the "
                                 "header, as in 'force (pN)'.")
        return np.array([math.nan if entry.lower() in _MISSING else float(entry) * factor
                         for entry in self.entries])

    def texts(self) -> list[str]:
        """As a parameter file takes them: each number with the column's unit."""
        for row, entry in enumerate(self.entries):
            if not entry:
                raise InputError(f"{self.place_of(row)}: the entry is empty.",
                                 "Fill it in, or remove the row.")
        unit = self.unit.text
        return [f"{entry} {unit}" if unit and re.fullmatch(NUMBER, entry) else entry
                for entry in self.entries]


def _delimiter(header: str) -> str:
    """A tab stands in for none, in a table of one column."""
    bare = re.sub(r'"[^"]*"|\([^()]*\)', "", header).strip(" ")
    return next((sign for sign in "\t;," if sign in bare), "\t")


def _lines(file: Path) -> tuple[list[Line], str]:
    """Those that hold something, and what separates their entries."""
    whole = read_text(file).split("\n")
    texts = ["" if re.match(r'\s*"?#(?!N/A)', text) else text for text in whole]
    first = next((index for index, text in enumerate(texts) if text.strip()), 0)
    # NumPy and gnuplot write the header as a comment.
    if first and whole[first - 1].strip() and not re.search("[^-+0-9eE.,;\t ]", texts[first]):
        first -= 1
        texts[first] = whole[first].lstrip("# ")
    delimiter = _delimiter(texts[first])
    if declared := re.fullmatch('"?sep=([\t;,|])"?', texts[first].strip(" ")):
        delimiter, texts[first] = declared[1], ""
    reader = csv.reader(io.StringIO("\n".join(texts)), delimiter=delimiter, skipinitialspace=True)
    lines, start = [], 1
    try:
        for row in reader:
            if any(entries := [unshielded(tidied(entry)) for entry in row]):
                lines.append((start, entries))
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{file}:{start}: this row cannot be read: {error}.",
                         "Close its quotation marks, or save the table as CSV again.") from None
    return lines, delimiter


def _require_one_decimal_sign(file: Path, rows: list[Line], delimiter: str) -> None:
    entries = [(line, entry) for line, row in rows for entry in row]
    commas = [(line, entry) for line, entry in entries if _WITH_COMMA.fullmatch(entry)]
    points = [entry for _, entry in entries if "." in entry and re.fullmatch(NUMBER, entry)]
    if commas and points:
        raise InputError(f"{file}:{commas[0][0]}: '{commas[0][1]}' has a decimal comma, but "
                         f"'{points[0]}' a point, so one of them may separate thousands.",
                         "Use one decimal sign throughout, and no thousands separators.")
    # Semicolons are what spreadsheets write where the comma is the decimal sign.
    if commas and delimiter != ";" and all(_COULD_BE_THOUSANDS.fullmatch(entry)
                                           for _, entry in commas):
        raise InputError(f"{file}:{commas[0][0]}: '{commas[0][1]}' may have a decimal comma or "
                         "a thousands separator.",
                         "Write it with a decimal point, or with neither.")


def _name_and_unit(header: str) -> tuple[str, str]:
    match = _UNIT_IN_HEADER.fullmatch(header)
    return (match[1], match[2] or match[3] or "") if match and match[1] else (header, "")


def _require_header(file: Path, header: Line, rows: list[Line], delimiter: str) -> None:
    if all(re.fullmatch(NUMBER, name.replace(",", ".")) for name in header[1] if name):
        raise InputError(f"{file}:{header[0]}: the table has no header.",
                         "Start it with a line that names each column, as in 'force (pN)'.")
    for line, row in rows:
        if any(entry and not name for entry, name in zip(row, header[1] + [""] * len(row))):
            remedy = ("If its numbers have decimal commas, separate the columns with semicolons."
                      if delimiter == "," else
                      "Name each column in the header, or remove the entry.")
            if not any(re.fullmatch(NUMBER, entry.replace(",", ".")) for entry in rows[0][1]):
                remedy += f" If line {header[0]} is a title, start it with #."
            raise InputError(f"{file}:{line}: this row has an entry in a column without a name.",
                             remedy)


def read_sheet(file: Path | str) -> list[Column]:
    """A unit follows its column's name in brackets, or stands in a second line of the header."""
    file = Path(file)
    lines, delimiter = _lines(file)
    if len(lines) < 2:
        raise InputError(f"{file}: the table has no rows.",
                         "Give a line with the columns' names, and then a line for each row.")
    header, *rows = lines
    _require_header(file, header, rows, delimiter)
    rows = [(line, row + [""] * (len(header[1]) - len(row))) for line, row in rows]
    units = [re.sub(r"^[(\[](.*)[)\]]$", r"\1", entry) for entry in rows[0][1]]
    has_units = len(rows) > 1 and all(unit != "1" and is_unit(unit) for unit in units)
    rows = rows[has_units:]
    _require_one_decimal_sign(file, rows, delimiter)

    columns: dict[str, Column] = {}
    numbers = [header[0], *(line for line, _ in rows)]
    for index, (name, unit) in enumerate(map(_name_and_unit, header[1])):
        if name in columns:
            raise InputError(f"{file}:{header[0]}: two columns are called '{name}'.",
                             "Rename or remove one.")
        if name:
            entries = [row[index].replace(",", ".") if _WITH_COMMA.fullmatch(row[index])
                       else row[index] for _, row in rows]
            columns[name] = Column(name, unit or units[index] * has_units, entries, file, numbers)
    return list(columns.values())
