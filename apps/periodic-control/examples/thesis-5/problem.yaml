# Example 5 of Wolfmayr (2014): a target that is not periodic
kind: control
mesh: { shape: box, min: [0, 0], max: [1, 1], cells: 32 }
period: 2*pi
harmonics: 8
materials:
  all: { capacity: 1, diffusivity: 1 }
solver: { method: minres, tolerance: 1e-6 }
target: "exp(t) * ((1 + 4*pi^4)*sin(t) - 2*cos(t)) * sin(pi*x) * sin(pi*y)"
regularization: 1
outputs:
  probes: [[0.5, 0.5]]
