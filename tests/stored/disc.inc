# The case that wrote shapes_1.bin. Without its last three subsections it wrote flow_1.bin.

subsection Geometry
  set Size = 6, 2
end

subsection Fluid
  set Viscosity = 1
end

subsection Flow
  set Model            = Poiseuille
  set Centerline speed = 1
end

subsection Body disc
  set Model  = rigid
  set Radius = 0.1
end

subsection Cut-out
end

subsection Electric
  set Conductivity = 1
  set Voltage      = 1
end
