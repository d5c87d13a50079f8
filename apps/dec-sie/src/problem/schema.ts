import type { Complex } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import {
  checked,
  complexQuantity,
  integer,
  meshSchema,
  outputsSchema,
  quantity,
  quantityList,
  section,
  vector,
} from "@proj/study";
import * as z from "zod";
import { HIGHEST_ORDER } from "../constants";
import { solverSettingsSchema } from "../potentials/settings";
import { gridsSchema } from "./grid";
import { materialSchema, permeabilitySchema } from "./material";
import { sourceSchema } from "./source";

function lossless([re, im]: Complex): number {
  if (re > 0 && im === 0) return re;
  throw new InputError(
    "No wave reaches a far field in a background that is lossy or not positive.",
    "Give a real value above 0, and mesh any lossy surroundings as a region.",
  );
}

function backgroundSchema(): z.ZodType<{ permittivity: number }> {
  const value = complexQuantity().transform(checked(lossless)).optional();
  const completed = ({ permittivity, refractiveIndex }: { permittivity?: number; refractiveIndex?: number }) => {
    if (permittivity && refractiveIndex)
      throw new InputError("Both permittivity and refractiveIndex are given.", "Keep one of them.", "refractiveIndex");
    return { permittivity: permittivity ?? (refractiveIndex ?? 1) ** 2 };
  };
  return section({
    permittivity: value.describe("Of the lossless medium around the body. The default is 1."),
    refractiveIndex: value.describe("In place of the permittivity."),
    permeability: permeabilitySchema(),
  }).transform(checked(completed));
}

const scattering = z.strictObject({
  kind: z.literal("scattering"),
  mesh: meshSchema(),
  materials: z.record(z.string(), materialSchema()).describe("By region's name or tag; `all` stands for the rest."),
  background: backgroundSchema(),
  frequency: quantityList("frequency", { positive: true }).optional(),
  wavelength: quantityList("length", { positive: true }).optional().describe("In vacuum."),
  source: sourceSchema(),
  convention: z
    .enum(["physics", "engineering"])
    .default("physics")
    .describe("exp(-i omega t) or exp(+j omega t), in and out."),
  allowGain: z.boolean().default(false).describe("Whether a material may amplify."),
  formulation: z.enum(["auto", "potential"]).default("auto"),
  order: z
    .union([z.literal("auto"), integer({ min: 1, max: HIGHEST_ORDER })])
    .default("auto")
    .describe("The degree of the elements. `auto` is the lowest that gives about 1% on this mesh."),
  accuracy: quantity("number", { positive: true, max: 0.5 })
    .optional()
    .describe("Raises the degree and refines until the far field's estimated relative error is below this."),
  solver: solverSettingsSchema(),
  outputs: outputsSchema({
    farField: section({
      theta: quantityList("angle").prefault({ from: 0, to: 180, points: 37 }).describe("Degrees from +z."),
      phi: quantityList("angle").prefault([0, 90]).describe("Degrees from +x."),
    }),
    probes: z
      .array(vector(quantity("length"), 3))
      .default([])
      .describe("Points, in metres."),
    grids: gridsSchema(),
    mueller: z.boolean().default(false).describe("The amplitudes S1 to S4 and the Mueller matrix in each direction."),
  }),
});

export type Problem = z.output<typeof scattering>;

export const problemSchema: z.ZodType<Problem> = z.discriminatedUnion("kind", [scattering]);
