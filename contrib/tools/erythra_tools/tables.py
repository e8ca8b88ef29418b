"""The CSV tables that erythra and these tools write."""

import csv
import io
import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .files import write_text

Array = NDArray[Any]
Row = dict[str, float | str]

# Columns of names, which stay text even if a user has called a body 1.
NAME_COLUMNS = ("body", "boundary", "probe", "population", "marker")
BLOCK_ROWS = 20_000


class Table(Mapping[str, Array]):
    """A NumPy array for each column. An empty entry among numbers is NaN."""

    def __init__(self, columns: Mapping[str, Array]) -> None:
        self._columns = dict(columns)

    @property
    def row_count(self) -> int:
        return len(next(iter(self._columns.values()), ()))

    @property
    def subject(self) -> str | None:
        """The column that names what each row is about."""
        return next((name for name in NAME_COLUMNS if name in self), None)

    def rows(self, selection: Array) -> "Table":
        return Table({name: values[selection] for name, values in self.items()})

    def by_subject(self) -> dict[str, "Table"]:
        """The rows of each body, boundary or probe, in the order of their first appearance."""
        if self.subject is None:
            return {"": self} if self.row_count else {}
        indices: dict[str, list[int]] = {}
        for index, name in enumerate(self[self.subject].tolist()):
            indices.setdefault(name, []).append(index)
        return {name: self.rows(np.array(own)) for name, own in indices.items()}

    def __getitem__(self, name: str) -> Array:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"Table({self.row_count} rows: {', '.join(self)})"


def _shielded(text: str) -> str:
    """A spreadsheet would run a formula."""
    return "'" + text if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def unshielded(text: str) -> str:
    return re.sub("^'(?=[-=+@\t\r])", "", text)


def _column(name: str, entries: Sequence[str]) -> Array:
    if name not in NAME_COLUMNS:
        try:
            return np.array([entry or "nan" for entry in entries], dtype=float)
        except ValueError:
            pass
    plain = {entry: unshielded(entry) for entry in set(entries)}
    return np.array([plain[entry] for entry in entries], dtype=str)


def _rows(file: Path) -> Iterator[list[str]]:
    try:
        with file.open(encoding="utf-8-sig", errors="replace") as stream:
            reader = csv.reader(line for line in stream if line.endswith("\n"))
            width = 0
            for row in filter(None, reader):
                if len(row) != (width := width or len(row)):
                    raise csv.Error(f"it has {len(row)} values, and the header {width}")
                yield row
    except csv.Error as error:
        raise InputError(f"{file}:{reader.line_num}: this row is damaged: {error}.",
                         "Remove it, or run the case again.") from None
    except OSError as error:
        raise InputError(f"{file}: cannot read this file: {error.strerror}.",
                         "Check its name and permissions.") from None


def _joined(parts: list[Array]) -> Array:
    if len({part.dtype.kind for part in parts}) > 1:
        parts = [np.array(list(map(_entry, part))) if part.dtype == float else part
                 for part in parts]
    return np.concatenate(parts)


def read_table(file: Path | str) -> Table:
    """A last row that is still being written is left out."""
    rows = _rows(Path(file))
    names: list[str] = next(rows, [])
    parts: list[list[Array]] = [[] for _ in names]
    # In blocks, since as text the rows of many bodies would take ten times the memory.
    while block := list(itertools.islice(rows, BLOCK_ROWS)):
        for name, own, entries in zip(names, parts, zip(*block)):
            own.append(_column(name, entries))
    return Table({unshielded(name): _joined(own or [_column(name, [])])
                  for name, own in zip(names, parts)})


def _entry(value: float | str) -> str:
    if isinstance(value, str):
        return _shielded(value)
    return "" if math.isnan(value) else f"{value:.12g}"


def write_table(file: Path, rows: Sequence[Row]) -> None:
    """The columns are those of all rows, in the order of their first appearance."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_shielded, names))
    writer.writerows([_entry(row.get(name, "")) for name in names] for row in rows)
    write_text(file, text.getvalue())
