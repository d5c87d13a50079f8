# A short antenna beside a ball of salt water: how much it radiates, and how much the ball absorbs.
kind: scattering
mesh: { shape: sphere, radii: [20 mm], size: 9 mm }
materials:
  all: { permittivity: 5, debye: { strength: 70, time: 9 ps }, conductivity: 1.5 S/m }
frequency: 900 MHz
source:
  dipole: { position: [35 mm, 0, 0], moment: [0, 0, 1e-12 C m] }
outputs:
  farField: { theta: 90, phi: { from: 0, to: 360, points: 73 } }
  grids:
    plane: { x: { from: -40 mm, to: 60 mm, points: 40 }, y: 0, z: { from: -40 mm, to: 40 mm, points: 33 } }
