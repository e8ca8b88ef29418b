"""The units of the results, and how to show them."""

import math
import re
from dataclasses import dataclass

from .run import Run

_BY_UNIT = {
    "s": "time step_size pulse_time pulse_width transit_time start relaxation_time",
    "m": "x y z gap axial_diameter transverse_diameter length width thickness radius least_gap "
         "wall_distance cell_free_layer extent_y extent_z contour_y contour_middle_y "
         "wave_amplitude wave_offset",
    "m/s": "vx vy vz membrane_speed rms_speed",
    "m²": "area contour_area",
    "m³": "volume",
    "m³/s": "flow_rate outflow",
    "°": "inclination axis_angle angle",
    "1/s": "omega_z extension_rate frequency marker_frequency wave_frequency",
    "N": "force_x force_y force_z tweezer_force",
    "N/m": "peak_tension greatest_tension",
    "J": "bending_energy",
    "Pa": "pressure pressure_drop inner_pressure",
    "Pa·s": "apparent_viscosity",
    "A": "current",
    "V": "voltage potential",
    "V/m": "field_x field_y field_z",
    "Ω": "resistance resistance_change estimated_error pulse_height",
    "": "deformation reduced_volume stretch greatest_stretch unknowns cells iterations "
        "extent_deformation shear_deformation contour_deformation contour_aspect",
}
UNITS = {name: unit for unit, names in _BY_UNIT.items() for name in names.split()}
_PER_DEPTH = {"m²": "m", "m³": "m²", "m³/s": "m²/s", "N": "N/m", "J": "J/m", "A": "A/m",
              "Ω": "Ω·m"}
_PREFIXES = {1: "k", 0: "", -1: "m", -2: "µ", -3: "n", -4: "p", -5: "f", -6: "a"}


def unit_of(column: str, run: Run) -> str:
    """Empty for a plain number, and for any but an angle if the case has its own units."""
    if column.endswith(("inclination", "axis_angle")):
        return "°"
    return si_unit_of(column, run) if run.has_units else ""


def si_unit_of(column: str, run: Run) -> str:
    unit = UNITS.get(column.removeprefix("mean_"), "")
    return _PER_DEPTH.get(unit, unit) if run.is_planar and column != "contour_area" else unit


@dataclass(frozen=True)
class Scale:
    """A unit with the prefix that suits some values."""

    factor: float
    unit: str

    @staticmethod
    def suiting(greatest: float, unit: str) -> "Scale":
        if unit in ("", "°", "1/s") or not 0 < abs(greatest) < math.inf:
            return Scale(1.0, unit)
        power = 2 if unit.startswith("m²") else 3 if unit.startswith("m³") else 1
        step = min(max(math.floor(math.log10(abs(greatest)) / 3 / power + 1e-9), -6), 1)
        return Scale(1000.0 ** (step * power), _PREFIXES[step] + unit)

    def label(self, name: str) -> str:
        return name.replace("_", " ") + (f" ({self.unit})" if self.unit else "")


def with_unit(value: float, unit: str) -> str:
    scale = Scale.suiting(value, unit)
    return re.sub(" (°?)$", r"\1", f"{value / scale.factor:.4g} {scale.unit}")
