# A vesicle in a tube, in the units of J. Lyu, thesis, Marseille (2019), chapter 3: R = viscosity = 1. The
# centreline speed is the square of the tube's radius, and then Ca = 1/κ.

subsection Geometry
  set Model  = tube
  set Radius = 2
  set Length = 16
end

subsection Fluid
  set Viscosity = 1
  set Density   = 0.001
end

subsection Flow
  set Model            = Poiseuille
  set Centerline speed = 4
end

subsection Body vesicle
  set Model           = vesicle
  set Radius          = 1
  set Reduced volume  = 0.9
  set Bending modulus = 1
end
