"""The points of a sweep: grids, Latin hypercubes, and their products."""

import itertools
import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .errors import InputError, located
from .parameters import folded, split_assignment
from .sheets import read_sheet
from .text import read_text
from .units import NO_UNIT, NUMBER, Quantity, Unit, is_quantity, parse_quantity

MOST_POINTS = 100_000

Point = dict[str, str]
"""The text of a value for each key."""


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    unit: Unit
    is_logarithmic: bool

    def _number(self, fraction: float) -> float:
        if self.is_logarithmic:
            number = self.low ** (1 - fraction) * self.high ** fraction
        else:
            number = self.low * (1 - fraction) + self.high * fraction
            # Round-off must not turn the middle of -0.3 .. 0.6 into 1e-17.
            if abs(number) < 1e-14 * max(abs(self.low), abs(self.high)):
                number = 0
        return float(number)

    def at(self, fraction: float) -> str:
        return str(Quantity(self._number(fraction), self.unit))

    def near(self, fraction: float, slack: float) -> str:
        """With no more digits than it takes to stay within that much of the fraction."""
        number = self._number(fraction)
        room = max(abs(self._number(fraction + slack) - number), 1e-300)
        return str(Quantity(round(number, -math.floor(math.log10(room))), self.unit))


def parse_range(text: str, is_logarithmic: bool = False) -> Range:
    """'LOW .. HIGH'. A unit at one end serves both."""
    low, high = (parse_quantity(end) for end in re.split(r"\.{2,}", text, maxsplit=1))
    unit = high.unit if high.unit != NO_UNIT else low.unit
    if low.unit not in (NO_UNIT, unit):
        if low.unit.dimension != unit.dimension:
            raise InputError(f"{low.unit.text} and {unit.text} measure different things.",
                             "Give both ends the same kind of unit.")
        low = Quantity(low.value / unit.factor, unit)
    if not math.isfinite(high.number - low.number) or low.number == high.number:
        raise InputError("the range is empty or too large.", "Give it two different ends.")
    if is_logarithmic and min(low.number, high.number) <= 0:
        raise InputError("a logarithmic range must be above zero.",
                         "Raise its lower end, or leave out 'log'.")
    return Range(low.number, high.number, unit, is_logarithmic)


def _normal(value: str) -> str:
    """One spelling, so that a point that has been run is known again."""
    return str(parse_quantity(value)) if is_quantity(value) else value


def _parse_list(text: str) -> list[str]:
    if ";" not in text and ", " in text and (joined := re.search("[0-9]+,[0-9]+", text)):
        raise InputError(f"'{joined[0]}' may be two numbers, or one with a decimal comma.",
                         "Write decimals with a point, and a space after each comma.")
    values = [value.strip() for value in text.split(";" if ";" in text else ",") if value.strip()]
    if not values:
        raise InputError("there are no values.", "List them, as in 'Section/Key = 1, 2, 5'.")
    unit = parse_quantity(values[-1]).unit if is_quantity(values[-1]) else NO_UNIT
    if all(re.fullmatch(NUMBER, value) for value in values[:-1]):
        values[:-1] = [f"{value} {unit.text}".strip() for value in values[:-1]]
    return list(map(_normal, values))


def parse_axis(text: str) -> tuple[str, list[str] | Range]:
    """A key with its values, or with a range to be sampled."""
    with located(f"--vary '{text}'"):
        key, values = split_assignment(text)
        if not re.match(rf"{NUMBER}[^;:]*\.\.", values):
            return key, _parse_list(values)
        values, logarithms = re.subn(r" log\b", "", values, flags=re.IGNORECASE)
        ends, colon, count = (part.strip() for part in values.partition(":"))
        span = parse_range(ends, logarithms > 0)
        if not colon:
            return key, span
        if not re.fullmatch("[0-9]{1,6}", count) or not 2 <= int(count) <= MOST_POINTS:
            raise InputError(f"'{count}' is not a number of values from 2 to {MOST_POINTS}.",
                             "Write the unit before the colon, as in '1 .. 5 um : 9'.")
        return key, [span.at(index / (int(count) - 1)) for index in range(int(count))]


def _hypercube(ranges: dict[str, Range], samples: int, seed: int) -> list[Point]:
    # RandomState alone promises the same numbers in every version of NumPy, as resuming needs.
    random = np.random.RandomState(seed)
    fractions = {key: (random.permutation(samples) + random.uniform(0.01, 0.99, samples)) / samples
                 for key in ranges}
    return [{key: span.near(float(fractions[key][index]), 0.005 / samples)
             for key, span in ranges.items()} for index in range(samples)]


def read_points(file: Path) -> list[Point]:
    """A table with a key for each column, and a point in each row."""
    columns = {column.name: column.texts() for column in read_sheet(file)}
    return [dict(zip(columns, map(_normal, row))) for row in zip(*columns.values())]


def axes_in(case: Path) -> list[str]:
    """A case may bring its own sweep, as comments such as '# vary: Section/Key = 1, 2, 5'."""
    return re.findall(r"(?m)^# *vary: *(.*\S)", read_text(case))


def design(axes: list[str], samples: int | None, seed: int,
           given: list[Point] | None = None) -> list[Point]:
    """Every combination of the given points, the listed values and the open ranges' samples."""
    given = given or [{}]
    parsed = [parse_axis(axis) for axis in axes]
    keys = [*given[0], *(key for key, _ in parsed)]
    if len(set(map(folded, keys))) < len(keys):
        raise InputError("One key is varied twice.", "List all its values in one place.")
    lists = {key: list(dict.fromkeys(axis)) for key, axis in parsed if isinstance(axis, list)}
    ranges = {key: axis for key, axis in parsed if isinstance(axis, Range)}
    if ranges and not samples:
        raise InputError(f"--vary: the range of '{next(iter(ranges))}' has no number of values.",
                         "Add one for a grid, as in '1 .. 5 : 9', or --samples N for a Latin "
                         "hypercube.")
    if samples and not ranges:
        raise InputError("--samples has no range to sample.",
                         "Give one without a number of values: --vary 'Section/Key = 1 .. 5'.")
    count = math.prod(map(len, lists.values())) * (samples or 1) * len(given)
    if count > MOST_POINTS:
        raise InputError(f"The sweep has {count} points, and the limit is {MOST_POINTS}.",
                         "Take fewer values, or a Latin hypercube with --samples.")
    cube = _hypercube(ranges, samples or 1, seed)
    points = (point | dict(zip(lists, values)) | sample for point in given
              for values in itertools.product(*lists.values()) for sample in cube)
    return [{key: point[key] for key in keys} for point in points]
