# Control: make a steel plate follow a swaying temperature profile, on a Gmsh mesh in millimetres
kind: control
mesh: { file: plate.msh, unit: mm, refine: 2 }
period: 60 s
harmonics: 2
materials:
  steel: { capacity: 3.8e6 J/(m^3 K), diffusivity: 45 W/(m K) }
boundaries:
  rim: { value: 0 } # temperatures count from that of the rim
target: "(20*sin(pi*x/0.08) + 8*sin(2*pi*x/0.08)*cos(2*pi*t/60)) * sin(pi*y/0.05)"
regularization: 1e-12 # the price of heating: (K / (W/m^3))^2
outputs:
  probes: [[0.02, 0.025]] # metres, whatever the mesh's unit
