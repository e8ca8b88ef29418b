# A stand-in for the analyser of E. Gibaud, thesis, Montpellier (2015). The orifice and the three flow
# rates are his. He gives no sizes for the chambers, so those are assumptions.

subsection Geometry
  set Model           = analyser
  set Diameter        = 50 um
  set Thickness       = 65 um
  set Entrance radius = 15 um
end

subsection Fluid
  set Equations = Navier-Stokes
  set Viscosity = 1 mPa s
  set Density   = 1000 kg/m^3
end

subsection Boundary inlet sample
  set Model     = flow rate
  set Flow rate = 0.51 uL/s
end

subsection Boundary inlet sheath
  set Model     = flow rate
  set Flow rate = 8.38 uL/s
end

subsection Boundary flush
  set Model     = flow rate
  set Flow rate = 75.4 uL/s
end
