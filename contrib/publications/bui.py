"""C. Bui, V. Lleras and O. Pantz, Dynamics of red blood cells in 2D."""

from entry import INCLINATION, MOTION, Curve, Entry, Point, Quantity, last

ANGLE = Curve("inclination, °", "inclination")
SHAPE = Quantity("Shape", lambda result: "biconcave" if result.last("contour_area")
                 > 1.02 * result.last("volume") else "convex")

ENTRIES = [
    Entry("bui/rest_shape", [SHAPE, last("Length, µm", "axial_diameter", 1e6)],
          [Point("At rest", {}, ["biconcave"])],
          Curve("bending energy, pJ/m", "bending_energy", 1e12)),
    Entry("bui/tank_treading", [MOTION, INCLINATION],
          [Point("2/s", {}, ["tank-treading", "small"])], ANGLE),
    Entry("bui/tumbling",
          [MOTION, Quantity("Period, s", lambda result: 1 / result.motion.frequency)],
          [Point("10/s, λ = 10", {}, ["tumbling, in 139 s of computing"])], ANGLE),
]
