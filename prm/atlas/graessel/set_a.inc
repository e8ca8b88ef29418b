# Cell A of K. Gräßel, thesis, Bayreuth (2024). The shear modulus is a third of that thesis's κS, and the
# area modulus is κS/3 + κA. There a Boussinesq number of 1 is 4.69 nN s/m.

set Dimension = 3

subsection Body cell
  set Model           = red cell
  set Shear modulus   = 1.6667 uN/m
  set Area modulus    = 501.67 uN/m
  set Bending modulus = 3e-19 J
  set Viscosity ratio = 10
  subsection Marker dimple
    set Direction = 0, 1, 0
  end
end

subsection Mesh
  set Cell size at bodies = 0.7 um
end

subsection Solver
  set Tolerance = 1e-4
end

subsection Time
  set Tolerance = 0.008
end
