// H-matrices against dense storage, and their growth.
import { type BoundaryOperator, boundaryOperators } from "@proj/bem";
import { lagrange } from "@proj/fem";
import { zeros } from "@proj/linalg";
import { createRuntime, Scope } from "@proj/runtime";
import { noise } from "../../../packages/bem/test/exact-rows";
import { ball } from "../../../packages/bem/test/surfaces";
import type { Section } from "../../validate/src/report";
import { alternate, Targets } from "./measure";

/** The two operators of a coupling that has no resonance. */
const SUMS = [
  { identity: 0.5, doubleLayer: -1, hypersingular: [0.2, 0.4] },
  { identity: [0.1, 0.2], singleLayer: 1, adjointDoubleLayer: [0.2, 0.4] },
] as const;

function timed<T>(work: () => T): { seconds: number; result: T } {
  const start = performance.now();
  const result = work();
  return { seconds: (performance.now() - start) / 1000, result };
}

async function millisecondsPerLane(A: BoundaryOperator, lanes: number, tolerance = 0): Promise<number> {
  const x = noise({ rows: A.columns, lanes, field: A.field });
  const y = zeros(x);
  const [{ seconds }] = await alternate([() => timed(() => A.apply(x, y, { tolerance }))], 3);
  return (1000 * seconds) / lanes;
}

async function run(cells: number, storage: "dense" | "compressed") {
  using scope = new Scope();
  const space = scope.own(lagrange(ball(cells)));
  const { seconds, result } = timed(() => boundaryOperators(space, SUMS, { wavenumber: 2, tolerance: 1e-4, storage }));
  const [A, B] = result.map((operator) => scope.own(operator));
  const products: number[] = [];
  for (const lanes of [1, 4, 64]) products.push(await millisecondsPerLane(A, lanes));
  products.push(await millisecondsPerLane(A, 64, 1e-6));
  return { triangles: space.mesh.cellCount, storage, seconds, mebibytes: (A.bytes + B.bytes) / 2 ** 20, products };
}

export async function compression([few, many] = [28, 56]): Promise<Section[]> {
  await createRuntime({ threads: 2 });
  await run(8, "compressed");
  const runs = [await run(few, "dense"), await run(few, "compressed"), await run(many, "compressed")];
  const [dense, small, large] = runs;
  const targets = new Targets();
  const ratios = [
    targets.atLeast("Dense over compressed assembly", dense.seconds / small.seconds, 1),
    targets.atLeast("Dense over compressed product", dense.products[2] / small.products[2], 3),
    targets.atMost("Assembly of four times the triangles", large.seconds / small.seconds, 6.5),
    targets.atMost("Storage of four times the triangles", large.mebibytes / small.mebibytes, 6),
    targets.atLeast("Double over single precision", large.products[2] / large.products[3], 1.5),
  ];
  return [
    {
      title: "Assembly of both operators, and a product with one in ms for each lane",
      header: ["Triangles", "Storage", "Assembly (s)", "MiB", "1 lane", "4 lanes", "64 lanes", "64, single precision"],
      rows: runs.map(({ triangles, storage, seconds, mebibytes, products }) => [
        String(triangles),
        storage,
        seconds.toFixed(1),
        mebibytes.toFixed(0),
        ...products.map((time, p) => (storage === "dense" && p === 3 ? "" : time.toFixed(1))),
      ]),
      failures: [],
    },
    {
      title: "Ratios",
      header: [
        "Dense over compressed: assembly",
        "Product, 64 lanes",
        "Large over small: assembly",
        "Storage",
        "Double over single",
      ],
      rows: [ratios],
      failures: targets.failures,
    },
  ];
}
