# Control with limits: a thermal cycler's block follows a PCR protocol, with a heater that cannot cool
kind: control
mesh: { file: block.msh, unit: mm }
period: 90 s
harmonics: 24
materials:
  block: { capacity: 2.43e6 J/(m^3 K), diffusivity: 200 W/(m K) }
  heater: { capacity: 3.0e6 J/(m^3 K), diffusivity: 170 W/(m K) }
boundaries: # temperatures are in degrees Celsius
  sink: { transfer: 1500 W/(m^2 K), ambient: 25 }
  all: { transfer: 10 W/(m^2 K), ambient: 30 }
signals: { protocol: { file: protocol.csv } }
target: protocol(t)
control: { region: heater, min: 0, max: 1.2e8 W/m^3 } # 58 W in all
regularization: 2e-15 # (K / (W/m^3))^2
outputs:
  probes: [[4.5 mm, 4.5 mm, 3 mm], [9 mm, 9 mm, 0.7 mm]] # under a well, and in the heater
