import { byRegion } from "@proj/mesh";
import * as z from "zod";
import {
  complexQuantity,
  defineApp,
  expression,
  meshSchema,
  outputsSchema,
  quantity,
  quantityList,
  solverSchema,
} from "../src/index";

const material = z.union([
  z.literal("void"),
  z.strictObject({ weight: quantity("number", { positive: true }), permittivity: complexQuantity().optional() }),
  z.strictObject({ impedance: complexQuantity() }),
]);

/** Averages a function over the vertices. `mishap` makes it go wrong in each way that a solver can. */
export const toy = defineApp({
  name: "toy",
  description: "Averages a function",
  schema: z.discriminatedUnion("kind", [
    z.strictObject({
      kind: z.literal("average"),
      mesh: meshSchema(),
      materials: z.record(z.string(), material).default({ all: "void" }),
      time: quantityList("time").default([0]),
      field: expression(),
      mishap: z.enum(["stall", "nan", "bug", "allocation", "fields"]).optional(),
      solver: solverSchema({ method: z.enum(["auto", "minres"]).default("auto") }),
      outputs: outputsSchema({}),
    }),
  ]),

  check(problem, { loadMesh }) {
    const mesh = loadMesh(problem.mesh);
    const regions = Object.fromEntries(mesh.regions.map(({ name, tag }) => [name, `tag ${tag}`]));
    return { regions, unknowns: mesh.vertexCount, resolution: "exact", memory: problem.mishap ? 1e18 : 2048 };
  },

  *solve({ mesh: spec, materials, time: times, field, mishap }, { loadMesh, monitor }) {
    const mesh = loadMesh(spec);
    byRegion(mesh, materials, { what: "material", where: "materials" });
    const { vertexCount: count, spaceDimension: dimension, vertices } = mesh;
    const coordinates = vertices.map((_, i) => vertices[(i % count) * dimension + Math.floor(i / count)]);
    if (mishap === "bug") throw new TypeError("a bug");
    for (const [i, time] of times.entries()) {
      const values = new Float64Array(mishap === "allocation" ? 2 ** 52 : count);
      monitor.phase("sample", () => field.sample({ count, dimension, coordinates }, Float64Array.of(time), values));
      const mean = mishap === "nan" ? NaN : values.reduce((sum, value) => sum + value) / count;
      const contents = (): string => {
        if (mishap === "fields") throw new TypeError("a bug in a writer");
        return values.join("\n");
      };
      yield {
        parameters: { time },
        report: { converged: mishap !== "stall", unknowns: count, iterations: 1, mean },
        tables: [{ name: "means", columns: ["mean"], rows: [[mean]] }],
        fields: () => [{ name: `values-${i}.txt`, contents }],
      };
    }
  },

  summarize: (run) => [`mean ${run.mean}`],
});
