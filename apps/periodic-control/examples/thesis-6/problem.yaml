# Example 6 of Wolfmayr (2014): a target that jumps in space and time
kind: control
mesh: { shape: box, min: [0, 0], max: [1, 1], cells: 32 }
period: 1
harmonics: 11
materials:
  all: { capacity: 1, diffusivity: 1 }
solver: { method: minres, tolerance: 1e-6 }
target: "(0.25 < t < 0.75) * (x > 0.5) * (y > 0.5)"
regularization: 1
outputs:
  probes: [[0.5, 0.5]]
