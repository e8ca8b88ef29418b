"""The measures of a motion over time, on motions whose answers are known."""

import math

import numpy as np
import pytest

from erythra_tools import Table
from erythra_tools.dynamics import (elongation_index, find_transition, fit_wave, marker_frequency,
                                    relaxation_time)
from erythra_tools.outcomes import outcome
from support import run_case, tools

TIME = np.linspace(0, 2, 801) ** 1.2


def test_a_marker_gives_the_frequency_of_tank_treading(tmp_path):
    run = run_case("vesicle/tank_treading.prm", tmp_path, "Body cell/Marker top/Direction = 0, 1")
    # The membrane's speed over the perimeter, as in doc/verification.md.
    assert marker_frequency(run, "cell") == pytest.approx(0.34843 / (2 * math.pi), rel=0.01)
    assert outcome(run, None)["marker_frequency"] == marker_frequency(run, "cell")
    tools("report", tmp_path)


def test_a_sine_on_a_drift_is_recovered():
    wave = fit_wave(Table({"time": TIME, "y": 3 + 0.2 * np.sin(2 * np.pi * 4.3 * TIME + 1)
                           + 0.1 * (TIME - 0.75 * TIME[-1])}))
    assert (wave.frequency, wave.amplitude, wave.offset) == pytest.approx((4.3, 0.2, 3), rel=3e-3)


def test_the_recovery_counts_from_the_release():
    release = TIME[TIME <= 1][-1]
    decay = (2 - 1.1) / (2 + 1.1) * np.exp(-np.maximum(TIME - release, 0) / 0.12)
    table = Table({"time": TIME, "tweezer_force": 1.0 * (TIME <= 1),
                   "transverse_diameter": 0 * TIME + 1,
                   "axial_diameter": 1.1 * (1 + decay) / (1 - decay)})
    assert relaxation_time(table) == pytest.approx(0.12, rel=1e-3)
    time, index = elongation_index(table)
    assert (time[0], index[0], index[-1]) == pytest.approx((0, 1, 0.21 / 2.21 / 0.6), rel=1e-3)


def test_a_transition_spans_eight_tenths_of_the_change():
    table = Table({"time": TIME, "x": 5 * TIME, "y": np.clip(TIME - 0.5, 0, 1), "z": 0 * TIME})
    found = find_transition(table, 0, 2)
    assert (found.start, found.duration, found.length) == pytest.approx((0.6, 0.8, 4), rel=3e-3)
