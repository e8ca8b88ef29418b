"""Writes an entry's part of the manual: its picture, and its table."""

import itertools
import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from PIL import Image

from entry import Entry, Point, Quantity, Result, Value
from erythra_tools.errors import InputError
from erythra_tools.figures import COLOURS, picture
from erythra_tools.files import write_text
from erythra_tools.sections import cut


@dataclass(frozen=True)
class Outcome:
    """Of one point. A run that has failed or was left out is None."""

    point: Point
    fine: Result | None
    coarse: Result | None
    coarsening: float


def _number(value: float, error: float) -> str:
    """With the digits that its error leaves, and at most four."""
    magnitude = math.floor(math.log10(abs(value))) if value else 0
    places = max(0, min(3 - magnitude, 6, 1 - math.floor(math.log10(error)) if error else 6))
    shown = math.ceil(error * 10 ** places) / 10 ** places
    return f"{value:.{places}f}" + f" ± {shown:.{places}f}" * (error > 0)


def _ours(quantity: Quantity, outcome: Outcome, published: Value) -> str:
    if outcome.fine is None:
        return ""
    value = quantity.value(outcome.fine)
    rough = quantity.value(outcome.coarse) if outcome.coarse else "failed"
    if isinstance(value, str):
        return value + f" (coarser: {rough})" * (rough != value)
    if math.isnan(value):
        return "none"
    if isinstance(rough, str) or math.isnan(rough):
        text = f"{value:.3g} ± ?"
    else:
        # The coupling is of first order.
        text = _number(value, abs(value - rough) / (outcome.coarsening - 1))
    if isinstance(published, str):
        return text
    return f"{text} ({100 * (value / published - 1):+.1f} %)"


def _duration(outcome: Outcome) -> str:
    if outcome.fine is None:
        return f"**Not run**: about {outcome.point.cost}" if outcome.point.cost else "**Failed**"
    seconds = outcome.fine.run.summary["wall_seconds"]
    return f"{math.ceil(seconds)} s" if seconds < 120 else f"{seconds / 60:.0f} min"


def _table(entry: Entry, outcomes: list[Outcome]) -> list[str]:
    columns = [["Case", *(outcome.point.label for outcome in outcomes)]]
    for index, quantity in enumerate(entry.quantities):
        published = [[*point.published[index:], ""][0] for point in entry.points]
        columns.append([quantity.label,
                        *map(_ours, itertools.repeat(quantity), outcomes, published)])
        if any(own != "" for own in published):
            columns.append(["Published",
                            *(own if isinstance(own, str) else f"{own:.4g}" for own in published)])
    columns.append(["Time", *map(_duration, outcomes)])
    header, *rows = (re.sub(r"(?<![\w.])-(?=\d)", "−", f"| {' | '.join(row)} |")
                     for row in zip(*columns))
    return [header, "|---" * len(columns) + "|", *rows]


def _draw_shapes(axes: Axes, result: Result, colour: str) -> None:
    """The last cut through the centroid: in x and y, and dashed in x and z."""
    run = result.run
    centre = np.array([result.last("x"), 0, result.last("z")])[:run.dimension]
    for surface in run.shapes[-1].bodies.values():
        axes.add_collection(LineCollection(cut(surface.vertices - centre, surface.facets),
                                           colors=colour))
        if run.dimension == 3:
            across = (surface.vertices - centre - [0, result.last("y"), 0])[:, [0, 2, 1]]
            axes.plot(*(cut(across, surface.facets)[::3, 0] + [0, result.last("y")]).T, ".",
                      color=colour, markersize=1)
    reach = 0.65 * max(peer.last("length") for peer in result.peers)
    if run.is_straight:
        wall = (result.setting("Geometry/Radius") if "Geometry/Radius" in run.parameters
                else run.parameters.numbers("Geometry/Size")[1] / 2)
        axes.hlines([-wall, wall], -reach, reach, "0.4")
    middle = result.last("y")
    axes.set(xlim=(-reach, reach), ylim=(middle - reach, middle + reach), aspect="equal")
    axes.axis("off")


def _draw(file: Path, entry: Entry, results: list[tuple[str, Result]]) -> None:
    curve = entry.curve
    with picture(file, max(5.0, 1.1 * len(results)), 2.9 if curve else 1.4) as figure:
        grid = figure.add_gridspec(2 if curve else 1, len(results))
        chart = figure.add_subplot(grid[1, :]) if curve else None
        for index, (label, result) in enumerate(results):
            colour = COLOURS[index % len(COLOURS)]
            axes = figure.add_subplot(grid[0, index])
            axes.set_title(label.replace(", ", "\n"), fontsize=7, color=colour)
            _draw_shapes(axes, result, colour)
            if curve and chart:
                along = result.table[curve.along] * (1e6 if curve.along == "x" else 1)
                chart.plot(along, curve.factor * result.table[curve.column], color=colour,
                           linewidth=1)
                chart.set(ylabel=curve.label, xlabel="x, µm" if curve.along == "x"
                          else "time, s" if result.run.has_units else "time")
    Image.open(file).convert("RGB").quantize(48).save(file, optimize=True)


def _description(entry: Entry) -> str:
    lines = itertools.takewhile(lambda line: line.startswith("#") and "vary:" not in line,
                                entry.case.read_text(encoding="utf-8").splitlines())
    return "\n".join(line[2:] for line in lines)


def write_entry(manual: Path, entry: Entry, outcomes: list[Outcome]) -> None:
    """Replaces what stands between the entry's two marks."""
    page = manual / "atlas" / f"{entry.name.partition('/')[0]}.md"
    lines = [_description(entry), ""]
    if results := [(outcome.point.label, outcome.fine) for outcome in outcomes if outcome.fine]:
        image = f"images/atlas/{entry.name.replace('/', '_')}.png"
        _draw(manual / image, entry, results)
        lines += [f"![The last shapes](../{image})", ""]
    lines += [*_table(entry, outcomes), "",
              f"[`prm/atlas/{entry.name}.prm`](../../prm/atlas/{entry.name}.prm)"]
    opening, closing = f"<!-- {entry.name} -->\n", "<!-- end -->"
    before, found, rest = page.read_text(encoding="utf-8").partition(opening)
    if not found or closing not in rest:
        raise InputError(f"{page} has no place for {entry.name}.",
                         f"Add the lines {opening.strip()} and {closing}.")
    write_text(page, before + opening + "\n".join(lines) + "\n" + rest[rest.index(closing):])
