# The monostatic radar cross section of a ceramic ring, from 19 directions and in both polarisations.
kind: scattering
mesh: { shape: torus, majorRadius: 10 mm, minorRadius: 3 mm, size: 3.5 mm }
materials:
  all: { permittivity: 6, lossTangent: 0.01 }
frequency: 6 GHz
source:
  planeWave: { theta: { from: 0, to: 90, points: 19 }, polarization: both }
outputs:
  farField: { theta: { from: 0, to: 180, points: 7 }, phi: 0 }
  mueller: true
