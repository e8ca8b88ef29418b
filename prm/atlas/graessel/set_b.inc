# Cell B of the same thesis, whose stress-free shape is a spheroid with the aspect ratio 0.9.

include set_a.inc

subsection Body cell
  set Bending modulus            = 4e-19 J
  set Spontaneous curvature      = 1.418 1/um
  set Stress-free shape          = spheroid
  set Stress-free reduced volume = 0.997
  set Viscosity ratio            = 20
  set Membrane viscosity         = 23.45 nN s/m
end
