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
import { solverSettingsSchema } from "../potentials/settings";
import { materialSchema } from "./material";
import { planeWaveSchema } from "./plane-wave";
import { refusedKey } from "./refused";

function linearOnly(order: number | "auto"): number | "auto" {
  if (order === "auto" || order === 1) return order;
  throw new InputError(
    `Elements of degree ${order} are not available.`,
    "Give 1 or auto, and use a finer mesh for accuracy.",
  );
}

function lossless([re, im]: Complex): number {
  if (re > 0 && im === 0) return re;
  throw new InputError(
    "No wave reaches a far field in a background that is lossy or not positive.",
    "Give a real permittivity above 0, and mesh any lossy surroundings as a region.",
  );
}

const PLANE_WAVE = "Give a planeWave.";

const scattering = z.strictObject({
  kind: z.literal("scattering"),
  mesh: meshSchema(),
  materials: z.record(z.string(), materialSchema()).describe("By region's name or tag; `all` stands for the rest."),
  background: section({
    permittivity: complexQuantity()
      .transform(checked(lossless))
      .default(1)
      .describe("Of the lossless medium around the body."),
  }),
  frequency: quantityList("frequency", { positive: true }).optional(),
  wavelength: quantityList("length", { positive: true }).optional().describe("In vacuum."),
  source: z.strictObject({
    dipole: refusedKey("Dipole sources are not available.", PLANE_WAVE),
    current: refusedKey("Impressed currents are not available.", PLANE_WAVE),
    planeWave: planeWaveSchema(),
  }),
  convention: z
    .enum(["physics", "engineering"])
    .default("physics")
    .describe("exp(-i omega t) or exp(+j omega t), in and out."),
  allowGain: z.boolean().default(false).describe("Whether a material may amplify."),
  formulation: z.enum(["auto", "potential"]).default("auto"),
  order: z
    .union([z.literal("auto"), integer({ min: 1 })])
    .transform(checked(linearOnly))
    .default("auto"),
  accuracy: refusedKey(
    "Refining to a given accuracy is not available.",
    "Leave the key out, and compare with a run under mesh.refine: 1.",
  ),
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
  }),
});

export type Problem = z.output<typeof scattering>;

export const problemSchema: z.ZodType<Problem> = z.discriminatedUnion("kind", [scattering]);
