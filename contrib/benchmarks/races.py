"""Our side of the races in doc/performance.md: the error against the time, by resolution."""

from collections.abc import Iterator

from runs import Row, Run, run

# An answer to a percent needs no more of the solver.
ROUGH = "Solver/Tolerance = 1e-3"
TRILINOS = "Solver/Method = Trilinos"
# Cells per radius of the disc, and the tolerance of the steps.
RED_CELL_RESOLUTIONS = [(3, 0.016), (4, 0.008), (6, 0.004), (8, 0.002)]


def resolved(case: str, size: float, tolerance: float, *more: str) -> Run:
    return run(case, [f"Mesh/Cell size at bodies = {size}", f"Time/Tolerance = {tolerance}", ROUGH,
                      *more])


def race_capsule() -> Iterator[Row]:
    converged = resolved("capsule/shear", 1 / 12, 5e-4).final("deformation")
    for count, tolerance in [(2, 0.016), (3, 0.008), (4, 0.004), (6, 0.002)]:
        result = resolved("capsule/shear", 1 / count, tolerance)
        yield (f"Capsule at R/{count}: error of D = {converged:.4f}, time",
               f"{result.final('deformation') / converged - 1:.2%}, {result.seconds:.1f} s", "1%")


def race_red_cell() -> Iterator[Row]:
    def measures(result: Run) -> tuple[float, float]:
        return 90 - result.final("inclination"), result.final("deformation")

    turn, deformation = measures(resolved("red_cell/upright", 1 / 14, 5e-4))
    for count, tolerance in RED_CELL_RESOLUTIONS:
        result = resolved("red_cell/upright", 1 / count, tolerance)
        own = measures(result)
        yield (f"Red cell at a/{count}: errors of the turn, {turn:.2f}°, and of D = "
               f"{deformation:.4f}, time",
               f"{own[0] / turn - 1:.2%}, {own[1] / deformation - 1:.2%}, {result.seconds:.1f} s",
               "2%")


def race_bubble() -> Iterator[Row]:
    for count in (4, 6, 10, 16):
        result = run("drop/rising_bubble", [
            f"Mesh/Cell size at bodies = {0.25 / count}", f"Time/Step = {0.15 / count}", ROUGH])
        speed = max(result.series("vy")) / 0.24166 - 1
        height = (result.final("y") + 1) / 1.08175 - 1
        yield (f"Bubble at R/{count}: errors of the speed and the height, time",
               f"{speed:.2%}, {height:.2%}, {result.seconds:.1f} s", "0.3%")


def race_trilinos_solve() -> Iterator[Row]:
    """A spheroid in shear. The times include the solver's set-up."""
    def solve(size: float, *more: str) -> Run:
        return run("rigid/jeffery_3d", [
            "Geometry/Size = 6, 6, 6", f"Mesh/Cell size at bodies = {size}",
            f"Mesh/Largest cell size = {2 * size}", "Time/End = 0", *more], 1 if more else 3)

    converged = solve(0.0625).final("omega_z")
    for size in (0.25, 0.1875, 0.125):
        fast, slow = solve(size), solve(size, TRILINOS)
        yield (f"3D solve with {fast.unknowns} unknowns: error of the spin, time, memory",
               f"{fast.final('omega_z') / converged - 1:.2%}, {fast.solver_seconds:.2f} s against "
               f"{slow.solver_seconds:.1f} s, {fast.megabytes:.0f} MB against "
               f"{slow.megabytes:.0f} MB", "30 times, and 1/7, at 400,000")


def race_trilinos_run() -> Iterator[Row]:
    for count, tolerance in RED_CELL_RESOLUTIONS[:3]:
        fast = resolved("red_cell/upright", 1 / count, tolerance)
        slow = resolved("red_cell/upright", 1 / count, tolerance, TRILINOS)
        yield (f"Red cell at a/{count}, with {fast.unknowns} unknowns, against Trilinos",
               f"{fast.seconds:.1f} s against {slow.seconds:.0f} s, "
               f"{slow.seconds / fast.seconds:.1f} times", "≥ 15")
