import type {
  CylinderOptions,
  EllipsoidOptions,
  LensOptions,
  LShapeOptions,
  PlateOptions,
  TorusOptions,
} from "@proj/mesh";
import { InputError } from "@proj/runtime";
import * as z from "zod";
import { converter, parseQuantity } from "../units/quantity";
import { checked } from "./checked";
import { oneOrMany, vector } from "./lists";
import { integer, numberOrText, quantity } from "./numbers";

/** The key `mesh`, parsed. Lengths are in metres. */
export type MeshSpec = { readonly refine: number } & (
  | {
      readonly shape?: undefined;
      readonly file: string;
      readonly unit?: number;
      readonly size?: number;
      readonly weld?: boolean | number;
    }
  | { readonly shape: "box"; readonly min: number[]; readonly max: number[]; readonly cells: number | number[] }
  | ({ readonly shape: "L" } & LShapeOptions)
  | ({ readonly shape: "cylinder" } & CylinderOptions)
  | ({ readonly shape: "torus" } & TorusOptions)
  | ({ readonly shape: "ellipsoid" } & EllipsoidOptions)
  | ({ readonly shape: "lens" } & LensOptions)
  | ({ readonly shape: "plate" } & PlateOptions)
  | { readonly shape: "sphere" | "disk"; readonly radii: number[]; readonly size?: number; readonly cells?: number }
);

/** The metres in "mm", "0.1 mm" or 1e-3. */
function metresIn(unit: number | string): number {
  const text = String(unit).trim();
  const metres = /^\p{L}/u.test(text) ? converter(text, "length")(1) : parseQuantity(text, "length");
  if (metres > 0) return metres;
  throw new InputError(`The unit cannot be ${unit}.`, "Give a unit of length, such as mm.");
}

/** The key `mesh`: a file or a built-in shape. Pass what it gives to `context.loadMesh`. */
export function meshSchema(): z.ZodType<MeshSpec> {
  const refine = integer({ min: 0 }).default(0).describe("How many times to halve every edge.");
  const count = integer({ min: 1 });
  const length = quantity("length", { positive: true });
  const unit = numberOrText().transform(checked(metresIn)).meta({ title: "a unit of length (such as mm)" });
  const sized = { size: length, refine };
  const point = vector(quantity("length"));
  const ball = { radii: oneOrMany(length), size: length.optional(), cells: count.optional(), refine };
  return z
    .union([
      z.strictObject({
        file: z.string().min(1),
        unit: unit.optional().describe("The file's unit of length: metres, unless a CAD model declares another."),
        size: length.optional().describe("For a CAD model, the length of the edges."),
        weld: z.union([z.boolean(), length]).optional().describe("Joins touching parts, across gaps up to a length."),
        refine,
      }),
      z.discriminatedUnion("shape", [
        z.strictObject({
          shape: z.literal("box"),
          min: vector(quantity("length")),
          max: vector(quantity("length")),
          cells: z.union([count, vector(count)]),
          refine,
        }),
        z.strictObject({
          shape: z.literal("L"),
          min: vector(quantity("length")).optional(),
          max: vector(quantity("length")).optional(),
          size: length.optional(),
          cells: z.union([count, vector(count)]).optional(),
          refine,
        }),
        z.strictObject({ shape: z.literal("sphere"), ...ball }),
        z.strictObject({ shape: z.literal("disk"), ...ball }),
        z.strictObject({ shape: z.literal("cylinder"), radius: length, height: length, ...sized }),
        z.strictObject({ shape: z.literal("torus"), majorRadius: length, minorRadius: length, ...sized }),
        z.strictObject({ shape: z.literal("ellipsoid"), semiAxes: vector(length), ...sized }),
        z.strictObject({
          shape: z.literal("lens"),
          radius: length,
          thickness: length,
          curvatureRadii: oneOrMany(quantity("length")),
          ...sized,
        }),
        z.strictObject({
          shape: z.literal("plate"),
          min: point,
          max: point,
          holes: z.array(z.strictObject({ centre: point, radius: length })),
          ...sized,
        }),
      ]),
    ])
    .meta({
      title:
        "{file, unit}, {shape: box or L, min, max, cells}, {shape: sphere or disk, radii, size} or {shape: cylinder, torus, ellipsoid, lens or plate, ...}",
    });
}
