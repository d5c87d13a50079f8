# Examples 1 and 4 of Wolfmayr (2014): the optimal state is exp(t) sin(t)^3 sin(pi x) sin(pi y)
kind: control
mesh: { shape: box, min: [0, 0], max: [1, 1], cells: 32 }
period: 2*pi
harmonics: 8
materials:
  all: { capacity: 1, diffusivity: 1 }
solver: { method: minres, tolerance: 1e-6 }
target: "exp(t) * sin(t) * ((3 + 4*pi^4)*sin(t)^2 - 6*cos(t)*(cos(t) + sin(t))) * sin(pi*x) * sin(pi*y)"
regularization: 1
outputs:
  probes: [[0.5, 0.5]]
