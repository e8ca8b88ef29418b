"""erythra-tools sweep: runs a case at many points, and gathers one table."""

import datetime
import shlex
import time
from argparse import Namespace
from collections import Counter
from pathlib import Path

from .campaign import LOG, PLAN, Campaign, case_parameters
from .design import Point, axes_in, design, read_points
from .errors import Failure, InputError, Stopped
from .files import keep_earlier
from .outcomes import outcome
from .phase_diagram import draw_phase_diagram
from .program import Launch, find_program
from .run import load
from .slurm import write_job_array
from .tables import Row, read_table, write_table
from .text import suggestion
from .units import is_quantity, parse_quantity

TABLE = "sweep.csv"
DIAGRAM = "sweep.png"
FAILED = ("failed", "crashed", "refused", "damaged")
MOST_LISTED = 20


def _described(point: Point) -> str:
    return "; ".join(f"{key} = {value}" for key, value in point.items())


def _run(campaign: Campaign, launch: Launch, numbers: list[int]) -> None:
    start = time.monotonic()
    ended = 0

    def report(number: int) -> None:
        nonlocal ended
        ended += 1
        left = (time.monotonic() - start) / ended * (len(numbers) - ended)
        outlook = f"  (about {datetime.timedelta(seconds=round(left))} left)" if left >= 1 else ""
        print(f"[{ended}/{len(numbers)}] point {number} {campaign.state(number)[0]}: "
              f"{_described(campaign.points[number])}{outlook}", flush=True)

    campaign.run(launch, numbers, report)


def _row(campaign: Campaign, number: int, body: str | None) -> Row:
    row: Row = {"point": number}
    row |= {key: parse_quantity(value).value if is_quantity(value) else value
            for key, value in campaign.points[number].items()}
    status, message = campaign.state(number)
    results: Row = {}
    if status == "done":
        try:
            results = outcome(load(campaign.place(number)), body)
        except InputError as error:
            status, message = "damaged", error.cause
    return row | {"status": status, "message": message} | results


def _collect(campaign: Campaign, body: str | None, result: str | None) -> list[Row]:
    rows = [_row(campaign, number, body) for number in range(len(campaign.points))]
    done = [number for number, row in enumerate(rows) if row["status"] == "done"]
    if body and done and not any("body" in row for row in rows):
        names = list(load(campaign.place(done[0])).bodies)
        raise InputError(f"--body: the runs have no body '{body}'.",
                         f"{suggestion(body, names)}They are kept, so repeat the command.")
    table = campaign.directory / TABLE
    # Once the runs are deleted, the table is all that is left of them.
    if table.exists() and _done_count(campaign) > len(done):
        keep_earlier(campaign.directory, [TABLE, DIAGRAM])
    write_table(table, rows)
    print(f"Table: {table}")
    if done:
        columns = {name for row in rows for name in row}
        if result and result not in columns:
            raise InputError(f"--plot: {table} has no column '{result}'.",
                             f"{suggestion(result, columns)}The runs are kept, so repeat the "
                             "command.")
        draw_phase_diagram(campaign.directory / DIAGRAM, campaign.points, rows, result,
                           load(campaign.place(done[0])))
        print(f"Picture: {campaign.directory / DIAGRAM}")
    return rows


def _done_count(campaign: Campaign) -> float:
    try:
        return float((read_table(campaign.directory / TABLE)["status"] == "done").sum())
    except (InputError, KeyError):
        return float("inf")


def _conclude(campaign: Campaign, rows: list[Row]) -> None:
    counts = Counter(str(row["status"]) for row in rows)
    print(f"{len(rows)} points: " + ", ".join(f"{n} {status}" for status, n in counts.items()))
    failures = [number for number, row in enumerate(rows) if row["status"] in FAILED]
    for number in failures[:MOST_LISTED]:
        print(f"  point {number} ({_described(campaign.points[number])}): "
              f"{rows[number]['message']}\n    See {campaign.place(number) / LOG}")
    again = f"erythra-tools sweep {shlex.quote(str(campaign.directory))}"
    if counts["done"] + len(failures) < len(rows):
        raise Stopped("The sweep is not finished.", f"Continue it with: {again}")
    if failures:
        raise Failure(f"{len(failures)} of {len(rows)} points failed, and {TABLE} says why.",
                      f"To try them again: {again} --retry")


def _campaign(options: Namespace) -> tuple[Campaign, list[Point]]:
    """The points are those that this command asks for."""
    if options.case.is_dir():
        if options.vary or options.points or options.set or options.output or options.samples:
            raise InputError(f"{options.case}: a sweep's directory continues as it was begun.",
                             "To add points, give the case again, with --output this directory.")
        campaign = Campaign.stored(options.case)
        if not options.collect:
            campaign.require_case(case_parameters(campaign.case, campaign.settings))
        return campaign, campaign.points
    axes = options.vary if options.vary or options.points else axes_in(options.case)
    if not axes and not options.points:
        raise InputError("There is nothing to vary.", "Add --vary 'Section/Key = 1, 2, 5', or "
                         "give the directory of a sweep to continue.")
    points = design(axes, options.samples, options.seed,
                    read_points(options.points) if options.points else None)
    directory = options.output or Path("output", f"{options.case.stem}-sweep")
    campaign = Campaign.of_case(directory, options.case, options.set, list(points[0]))
    if options.collect and not (directory / PLAN).exists():
        raise InputError(f"{directory}: there is no sweep to collect.", "Leave out --collect.")
    return campaign, points


def run_sweep(options: Namespace) -> None:
    campaign, points = _campaign(options)
    if options.collect:
        _conclude(campaign, _collect(campaign, options.body, options.plot))
        return
    launch = Launch.chosen(find_program(options.program, options.launcher), options.jobs,
                           options.ranks)
    if not campaign.points or points[0] not in campaign.points:
        campaign.check(launch.program, points)
    with campaign.locked():
        numbers = campaign.pending(campaign.add(points), options.retry)
        if options.slurm and numbers:
            script = shlex.quote(str(write_job_array(campaign, launch, numbers)))
            print(f"Submit the {len(numbers)} points with: sbatch {script}\nThen: erythra-tools "
                  f"sweep {shlex.quote(str(campaign.directory))} --collect")
            return
        print(f"Running {len(numbers)} of {len(points)} points, {launch.jobs} at a time, in "
              f"{campaign.directory}", flush=True)
        try:
            _run(campaign, launch, numbers)
        except Stopped as interruption:
            print(interruption.cause)
        _conclude(campaign, _collect(campaign, options.body, options.plot))
