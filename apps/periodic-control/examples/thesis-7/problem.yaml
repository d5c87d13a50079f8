# Example 7 of Wolfmayr (2014): a diffusivity that jumps by 1e8
kind: control
mesh: { file: square.msh, refine: 3 }
period: 1
harmonics: 11
materials:
  lower: { capacity: 1, diffusivity: 1e-4 }
  upper: { capacity: 100, diffusivity: 1e4 }
solver: { method: minres, tolerance: 1e-6 }
target: "(0.25 < t < 0.75) * (x > 0.5) * (y > 0.5)"
regularization: 1
outputs:
  probes: [[0.5, 0.5]]
