"""J. Lyu, thesis, École Centrale Marseille (2019)."""

import math

import numpy as np

from entry import MOTION, Curve, Entry, Point, Quantity, Result, Value, last
from erythra_tools.motion import shape_name

SHEAR_MODULUS = "Body cell/Shear modulus"


def vesicle(volume: float, tube: float, capillary: float, published: list[Value],
            more: dict[str, Value] | None = None) -> Point:
    return Point(f"ν = {volume}, tube {tube}, Ca = {capillary}", {
        "Body vesicle/Reduced volume": volume, "Geometry/Radius": tube,
        "Flow/Centerline speed": round(tube ** 2, 6), "Body vesicle/Bending modulus": 1 / capillary,
        **(more or {})}, published)


def speed(result: Result) -> float:
    """In a periodic tube the body lowers the flow rate, which the thesis holds."""
    section = math.pi * result.setting("Geometry/Radius") ** 2
    nominal = section * result.setting("Flow/Centerline speed") / 2
    return float(result.last("vx") * nominal / result.run.flow["flow_rate"][-1])


def radius_at_middle(result: Result) -> float:
    x, y = result.surface.vertices[result.surface.vertices[:, 1] > 0].T
    return float(y[np.abs(x - (x.min() + x.max()) / 2).argmin()])


def shape(result: Result) -> str:
    """A peanut is a bullet with a neck."""
    name = shape_name(result.profile)
    if not result.run.is_axisymmetric or name == "parachute":
        return name
    x, y = result.surface.vertices[result.surface.vertices[:, 1] > 0].T
    y = y[x.argsort()]
    hull = np.minimum(np.maximum.accumulate(y), np.maximum.accumulate(y[::-1])[::-1])
    is_inner = np.abs(np.sort(x) - x.mean()) < 0.3 * np.ptp(x)
    return "peanut" if (hull - y)[is_inner].max() > 1e-3 * y.max() else name


def extra_pressure(result: Result) -> float:
    """Times the tube's radius, over the viscosity and the mean speed."""
    radius, flow = result.setting("Geometry/Radius"), result.run.flow
    stress = result.setting("Fluid/Viscosity") * flow["flow_rate"][-1] / (math.pi * radius ** 3)
    return float(flow["pressure_drop"][-1] / stress - 8 * result.setting("Geometry/Length")
                 / radius)


def single_file(result: Result) -> float:
    return 1 + 3 / 32 * 0.45 * extra_pressure(result) / result.setting("Body vesicle/Radius") ** 3


def confined(volume: float, size: float, *published: Value) -> Point:
    return Point(f"ν = {volume}, β = {size}", {
        "Body vesicle/Reduced volume": volume, "Body vesicle/Radius": size,
        "Body vesicle/Bending modulus": size ** 2 / 50}, published)


def stretched(modulus: float, force: float, *published: Value) -> Point:
    return Point(f"{modulus} µN/m, {force} pN", {
        SHEAR_MODULUS: f"{modulus} uN/m", "Body cell/Tweezers/Force": f"{force} pN"}, published)


def tumbling_period(result: Result) -> float:
    return result.setting("Flow/Shear rate") / result.motion.frequency


SHAPE = Quantity("Shape", shape)
LAG = Quantity("Lag, %",
               lambda result: 100 * (1 - speed(result) / result.setting("Flow/Centerline speed")))
OFFSET = Quantity("Offset", lambda result: math.hypot(result.last("y"), result.last("z")))
PRESSURE = Quantity("Extra pressure P", extra_pressure)
FILM = Quantity("Film", lambda result: 1 - radius_at_middle(result))
SINGLE_FILE = Quantity("Viscosity at 45 %", single_file)
WIDE_TUBE: dict[str, Value] = {
    "Geometry/Radius": "9.775 um", "Flow/Flow rate": "48029 um^3/s", "Time/End": 1.5,
    "Body cell/Center": "0, 1.17 um, 0", "Body cell/Inclination": -6}

ENTRIES = [
    Entry("lyu/duct", [SHAPE, last("Speed", "vx"), last("Length", "axial_diameter")], [
        Point(f"Ca = {capillary}", {"Body capsule/Shear modulus": 1 / capillary})
        for capillary in (0.02, 0.05, 0.1)], Curve("speed", "vx")),
    Entry("lyu/centred", [SHAPE, Quantity("Speed", speed)], [
        vesicle(0.9, 2, 3, ["bullet"]), vesicle(0.9, 6, 50, ["parachute"]),
        vesicle(0.7, 1.5, 1, ["peanut"]), vesicle(0.8, 2, 1, ["peanut", 3.647])]),
    Entry("lyu/croissant", [SHAPE, LAG, Quantity("Widest over narrowest cut",
                                                 lambda result: result.profile.width_ratio)], [
        vesicle(0.9, 5, 20, ["croissant", 2.77]),
        vesicle(0.9, 2.5, 5, ["croissant"], {"Geometry/Length": 16})], Curve("y", "y")),
    Entry("lyu/slipper", [SHAPE, OFFSET, LAG], [
        vesicle(0.85, 3, 1, ["slipper", 0.047]),
        vesicle(0.8, 10, 1, ["slipper", 0.608, 0.9],
                {"Geometry/Length": 60, "Body vesicle/Center": "0, 0.5, 0"}),
        vesicle(0.7, 6, 1, ["slipper", 0.508],
                {"Geometry/Length": 36, "Body vesicle/Center": "0, 0.555, 0"})]),
    Entry("lyu/snaking", [MOTION, Quantity("Period", lambda result: 1 / result.motion.frequency),
                          Quantity("Amplitude",
                                   lambda result: float(np.abs(result.late("y")).max()))],
          [Point("ν = 0.8, tube 2.5", {}, ["snaking, in months on six processors"])],
          Curve("y", "y")),
    Entry("lyu/confined", [last("Speed", "vx"), FILM, PRESSURE, SINGLE_FILE], [
        confined(0.98, 0.3, 1.88, "", 16 * 0.3 ** 5), confined(0.84, 1),
        confined(0.9, 1.25, 1.060, 0.056, 72.3), confined(0.6, 1.8, 1.093, 0.07)]),
    Entry("lyu/hybrid_tweezers", [last("Axial, µm", "axial_diameter", 1e6),
                                  last("Transverse, µm", "transverse_diameter", 1e6)], [
        stretched(2, 31, 10.4, 5.8), stretched(4, 31, 10.4, 5.8), stretched(4, 109, 14.3, 4.6)],
        Curve("axial diameter, µm", "axial_diameter", 1e6)),
    Entry("lyu/hybrid_shear", [MOTION, Quantity("Period, in strain", tumbling_period)], [
        Point("springs", {}, ["tumbling", 19.6]),
        Point("Skalak's law", {"Body cell/Law": "Skalak"})],
          Curve("inclination, °", "inclination")),
    Entry("lyu/hybrid_tube", [SHAPE, PRESSURE], [
        Point("0.5 µN/m", {SHEAR_MODULUS: "0.5 uN/m"}, ["parachute"]),
        Point("5 µN/m", {SHEAR_MODULUS: "5 uN/m"}, ["parachute", "towards 0.5"]),
        Point("0.1 µN/m, off centre", {SHEAR_MODULUS: "0.1 uN/m", **WIDE_TUBE}, ["slipper"]),
        Point("2 µN/m, off centre", {SHEAR_MODULUS: "2 uN/m", **WIDE_TUBE},
              ["biconcave croissant"])],
          Curve("y, µm", "y", 1e6)),
]
