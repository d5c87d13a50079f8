# Example 1 of Wolfmayr (2020): a smooth target; the optimal cost is 3171571.927
kind: control
mesh: { shape: box, min: [0, 0], max: [1, 1], cells: 32 }
period: 2*pi
harmonics: 8
materials:
  all: { capacity: 1, diffusivity: 1 }
target: "exp(t) * sin(t) * ((12 + 4*pi^4)*sin(t)^2 - 6*cos(t)*(cos(t) + sin(t)))/10 * sin(pi*x) * sin(pi*y)"
regularization: 0.1
outputs:
  probes: [[0.5, 0.5]]
