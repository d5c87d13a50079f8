# Control: follow a hot spot that circles the centre of the unit square
kind: control
mesh: { shape: box, min: [0, 0], max: [1, 1], cells: 128 }
period: 1
harmonics: 15
materials:
  all: { capacity: 1, diffusivity: 1 }
target: "exp(-40*((x - 0.5 - 0.2*cos(2*pi*t))^2 + (y - 0.5 - 0.2*sin(2*pi*t))^2))"
regularization: 1e-4
outputs:
  probes: [[0.7, 0.5], [0.5, 0.5]]
