# Example 3 of Wolfmayr (2020): a target that jumps in space and time; the optimal cost is 0.0596141
kind: control
mesh: { shape: box, min: [0, 0], max: [1, 1], cells: 32 }
period: 1
harmonics: 11
materials:
  all: { capacity: 1, diffusivity: 1 }
target: "(0.25 < t < 0.75) * (x > 0.5) * (y > 0.5)"
regularization: 0.01
outputs:
  probes: [[0.5, 0.5]]
