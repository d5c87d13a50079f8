// Dense boundary assembly, against the plain loop that checks it.
import { layerOperators } from "@proj/bem";
import { lagrange } from "@proj/fem";
import { boundaryMesh, sphere } from "@proj/mesh";
import { createRuntime } from "@proj/runtime";
import { plainAssembly } from "../../../packages/bem/test/plain-assembly";
import type { Section } from "../../validate/src/report";
import { alternate, Targets } from "./measure";

export async function boundary(): Promise<Section[]> {
  const { mesh } = boundaryMesh(sphere({ radii: [1], cells: 16 }));
  using space = lagrange(mesh);
  const wavenumber = 2;
  const timed = (threads: number, work: () => unknown) => async () => {
    await createRuntime({ threads });
    const start = performance.now();
    work();
    return { seconds: (performance.now() - start) / 1000 };
  };
  const tuned = (): void => {
    for (const operator of Object.values(layerOperators(space, { wavenumber }))) operator.dispose();
  };
  const runs = await alternate([timed(1, () => plainAssembly(mesh, wavenumber)), timed(1, tuned), timed(2, tuned)], 5);
  const [plain, one, two] = runs.map(({ seconds }) => seconds);
  const targets = new Targets();
  const ratios = [
    targets.atLeast("Boundary assembly", plain / one, 3),
    targets.atLeast("Boundary assembly, two threads", one / two, 1.6),
  ];
  return [
    {
      title: "Helmholtz layer operators on a sphere",
      header: ["Triangles", "Plain loop (s)", "One thread (s)", "Two threads (s)", "Plain over one", "One over two"],
      rows: [[String(mesh.cellCount), ...[plain, one, two].map((seconds) => seconds.toFixed(2)), ...ratios]],
      failures: targets.failures,
    },
  ];
}
