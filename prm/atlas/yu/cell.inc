# The cell of Y. Yu, thesis, Houston (2013), as the vesicle that is equivalent to that spring ring.

subsection Body cell
  set Model           = vesicle
  set Radius          = 2.8 um
  set Reduced volume  = 0.9
  set Bending modulus = 2.894e-17 J
end

subsection Mesh
  set Cell size at bodies = 0.2 um
end

subsection Time
  set Tolerance = 0.001
end
