# Limits on each cosine and sine coefficient of the control, as in Kollmann and Kolmbauer (2011)
kind: control
mesh: { shape: box, min: [0, 0], max: [1, 1], cells: 32 }
period: 2*pi
harmonics: 1
materials:
  all: { capacity: 1, diffusivity: 1 }
control: { harmonics: { min: -1, max: 1 } }
target: "sin(pi*y) * (sin(pi*x)*cos(t) + sin(2*pi*x)*sin(t))"
regularization: 0.01
outputs:
  probes: [[0.5, 0.5]]
