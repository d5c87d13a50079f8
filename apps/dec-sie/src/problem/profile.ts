// Complex quantities that may vary in space, and symmetric tensors of them.
import type { Complex } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { checked, complexQuantity, type Expression, expression, type Measure, type Points } from "@proj/study";
import * as z from "zod";
import { TENSOR_ENTRIES } from "../media/medium";

type Part = number | Expression;
/** The real and the imaginary part. */
export type Profile = readonly [re: Part, im: Part];

const ZERO: Profile = [0, 0];

export function profileSchema(measure: Measure = "number"): z.ZodType<Profile> {
  const part = expression({ measure, time: false });
  const real = (text: string): string => {
    if (!/(\b|\d)[ij]\b/.test(text)) return text;
    throw new InputError("An expression in x, y and z must be real.", "Give two of them, as [real, imaginary].");
  };
  const formula = z
    .string()
    .transform<unknown>(checked(real))
    .pipe(part)
    .transform((re): Profile => [re, 0]);
  const constant = complexQuantity(measure);
  // Text that names a coordinate is reported as a faulty expression, and any other as a faulty number.
  const read = (text: string, context: z.RefinementCtx<string>): Profile => {
    const { data, error } = (/\b[xyzt]\b/.test(text) ? formula : constant).safeParse(text, { jitless: true });
    for (const issue of error?.issues ?? []) context.addIssue({ ...issue, path: [] });
    return data ?? z.NEVER;
  };
  return z
    .union([z.number().transform((re): Profile => [re, 0]), z.string().transform(read), z.tuple([part, part])])
    .meta({ title: "a real or complex number (such as 4+0.5i), an expression in x, y and z, or [real, imaginary]" });
}

const constantPart = (part: Part): number | undefined => (typeof part === "number" ? part : part.constant);

export function constantOf(profile: Profile): Complex | undefined {
  const [re, im] = profile.map(constantPart);
  return re === undefined || im === undefined ? undefined : [re, im];
}

/** The real parts and the imaginary parts. */
export function sampleProfile(profile: Profile, points: Points): Float64Array[] {
  return profile.map((part) => {
    const values = new Float64Array(points.count);
    if (typeof part === "number") return values.fill(part);
    part.sample(points, Float64Array.of(0), values);
    return values;
  });
}

function symmetric(rows: Profile[][]): Profile[] {
  const written = (profile: Profile): string =>
    String(profile.map((part) => (typeof part === "number" ? part : (part.constant ?? part.text.replaceAll(" ", "")))));
  const size = Math.max(...rows.flat().map((entry) => Math.hypot(...(constantOf(entry) ?? [0]))));
  return TENSOR_ENTRIES.map(([i, j]) => {
    const [a, b] = [rows[i][j], rows[j][i]].map(constantOf);
    // A tensor that was rotated in floating point is symmetric only to rounding.
    if (a && b ? Math.hypot(a[0] - b[0], a[1] - b[1]) <= 1e-9 * size : written(rows[i][j]) === written(rows[j][i]))
      return rows[i][j];
    throw new InputError(
      `The tensor is not symmetric: row ${i + 1}, column ${j + 1} differs from row ${j + 1}, column ${i + 1}.`,
      "Write the two alike. Media that are not reciprocal, such as a magnetised plasma, cannot be solved.",
    );
  });
}

/** A scalar, three values along the axes or three rows, parsed to 1 entry or to the 6 of `TENSOR_ENTRIES`. */
export function tensorSchema(measure: Measure = "number"): z.ZodType<Profile[]> {
  const entry = profileSchema(measure);
  const row = z.array(entry).length(3);
  return z.union([
    entry.transform((scalar) => [scalar]),
    row.transform((diagonal) => [...diagonal, ZERO, ZERO, ZERO]).meta({ title: "three of those along the axes" }),
    z.array(row).length(3).transform(checked(symmetric)).meta({ title: "three rows of three" }),
  ]);
}
