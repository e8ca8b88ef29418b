"""A measured table, and which key or result of a case each of its columns is."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .columns import UNITS, si_unit_of
from .design import Point
from .errors import InputError, located
from .outcomes import outcome
from .parameters import Parameters, split_assignment
from .run import Run
from .sheets import Column, read_sheet
from .tables import Array
from .text import suggestion
from .units import parse_unit

_ERROR = re.compile("(.*)_(?:error|err|sd|std|sigma)")


@dataclass(frozen=True)
class Series:
    """A measured result, with an entry for each row of the table."""

    name: str
    column: Column
    values: Array
    errors: Array | None


@dataclass(frozen=True)
class Measurements:
    keys: dict[str, Column]
    """The columns that set a key of the case."""
    conditions: list[Point]
    """Their values in each row."""
    time: Column | None
    series: list[Series]

    @property
    def has_errors(self) -> bool:
        return self.series[0].errors is not None

    @property
    def count(self) -> int:
        return sum(int(np.isfinite(series.values).sum()) for series in self.series)

    def residuals(self, model: Array) -> Array:
        """Without errors, each series counts relative to its root mean square."""
        return np.concatenate([
            ((own - series.values) / (np.nanmean(series.values ** 2) ** 0.5 or 1
                                      if series.errors is None else series.errors))
            [np.isfinite(series.values)] for series, own in zip(self.series, model)])

    def model(self, runs: list[Run], body: str | None) -> Array:
        """By series by row, from each row's run."""
        times = self.time.values() if self.time else np.zeros(len(runs))
        results = {run: _results(run, body) for run in dict.fromkeys(runs)}
        model = np.empty((len(self.series), len(runs)))
        for index, series in enumerate(self.series):
            _require_result(series, runs[0], list(results[runs[0]]))
            for row, (run, time) in enumerate(zip(runs, times)):
                known, values = results[run].get(series.name, (np.zeros(0), np.array([np.nan])))
                if self.time is None or len(known) == 0:
                    model[index, row] = values[-1]
                elif not known[0] <= time <= known[-1] * (1 + 1e-9):
                    raise InputError(f"{self.time.place_of(row)}: the run goes from {known[0]:g} "
                                     f"to {known[-1]:g} s, and this is at {time:g} s.",
                                     "Check the header's unit, or --set a later Time/End.")
                else:
                    model[index, row] = _at(time, known, values, series.name)
        return model


def _at(time: float, known: Array, values: Array, name: str) -> float:
    if name != "inclination":
        return float(np.interp(time, known, values))
    return float(90 - (90 - np.interp(time, known, np.unwrap(values, period=180))) % 180)


def _results(run: Run, body: str | None) -> dict[str, tuple[Array, Array]]:
    """Times and values. A result of the whole run has no times."""
    if body and body not in run.bodies:
        raise InputError(f"--body: the case has no body '{body}'.",
                         f"{suggestion(body, run.bodies)}Leave it out for the first.")
    row = outcome(run, body)
    results = {name: (np.zeros(0), np.array([value])) for name, value in row.items()
               if not isinstance(value, str)}
    own = run.bodies.get(str(row.get("body")))
    for table in (run.table("suspension"), run.electric, run.flow, own):
        if table:
            results |= {name: (table["time"], table[name]) for name in table if name in results}
    return results


def _require_result(series: Series, run: Run, names: list[str]) -> None:
    if series.name not in names:
        raise InputError(f"{series.column.place}: this is no key of the case, and no result.",
                         f"{suggestion(series.name, names)}Say what it is with --column "
                         f"'{series.column.name} = MEANING', or '{series.column.name} = ignore'.")
    given, own = series.column.unit, si_unit_of(series.name, run)
    if given.text and series.name in UNITS and given.dimension != parse_unit(own or "%").dimension:
        raise InputError(f"{series.column.place}: {given.text} is no unit of {series.name}.",
                         f"Give one that converts to {own}." if own else "Leave it out.")


def _plain(name: str) -> str:
    return re.sub("[ _]+", "_", name.lower())


def _key(meaning: str, parameters: Parameters) -> str | None:
    """A whole path, or the last part of one that the case sets."""
    if "/" in meaning:
        return meaning
    keys = [key for key in parameters if _plain(key.rpartition("/")[2]) == _plain(meaning)]
    if len(keys) > 1:
        raise InputError(f"it could be {' or '.join(keys)}.", "Give the whole path.")
    # A geometry's Length or Width must not hide the body's.
    return next((key for key in keys if not key.lower().startswith("geometry/")), None)


def _meanings(columns: list[Column], assignments: list[str]) -> dict[str, str]:
    meanings = {column.name: column.name for column in columns}
    headers = {column.name.lower(): column.name for column in columns}
    for assignment in assignments:
        with located("--column"):
            header, meaning = split_assignment(assignment)
            if header.lower() not in headers:
                raise InputError(f"{columns[0].file} has no column '{header}'.",
                                 f"Name one of these, without its unit: {', '.join(meanings)}.")
        meanings[headers[header.lower()]] = meaning
    return meanings


def _series(name: str, column: Column, error_column: Column | None) -> Series:
    if not any(re.search(r"\d", entry) for entry in column.entries):
        raise InputError(f"{column.place}: it has no numbers.",
                         f"Fill it in, or leave it out with --column '{column.name} = ignore'.")
    values = column.values()
    if error_column is None:
        return Series(name, column, values, None)
    if error_column.unit.text and error_column.unit.dimension != column.unit.dimension:
        raise InputError(f"{error_column.place}: its unit does not suit '{column.name}'.",
                         "Give both columns the same one.")
    errors = error_column.values() * (1 if error_column.unit.text else column.unit.factor)
    for row in np.flatnonzero(np.isfinite(values) & ~(errors > 0)):
        raise InputError(f"{error_column.place_of(row)}: an error must be above zero.",
                         "Give the measurement's standard error.")
    return Series(name, column, values, errors)


def read_measurements(file: Path, parameters: Parameters, assignments: list[str]) -> Measurements:
    columns = read_sheet(file)
    meanings = _meanings(columns, assignments)
    keys: dict[str, Column] = {}
    results: dict[str, Column] = {}
    errors: dict[str, Column] = {}
    for column in columns:
        meaning = _plain(meanings[column.name])
        with located(column.place):
            key, error = _key(meanings[column.name], parameters), _ERROR.fullmatch(meaning)
            kind, name = (keys, key) if key else (errors, error[1]) if error else (results, meaning)
            if name in kind:
                raise InputError(f"'{kind[name].name}' is {meaning} too.", "Ignore one of them.")
        if meaning != "ignore":
            kind[name] = column
    time = results.pop("time", None)
    if time and (np.isnan(time.values()).any() or time.unit.dimension not in ("", "s")):
        raise InputError(f"{time.place}: not every row has a time.",
                         "Fill in each, and give a unit of time in the header.")
    for name, column in errors.items():
        if name not in results:
            raise InputError(f"{column.place}: there is no column {name} that it belongs to.",
                             f"{suggestion(name, results)}Rename it, or use --column.")
    if not results:
        raise InputError(f"{file}: no column is a measured result.",
                         "Name one as in bodies.csv or flow.csv, such as axial_diameter.")
    for name, column in results.items():
        if errors and name not in errors:
            raise InputError(f"{column.place}: it has no errors, while other columns do.",
                             f"Add {name}_error, or --column '{column.name} = ignore'.")
    texts = {key: column.texts() for key, column in keys.items()}
    return Measurements(keys, [{key: own[row] for key, own in texts.items()}
                               for row in range(len(columns[0].entries))], time,
                        [_series(name, own, errors.get(name)) for name, own in results.items()])
