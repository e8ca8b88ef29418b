"""The command that rewrites the atlas, and the sweeps that its cases bring."""

import os
import re
import shutil
import subprocess

from erythra_tools import read_table
from erythra_tools.design import axes_in, design
from erythra_tools.program import find_program
from support import CASES, LAUNCHER, ROOT, tools


def atlas(*arguments):
    return subprocess.run([ROOT / "contrib/atlas", *arguments], capture_output=True, text=True,
                          env=os.environ | {"ERYTHRA_PROGRAM": str(find_program(None, LAUNCHER))})


def test_every_case_has_an_entry_with_a_table():
    names = atlas().stdout.split()
    files = (CASES / "atlas").glob("*/*.prm")
    assert sorted(names) == sorted(f"{file.parent.name}/{file.stem}" for file in files)
    for name in names:
        page = (ROOT / "doc/atlas" / name).parent.with_suffix(".md").read_text(encoding="utf-8")
        assert "| Case |" in page.split(f"<!-- {name} -->")[1].split("<!-- end -->")[0]
        assert design(axes_in(CASES / "atlas" / f"{name}.prm"), None, 0)


def test_one_entry_is_rewritten_from_its_runs_and_nothing_else(tmp_path):
    shutil.copytree(ROOT / "doc/atlas", tmp_path / "atlas")
    page = tmp_path / "atlas/bui.md"
    shipped = page.read_text(encoding="utf-8")
    page.write_text(shipped.replace("| At rest |", "| Stale |"), encoding="utf-8")
    assert atlas("bui/rest_shape", "--manual", tmp_path, "--output",
                 tmp_path / "runs").returncode == 0

    def without_figures(text):
        return re.sub(r"\| At rest \| biconcave .*", "", text)

    assert without_figures(page.read_text(encoding="utf-8")) == without_figures(shipped)
    assert (tmp_path / "images/atlas/bui_rest_shape.png").exists()
    assert "bui/rest_shape" in atlas("bui/rest_shap").stderr


def test_a_case_brings_its_own_sweep(tmp_path):
    (tmp_path / "case.prm").write_text(
        f"# vary: Body cell/Reduced volume = 0.6, 0.8\ninclude {CASES}/vesicle/steady.prm\n")
    tools("sweep", tmp_path / "case.prm", "--output", tmp_path / "sweep")
    angles = read_table(tmp_path / "sweep/sweep.csv")["inclination"]
    assert abs(angles - [18.865, 26.133]).max() < 0.1
