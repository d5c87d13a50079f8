# Example 2 of Wolfmayr (2014): coefficients that jump
kind: control
mesh: { file: square.msh, refine: 3 }
period: 1
harmonics: 11
materials:
  lower: { capacity: 1, diffusivity: 1e-2 }
  upper: { capacity: 100, diffusivity: 1 }
solver: { method: minres, tolerance: 1e-6 }
target: "(0.25 < t < 0.75) * (1/3 < x < 2/3) * (1/3 < y < 2/3)"
regularization: 1
outputs:
  probes: [[0.5, 0.5]]
