"""Y. Yu, thesis, Houston (2013)."""

import math

import numpy as np

from entry import INCLINATION, MOTION, Curve, Entry, Point, Quantity, Result, last

AREA = "Body cell/Reduced volume"
RATIO = "Body cell/Viscosity ratio"
FILLING = "Body cell/Parasite/Filling fraction"
BENDING = "Body cell/Bending modulus"
SPEED = "Flow/Centerline speed"
ANGLE = Curve("inclination, °", "inclination")
PATH = Curve("y, µm", "y", 1e6, "x")
SWING = Quantity("Swing of y, µm", lambda result: 1e6 * float(np.ptp(result.late("y"))))


def keller_skalak(result: Result) -> str:
    """For the ellipse that the cell starts as."""
    deformation = result.table["deformation"][0]
    square = ((1 - deformation) / (1 + deformation)) ** 2
    drag = 2 * (1 + square) / (1 + square ** 0.5) ** 2 * (1 - result.setting(RATIO)) - 2
    cosine = (1 + square) * (1 - square) / ((1 - square) ** 2 - 8 * square / drag)
    return f"{math.degrees(math.acos(cosine)) / 2:.1f}" if cosine < 1 else "tumbling"


def equivalent_ratio(result: Result) -> float | str:
    if not result.setting(FILLING):
        return ""
    plain = [peer for peer in result.peers if not peer.setting(FILLING)]
    curve = np.polyfit([peer.last("inclination") for peer in plain],
                       np.log([peer.setting(RATIO) for peer in plain]), len(plain) - 1)
    return math.exp(np.polyval(curve, result.last("inclination")))


ENTRIES = [
    Entry("yu/inclination", [INCLINATION], [
        Point("0.481, 14 µm", {AREA: 0.481}),
        Point("0.7, 14 µm", {AREA: 0.7}, ["higher"]),
        Point("0.9, 14 µm", {}, ["higher still"]),
        Point("0.481, 7 µm", {AREA: 0.481, "Geometry/Size": "112 um, 7 um"}, ["below 14 µm's"]),
        Point("0.9, 7 µm", {"Geometry/Size": "112 um, 7 um"}, ["below 14 µm's"]),
        Point("0.9, 14 µm, inertia", {"Fluid/Equations": "Navier-Stokes"}, ["as without"])], ANGLE),
    Entry("yu/viscosity_ratio", [INCLINATION, Quantity("Keller-Skalak", keller_skalak)], [
        Point(f"{area}, λ = {ratio}", {AREA: area, RATIO: ratio}, ["lower"] * (ratio > 1))
        for area, ratios in [(0.9, (1, 3, 5)), (0.6, (1, 3))] for ratio in ratios], ANGLE),
    Entry("yu/filling", [INCLINATION], [
        Point(f"{area}, Φ = {filling}", {AREA: area, FILLING: filling}, ["lower"] * (filling > 0))
        for area in (0.95, 0.84) for filling in (0, 0.1, 0.2)], ANGLE),
    Entry("yu/equivalent_ratio", [Quantity("Equivalent λ", equivalent_ratio), INCLINATION], [
        *(Point(f"Φ = {filling}", {FILLING: filling}, [(1 - filling) ** -0.6894])
          for filling in (0.05, 0.1, 0.2)),
        *(Point(f"λ = {ratio}", {FILLING: 0, RATIO: ratio}) for ratio in (1, 2, 3.5))], ANGLE),
    Entry("yu/shapes", [MOTION, last("y, µm", "y", 1e6)], [
        Point("0.481, 1.8 cm/s", {AREA: 0.481}, ["slipper"]),
        Point("0.9, 1.8 cm/s", {}, ["bullet"]),
        Point("0.481, 9 cm/s", {AREA: 0.481, SPEED: "9 cm/s"}, ["parachute"]),
        Point("0.9, 9 cm/s", {SPEED: "9 cm/s"}, ["parachute"]),
        Point("0.9, 1.8 cm/s, κ/10", {BENDING: "2.894e-18 J"}, ["parachute"])], PATH),
    Entry("yu/snaking", [MOTION, SWING], [
        Point("Navier-Stokes", {}, ["snaking"]),
        Point("Stokes", {"Fluid/Equations": "Stokes"}, ["bullet"])], PATH),
    Entry("yu/infected", [MOTION, last("y, µm", "y", 1e6), SWING], [
        Point("Φ = 0.3, 5 cm/s", {}, ["steady on the centreline"]),
        Point("Φ = 0.4, 15 cm/s", {FILLING: 0.4, SPEED: "15 cm/s"}, ["lasting oscillation"]),
        Point("Φ = 0.4, 1 cm/s, off centre",
              {FILLING: 0.4, SPEED: "1 cm/s", "Body cell/Center": "0, -2 um",
               "Body cell/Inclination": 0}, ["tank-treading beside the wall"])], PATH),
]
