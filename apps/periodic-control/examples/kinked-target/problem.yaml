# Example 2 of Wolfmayr (2020): a target that is not periodic; the optimal cost is 7047848.300
kind: control
mesh: { shape: box, min: [0, 0], max: [1, 1], cells: 32 }
period: 2*pi
harmonics: 8
materials:
  all: { capacity: 1, diffusivity: 1 }
target: "exp(t) * ((10 + 4*pi^4)*sin(t) - 2*cos(t))/10 * sin(pi*x) * sin(pi*y)"
regularization: 0.1
outputs:
  probes: [[0.5, 0.5]]
