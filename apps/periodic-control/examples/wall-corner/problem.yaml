# Stationary, with discontinuous elements: the corner of a brick wall in winter, refined until the error is below 2%
kind: diffusion
discretization: dg # or conforming, the default
mesh: { shape: L, min: [0, 0], max: [60 cm, 60 cm], cells: 4 }
materials: { all: { diffusivity: 0.8 W/(m K) } }
boundaries: # temperatures are in degrees Celsius
  notch: { transfer: 7.7 W/(m^2 K), ambient: 20 } # the room
  xmin: { transfer: 25 W/(m^2 K), ambient: -5 }
  ymax: { transfer: 25 W/(m^2 K), ambient: -5 }
  all: { flux: 0 } # where the walls are cut off
accuracy: 0.02
outputs:
  probes: [[30 cm, 30 cm], [60 cm, 30 cm]] # in the room: the corner, and the wall beside it
