# A ramp on a built-in box
kind: average
mesh:
  shape: box
  min: [0, 0]
  max: [20 µm, 1 cm]
  cells: 4
field: 1e5*x
