# Example 6 of Wolfmayr (2020): a gradient that jumps; the optimal cost is 0.103845
kind: control
mesh: { shape: box, min: [0, 0], max: [1, 1], cells: 32 }
period: 1
harmonics: 11
materials:
  all: { capacity: 1, diffusivity: 1 }
observe: { quantity: gradient }
target:
  - "(0.25 < t < 0.75) * (x > 0.5) * (y > 0.5)"
  - "(0.25 < t < 0.75) * (x > 0.5) * (y > 0.5)"
regularization: 0.01
outputs:
  probes: [[0.5, 0.5]]
