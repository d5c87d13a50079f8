# yaml-language-server: $schema=toy.schema.json
# A square plate from a mesh file
kind: average
mesh: { file: plate.msh, unit: mm }
materials:
  steel: { weight: 2 }
time: [0, 500 ms]
field: "1000*x + t"
