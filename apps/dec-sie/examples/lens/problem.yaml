# A plastic lens for millimetre waves, with the field on a plane through its focus.
kind: scattering
mesh: { shape: lens, radius: 12 mm, thickness: 7 mm, curvatureRadii: [16 mm], size: 5 mm }
materials:
  all: { permittivity: 2.3, lossTangent: 0.0005 }
frequency: 24 GHz
source:
  planeWave: { direction: [0, 0, -1], polarization: [1, 0, 0] } # onto the curved face
outputs:
  grids:
    plane: { x: { from: -20 mm, to: 20 mm, points: 31 }, y: 0, z: { from: -40 mm, to: 12 mm, points: 40 } }
    axis: { x: 0, y: 0, z: { from: -40 mm, to: -5 mm, points: 36 } }
  probes: [[0, 0, -12 mm]]
