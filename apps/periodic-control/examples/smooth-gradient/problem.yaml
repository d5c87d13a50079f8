# Example 4 of Wolfmayr (2020): tracking a smooth gradient; the optimal cost is 235635.675
kind: control
mesh: { shape: box, min: [0, 0], max: [1, 1], cells: 32 }
period: 2*pi
harmonics: 8
materials:
  all: { capacity: 1, diffusivity: 1 }
observe: { quantity: gradient }
target:
  - "exp(t) * sin(t) * ((10*pi^2 + 1 + 2*pi^4)*sin(t)^2 - 3*cos(t)*(cos(t) + sin(t)))/(10*pi) * cos(pi*x) * sin(pi*y)"
  - "exp(t) * sin(t) * ((10*pi^2 + 1 + 2*pi^4)*sin(t)^2 - 3*cos(t)*(cos(t) + sin(t)))/(10*pi) * sin(pi*x) * cos(pi*y)"
regularization: 0.1
outputs:
  probes: [[0.5, 0.5]]
