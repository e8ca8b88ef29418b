"""Fits a population to synthetic cytometry data."""

import itertools
import json

import numpy as np
import pytest

from erythra_tools import read_table
from erythra_tools.tables import write_table
from support import tools

RATIO = "Body cell/Viscosity ratio"
VISCOSITY = "Body cell/Membrane viscosity"
FREE = ("--free", RATIO, "--free", VISCOSITY)


def response(ratio, viscosity, offset):
    """A made-up area and deformation, which fall with both viscosities."""
    stiffness = viscosity / 1e-7
    return (1e-12 * (44 - 0.6 * ratio - 7 * stiffness + stiffness ** 2 + 0.1 * offset),
            0.33 - 0.025 * ratio + 0.001 * ratio ** 2 - 0.03 * stiffness + 0.0003 * offset)


def write_sweep(file, skipped=0):
    points = list(itertools.product(range(1, 8), np.linspace(1e-8, 1.5e-7, 5), (0, 4)))
    write_table(file, [
        {"point": number, RATIO: point[0], VISCOSITY: point[1], "Body cell/Center[y]": point[2],
         "status": "done", **dict(zip(("contour_area", "contour_deformation"), response(*point)))}
        for number, point in enumerate(points[skipped:])])


def drawn(random, count, means, deviations, correlation):
    scores = random.multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], count)
    return (means + scores * deviations).T


def expect_recovered(file, means, deviations, correlation, share):
    """Within three standard errors, which are at most that share of the deviations."""
    fit = json.loads(file.read_text())
    for key, mean, deviation in zip((RATIO, VISCOSITY), means, deviations):
        own = fit["parameters"][key]
        assert own["mean"] == pytest.approx(mean, abs=3 * own["mean_error"])
        assert own["deviation"] == pytest.approx(deviation, abs=3 * own["deviation_error"])
        assert max(own["mean_error"], own["deviation_error"]) < share * deviation
    assert fit["correlation"] == pytest.approx(correlation, abs=3 * fit["correlation_error"])
    assert not fit["warnings"]


def write_sample(file, count, noise=0.0):
    random = np.random.RandomState(1)
    area, deformation = response(*drawn(random, count, [3.5, 7e-8], [0.7, 1.6e-8], 0.5),
                                 random.choice((0, 4), count))
    errors = {"contour_area_error": 1e-15, "contour_deformation_error": noise} if noise else {}
    write_table(file, [
        {"contour_area (um^2)": 1e12 * first, "contour_deformation": second, **errors}
        for first, second in zip(area, deformation + noise * random.randn(count))])


@pytest.mark.parametrize("noise", [0, 0.008])
def test_the_spread_of_both_viscosities_is_recovered(tmp_path, noise):
    write_sweep(tmp_path / "sweep.csv")
    write_sample(tmp_path / "cells.csv", 4000, noise)
    tools("fit", tmp_path, tmp_path / "cells.csv", *FREE)
    expect_recovered(tmp_path / "population.json", [3.5, 7e-8], [0.7, 1.6e-8], 0.5, 0.05)


def test_what_cannot_be_fitted_is_refused(tmp_path):
    sweep, cells = tmp_path / "sweep.csv", tmp_path / "cells.csv"
    write_sweep(sweep, skipped=1)
    write_sample(cells, 100)
    assert "lacks 1 runs" in tools("fit", sweep, cells, *FREE, status=2).message
    assert "two properties" in tools("fit", sweep, cells, "--free", RATIO, status=2).message
    assert "does not vary" in tools("fit", sweep, cells, "--free", "Time/End", status=2).message
    write_sample(cells, 10)
    assert "30 cells" in tools("fit", sweep, cells, *FREE, status=2).message
    cells.write_text("contour_area,Remarks\n1,checked\n")
    assert "'Remarks = ignore'" in tools("fit", sweep, cells, *FREE, status=2).message


@pytest.mark.validation
def test_cells_that_were_simulated_one_by_one_give_their_own_viscosities(tmp_path):
    case = tmp_path / "case.prm"
    case.write_text("""# vary: Body cell/Viscosity ratio = 1, 2, 3.5, 6
# vary: Body cell/Membrane viscosity = 20, 45, 80, 130 nN s/m
set Dimension = axisymmetric
subsection Geometry
  set Model = tube
  set Radius = 8 um
  set Length = 32 um
end
subsection Fluid
  set Viscosity = 5 mPa s
end
subsection Flow
  set Model = Poiseuille
  set Centerline speed = 0.2
end
subsection Body cell
  set Model = red cell
  set Shape = oblate
  set Reduced volume = 0.85
end
subsection Mesh
  set Cell size at bodies = 0.3 um
end
subsection Time
  set End = 0.3 ms
  set Step = 0.01 ms
end""")
    means, deviations = [3, 7e-8], [0.6, 1.4e-8]
    cells = drawn(np.random.RandomState(2), 60, means, deviations, 0)
    write_table(tmp_path / "points.csv", [dict(zip((RATIO, VISCOSITY), cell)) for cell in cells.T])
    tools("sweep", case, "--output", tmp_path / "grid")
    tools("sweep", case, "--points", tmp_path / "points.csv", "--output", tmp_path / "sample")
    sample = read_table(tmp_path / "sample/sweep.csv")
    write_table(tmp_path / "cells.csv", [
        {"contour_area": area, "contour_deformation": deformation}
        for area, deformation in zip(sample["contour_area"], sample["contour_deformation"])])
    tools("fit", tmp_path / "grid", tmp_path / "cells.csv", *FREE)
    expect_recovered(tmp_path / "grid/population.json", means, deviations, 0, 0.25)
