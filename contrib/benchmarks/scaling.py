"""How the cost grows with the unknowns, the bodies and the ranks."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from runs import Row, Run, run


def crowd(case: str, settings: Callable[[int], list[str]], few: int) -> Iterator[Row]:
    """`settings` make room for so many cells at one hematocrit."""
    small, large = (run(case, settings(count), 2) for count in (few, 10 * few))
    shared = run(case, settings(10 * few), 2, ranks=2)
    yield (f"{case}: a step with {10 * few} cells over one with {few}",
           f"{large.step_seconds:.2f} s, {large.step_seconds / small.step_seconds:.1f} times",
           "≤ 13")
    yield ("memory", f"{large.megabytes:.0f} MB against {small.megabytes:.0f} MB", "≤ 11 times")
    yield "speed-up on two ranks", f"{large.step_seconds / shared.step_seconds:.2f}", "≥ 1.7"


def crowd_2d() -> Iterator[Row]:
    yield from crowd("blood/margination", lambda count: [
        f"Geometry/Size = {count} um, 40 um", f"Body healthy/Count = {count * 9 // 10}",
        f"Body infected/Count = {count // 10}", "Time/End = 10 ms", "Time/Step = 0.5 ms"], 20)


def crowd_3d() -> Iterator[Row]:
    yield from crowd("blood/tube", lambda count: [
        f"Geometry/Length = {4 * count} um", "Body cell/Hematocrit = 0.3", "Time/End = 1 ms",
        "Time/Step = 0.25 ms"], 4)


def uniform_solve(length: int, width: int, ranks: int = 1, options: tuple[str, ...] = ()) -> Run:
    """One solve around a sphere, with eight cells per radius everywhere."""
    return run("rigid/jeffery_3d", [
        f"Geometry/Size = {length}, {width}, {width}", "Mesh/Cell size at bodies = 0.125",
        "Mesh/Largest cell size = 0.125", "Time/End = 0"], 1 if options else 3, ranks, options)


def unknowns() -> Iterator[Row]:
    small, large, shared = uniform_solve(4, 4), uniform_solve(11, 8), uniform_solve(11, 8, 2)
    yield (f"3D solve: {large.unknowns} unknowns over {small.unknowns}",
           f"{large.unknowns / small.unknowns:.1f} times", "")
    yield ("time", f"{large.solver_seconds:.0f} s, "
           f"{large.solver_seconds / small.solver_seconds:.1f} times", "≤ 1.2 times that")
    yield ("memory", f"{large.megabytes:.0f} MB, {large.megabytes / small.megabytes:.1f} times",
           "< 8000 MB, ≤ that")
    yield "speed-up on two ranks", f"{large.solver_seconds / shared.solver_seconds:.2f}", "≥ 1.7"


def traffic(profile: Path) -> tuple[int, int]:
    """The messages and bytes that one rank sent, by Open MPI's monitoring."""
    lines = [line.split("\t") for line in profile.read_text().splitlines()]
    sent = [line for line in lines if line[0] in ("E", "I")]
    return (sum(int(line[4].split()[0]) for line in sent),
            sum(int(line[3].split()[0]) for line in sent))


def messages() -> Iterator[Row]:
    """Each rank has the same share of the mesh, so whatever grows shows."""
    for ranks, length, width in [(2, 4, 3), (4, 8, 3), (16, 32, 3), (8, 4, 6), (16, 8, 6)]:
        with tempfile.TemporaryDirectory() as directory:
            options = ("--mca", "pml_monitoring_enable", "2",
                       "--mca", "pml_monitoring_enable_output", "3",
                       "--mca", "pml_monitoring_filename", f"{directory}/rank")
            result = uniform_solve(length, width, ranks, options)
            counts, sizes = zip(*map(traffic, Path(directory).glob("rank*")))
        iterations = result.summary["iterations"]
        yield (f"{ranks} ranks in a box of {length} × {width} × {width}, "
               f"{result.unknowns // ranks} unknowns each, {iterations} iterations",
               f"per iteration up to {max(counts) / iterations:.0f} messages and "
               f"{max(sizes) / iterations / 1e3:.0f} kB; {result.megabytes / ranks:.0f} MB a rank",
               "")
