"""K. Gräßel, thesis, Bayreuth (2024)."""

import math

import numpy as np

from entry import MOTION, Curve, Entry, Point, Quantity, Result, Value, last
from erythra_tools.dynamics import find_transition, fit_wave, marker_frequency, relaxation_time
from erythra_tools.motion import FORE_AFT, shape_name

RATIO = "Body cell/Viscosity ratio"
VISCOSITY = "Body cell/Membrane viscosity"
CENTRE = "Body cell/Center"
FLOW = "Flow/Flow rate"


def viscous(ratio: float, boussinesq: float, *published: Value) -> Point:
    return Point(f"λ = {ratio}, Bq = {boussinesq}",
                 {RATIO: ratio, VISCOSITY: f"{4.69 * boussinesq:.5g} nN s/m"}, published)


def at_rest(stress_free: str, shear: float, curvature: float, bending: float,
            published: str) -> Point:
    return Point(f"{stress_free}, {shear} / {curvature} / {bending}", {
        "Body cell/Stress-free shape": stress_free,
        "Body cell/Shear modulus": f"{shear / 3:.5g} uN/m",
        "Body cell/Spontaneous curvature": f"{curvature / 2.82:.4g} 1/um",
        "Body cell/Bending modulus": f"{bending}e-19 J",
        **({"Body cell/Stress-free reduced volume": 0.997} if stress_free == "spheroid" else {})},
        [published])


def sheared(ratio: float, boussinesq: float, published: str) -> Point:
    """At Ca = 1."""
    rate = 24.625 * ratio
    return Point(f"λ = {ratio}, Bq = {boussinesq}", {
        RATIO: ratio, "Fluid/Viscosity": f"{24 / ratio:.5g} mPa s", "Flow/Shear rate": rate,
        VISCOSITY: f"{3.38 * boussinesq:.5g} nN s/m", "Time/End": round(22 / rate, 4)}, [published])


def circuits(result: Result) -> float:
    return marker_frequency(result.run, result.body)


def stretched(label: str, column: str) -> Quantity:
    return Quantity(label, lambda result: 1e6 * float(
        result.table[column][result.table["axial_diameter"].argmax()]))


def transition(label: str, first: float, last_time: float) -> Quantity:
    return Quantity(label, lambda result: find_transition(result.table, first, last_time).duration)


SHAPE = Quantity("Shape", lambda result: shape_name(result.profile))
OFFSET = Quantity("Offset, µm", lambda result: 1e6 * float(np.abs(result.late("y")).mean()))
CIRCUITS = Quantity("Tank-treading, Hz", circuits)
RELAXATION = Quantity("Relaxation time, s", lambda result: relaxation_time(result.table))
SLIPPER = [
    Quantity("Swing over tank-treading",
             lambda result: fit_wave(result.table).frequency / circuits(result)),
    CIRCUITS, Quantity("Amplitude, µm", lambda result: 1e6 * fit_wave(result.table).amplitude),
    OFFSET]
BREATHING = Quantity("Frequency of the length, Hz",
                     lambda result: fit_wave(result.table, "axial_diameter").frequency)
CONTOUR = [last("Area, µm²", "contour_area", 1e12), last("D", "contour_deformation"),
           last("Aspect", "contour_aspect")]
PATH = Curve("y, µm", "y", 1e6)
DIAMETER = Curve("axial diameter, µm", "axial_diameter", 1e6)

ENTRIES = [
    Entry("graessel/capsule", [
        Quantity("Late mean of D", lambda result: float(result.late("deformation").mean())),
        Quantity("Greatest D", lambda result: float(result.table["deformation"].max()))], [
        Point(f"Bq = {boussinesq}",
              {"Body capsule/Membrane viscosity": f"{4.8 * boussinesq:g} nN s/m"},
              ["lower"] * (boussinesq > 0)) for boussinesq in (0, 5, 10, 40)],
          Curve("D", "deformation")),
    Entry("graessel/rest_shape", [Quantity("Shape", lambda result: (
        "discocyte" if result.profile.fore_aft_asymmetry < FORE_AFT else "cup"))], [
        at_rest("discocyte", 5, 0, 3, "discocyte"), at_rest("spheroid", 5, 0, 3, "cup"),
        at_rest("spheroid", 5, 4, 3, "cup"), at_rest("spheroid", 5, 4, 4, "discocyte"),
        at_rest("spheroid", 5, 4, 6, "discocyte"), at_rest("spheroid", 7.5, 4, 4, "cup"),
        at_rest("spheroid", 7.5, 4, 6, "discocyte"), at_rest("spheroid", 15, 4, 8, "cup")]),
    Entry("graessel/transition", [transition("To a slipper, s", 0.2, 2.2),
                                  transition("To a croissant, s", 2.1, 6.5), SHAPE],
          [Point("Cell A", {}, [0.37, 2.15, "croissant"])], PATH),
    Entry("graessel/slipper", SLIPPER, [Point("λ = 10", {}, [2, "1.9 times the measured"])], PATH),
    Entry("graessel/viscous_slipper", SLIPPER, [viscous(20, 10, 2, "as measured")], PATH),
    Entry("graessel/phase_diagram", [SHAPE, OFFSET], [
        Point("1 mm/s, centred", {CENTRE: "0, 0, 0"}, ["croissant"]), Point("1 mm/s, 0.05 µm off"),
        Point("1 mm/s, 1.5 µm off", {CENTRE: "0, 1.5 um, 0"}, ["slipper"]),
        Point("5 mm/s, 0.5 µm off", {CENTRE: "0, 0.5 um, 0", FLOW: "460 pL/s"}, ["slipper"])],
        Curve("y, µm", "y", 1e6, "x")),
    Entry("graessel/pulsatile", [SHAPE, BREATHING], [
        Point("1 mm/s, centred", {}, ["croissant", 20]),
        Point("3 mm/s, 1.5 µm off", {CENTRE: "0, 1.5 um, 0", FLOW: "360 pL/s"},
              ["slipper", "as unforced"]),
        Point("the same, unforced",
              {CENTRE: "0, 1.5 um, 0", FLOW: "360 pL/s", "Flow/Time course": 1}, ["slipper"]),
    ], DIAMETER),
    Entry("graessel/tweezers", [stretched("Axial, µm", "axial_diameter"),
                                stretched("Transverse, µm", "transverse_diameter"), RELAXATION], [
        viscous(20, 5, "a little above the measured 12.8", "as measured, 4.7",
                "below the measured 0.1 to 0.3"),
        viscous(20, 20, "the same", "the same")], DIAMETER),
    Entry("graessel/shear", [
        Quantity("4π f/γ",
                 lambda result: 4 * math.pi * circuits(result) / result.setting("Flow/Shear rate")),
        Quantity("D", lambda result: float(result.late("shear_deformation").mean())), MOTION], [
        sheared(0.2, 0, "above 0.55"), sheared(1, 0, "below 0.55"), sheared(1, 20, "lower still")],
        Curve("D", "shear_deformation")),
    Entry("graessel/expansion", [
        Quantity("Overshoot of D", lambda result: result.last("extent_deformation")
                 - float(result.table["extent_deformation"][result.table["x"] > 0].min())),
        last("Last D", "extent_deformation")], [viscous(5, 0, "yes"), viscous(20, 20, "none")],
        Curve("D", "extent_deformation", along="x")),
    Entry("graessel/cytometry", CONTOUR, [
        viscous(2, 15, 36.2, 0.226, "above 2"), viscous(2, 22, "lower", "lower"),
        Point("face-on, Bq = 15", {"Body cell/Inclination": "90 deg", RATIO: 2,
                                   VISCOSITY: "70.35 nN s/m"})],
          Curve("D", "contour_deformation", along="x")),
]
