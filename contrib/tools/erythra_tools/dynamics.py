"""Measures of a body's motion over time, as in K. Gräßel, thesis, Bayreuth (2024)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares, minimize_scalar

from .run import Run
from .tables import Array, Table

FEWEST_ROWS = 8


def marker_frequency(run: Run, body: str) -> float:
    """Of the first marker's last circuits about z. It is NaN without one."""
    markers = run.table("markers")
    if not markers.row_count or body not in markers["body"]:
        return math.nan
    markers = markers.rows(markers["body"] == body)
    markers = markers.rows(markers["marker"] == markers["marker"][0])
    time, angle = markers["time"], np.unwrap(markers["angle"], period=360)
    angle = np.maximum.accumulate((angle - angle[0]) * np.sign(angle[-1] - angle[0]))
    # A body in shear looks the same after half a turn, so that is enough.
    unit = 180 if run.parameters.get("Flow/Model", "").lower() == "shear" else 360
    if angle[-1] < unit:
        return math.nan
    turned = unit * max(1, angle[-1] / 2 // unit)
    return float(turned / 360 / (time[-1] - np.interp(angle[-1] - turned, angle, time)))


@dataclass(frozen=True)
class Wave:
    frequency: float
    amplitude: float
    offset: float


def fit_wave(table: Table, column: str = "y") -> Wave:
    """The sine, on a steady drift, that fits the second half of a run best."""
    span = np.ptp(table["time"]) / 2
    phase = np.linspace(-0.5, 0.5, 400)
    values = np.interp(table["time"][-1] + (phase - 0.5) * span, table["time"], table[column])

    def fitted(cycles: float) -> tuple[Array, float]:
        shapes = np.column_stack([np.ones_like(phase), phase, np.sin(2 * np.pi * cycles * phase),
                                  np.cos(2 * np.pi * cycles * phase)])
        weights = np.linalg.lstsq(shapes, values, rcond=None)[0]
        return weights, float(np.sum((shapes @ weights - values) ** 2))

    def misfit(cycles: float) -> float:
        return fitted(cycles)[1]

    rough = min(np.arange(0.75, max(1.0, min(table.row_count / 8, 50)), 0.25), key=misfit)
    cycles = minimize_scalar(misfit, bounds=(rough - 0.25, rough + 0.25), method="bounded").x
    weights = fitted(cycles)[0]
    return Wave(float(cycles / span), math.hypot(*weights[2:]), float(weights[0]))


def after_release(table: Table) -> Table:
    """The rows from the last one in which the tweezers pull. There are none if they never do."""
    pulled = np.flatnonzero(table["tweezer_force"])
    return table.rows(np.arange(pulled[-1] if len(pulled) else table.row_count, table.row_count))


def elongation_index(table: Table) -> tuple[Array, Array]:
    """The time since the release, and (q² - 1)/(q² + 1) over its first value.

    q is the axial diameter over the transverse one.
    """
    free = after_release(table)
    squares = (free["axial_diameter"] / free["transverse_diameter"]) ** 2
    index = (squares - 1) / (squares + 1)
    return free["time"] - free["time"][:1], index / index[:1]


def relaxation_time(table: Table) -> float:
    """Of q after the release, by the law of Hochmuth, Worthy and Evans, Biophys. J. 26 (1979)."""
    free = after_release(table)
    if free.row_count < FEWEST_ROWS:
        return math.nan
    span = np.ptp(free["time"])
    time = np.linspace(0, 1, 400)
    ratio = np.interp(free["time"][0] + span * time, free["time"],
                      free["axial_diameter"] / free["transverse_diameter"])

    def misses(unknowns: Array) -> Array:
        last = unknowns[0]
        decay = (ratio[0] - last) / (ratio[0] + last) * np.exp(-time / unknowns[1])
        return np.asarray(last * (1 + decay) / (1 - decay) - ratio)

    return float(span * least_squares(misses, [ratio[-1], 0.2], bounds=(1e-4, np.inf)).x[1])


@dataclass(frozen=True)
class Transition:
    start: float
    duration: float
    length: float


def find_transition(table: Table, first: float, last: float) -> Transition:
    """Between two times, from a tenth to nine tenths of the change in distance from the axis."""
    time = np.linspace(first, last, 2000)
    distance = np.interp(time, table["time"], np.hypot(table["y"], table["z"]))
    before, after = distance[:100].mean(), distance[-100:].mean()
    progress = (distance - before) / (after - before)
    end = int(np.argmax(progress >= 0.9))
    start = max(np.flatnonzero(progress[:end] <= 0.1), default=0)
    travel = np.interp(time[[start, end]], table["time"], table["x"])
    return Transition(time[start], time[end] - time[start], abs(travel[1] - travel[0]))
