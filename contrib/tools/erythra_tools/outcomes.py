"""One row of results for a run."""

from typing import Any

from .dynamics import FEWEST_ROWS, fit_wave, marker_frequency, relaxation_time
from .motion import find_motion
from .run import Run
from .tables import Row

START_COLUMNS = ("x", "y", "z", "volume", "axis_angle")


def _numbers(values: dict[str, Any]) -> Row:
    return {name: float(value) for name, value in values.items() if isinstance(value, (int, float))}


def _dynamics(run: Run, body: str) -> Row:
    table = run.bodies[body]
    row: Row = {}
    if run.table("markers").row_count:
        row["marker_frequency"] = marker_frequency(run, body)
    if table["tweezer_force"].any():
        row["relaxation_time"] = relaxation_time(table)
    if run.parameters.get("Flow/Model") == "Poiseuille" and table.row_count >= FEWEST_ROWS:
        row |= {f"wave_{name}": value for name, value in vars(fit_wave(table)).items()}
    return row


def outcome(run: Run, body: str | None) -> Row:
    """The last values and the summary, with those of one body: by default the first."""
    summary = run.summary
    groups = summary.get("dimensionless_groups", {})
    row: Row = {}
    body = body or next(iter(run.cell_names), None)
    if body in run.bodies:
        table, motion = run.bodies[body], find_motion(run, body)
        row |= {"body": body, "motion": motion.name, "frequency": motion.frequency,
                "settled": "yes" if motion.is_settled else "no"}
        row |= {name: float(table[name][-1]) for name in table if table[name].dtype == float}
        row |= {f"start_{name}": float(table[name][0]) for name in START_COLUMNS}
        row |= _numbers(summary.get("transit", {}).get(body, {}))
        row |= _numbers(groups.get("bodies", {}).get(body, {})) | row
    row |= {f"flow_{name}": value for name, value in _numbers(groups.get("flow", {})).items()}
    for table in (run.flow, run.electric, run.table("suspension")):
        if table.row_count:
            row |= {name: float(table[name][-1]) for name in table if name not in row}
    row |= _numbers(summary.get("pulse", {}))
    means = _numbers(summary.get("statistics", {}).get("mean", {}))
    row |= {f"mean_{name}": value for name, value in means.items()}
    row |= _numbers({name: summary.get(name) for name in ("steps", "wall_seconds")})
    return row | (_dynamics(run, body) if body in run.bodies else {})
