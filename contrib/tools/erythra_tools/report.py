"""erythra-tools report: one HTML page about a run, which needs no other file and no network."""

import math
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterable
from importlib import resources
from typing import Any

import numpy as np

from . import markup
from .charts import Chart, draw_chart, profile_charts, table_charts
from .columns import unit_of, with_unit
from .errors import InputError
from .files import destination, write_text
from .motion import RULES, SETTLING, find_motion
from .player import player
from .run import Run, load
from .scene import build_scene
from .tables import Array

MOST_COLUMNS = 6
# More bodies than this are summed up by population.
MOST_BODIES = 12

_NO_SERIES = ("convergence", "passages", "markers", "profiles", "cell_free_layer")
_UNFINISHED = {
    "running": "This run is still going, or was killed. The page shows it so far.",
    "stopped": "This run was stopped before its end. erythra --resume continues it.",
    "failed": "This run failed. The page shows it up to there.",
}


def _charts(charts: Iterable[Chart]) -> str:
    return markup.block("charts", (markup.image("image/svg+xml", chart.svg.encode(), chart.title)
                                   for chart in charts))


def _spoken(name: str) -> str:
    return name.replace("_", " ").replace("reynolds", "Reynolds")


def _shown(run: Run, name: str, value: Any) -> str:
    if not isinstance(value, (int, float)):
        return str(value)
    if math.isnan(value):
        return ""
    unit = unit_of(name, run)
    return f"{value:.0f}" if not unit and value % 1 == 0 and abs(value) < 1e12 else with_unit(
        value, unit)


def _group(title: str, rows: Iterable[list[str]]) -> str:
    return markup.block("group", [markup.element("h3", title), markup.table([], rows)])


def _value_groups(run: Run, owners: dict[str, dict[str, Any]]) -> str:
    """A list for each owner, or if they are many, one table."""
    owners = {owner: values for owner, values in owners.items() if values}
    if len(owners) <= MOST_COLUMNS:
        return markup.block("columns", (
            _group(owner, ([_spoken(name), _shown(run, name, value)]
                           for name, value in values.items())) for owner, values in owners.items()))
    names = list(dict.fromkeys(name for values in owners.values() for name in values))
    return markup.table(["", *map(_spoken, names)],
                        ([owner, *(_shown(run, name, values.get(name, "")) for name in names)]
                         for owner, values in owners.items()))


def _heading(run: Run) -> str:
    summary = run.summary
    facts = ["axisymmetric" if run.is_axisymmetric else f"{run.dimension}D", run.status]
    if run.status != "running":
        facts += [pattern.format(summary[key]) for key, pattern in (
            ("steps", "{} steps"), ("wall_seconds", "{:.1f} s of wall time"),
            ("ranks", "ranks: {}"), ("version", "erythra {}")) if key in summary]
    if not run.has_units:
        facts.append("in the units of the case")
    parts = [markup.element("h1", run.name), markup.element("p", " · ".join(facts), "note")]
    if run.status != "done":
        warning = f"{_UNFINISHED.get(run.status, '')}\n{summary.get('message', '')}".strip()
        parts.append(markup.element("p", warning, "warning"))
    return "\n".join(parts)


def _animation(run: Run, most_frames: int) -> str:
    scene = build_scene(run, most_frames)
    return player(scene) if scene else markup.element(
        "p", "The run has stored no shapes and no snapshots.", "note")


def _motions(run: Run) -> str:
    rows = []
    for body in run.cell_names:
        motion = find_motion(run, body)
        frequency = "" if math.isnan(motion.frequency) else (
            f"{motion.frequency:.4g} {'Hz' if run.has_units else ''}, a period of "
            + with_unit(1 / motion.frequency if motion.frequency else 0, unit_of("time", run)))
        rows.append([body, motion.name, "yes" if motion.is_settled else "no",
                     frequency.replace(" ,", ","), motion.evidence])
    if not rows:
        return ""
    rules = markup.table([], RULES.items()) + markup.element(
        "p", f"R is the radius of the circle or sphere of equal content. {SETTLING}", "note")
    table = markup.table(["Body", "Motion", "Settled", "Frequency", "Evidence"], rows)
    if len(rows) > MOST_BODIES:
        counts = Counter((run.owner(body), motion) for body, motion, *_ in rows)
        settled = Counter((run.owner(row[0]), row[1]) for row in rows if row[2] == "yes")
        table = markup.table(["Population", "Motion", "Bodies", "Of them settled"], (
            [*kind, str(count), str(settled[kind])] for kind, count in counts.most_common())
        ) + markup.folded("Each body", table)
    return table + markup.folded("The thresholds", rules)


def _populations(run: Run, bodies: Iterable[str]) -> dict[str, list[str]]:
    """Each body on its own, unless they are many."""
    bodies = list(bodies)
    if len(bodies) <= MOST_BODIES:
        return {body: [body] for body in bodies}
    members: dict[str, list[str]] = {}
    for body in bodies:
        is_parasite = run.is_parasite(body)
        owner = run.owner(body.removesuffix(".parasite") if is_parasite else body)
        members.setdefault(owner + ".parasite" * is_parasite, []).append(body)
    return {f"{name} ({len(own)} bodies)" if len(own) > 1 else own[0]: own
            for name, own in members.items()}


def _body_values(run: Run, values: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """A population's are its means."""
    return {f"Body {title}{', on average' * (len(members) > 1)}": {
        name: float(np.mean([values[body].get(name, value) for body in members]))
        if isinstance(value, (int, float)) else value for name, value in values[members[0]].items()}
        for title, members in _populations(run, values).items()}


def _groups(run: Run) -> str:
    groups = run.summary.get("dimensionless_groups", {})
    return _value_groups(run, {"Flow": groups.get("flow", {})}
                         | _body_values(run, groups.get("bodies", {})))


def _series(run: Run) -> str:
    parts = []
    names = [name for name in run.table_names if name not in _NO_SERIES]
    for name in sorted(names, key=lambda name: (name not in ("electric", "suspension"),
                                                name != "bodies")):
        if charts := _guarded(lambda: _charts(table_charts(run, name))):
            parts += [markup.element("h3", f"{name}.csv"), charts]
    return "\n".join(parts)


def _keeps_area(run: Run, body: str) -> bool:
    section = f"Body {run.owner(body)}"
    # Over a sliding cytoskeleton, Skalak's C does not belong to the lipid.
    slides = run.parameters.get(f"{section}/Cytoskeleton") == "sliding"
    stretches = (f"{section}/Area modulus" in run.parameters
                 or (f"{section}/Skalak C" in run.parameters and not slides))
    return run.model(body) in ("vesicle", "rigid") or (run.model(body) == "red cell"
                                                       and not stretches)


def _greatest(curves: dict[str, tuple[Array, Array]], names: list[str]) -> str:
    return f"{max(np.abs(curves[name][1]).max() for name in names):.1e}"


def _conservation(run: Run) -> str:
    parts = []
    bodies = {name: table for name, table in run.bodies.items() if table.row_count > 1}
    if bodies:
        names = ("area", "perimeter") if run.is_planar else ("volume", "area")
        drifts = [{body: (table["time"], table[column] / table[column][0] - 1)
                   for body, table in bodies.items()} for column in ("volume", "area")]
        parts.append(markup.table(
            ["Body", *(f"Greatest relative change of {name}" for name in names)],
            ([title, _greatest(drifts[0], members), _greatest(drifts[1], members)
              + ("" if _keeps_area(run, members[0]) else " (its model lets it change)")]
             for title, members in _populations(run, bodies).items())))
        parts.append(_charts(draw_chart(run, "time", f"relative change of {name}", curves)
                             for name, curves in zip(names, drifts)))
    boundaries = run.table("boundaries")
    if boundaries.row_count:
        _, steps, counts = np.unique(boundaries["time"], return_inverse=True, return_counts=True)
        is_whole = counts == counts.max()
        net, gross = (np.bincount(steps, flows)[is_whole]
                      for flows in (boundaries["outflow"], np.abs(boundaries["outflow"])))
        # Between closed walls both are round-off.
        if np.abs(net).max() < gross.max() / 2:
            parts.append(markup.element("p", "Inflow and outflow differ by at most "
                                        f"{2 * np.abs(net).max() / gross.max():.1e} of the "
                                        "greatest flow through the boundaries."))
    return "\n".join(parts)


def _study(run: Run) -> str:
    table = run.table("convergence")
    if not table.row_count:
        return ""
    picture = run.directory / "convergence.png"
    rows = ([name.replace("_", " "), *(f"{value:.7g}".replace("nan", "") if table[name].dtype
                                       == float else value for value in table[name].tolist())]
            for name in table)
    return (markup.image("image/png", picture.read_bytes(), "The errors of each cycle")
            if picture.exists() else "") + markup.table([], rows)


def _pulse(run: Run) -> str:
    if run.electric.row_count < 2 or not run.electric["resistance_change"].any():
        return ""
    return _value_groups(run, {"Resistance": run.summary.get("pulse", {})}
                         | _body_values(run, run.summary.get("transit", {})))


def _suspension(run: Run) -> str:
    statistics = run.summary.get("statistics", {})
    if not statistics:
        return ""
    owners = {"Averages": {"start": statistics["start"]} | statistics.get("mean", {})}
    owners |= {f"Population {name}": {"wall_distance": value}
               for name, value in statistics.get("wall_distance", {}).items()}
    for key, title in (("entered", "Entered at"), ("left", "Left at"), ("split", "Shares of")):
        owners |= {f"{title} {name}": own for name, own in statistics.get(key, {}).items()}
    return _value_groups(run, owners) + _charts(profile_charts(run))


def _results(run: Run) -> str:
    owners = {}
    for name in ("flow", "suspension", "electric", "boundaries", "probes", "electric_probes"):
        table = run.table(name)
        for subject, own in table.by_subject().items():
            owners[f"{name}.csv {subject}".strip()] = {
                column: own[column][-1].item() for column in own if column != table.subject}
    bodies = {name: {column: own[column][-1].item() for column in own if column != "body"}
              | run.summary.get("transit", {}).get(name, {}) for name, own in run.bodies.items()}
    values = _value_groups(run, owners) + _value_groups(run, _body_values(run, bodies))
    is_all_there_is = run.flow.row_count <= 1 and run.electric.row_count <= 1
    return values if is_all_there_is or not values else markup.folded("Show them", values)


def _inputs(run: Run) -> str:
    sections: dict[str, list[list[str]]] = {}
    for key, value in run.parameters.items():
        title, _, name = key.rpartition("/")
        comment = run.parameters.comment(key)
        sections.setdefault(title or "Case", []).append(
            [name, f"{value} ({comment})" if comment else value])
    return markup.block("columns", (_group(title, rows) for title, rows in sections.items()))


def _guarded(part: Callable[[], str]) -> str:
    """One damaged file must not cost the whole page."""
    try:
        return part()
    except InputError as error:
        print(f"Left out: {error.cause}")
        return markup.element("p", str(error), "warning")


def page(run: Run, most_frames: int) -> str:
    parts: dict[str, Callable[[Run], str]] = {
        "Animation": lambda run: _animation(run, most_frames), "Motion": _motions,
        "Pulse": _pulse, "Suspension": _suspension, "Dimensionless groups": _groups,
        "Time series": _series, "Conservation": _conservation, "Convergence": _study,
        "Last values": _results, "Inputs": _inputs}
    sections = [markup.section(title, _guarded(lambda: part(run))) for title, part in parts.items()]
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
{markup.element("title", f"{run.name}: erythra")}
<style>{resources.files(__package__).joinpath("report.css").read_text("utf-8")}</style>
</head>
<body>
{_heading(run)}
{"".join(sections)}</body>
</html>
"""


def run_report(options: Namespace) -> None:
    run = load(options.directory)
    file = destination(options.output, options.overwrite, run.directory / "report.html")
    write_text(file, page(run, options.frames))
    print(f"Report: {file.absolute()}")
