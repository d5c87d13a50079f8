# The spectrum of a gold sphere of 60 nm diameter in water, with its plasmon near 540 nm.
kind: scattering
mesh: { shape: sphere, radii: [30 nm], size: 18 nm }
materials:
  # The Drude-Lorentz fit of Rakic et al., Applied Optics 37, 5271 (1998), as Meep's library of materials lists it.
  all:
    drude: { plasmaFrequency: 9.03 eV, strength: 0.760, damping: 0.053 eV }
    lorentz:
      - { plasmaFrequency: 9.03 eV, strength: 0.024, frequency: 0.415 eV, damping: 0.241 eV }
      - { plasmaFrequency: 9.03 eV, strength: 0.010, frequency: 0.830 eV, damping: 0.345 eV }
      - { plasmaFrequency: 9.03 eV, strength: 0.071, frequency: 2.969 eV, damping: 0.870 eV }
      - { plasmaFrequency: 9.03 eV, strength: 0.601, frequency: 4.304 eV, damping: 2.494 eV }
      - { plasmaFrequency: 9.03 eV, strength: 4.384, frequency: 13.32 eV, damping: 2.214 eV }
background: { refractiveIndex: 1.33 }
wavelength: { from: 440 nm, to: 680 nm, points: 13 }
source:
  planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0] }
outputs:
  farField: { theta: 180, phi: 0 }
  probes: [[35 nm, 0, 0]] # where the field is enhanced
  fields: false
