# Example 5 of Wolfmayr (2020), corrected: a gradient that is not periodic; the optimal cost is 523561.140
kind: control
mesh: { shape: box, min: [0, 0], max: [1, 1], cells: 32 }
period: 2*pi
harmonics: 8
materials:
  all: { capacity: 1, diffusivity: 1 }
observe: { quantity: gradient }
target:
  - "exp(t) * (pi^2*(1 + 0.2*pi^2)*sin(t) - 0.1*cos(t))/pi * cos(pi*x) * sin(pi*y)"
  - "exp(t) * (pi^2*(1 + 0.2*pi^2)*sin(t) - 0.1*cos(t))/pi * sin(pi*x) * cos(pi*y)"
regularization: 0.1
outputs:
  probes: [[0.5, 0.5]]
