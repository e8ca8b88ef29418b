"""Uses an installation as someone would who has no checkout."""

import json
import os
import platform
import re
import shutil
import subprocess
from pathlib import Path

import pytest

BUILD = Path(os.environ["ERYTHRA_BUILD"])


def run(*command, directory, **variables):
    environment = {"PATH": "/usr/bin:/bin", "HOME": str(directory), **variables}
    result = subprocess.run(command, cwd=directory, env=environment, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert result.returncode == 0, result.stdout
    return result.stdout


def last_row(directory, body):
    return json.loads((directory / "summary.json").read_text())["final"]["bodies"][body]


def run_malaria(prefix, directory, **variables):
    run(prefix / "bin/erythra", "--example", "malaria_2d", directory=directory, **variables)
    run(prefix / "bin/erythra", "malaria_2d.prm", directory=directory, **variables)
    return last_row(directory / "output/malaria_2d", "infected")


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    directory = tmp_path_factory.mktemp("installation")
    run(shutil.which("cmake"), "--install", BUILD, "--prefix", "first", directory=directory)
    return (directory / "first").rename(directory / "déplacé ici")


def test_a_moved_installation_runs_the_malaria_case_and_reports_on_it(prefix, tmp_path):
    assert str(BUILD) not in run("ldd", prefix / "bin/erythra", directory=tmp_path)
    assert run_malaria(prefix, tmp_path)["vx"] == pytest.approx(0.043, rel=0.02)
    run(prefix / "bin/erythra-tools", "report", "output/malaria_2d", directory=tmp_path)
    assert "parachute" in (tmp_path / "output/malaria_2d/report.html").read_text()


def test_the_man_page_has_every_flag(prefix, tmp_path):
    flags = re.findall(r"--[a-z]+", run(prefix / "bin/erythra", "--help", directory=tmp_path))
    page = (prefix / "share/man/man1/erythra.1").read_text().replace("\\-", "-")
    assert len(flags) > 5 and all(flag in page for flag in flags)


def test_the_library_shares_no_code_or_state_with_another_copy_of_eigen(prefix, tmp_path):
    symbols = run("nm", "--dynamic", prefix / "lib/liberythra.so", directory=tmp_path)
    assert "7erythra" in symbols
    assert not re.findall(r" _Z(?:GV)?Z?NK?5Eigen\S*", symbols)


def test_an_outside_project_adds_a_membrane_law(prefix, tmp_path):
    shutil.copytree(prefix / "share/erythra/examples/membrane_law", tmp_path, dirs_exist_ok=True)
    cmake = shutil.which("cmake")
    run(cmake, "-S", ".", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}", directory=tmp_path)
    run(cmake, "--build", "build", directory=tmp_path)
    run("build/erythra-yeoh", "inflated.prm", directory=tmp_path)
    strain = 2 * 1.25**2 + 1.25**-4 - 3
    laplace = 2 * (1 + 6 * 0.2 * strain**2) * (1 - 1.25**-6)
    pressure = last_row(tmp_path / "output/inflated", "capsule")["inner_pressure"]
    assert pressure == pytest.approx(laplace, rel=1e-3)


@pytest.mark.validation
def test_the_package_has_a_library_for_each_processor(tmp_path):
    subprocess.run(["cpack", "-B", tmp_path], cwd=BUILD, check=True)
    run("dpkg", "--extract", next(tmp_path.glob("erythra_*.deb")), "root", directory=tmp_path)
    prefix = tmp_path / "root/usr"
    expected = run_malaria(prefix, tmp_path)["vx"]
    assert expected == pytest.approx(0.043, rel=0.02)
    if platform.machine() != "x86_64":
        return

    flags = Path("/proc/cpuinfo").read_text().split()
    # The loader is told that this processor lacks a feature.
    for lacks, needs, place, absent in [("", "avx512f", "lib/glibc-hwcaps/x86-64-v4", None),
                                        ("-AVX512F", "avx2", "lib/glibc-hwcaps/x86-64-v3", "%zmm"),
                                        ("-AVX2", "sse2", "lib", "%ymm")]:
        library = prefix / place / "liberythra.so"
        assert absent is None or absent not in run("objdump", "-d", library, directory=tmp_path)
        if needs in flags:
            older = {"GLIBC_TUNABLES": f"glibc.cpu.hwcaps={lacks}"}
            loaded = run("ldd", prefix / "bin/erythra", directory=tmp_path, **older)
            assert f"{place}/liberythra.so" in loaded
            assert run_malaria(prefix, tmp_path, **older)["vx"] == pytest.approx(expected, rel=1e-4)
