# A metal bead beside a glass block in water, under oblique, circularly polarised light.
kind: scattering
mesh: { file: two-bodies.msh, unit: nm }
materials:
  bead: { permittivity: -4.7+2.4i }
  block: { permittivity: 2.25 }
background: { permittivity: 1.77 }
wavelength: 532 nm
source:
  planeWave: { direction: [0, 1, 1], polarization: [sqrt(2), 1i, -1i] }
outputs:
  probes: [[0, 0, 0]] # in the gap
