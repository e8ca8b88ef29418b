# That thesis's duct. A mean speed of 1 mm/s is a flow rate of 92 pL/s.

subsection Geometry
  set Size = 38.7 um, 11.5 um, 8 um
end

subsection Flow
  set Model     = Poiseuille
  set Flow rate = 92 pL/s
end

subsection Body cell
  set Inclination = 90 deg
end

subsection Mesh
  set Cell size at bodies = 0.72 um
end

subsection Contact
  set Least gap = 0.07 um
end
