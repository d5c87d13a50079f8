# A lossy ball in a dielectric coating, meshed by Gmsh in millimetres.
kind: scattering
mesh: { file: coated-sphere.msh, unit: mm }
materials:
  core: { permittivity: 6+0.5i }
  coating: { permittivity: 2.25 }
frequency: 5 GHz
source:
  planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0] }
outputs:
  farField: { theta: { from: 0, to: 180, points: 37 }, phi: [0, 90] }
  probes: [[2 mm, 1 mm, -1 mm], [0, 0, 20 mm]]
