"""erythra-tools fit on a sweep: how two properties are spread over a sample of measured cells.

The properties have a normal distribution, cut off at the ends of the sweep. It is chosen so that
the results have the means, variances and covariances of the sample, as in K. Gräßel, thesis,
Bayreuth (2024), section 7.4.2.
"""

import itertools
import json
import math
from argparse import Namespace
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.optimize import least_squares

from .errors import Failure, InputError
from .estimation import Estimate
from .figures import literal, picture
from .files import keep_earlier, write_text
from .measurements import Measurements, Series, read_measurements
from .parameters import Parameters, folded
from .sweep import TABLE
from .tables import Array, Table, read_table
from .text import aligned, suggestion

RESULTS = ["population.json", "population.png"]
NODES = 60
FEWEST_CELLS = 30
# Means and deviations are in units of the sweep's range, and the last unknown is the correlation.
LOWEST = np.array([0, 0, 1 / NODES, 1 / NODES, -0.98])
HIGHEST = np.array([1, 1, 1, 1, 0.98])


@dataclass(frozen=True)
class Responses:
    """A sweep's results on a fine grid of the two properties."""

    ranges: Array
    """The lowest and the highest value of each property."""
    values: Array
    """By the sweep's other conditions, by the two properties, and by result."""


def _keys(table: Table, wanted: list[str], file: Path) -> tuple[list[str], list[str]]:
    """The two properties, and the other keys that the sweep varies."""
    names = list(table)
    varied = names[1:names.index("status")] if "status" in names else []
    known = {folded(key): key for key in varied}
    for key in wanted:
        if folded(key) not in known or table[known[folded(key)]].dtype != float:
            raise InputError(f"--free '{key}': {file} does not vary this key in numbers.",
                             f"{suggestion(key, varied)}For a sweep, give keys without a value.")
    keys = [known[folded(key)] for key in wanted]
    if len(keys) != 2 or keys[0] == keys[1]:
        raise InputError("A population is fitted in two properties.",
                         "Give --free twice, such as for Viscosity ratio and Membrane viscosity.")
    return keys, [key for key in varied if key not in keys]


def _refined(places: Array, values: Array, axis: int) -> Array:
    fine = places[0] + np.ptp(places) * (np.arange(NODES) + 0.5) / NODES
    return np.array(make_interp_spline(places, values, min(2, len(places) - 1), axis=axis)(fine))


def _responses(file: Path, table: Table, keys: list[str], others: list[str],
               series: list[Series]) -> Responses:
    for own in series:
        if own.name not in table or table[own.name].dtype != float:
            raise InputError(f"{own.column.place}: {file} has no such result.",
                             f"{suggestion(own.name, table)}Say what it is with --column "
                             f"'{own.column.name} = MEANING', or '{own.column.name} = ignore'.")
    axes = [np.unique(table[key]) for key in keys]
    conditions = [tuple(table[key][row] for key in others) for row in range(table.row_count)]
    numbers = {condition: number for number, condition in enumerate(dict.fromkeys(conditions))}
    grid = np.full((len(numbers), *map(len, axes), len(series)), math.nan)
    grid[[numbers[condition] for condition in conditions], np.searchsorted(axes[0], table[keys[0]]),
         np.searchsorted(axes[1], table[keys[1]])] = np.column_stack(
             [table[own.name] for own in series])
    missing = int(np.isnan(grid).any(axis=-1).sum())
    if missing or min(map(len, axes)) < 2:
        raise InputError(f"{file}: this is no full grid of the two keys: it has "
                         f"{len(axes[0])} by {len(axes[1])} values, and lacks {missing} runs.",
                         "Sweep a list of each, and finish or --retry it.")
    return Responses(np.array([axis[[0, -1]] for axis in axes]),
                     _refined(axes[1], _refined(axes[0], grid, 1), 2))


def _features(values: Array, mean: Array, deviation: Array) -> Array:
    """The results in standard deviations from the sample's mean, and all their products."""
    scores = np.moveaxis((values - mean) / deviation, -1, 0)
    pairs = itertools.combinations_with_replacement(scores, 2)
    return np.stack([*scores, *(first * second for first, second in pairs)], axis=-1)


def _weights(unknowns: Array) -> Array:
    nodes = (np.arange(NODES) + 0.5) / NODES
    first = (nodes[:, None] - unknowns[0]) / unknowns[2]
    second = (nodes - unknowns[1]) / unknowns[3]
    exponent = (2 * unknowns[4] * first * second - first ** 2 - second ** 2) / (
        2 - 2 * unknowns[4] ** 2)
    weights = np.exp(exponent - exponent.max())
    return np.array(weights / weights.sum())


def _estimate(responses: Responses, sample: Array, noise: Array) -> Estimate:
    """By the method of moments, whose errors follow from the sample's own scatter."""
    mean, deviation = sample.mean(axis=0), sample.std(axis=0)
    measured = _features(sample, mean, deviation)
    computed = _features(responses.values, mean, deviation).mean(axis=0)
    variances = np.diag((noise / deviation) ** 2)
    computed += np.append(np.zeros(len(mean)), variances[np.triu_indices(len(mean))])
    covariance = np.cov(measured.T) / len(sample)
    whitening = np.linalg.inv(np.linalg.cholesky(covariance + 1e-12 * np.eye(len(covariance))))

    def residuals(unknowns: Array) -> Array:
        expected = np.tensordot(_weights(unknowns), computed, 2)
        return np.asarray(whitening @ (expected - measured.mean(axis=0)))

    best = min((least_squares(residuals, [first, second, 0.2, 0.2, 0], bounds=(LOWEST, HIGHEST))
                for first, second in itertools.product((0.3, 0.7), repeat=2)),
               key=lambda result: float(result.cost))
    return Estimate(best.x, best.fun, best.jac, True, best.success)


def _sample(measurements: Measurements, file: Path) -> tuple[Array, Array]:
    """A row for each cell that has all its results, and each result's noise."""
    series = measurements.series
    sample = np.column_stack([own.values for own in series])
    is_whole = np.isfinite(sample).all(axis=1)
    if measurements.keys or measurements.time:
        raise InputError(f"{file}: a population's table holds only results, and this has "
                         f"{next(iter(measurements.keys), 'time')}.",
                         "Drop that column with --column 'HEADER = ignore'.")
    if len(series) < 2 or is_whole.sum() < FEWEST_CELLS or not np.ptp(sample[is_whole], 0).all():
        raise InputError(f"{file}: a population needs two results that vary over at least "
                         f"{FEWEST_CELLS} cells.",
                         "Give a row for each cell, with contour_area and contour_deformation.")
    return sample[is_whole], np.array([
        0 if own.errors is None else np.mean(own.errors[is_whole] ** 2) ** 0.5 for own in series])


def _summary(keys: list[str], responses: Responses, estimate: Estimate) -> dict[str, Any]:
    """Values are SI."""
    lowest, span = responses.ranges[:, 0], np.ptp(responses.ranges, axis=1)
    values, errors = estimate.variables, estimate.errors
    names = [*(f"the {kind} of {key}" for kind in ("mean", "deviation") for key in keys),
             "the correlation"]
    at_bounds = np.minimum(values - LOWEST, HIGHEST - values) < 1e-3
    warnings = [f"The fit has pushed {name} to the end of its range, so its error means little."
                for name, is_at_bound in zip(names, at_bounds) if is_at_bound]
    warnings += [f"The sample does not determine {name}."
                 for name, error in zip(names, errors) if error > 0.5]
    if estimate.chi_square > estimate.freedom + 3 * math.sqrt(2 * max(estimate.freedom, 1)):
        warnings.append("No such population explains the sample. Widen the sweep, or check the "
                        "case and the units.")
    return {"converged": bool(estimate.has_converged),
            "parameters": {key: {
                "mean": lowest[index] + span[index] * values[index],
                "mean_error": span[index] * errors[index],
                "deviation": span[index] * values[2 + index],
                "deviation_error": span[index] * errors[2 + index]}
                for index, key in enumerate(keys)},
            "correlation": values[4], "correlation_error": errors[4],
            "chi_square": estimate.chi_square, "degrees_of_freedom": estimate.freedom,
            "warnings": warnings}


def _draw(file: Path, keys: list[str], responses: Responses, weights: Array, sample: Array,
          series: list[Series]) -> None:
    random = np.random.RandomState(0)
    drawn = responses.values.reshape(len(responses.values), weights.size, -1)[
        random.randint(len(responses.values), size=1000),
        random.choice(weights.size, 1000, p=weights.ravel())]
    with picture(file, 8.5, 3.4) as figure:
        axes = figure.add_subplot(1, 2, 1, xlabel=literal(keys[0]), ylabel=literal(keys[1]))
        axes.imshow(weights.T, extent=responses.ranges.ravel(), origin="lower", aspect="auto",
                    cmap="Blues")
        axes = figure.add_subplot(1, 2, 2, xlabel=literal(series[0].name),
                                  ylabel=literal(series[1].name))
        axes.plot(*sample[:1000, :2].T, ".", color="0.3", markersize=2, label="measured")
        axes.plot(*drawn[:, :2].T, ".", markersize=2, label="fitted")
        axes.legend()


def fit_population(options: Namespace) -> None:
    if options.set or options.body:
        raise InputError("--set and --body have no effect on a finished sweep.",
                         "Give them to erythra-tools sweep.")
    file = options.case / TABLE if options.case.is_dir() else options.case
    table = read_table(file)
    keys, others = _keys(table, options.free, file)
    measurements = read_measurements(options.measured, Parameters(), options.column)
    sample, noise = _sample(measurements, options.measured)
    responses = _responses(file, table, keys, others, measurements.series)
    estimate = _estimate(responses, sample, noise)
    summary = _summary(keys, responses, estimate)

    rows = [[key, f"{own['mean']:.4g} ± {own['mean_error']:.2g}",
             f"{own['deviation']:.4g} ± {own['deviation_error']:.2g}"]
            for key, own in summary["parameters"].items()]
    print(aligned([["Parameter, in SI", "Mean", "Standard deviation"], *rows]))
    print(f"Their correlation is {summary['correlation']:.2f} ± "
          f"{summary['correlation_error']:.2g}. The errors are those of a sample of "
          f"{len(sample)} cells, and leave out that of the mesh.", *summary["warnings"], sep="\n")
    directory = options.output or (options.case if options.case.is_dir()
                                   else Path("output", f"{file.stem}-fit"))
    keep_earlier(directory, RESULTS)
    write_text(directory / RESULTS[0], json.dumps(summary, indent=1) + "\n")
    _draw(directory / RESULTS[1], keys, responses, _weights(estimate.variables), sample,
          measurements.series)
    print(f"Results: {', '.join(RESULTS)} in {directory}")
    if not estimate.has_converged:
        raise Failure("The fit has not converged, so these are only the best values so far.",
                      "Widen the sweep until it covers the measured cells.")
