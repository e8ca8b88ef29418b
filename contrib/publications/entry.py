"""What an entry of the atlas runs, and what it reads from the runs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from erythra_tools import Motion, Run, Table, find_motion
from erythra_tools.sections import Profile, profile
from erythra_tools.shapes import Surface
from erythra_tools.tables import Array

ROOT = Path(__file__).resolve().parents[2]

Value = float | str


@dataclass
class Result:
    """A finished run, seen from its first body."""

    run: Run
    peers: list["Result"]
    """The entry's finished runs at the same resolution."""

    @property
    def body(self) -> str:
        return self.run.cell_names[0]

    @property
    def table(self) -> Table:
        return self.run.bodies[self.body]

    @cached_property
    def motion(self) -> Motion:
        return find_motion(self.run, self.body)

    @property
    def surface(self) -> Surface:
        return self.run.shapes[-1].bodies[self.body]

    @property
    def profile(self) -> Profile:
        return profile(self.surface, np.array([1.0, 0, 0]))

    def last(self, column: str) -> float:
        return float(self.table[column][-1])

    def late(self, column: str) -> Array:
        """At even times over the second half of the run."""
        time = self.table["time"]
        return np.interp(np.linspace(time[-1] / 2, time[-1], 500), time, self.table[column])

    def setting(self, key: str) -> float:
        return self.run.parameters.numbers(key)[0]


@dataclass(frozen=True)
class Quantity:
    label: str
    value: Callable[[Result], Value]


def last(label: str, column: str, factor: float = 1) -> Quantity:
    return Quantity(label, lambda result: factor * result.last(column))


MOTION = Quantity("Motion", lambda result: result.motion.name)
INCLINATION = last("Inclination, °", "inclination")


@dataclass(frozen=True)
class Point:
    label: str
    settings: dict[str, Value] = field(default_factory=dict)
    published: Sequence[Value] = ()
    """For the first few quantities. An empty text stands for none."""
    cost: str = ""
    """If given, the point is too long to be run by default."""


@dataclass(frozen=True)
class Curve:
    """A column of bodies.csv, times a factor, over another."""

    label: str
    column: str
    factor: float = 1
    along: str = "time"


@dataclass(frozen=True)
class Entry:
    name: str
    """Of its file in prm/atlas, such as 'yu/snaking'."""
    quantities: Sequence[Quantity]
    points: Sequence[Point]
    curve: Curve | None = None

    @property
    def case(self) -> Path:
        return ROOT / "prm/atlas" / f"{self.name}.prm"
