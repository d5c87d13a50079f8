import {
  expression,
  groupName,
  integer,
  meshSchema,
  oneOrMany,
  outputsSchema,
  preconditionerName,
  quantity,
  quantityList,
  section,
  signalsSchema,
  solverSchema,
  vector,
} from "@proj/study";
import * as z from "zod";

const DIFFUSIVITIES = ["thermalConductivity", "diffusivity", "reluctivity", "number"] as const;
const BYTES = { B: 1, kB: 1e3, MB: 1e6, GB: 1e9, KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30 };

const capacity = quantity(["heatCapacity", "conductivity", "number"], { min: 0 }).describe("The factor of dy/dt.");
const diffusivity = z
  .union([
    quantity(DIFFUSIVITIES, { positive: true }),
    vector(z.union([quantity(DIFFUSIVITIES), vector(quantity(DIFFUSIVITIES))])),
  ])
  .meta({ title: "a positive number, one for each axis, or a symmetric matrix" })
  .describe("The factor of grad y.");

function boundary(time: boolean) {
  const data = expression({ time });
  const transfer = expression({ measure: ["heatTransfer", "number"], time }).describe(
    "The inward flux is this times (ambient - y).",
  );
  return z.strictObject({
    value: data.optional(),
    flux: data.describe("Inward.").optional(),
    transfer: transfer.optional(),
    ambient: data.optional(),
  });
}

const source = (time: boolean) =>
  z
    .union([expression({ time }), z.record(z.string(), expression({ time }))])
    .meta({ title: "an expression, or one for each of some regions" });

const memory = z
  .union([z.number().positive(), z.string().regex(/^[\d.]+ ?(B|[kMG]B|[KMG]iB)$/, "Give a size such as 4 GiB.")])
  .transform((size) =>
    typeof size === "number"
      ? size
      : Number.parseFloat(size) * BYTES[size.replace(/^[\d. ]+/, "") as keyof typeof BYTES],
  )
  .meta({ title: "a size (such as 4 GiB)" });

const probes = z.array(vector(quantity("length"))).default([]);
const preconditioner = preconditionerName(["auto", "multigrid", "amli", "direct"]).default("auto");
const forwardSolver = solverSchema({
  method: z.enum(["auto", "cocg", "presb", "minres"]).default("auto"),
  preconditioner,
});

const common = {
  mesh: meshSchema(),
  certify: z.boolean().default(true).describe("Whether to compute bounds."),
  accuracy: quantity("number", { positive: true, max: 1 })
    .optional()
    .describe("Refines until the bounds are this close, relatively."),
  budget: section({
    unknowns: integer({ min: 1 }).default(5e7),
    harmonics: integer({ min: 0 }).default(512),
    memory: memory.optional(),
    time: quantity("time", { positive: true }).optional(),
  }).describe("Where refinement stops."),
};

const periodic = {
  ...common,
  period: quantity("time", { positive: true }),
  harmonics: z
    .union([z.literal("auto"), integer({ min: 0, max: 4096 })])
    .default("auto")
    .describe("Keeps the harmonics from 0 to this one."),
  materials: z
    .record(z.string(), z.strictObject({ capacity, diffusivity }))
    .describe('By region; "all" stands for those not named.'),
  boundaries: z.record(z.string(), boundary(true)).default({}),
  signals: signalsSchema(),
  outputs: outputsSchema({
    probes,
    times: quantityList("time").optional().describe("When the probes and the fields are evaluated."),
  }),
};

const regions = oneOrMany(groupName()).default(["all"]);
const limits = { min: quantity("any").optional(), max: quantity("any").optional() };

export const schema = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("simulation"),
    ...periodic,
    source: source(true).optional(),
    solver: forwardSolver,
  }),
  z.strictObject({
    kind: z.literal("control"),
    ...periodic,
    source: source(true).optional(),
    target: z
      .union([expression(), vector(expression())])
      .meta({ title: "an expression, or for a gradient one for each axis" }),
    regularization: quantity("number", { positive: true }),
    observe: section({ region: regions, quantity: z.enum(["state", "gradient"]).default("state") }),
    control: section({
      region: regions,
      ...limits,
      harmonics: z.strictObject(limits).optional().describe("Limits on each cosine and sine coefficient."),
    }),
    solver: solverSchema({
      method: z.enum(["auto", "decoupled", "presb", "coupled", "minres"]).default("auto"),
      preconditioner,
    }),
  }),
  z.strictObject({
    kind: z.literal("diffusion"),
    ...common,
    materials: z.record(z.string(), z.strictObject({ capacity: capacity.optional(), diffusivity })),
    boundaries: z.record(z.string(), boundary(false)).default({}),
    source: source(false).optional(),
    discretization: z
      .enum(["conforming", "dg"])
      .default("conforming")
      .describe("Continuous linear elements, or discontinuous ones with an interior penalty."),
    penalty: quantity("number", { positive: true })
      .optional()
      .describe("For dg, the alpha in alpha / h. The default is stable for any cells and materials."),
    solver: forwardSolver,
    outputs: outputsSchema({ probes }),
  }),
]);

/** A problem as its file has it. */
export type WrittenProblem = z.output<typeof schema>;
type OfKind<Kind> = Omit<Extract<WrittenProblem, { kind: Kind }>, "harmonics"> & { readonly harmonics: number };

/** One solve's problem: it is periodic, and its number of harmonics is settled. */
export type Problem = (ControlProblem | SimulationProblem) &
  Partial<Pick<OfKind<"diffusion">, "discretization" | "penalty">>;
export type ControlProblem = OfKind<"control">;
export type SimulationProblem = OfKind<"simulation">;

/** A stationary problem is the mean alone, over a period of 1. */
export function withHarmonics(problem: WrittenProblem | Problem, harmonics: number): Problem {
  if (problem.kind !== "diffusion") return { ...problem, harmonics };
  const materials = Object.fromEntries(
    Object.entries(problem.materials).map(([name, material]) => [name, { ...material, capacity: 0 }]),
  );
  return {
    ...problem,
    kind: "simulation",
    period: 1,
    harmonics: 0,
    materials,
    signals: {},
    outputs: { ...problem.outputs, times: [0] },
  };
}
