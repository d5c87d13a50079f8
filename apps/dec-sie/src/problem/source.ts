import { InputError } from "@proj/runtime";
import { checked, complexQuantity, type Dimension, groupName, oneOrMany, quantity, vector } from "@proj/study";
import * as z from "zod";
import type { ComplexVector, Point } from "../vector";
import { type PlaneWaves, planeWaveSchema } from "./plane-wave";
import { constantOf, type Profile, profileSchema } from "./profile";

/** In SI units and in the problem's time convention. `key` is its place in the problem. */
export interface DipoleSource {
  readonly key: string;
  readonly magnetic: boolean;
  readonly position: Point;
  readonly moment: ComplexVector;
}

export interface CurrentSource {
  readonly key: string;
  readonly region: readonly string[];
  readonly density: readonly Profile[];
  readonly closed: boolean | "auto";
}

/** Plane waves, each by itself; or else dipoles and currents, all together. */
export interface Source {
  readonly planeWave?: PlaneWaves;
  readonly dipoles: readonly DipoleSource[];
  readonly currents: readonly CurrentSource[];
}

interface Written {
  readonly planeWave?: PlaneWaves;
  readonly dipole?: Pick<DipoleSource, "position" | "moment">;
  readonly magneticDipole?: Pick<DipoleSource, "position" | "moment">;
  readonly current?: Omit<CurrentSource, "key">;
}

function nonzero<T extends Profile>(components: T[]): T[] {
  if (components.some((each) => String(constantOf(each)) !== "0,0")) return components;
  throw new InputError("All three components are zero.", "Give a source that is not.");
}

function dipoleSchema(measure: Dimension): z.ZodType<Written["dipole"]> {
  const moment = vector(complexQuantity(measure), 3).transform(checked(nonzero)).describe(`In ${measure.unit}.`);
  return z.strictObject({ position: vector(quantity("length"), 3), moment }).optional();
}

function gathered(given: Written | Written[]): Source {
  const list = [given].flat();
  const keyOf = (i: number, kind: string): string => `source${Array.isArray(given) ? `[${i}]` : ""}.${kind}`;
  const dipoles = list.flatMap((each, i) =>
    (["dipole", "magneticDipole"] as const).flatMap((kind) =>
      each[kind] ? [{ ...each[kind], magnetic: kind !== "dipole", key: keyOf(i, kind) }] : [],
    ),
  );
  const currents = list.flatMap(({ current }, i) => (current ? [{ ...current, key: keyOf(i, "current") }] : []));
  const waves = list.flatMap(({ planeWave }) => planeWave ?? []);
  const count = waves.length + dipoles.length + currents.length;
  if (count === 0) throw new InputError("There is no source.", "Give a planeWave, dipole, magneticDipole or current.");
  if (waves.length === 0 || count === 1) return { planeWave: waves[0], dipoles, currents };
  throw new InputError(
    "A plane wave cannot act together with another source.",
    "For several waves give one planeWave a list of directions. Solve for other sources separately: the fields add up.",
  );
}

export function sourceSchema(): z.ZodType<Source> {
  const one = z.strictObject({
    planeWave: planeWaveSchema().optional(),
    dipole: dipoleSchema({ noun: "an electric dipole moment", unit: "C m", example: "1e-12 C m" }),
    magneticDipole: dipoleSchema({ noun: "a magnetic dipole moment", unit: "A m^2", example: "1e-3 A m^2" }),
    current: z
      .strictObject({
        region: oneOrMany(groupName()),
        density: vector(profileSchema("currentDensity"), 3).transform(checked(nonzero)).describe("In A/m^2."),
        closed: z
          .union([z.boolean(), z.literal("auto")])
          .default("auto")
          .describe("Whether it flows in closed loops, and so leaves no charge."),
      })
      .optional(),
  });
  return z.union([one, z.array(one).min(1)]).transform(checked<Written | Written[], Source>(gathered));
}
