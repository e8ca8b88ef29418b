"""Measurements on real cells."""

from entry import Curve, Entry, Point, Quantity
from graessel import DIAMETER, RELAXATION, VISCOSITY, circuits

FREQUENCY = Quantity("f/γ", lambda result: circuits(result) / result.setting("Flow/Shear rate"))

ENTRIES = [
    Entry("experiments/relaxation", [RELAXATION], [
        Point(f"{viscosity} nN s/m", {VISCOSITY: f"{viscosity} nN s/m"}, ["0.10 to 0.13"])
        for viscosity in (700, 57, 0)], DIAMETER),
    Entry("experiments/tank_treading", [FREQUENCY], [
        Point(f"{rate}/s", {"Flow/Shear rate": rate, "Time/End": round(24 / rate, 4)}, [published])
        for rate, published in [(8.2, 0.040), (32, 0.033), (132, 0.026)]],
        Curve("D", "shear_deformation")),
]
