import { solve as scatter } from "@proj/dec-sie";
import { solve as control } from "@proj/periodic-control";
import { createRuntime } from "@proj/runtime";

export async function solveBoth() {
  const { threads, sharedMemory } = await createRuntime({ threads: 2 });
  const controlled = await control({
    kind: "control",
    mesh: { shape: "box", min: [0, 0], max: [1, 1], cells: 96 },
    period: 1,
    harmonics: 4,
    materials: { all: { capacity: 1, diffusivity: 1 } },
    target: "exp(-40*((x-0.5-0.2*cos(2*pi*t))^2 + (y-0.5)^2))",
    regularization: 1e-4,
  });
  const scattered = await scatter({
    kind: "scattering",
    mesh: { shape: "sphere", radii: [1], size: 0.4 },
    materials: { all: { permittivity: 2.25 } },
    wavelength: 6,
    source: { planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0] } },
  });
  return {
    threads,
    sharedMemory,
    cost: controlled.result.runs[0].cost.value,
    scattering: scattered.result.runs[0].crossSections.scattering,
  };
}
