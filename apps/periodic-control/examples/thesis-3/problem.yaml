# Example 3 of Wolfmayr (2014): one harmonic, for counting MINRES steps
kind: control
mesh: { shape: box, min: [0, 0], max: [1, 1], cells: 32 }
period: 2*pi
harmonics: 1
materials:
  all: { capacity: 1, diffusivity: 1 }
solver: { method: minres, tolerance: 1e-6 }
target: "2 * (4 + x*(x - 1)*y*(y - 1)) * (cos(t) + sin(t))"
regularization: 1
outputs:
  probes: [[0.5, 0.5]]
