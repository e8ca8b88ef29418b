"""Prints the program's speed and memory on fixed cases, as a Markdown table."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import races
import scaling
from runs import ROOT, Row, Run, run


def malaria_2d() -> Iterator[Row]:
    yield "Malaria cell in 2D: time", f"{run('malaria_2d').seconds:.1f} s", "< 60 s"


def tank_treading() -> Iterator[Row]:
    result = run("vesicle/tank_treading", repeats=3)
    strain = result.summary["dimensionless_groups"]["flow"]["strain"]
    error = abs(result.final("inclination") - 26.133)
    yield "Tank-treading: error of the angle", f"{error:.3f}°", "≤ 0.1°"
    yield "steps per unit of strain", f"{result.summary['steps'] / strain:.1f}", "≤ 5"
    yield f"time to strain {strain:.0f}", f"{result.seconds:.1f} s", "≈ 5 s"
    yield "memory", f"{result.megabytes:.0f} MB", "< 300 MB"


def against_trilinos(case: str, settings: Sequence[str], repeats: int) -> tuple[Run, Run]:
    once = [*settings, "Time/End = 0"]
    return run(case, once, 3), run(case, [*once, "Solver/Method = Trilinos"], repeats)


def solve_2d() -> Iterator[Row]:
    def settings(size: float) -> list[str]:
        return [f"Mesh/Cell size at bodies = {size}", f"Mesh/Largest cell size = {2 * size}"]

    fast, reference = against_trilinos("rigid/spinning_disc", settings(0.09), 3)
    times = f"{1e3 * fast.solver_seconds:.0f} ms against {1e3 * reference.solver_seconds:.0f} ms"
    yield f"2D solve with set-up, {fast.unknowns} unknowns", times, ""
    ratio = reference.solver_seconds / fast.solver_seconds
    yield "speed-up over Trilinos", f"{ratio:.1f}", "≥ 8"
    runs = [run("rigid/spinning_disc", settings(size)) for size in (0.25, 0.125, 0.0625, 0.03125)]
    yield (
        "iterations at " + ", ".join(str(each.unknowns) for each in runs) + " unknowns",
        ", ".join(str(each.summary["iterations"]) for each in runs),
        "flat",
    )


def malaria_3d() -> Iterator[Row]:
    result = run("malaria_3d")
    yield "Malaria cell in 3D: time", f"{result.seconds:.0f} s", "≈ 300 s on two cores"
    yield "memory", f"{result.megabytes:.0f} MB", ""


def capsule() -> Iterator[Row]:
    result = run("capsule/shear")
    fine = run("capsule/shear", ["Mesh/Cell size at bodies = 0.1", "Time/Tolerance = 5e-4"])
    error = abs(result.final("deformation") / fine.final("deformation") - 1)
    yield "Capsule at Ca = 0.6: D against a finer run", f"{100 * error:.2f} %", "≤ 1 %"
    yield "steps per unit of strain", f"{result.summary['steps'] / 4:.1f}", "≤ 10"
    yield "time to strain 4", f"{result.seconds:.1f} s", "≈ 30 s"
    yield "memory", f"{result.megabytes:.0f} MB", "< 1000 MB"


def inertia() -> Iterator[Row]:
    """The density gives a Reynolds number of 10 on the radius. Both runs share their steps."""
    for label, case, settings in [
        ("2D vesicle", "vesicle/tank_treading", ["Time/Step = 0.1"]),
        ("3D capsule", "capsule/shear", ["Time/Step = 0.1"]),
    ]:
        stokes = run(case, settings, 3)
        fast = ["Fluid/Equations = Navier-Stokes", "Fluid/Density = 10", "Mesh/Error tolerance = 0"]
        ratio = run(case, [*settings, *fast], 3).step_seconds / stokes.step_seconds
        yield f"{label}: a step at Re = 10 over a Stokes step", f"{ratio:.2f}", "≤ 1.5"


def split_mesh() -> Iterator[Row]:
    """The same channel as a box, and as simplices from Gmsh."""
    for dimension, solid, size, cell_size in [
        (2, "Rectangle(1) = {-2, -0.5, 0, 4, 1};", "4, 1", 0.02),
        (3, "Box(1) = {-2, -0.5, -0.5, 4, 1, 1};", "4, 1, 1", 0.08),
    ]:
        with tempfile.TemporaryDirectory() as directory:
            Path(directory, "channel.geo").write_text(
                f'SetFactory("OpenCASCADE");\n{solid}\nMesh.MeshSizeMax = 0.5;\n'
            )
            Path(directory, "empty.prm").touch()
            origin = ", 0" * (dimension - 1)
            settings = [
                f"Dimension = {dimension}", "Mesh/Error tolerance = 0",
                f"Mesh/Cell size at bodies = {cell_size}", "Mesh/Largest cell size = 0.25",
                "Body a/Model = rigid", "Body a/Radius = 0.25", "Body a/Motion = prescribed",
                f"Body a/Velocity = 1{origin}",
            ]
            box, split = (
                run(f"{directory}/empty", [*settings, *geometry]).summary["iterations"]
                for geometry in (
                    [f"Geometry/Size = {size}"],
                    ["Geometry/Model = file", f"Geometry/File = {directory}/channel.geo"],
                )
            )
        yield f"{dimension}D iterations: split Gmsh mesh, box", f"{split}, {box}", "≤ twice"


def resistance_change() -> Iterator[Row]:
    result = run("electric/sphere_in_tube")
    error = abs(result.summary["final"]["electric"]["resistance_change"] / 0.0883859 - 1)
    yield "ΔR of a sphere in a tube, in 3D: error", f"{100 * error:.3f} %", "≤ 1 %"
    yield "time", f"{result.seconds:.1f} s", "≈ 2 s"


def coulter_transit() -> Iterator[Row]:
    result = run("coulter/red_cell", ranks=2)
    yield "A red cell's transit and pulse: time on two cores", f"{result.seconds:.0f} s", "≈ 600 s"
    yield "memory", f"{result.megabytes:.0f} MB", "< 4000 MB"
    yield "most cells of the field", f"{result.most_field_cells}", "< 440,000"


def window() -> Iterator[Row]:
    """A bead's transit around the axis. The base flow and the field are left out of the times."""
    fixed = ["Mesh/Frame = laboratory", "Cut-out/Size = 160 um, 80 um", "Cut-out/Center = 35 um, 0"]
    seconds = [
        sum(value for name, value in run("coulter/bead", settings).summary["timings"].items()
            if name not in ("base_flow", "electric", "output"))
        for settings in (fixed, list[str]())
    ]
    ratio = seconds[0] / seconds[1]
    yield "A fixed window over a travelling one: time", f"{ratio:.1f}", "far above 1"


def kernels() -> Iterator[Row]:
    table = subprocess.run([ROOT / "build/contrib/benchmarks/erythra_kernels"], check=True,
                           capture_output=True, text=True).stdout
    for line in table.splitlines():
        measure, result, target = (part.strip() for part in line.split("|")[1:4])
        yield measure, result, target


def shares() -> Iterator[Row]:
    """Whole runs with all their output."""
    for case in ("malaria_2d", "capsule/shear", "red_cell/shear"):
        result = run(case, ["Output/Snapshot interval = auto"])
        timings = dict(result.summary["timings"])
        krylov = timings.pop("solve")
        largest = sorted(timings, key=timings.__getitem__, reverse=True)[:3]
        yield (f"{case}: shares of {result.seconds:.1f} s",
               f"Krylov {krylov / result.seconds:.0%}, "
               + ", ".join(f"{part} {timings[part] / result.seconds:.0%}" for part in largest),
               "≤ 20% each, but the first")


def answers() -> Iterator[Row]:
    seconds = []
    for arguments in (["--help"], ["--check", "malaria_2d.prm"], ["--check", "malaria_3d.prm"],
                      ["malaria_3d.prm", "--set", "Time/End = soon"]):
        start = time.perf_counter()
        subprocess.run([ROOT / "build/erythra", *arguments], cwd=ROOT / "prm", capture_output=True)
        seconds.append(f"{time.perf_counter() - start:.2f}")
    yield "--help, --check in 2D and in 3D, an input error", ", ".join(seconds) + " s", "< 1 s"


BENCHMARKS: list[Callable[[], Iterator[Row]]] = [
    malaria_2d, tank_treading, solve_2d, malaria_3d, capsule, inertia, split_mesh,
    resistance_change, coulter_transit, window, kernels, shares, answers,
    scaling.crowd_2d, scaling.crowd_3d, scaling.unknowns, scaling.messages,
    races.race_capsule, races.race_red_cell, races.race_bubble,
    races.race_trilinos_solve, races.race_trilinos_run,
]


def main(selection: Sequence[str]) -> None:
    print("| Measure | Result | Target |\n|---|---|---|")
    for benchmark in BENCHMARKS:
        if not selection or any(word in benchmark.__name__ for word in selection):
            for row in benchmark():
                print("| " + " | ".join(row) + " |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
