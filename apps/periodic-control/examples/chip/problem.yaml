# Simulation: a silicon core, heated in pulses, inside a ball of resin with a cooled surface
kind: simulation
mesh: { shape: sphere, radii: [2 mm, 4 mm], size: 0.4 mm }
period: 10 s
harmonics: 16
materials:
  layer1: { capacity: 1.63e6 J/(m^3 K), diffusivity: 148 W/(m K) }
  layer2: { capacity: 1.8e6 J/(m^3 K), diffusivity: 0.8 W/(m K) }
source:
  layer1: "t < 3 ? 3e7 : 0" # W/m^3
outputs:
  probes: [[0, 0, 0], [0, 0, 3 mm]]
