"""Reruns cases of the atlas, and rewrites their entries in the manual from the output."""

import argparse
import json
import re
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import bui
import experiments
import gibaud
import graessel
import lyu
import yu
from entry import ROOT, Entry, Point, Result
from erythra_tools import load
from erythra_tools.campaign import LOG, case_parameters
from erythra_tools.errors import Failure, InputError, ToolError
from erythra_tools.files import write_text
from erythra_tools.program import Job, Launch, find_program, run_jobs
from erythra_tools.text import suggestion
from pages import Outcome, write_entry

ENTRIES = [*yu.ENTRIES, *bui.ENTRIES, *gibaud.ENTRIES, *lyu.ENTRIES, *graessel.ENTRIES,
           *experiments.ENTRIES]
CELL_SIZE = "Mesh/Cell size at bodies"
USUAL_TOLERANCE = 0.004


@dataclass(frozen=True)
class Trial:
    """One run of a point."""

    case: Path
    settings: list[str]
    directory: Path

    @property
    def plan(self) -> Path:
        return self.directory / "plan.json"

    @property
    def is_done(self) -> bool:
        has_begun = (self.directory / "parameters.prm").exists()
        return has_begun and load(self.directory).status == "done"

    def job(self, resumes: bool) -> Job | None:
        """There is none if the run may stand as it is."""
        wanted = dict(case_parameters(self.case, self.settings))
        earlier = json.loads(self.plan.read_bytes()) if resumes and self.plan.exists() else {}
        changed = {key for key in wanted | earlier if wanted.get(key) != earlier.get(key)}
        if not changed and self.is_done:
            return None
        goes_on = changed <= {"Time/End"} and (self.directory / "checkpoint.bin").exists()
        if not goes_on:
            shutil.rmtree(self.directory, ignore_errors=True)
        write_text(self.plan, json.dumps(wanted))
        return Job(0, [str(self.case), "--output", str(self.directory), *["--resume"] * goes_on,
                       *(word for setting in self.settings for word in ("--set", setting))],
                   self.directory / LOG)


def coarsening_of(entry: Entry) -> float:
    """A surface in 3D has too few points to lose three quarters of them."""
    return 1.4 if case_parameters(entry.case, []).get("Dimension") == "3" else 2


def trials_of(entry: Entry, point: Point, output: Path) -> tuple[Trial, Trial]:
    """As shipped, and with larger cells and longer steps."""
    settings = ["Output/Snapshot interval = 0",
                *(f"{key} = {value}" for key, value in point.settings.items())]
    parameters, factor = case_parameters(entry.case, settings), coarsening_of(entry)
    tolerance = float(parameters.get("Time/Tolerance", USUAL_TOLERANCE))
    coarser = [f"{CELL_SIZE} = {factor * parameters.numbers(CELL_SIZE)[0]:.6g}",
               f"Time/Tolerance = {factor ** 2 * tolerance:.6g}"]
    place = output / entry.name / re.sub(r"\W", "_", point.label)
    return (Trial(entry.case, settings, place / "fine"),
            Trial(entry.case, settings + coarser, place / "coarse"))


def _results(trials: list[Trial]) -> list[Result | None]:
    peers: list[Result] = []
    results = [Result(load(trial.directory), peers) if trial.is_done else None for trial in trials]
    peers += filter(None, results)
    return results


def _announce(job: Job, status: int) -> None:
    print(f"{'Failed' if status else 'Done'}: {job.log.parent}", flush=True)


def _redo(entry: Entry, options: argparse.Namespace, launch: Launch) -> list[Path]:
    """Returns the logs of the shipped runs that have failed."""
    pairs = [trials_of(entry, point, options.output.absolute()) for point in entry.points]
    wanted = [pair for pair, point in zip(pairs, entry.points) if options.long or not point.cost]
    jobs = [trial.job(options.resume) for trials in zip(*wanted) for trial in trials]
    run_jobs(launch, list(filter(None, jobs)), ROOT, _announce)
    fine, coarse = (_results(list(trials)) for trials in zip(*pairs))
    write_entry(options.manual, entry, [Outcome(*own, coarsening_of(entry))
                                        for own in zip(entry.points, fine, coarse)])
    return [trial.directory / LOG for trial, _ in wanted if not trial.is_done]


def _chosen(names: list[str]) -> list[Entry]:
    known = {name: [entry for entry in ENTRIES
                    if name in ("all", entry.name, entry.name.partition("/")[0])]
             for name in names}
    for name, entries in known.items():
        if not entries:
            raise InputError(f"The atlas has no entry '{name}'.",
                             suggestion(name, (entry.name for entry in ENTRIES))
                             + "Run contrib/atlas alone for a list.")
    return [entry for entries in known.values() for entry in entries]


def main() -> int:
    parser = argparse.ArgumentParser("contrib/atlas", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help="such as yu/snaking, yu or all. Without any, the entries are listed")
    parser.add_argument("--resume", action="store_true",
                        help="keep the finished runs whose parameters are the same")
    parser.add_argument("--long", action="store_true", help="also run the points marked as not run")
    parser.add_argument("--jobs", type=int, metavar="N", help="runs at a time (default: the cores)")
    parser.add_argument("--ranks", type=int, default=1, metavar="N", help="MPI ranks for each run")
    parser.add_argument("--output", type=Path, default=ROOT / "output/atlas", metavar="DIR",
                        help="for the runs (default: output/atlas)")
    parser.add_argument("--manual", type=Path, default=ROOT / "doc", metavar="DIR",
                        help="whose pages are rewritten (default: doc)")
    options = parser.parse_args()
    if not options.names:
        print(*(entry.name for entry in ENTRIES), sep="\n")
        return 0
    try:
        launch = Launch.chosen(find_program(None, ROOT / "contrib/atlas"), options.jobs,
                               options.ranks)
        logs = [log for entry in _chosen(options.names) for log in _redo(entry, options, launch)]
        if logs:
            raise Failure(f"{len(logs)} runs have failed, and their entries say so.",
                          f"See {logs[0]}")
    except ToolError as error:
        print(error, file=sys.stderr)
        return error.exit_status
    return 0


if __name__ == "__main__":
    sys.exit(main())
