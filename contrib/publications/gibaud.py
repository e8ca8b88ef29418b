"""E. Gibaud, thesis, Montpellier (2015)."""

import numpy as np

from entry import MOTION, Curve, Entry, Point, Quantity, Value, last


def capsule(law: str, capillary: float, ratio: float, *published: Value) -> Point:
    return Point(f"{law}, Ca = {capillary}, λ = {ratio}", {
        "Body capsule/Law": law, "Body capsule/Shear modulus": 1 / capillary,
        "Body capsule/Viscosity ratio": ratio, **({"Time/End": 40} if ratio > 1 else {})},
        published)


def red_cell(rate: float, capillary: float, published: str) -> Point:
    return Point(f"Ca = {capillary}", {"Flow/Shear rate": rate, "Time/End": 34 / rate}, [published])


def axis_angle_at(label: str, x: float) -> Quantity:
    return Quantity(label, lambda result: float(
        np.interp(x, result.table["x"], result.table["axis_angle"])))


def release(angle: float, ratio: float, published: str) -> Point:
    return Point(f"{angle}°, λ = {ratio}", {
        "Body cell/Inclination": 90 - angle, "Body cell/Viscosity ratio": ratio}, [published])


SWING = Quantity("Swing, °", lambda result: float(np.ptp(result.late("inclination"))))

ENTRIES = [
    Entry("gibaud/capsule", [last("D", "deformation"), last("θ/π", "inclination", 1 / 180)], [
        capsule("Skalak", 0.6, 0.2, 0.4521, 0.1587),
        capsule("Skalak", 1.5, 0.2, 0.5735, 0.1306),
        capsule("Skalak", 0.6, 5, 0.268, 0.0548),
        capsule("Skalak", 1.5, 5, 0.281, 0.033),
        capsule("neo-Hookean", 0.45, 1)], Curve("D", "deformation")),
    Entry("gibaud/red_cell", [MOTION, SWING], [
        red_cell(0.6, 0.02, "tumbling"), red_cell(1.2, 0.04, "swinging"),
        red_cell(1.6, 0.056, ""), red_cell(8, 0.28, "tank-treading, faint swinging")],
        Curve("inclination, °", "inclination")),
    Entry("gibaud/orifice", [axis_angle_at("Axis at the exit, °", 65e-6),
                             axis_angle_at("At the entrance, °", 0),
                             last("Stretch", "stretch")], [
        release(10, 6, "towards 90"), release(40, 6, "towards 90"), release(70, 6, "towards 90"),
        release(40, 1, "sooner"), release(40, 10, "later")],
        Curve("axis angle, °", "axis_angle", along="x")),
]
