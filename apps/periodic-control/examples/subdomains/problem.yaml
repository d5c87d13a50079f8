# The regions of Kollmann and Kolmbauer (2011): sensors in a diamond, actuators in a square within it
kind: control
mesh: { file: square.msh, refine: 3 }
period: 2*pi
harmonics: 1
materials:
  all: { capacity: 1, diffusivity: 1 }
observe: { region: [square, diamond] }
control: { region: square }
target: "sin(pi*y) * (sin(pi*x)*cos(t) + sin(2*pi*x)*sin(t))"
regularization: 0.01
outputs:
  probes: [[0.5, 0.5]]
