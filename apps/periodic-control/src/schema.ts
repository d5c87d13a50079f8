import { InputError } from "@proj/runtime";
import {
  checked,
  expression,
  groupName,
  integer,
  meshSchema,
  outputsSchema,
  quantity,
  quantityList,
  section,
  solverSchema,
  vector,
} from "@proj/study";
import * as z from "zod";

const material = z.strictObject({
  capacity: quantity(["heatCapacity", "conductivity", "number"], { min: 0 }).describe("The factor of dy/dt."),
  diffusivity: quantity(["thermalConductivity", "diffusivity", "reluctivity", "number"], { positive: true }).describe(
    "The factor of grad y.",
  ),
});

function onlyZero(value: number): number {
  if (value === 0) return value;
  throw new InputError(
    "This version holds the whole boundary at zero.",
    "Give 0, and measure the state from the boundary's value.",
  );
}

function onlyAll(region: string): string {
  if (region === "all") return region;
  throw new InputError("This version controls and observes the whole mesh.", 'Give "all".');
}

const everywhere = groupName().transform(checked(onlyAll)).default("all");

const common = {
  mesh: meshSchema(),
  period: quantity("time", { positive: true }),
  harmonics: integer({ min: 0, max: 4096 }).describe("Keeps the harmonics from 0 to this one."),
  materials: z.record(z.string(), material).describe('By region; "all" stands for those not named.'),
  boundaries: z.record(z.string(), z.strictObject({ value: quantity("any").transform(checked(onlyZero)) })).default({}),
  certify: z.boolean().default(true).describe("False lets smooth data be interpolated, which is faster."),
  outputs: outputsSchema({
    probes: z.array(vector(quantity("length"))).default([]),
    times: quantityList("time").optional().describe("When the probes and the fields are evaluated."),
  }),
};

const preconditioner = z.enum(["auto", "multigrid", "direct"]).default("auto");

export const schema = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("simulation"),
    ...common,
    source: expression(),
    solver: solverSchema({ method: z.enum(["auto", "cocg", "minres"]).default("auto"), preconditioner }),
  }),
  z.strictObject({
    kind: z.literal("control"),
    ...common,
    target: expression(),
    regularization: quantity("number", { positive: true }),
    observe: section({ region: everywhere, quantity: z.literal("state").default("state") }),
    control: section({ region: everywhere }),
    solver: solverSchema({ method: z.enum(["auto", "decoupled", "presb", "minres"]).default("auto"), preconditioner }),
  }),
]);

export type Problem = z.output<typeof schema>;
export type ControlProblem = Extract<Problem, { kind: "control" }>;
export type SimulationProblem = Extract<Problem, { kind: "simulation" }>;
