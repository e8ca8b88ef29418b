# The hybrid red cell of J. Lyu, thesis, Marseille (2019), chapter 5: a vesicle over a sliding network of
# springs.

set Dimension = 3

subsection Body cell
  set Model           = red cell
  set Law             = springs
  set Cytoskeleton    = sliding
  set Shear modulus   = 4 uN/m
  set Viscosity ratio = 1
end

subsection Mesh
  set Cell size at bodies = 0.55 um
end

subsection Solver
  set Tolerance = 1e-4
end
