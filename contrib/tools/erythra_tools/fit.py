"""erythra-tools fit: estimates parameters of a case, and their uncertainty, from measurements."""

import json
import math
from argparse import Namespace
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from .campaign import LOG, Campaign, case_parameters
from .design import Point
from .errors import Failure, InputError
from .estimation import SHORTEST_STEP, Estimate, minimise
from .figures import literal, picture
from .files import keep_earlier, write_text
from .measurements import Measurements, read_measurements
from .parameters import folded
from .population import fit_population
from .program import Launch, find_program
from .run import load
from .tables import Array, Row, write_table
from .text import aligned
from .units import is_quantity
from .unknowns import Unknown, parse_unknown

RESULTS = ["fit.json", "fit.csv", "fit.png"]
# Beyond this ratio of measured to computed values, a unit has surely been left out.
IMPLAUSIBLE = 900
ENTANGLED = 0.99


@dataclass
class _Model:
    """The case's results at the measured rows. The campaign keeps all runs, so a fit resumes."""

    campaign: Campaign
    launch: Launch
    unknowns: list[Unknown]
    measurements: Measurements
    body: str | None
    last_failure: str = ""
    used: set[int] = field(default_factory=set)

    def points(self, variables: Array) -> list[Point]:
        values = {unknown.key: unknown.text(own) for unknown, own in zip(self.unknowns, variables)}
        return [condition | values for condition in self.measurements.conditions]

    def _values(self, numbers: list[int]) -> Array:
        for number in numbers:
            status, message = self.campaign.state(number)
            if status != "done":
                self.last_failure = f"{message} See {self.campaign.place(number) / LOG}"
                print(f"  Run {number} {status}: {self.last_failure}")
                return np.full((len(self.measurements.series), len(numbers)), math.nan)
        runs = {number: load(self.campaign.place(number)) for number in set(numbers)}
        return self.measurements.model([runs[number] for number in numbers], self.body)

    def values(self, trials: list[Array]) -> list[Array]:
        numbers = [self.campaign.add(self.points(variables)) for variables in trials]
        self.used.update(*numbers)
        self.campaign.run(self.launch, self.campaign.pending(sum(numbers, []), retries=False))
        return list(map(self._values, numbers))

    def residuals(self, trials: list[Array]) -> list[Array]:
        return list(map(self.measurements.residuals, self.values(trials)))

    def tell(self, variables: Array, residuals: Array) -> None:
        values = "; ".join(f"{unknown.key} = {unknown.number(own):.5g} {unknown.unit.text}".strip()
                           for unknown, own in zip(self.unknowns, variables))
        misfit = (f"χ² = {residuals @ residuals:.4g}" if self.measurements.has_errors
                  else f"misfit {100 * np.mean(residuals ** 2) ** 0.5:.3g} %")
        print(f"[{len(self.used)} runs] {values}: {misfit}")


def _require_plausible(model: _Model, values: Array) -> None:
    for series, own in zip(model.measurements.series, values):
        own = own[np.isfinite(series.values)]
        if np.isnan(own).any():
            raise Failure(f"The case gives no {series.name} at the start. {model.last_failure}",
                          "Start from other values, or let the runs last longer.")
        measured, computed = np.nanmax(np.abs(series.values)), np.abs(own).max()
        if not series.column.unit.text and measured > IMPLAUSIBLE * computed > 0:
            raise InputError(f"{series.column.place}: its values reach {measured:.3g}, and the "
                             f"case's only {computed:.3g}.",
                             f"Bare numbers are SI. Give the unit: '{series.column.name} (UNIT)'.")


def _warnings(unknowns: list[Unknown], estimate: Estimate, correlation: Array) -> list[str]:
    warnings = []
    for index, unknown in enumerate(unknowns):
        if np.abs(estimate.variables[index] - np.array(unknown.bounds)).min() < SHORTEST_STEP:
            warnings.append(f"{unknown.key} is at the end of its range, so its error means little.")
        if estimate.errors[index] > 1:
            warnings.append(f"The measurements do not determine {unknown.key}.")
        warnings += [f"The measurements hardly tell {other.key} from {unknown.key}."
                     for other, own in zip(unknowns[:index], correlation[index])
                     if abs(own) > ENTANGLED]
    if estimate.has_errors and estimate.chi_square > estimate.freedom + 3 * math.sqrt(
            2 * max(estimate.freedom, 1)):
        warnings.append("The case misses the measurements by more than their errors explain.")
    return warnings


def _summary(unknowns: list[Unknown], estimate: Estimate) -> dict[str, Any]:
    """Values are SI, with angles in degrees."""
    correlation = estimate.covariance / np.outer(estimate.errors, estimate.errors)
    parameters = {}
    for unknown, variable, error in zip(unknowns, estimate.variables, estimate.errors):
        ends = np.clip(variable + estimate.coverage_factor * np.array([-error, error]),
                       unknown.bounds[0], unknown.bounds[1])
        parameters[unknown.key] = {
            "value": unknown.number(variable) * unknown.unit.factor,
            "error": unknown.slope(variable) * error * unknown.unit.factor,
            "interval_95": [unknown.number(end) * unknown.unit.factor for end in ends]}
    return {"converged": estimate.has_converged, "parameters": parameters,
            "correlation": correlation.tolist(), "degrees_of_freedom": estimate.freedom,
            "chi_square": estimate.chi_square if estimate.has_errors else None,
            "warnings": _warnings(unknowns, estimate, correlation)}


def _print_summary(unknowns: list[Unknown], estimate: Estimate, summary: dict[str, Any]) -> None:
    rows = [["Parameter", "Estimate", "Standard error", "95 % interval", "Unit"]]
    for unknown, own in zip(unknowns, summary["parameters"].values()):
        value, error, low, high = (number / unknown.unit.factor for number in (
            own["value"], own["error"], *own["interval_95"]))
        rows.append([unknown.key, f"{value:.5g}", f"{error:.2g}", f"{low:.4g} to {high:.4g}",
                     unknown.unit.text])
    print(f"\n{aligned(rows)}\n")
    source = "given errors" if estimate.trusts_errors else "scatter around the fit"
    if estimate.has_errors:
        print(f"χ² is {estimate.chi_square:.3g}, for {estimate.freedom} degrees of freedom.")
    print(f"The errors follow from the {source}, and leave out that of the mesh.",
          *summary["warnings"], sep="\n")


def _comparison(measurements: Measurements, values: Array) -> list[Row]:
    rows: list[Row] = [dict(condition) for condition in measurements.conditions]
    columns = {key: column.values() for key, column in measurements.keys.items()
               if all(map(is_quantity, column.entries)) and column.unit_text}
    if measurements.time:
        columns["time"] = measurements.time.values()
    for series, own in zip(measurements.series, values):
        columns |= {series.name: series.values, f"{series.name}_fitted": own}
    return [row | {name: float(own[index]) for name, own in columns.items()}
            for index, row in enumerate(rows)]


def _draw(file: Path, measurements: Measurements, values: Array) -> None:
    """Against the time, or else the first key, with a curve for each set of the other keys."""
    along = measurements.time or next(iter(measurements.keys.values()), None)
    x, x_label = np.arange(values.shape[1]) + 1.0, "row"
    if along:
        x_label = along.name + f" ({along.unit_text})" * bool(along.unit_text)
        try:
            x = along.values() / along.unit.factor
        except InputError:
            x = np.array(list(map(literal, along.entries)))
    others = np.array([str([column.entries[row] for column in measurements.keys.values()
                            if column is not along]) for row in range(len(x))])
    with picture(file, 0.5 + 4 * len(values), 3.2) as figure:
        for index, (series, own) in enumerate(zip(measurements.series, values)):
            column, factor = series.column, series.column.unit.factor
            axes = figure.add_subplot(1, len(values), index + 1, xlabel=literal(x_label), ylabel=(
                literal(column.name + f" ({column.unit_text})" * bool(column.unit_text))))
            dots = axes.errorbar(x, series.values / factor, fmt="o", color="0.2", markersize=4,
                                 yerr=None if series.errors is None else series.errors / factor)
            for other in dict.fromkeys(others):
                rows = np.flatnonzero(others == other)
                rows = rows[np.argsort(x[rows])]
                line, = axes.plot(x[rows], own[rows] / factor, ".-")
            axes.legend([dots, line], ["measured", "fitted"])


def _model(options: Namespace) -> _Model:
    parameters = case_parameters(options.case, options.set)
    unknowns = [parse_unknown(text, parameters) for text in options.free]
    measurements = read_measurements(options.measured, parameters, options.column)
    keys = [*measurements.keys, *(unknown.key for unknown in unknowns)]
    if len(set(map(folded, keys))) < len(keys):
        raise InputError(f"A key is free twice, or both free and a column: {', '.join(keys)}.",
                         "Name each once.")
    if measurements.count < len(unknowns) + (not measurements.has_errors):
        raise InputError(f"{options.measured}: {measurements.count} values cannot give "
                         f"{len(unknowns)} parameters and their errors.",
                         "Add rows or a column of errors, or free fewer parameters.")
    # Nobody looks at the flow of these many runs, and --set can still ask for it.
    settings = ["Output/Snapshot interval = 0", *options.set]
    directory = options.output or Path("output", f"{options.case.stem}-fit")
    launch = Launch.chosen(find_program(options.program, options.launcher), options.jobs,
                           options.ranks)
    return _Model(Campaign.of_case(directory, options.case, settings, keys), launch, unknowns,
                  measurements, options.body)


def run_fit(options: Namespace) -> None:
    if options.case.is_dir() or options.case.suffix.lower() == ".csv":
        return fit_population(options)
    model = _model(options)
    campaign, unknowns, measurements = model.campaign, model.unknowns, model.measurements
    start = np.zeros(len(unknowns))
    if model.points(start)[0] not in campaign.points:
        campaign.check(model.launch.program, model.points(start))
    print(f"Fitting {', '.join(series.name for series in measurements.series)}: "
          f"{measurements.count} values. The runs are in {campaign.directory}")
    with campaign.locked():
        _require_plausible(model, model.values([start])[0])
        estimate = minimise(model.residuals, start,
                            np.array([unknown.bounds for unknown in unknowns]).T,
                            measurements.has_errors, model.tell)
        if np.isnan(estimate.jacobian).any():
            raise Failure(f"The runs fail on both sides of the last values. {model.last_failure}",
                          "Start from other values, or give --free a range.")
        summary = _summary(unknowns, estimate)
        _print_summary(unknowns, estimate, summary)
        values, = model.values([estimate.variables])
        keep_earlier(campaign.directory, RESULTS)
        write_text(campaign.directory / "fit.json", json.dumps(summary, indent=1) + "\n")
        write_table(campaign.directory / "fit.csv", _comparison(measurements, values))
        _draw(campaign.directory / "fit.png", measurements, values)
    print(f"Results: {', '.join(RESULTS)} in {campaign.directory}")
    if not estimate.has_converged:
        raise Failure("The fit has not converged, so these are only the best values so far.",
                      "Start from them, or give --free a range in which the case runs.")
