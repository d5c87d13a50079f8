# The cross sections of a conducting ceramic ball over a band of frequencies, on a built-in mesh.
kind: scattering
mesh: { shape: sphere, radii: [10 mm], cells: 4 }
materials:
  all: { permittivity: 4, conductivity: 0.05 S/m }
frequency: { from: 1 GHz, to: 5 GHz, points: 9 }
source:
  planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0] }
outputs:
  farField: { theta: 180, phi: 0 } # towards the source
  fields: false
