# Simulation to a given accuracy: eddy currents in an aluminium plate, in a section with air that does not conduct
# The state is the vector potential along z, in T m: capacity is conductivity, and diffusivity is 1 / permeability.
# Its gradient has the size of B, so the bounds are on the field's error in the norm of magnetic energy.
kind: simulation
mesh: { file: section.msh, unit: mm }
period: 5 ms
materials:
  plate: { capacity: 3.5e7 S/m, diffusivity: 1/(4e-7*pi) }
  all: { capacity: 0, diffusivity: 1/(4e-7*pi) }
source: # A/m^2: 300 A, with a third harmonic
  go: "3e6 * (sin(2*pi*200*t) + 0.2*sin(2*pi*600*t))"
  return: "-3e6 * (sin(2*pi*200*t) + 0.2*sin(2*pi*600*t))"
accuracy: 0.03
outputs:
  probes: [[-20 mm, -1 mm], [-20 mm, -9 mm]]
