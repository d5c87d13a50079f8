# Control to a given accuracy: a heating cable keeps a floor warm by day, under a daily curve of room temperature
kind: control
mesh: { file: floor.msh, unit: mm }
period: 1 day
harmonics: auto
materials:
  insulation: { capacity: 4e4 J/(m^3 K), diffusivity: 0.035 W/(m K) }
  screed: { capacity: 2.0e6 J/(m^3 K), diffusivity: 1.4 W/(m K) }
  cable: { capacity: 2.0e6 J/(m^3 K), diffusivity: 1.4 W/(m K) }
  tiles: { capacity: 1.9e6 J/(m^3 K), diffusivity: 1.3 W/(m K) }
signals: { air: { file: room.csv } } # a made-up day; put your own record here
boundaries: # temperatures are in degrees Celsius
  room: { transfer: 10.8 W/(m^2 K), ambient: air(t) }
  ground: { value: 12 }
  all: { flux: 0 } # planes of symmetry
target: "24 + 2*tanh(4*sin(2*pi*(t/86400 - 0.33)))"
observe: { region: tiles }
control: { region: cable, min: 0, max: 1e5 W/m^3 } # 20 W for each metre of cable
regularization: 1e-9 # (K / (W/m^3))^2
accuracy: 0.1
outputs:
  probes: [[0, 115 mm], [75 mm, 55 mm]] # on the tiles, and in the cable
