// CAD models: known by their content here, and meshed elsewhere.
import { InputError } from "@proj/runtime";
import { openingOf } from "../cursor";

export type CadFormat = "step" | "iges" | "brep";

export interface CadModel {
  readonly format: CadFormat;
  readonly bytes: Uint8Array;
  /** For messages. */
  readonly name: string;
}

/**
 * Meshes a model and returns the bytes of a mesh file. Its lengths, and `size`, are millimetres for STEP and IGES, and
 * the model's own numbers for BREP, which has no unit.
 */
export type Mesher = (model: CadModel, size?: number) => Uint8Array;

const SIGNATURES: readonly [CadFormat, RegExp][] = [
  ["step", /^\s*(\/\*[^*]*\*+([^*/][^*]*\*+)*\/\s*)*ISO-10303-21\s*;/],
  ["iges", /^.{72}S[ 0]{6}1\r?\n/],
  ["brep", /^\s*(DBRep_DrawableShape\s+)?CASCADE Topology V\d/],
];

const ENDINGS: Readonly<Record<CadFormat, RegExp>> = {
  step: /END-ISO-10303-21\s*;/,
  iges: /^.{72}T[ 0]{6}1/m,
  brep: /\*\s+[-+ie]\d+ \d+\s+(0\s*)?$/,
};

/** In millimetres, by the names that STEP's prefixes and conversions and IGES's global section have. */
// biome-ignore format: a table
const UNITS: Readonly<Record<string, number>> = {
  NANO: 1e-6, MICRO: 1e-3, MICRON: 1e-3, UM: 1e-3, MILLI: 1, MILLIMETRE: 1, MM: 1, CENTI: 10, CENTIMETRE: 10, CM: 10,
  DECI: 100, METRE: 1e3, M: 1e3, KILO: 1e6, KM: 1e6, MIL: 0.0254, INCH: 25.4, IN: 25.4, FOOT: 304.8, FT: 304.8,
};

export function cadFormatOf(bytes: Uint8Array): CadFormat | undefined {
  const opening = openingOf(bytes);
  return SIGNATURES.find(([, signature]) => signature.test(opening))?.[0];
}

/** A mesher may take part of a model for all of it, or never return. */
export function requireWhole({ format, bytes, name }: CadModel): void {
  if (ENDINGS[format].test(openingOf(bytes.subarray(-4096)))) return;
  const problem = "The model lacks its last lines: it may have been cut short.";
  throw new InputError(problem, "Copy or export it again.", `${name}, byte ${bytes.length}`);
}

/** The millimetres in the unit that a STEP or IGES model was drawn in. */
export function drawingUnit({ format, bytes }: CadModel): number {
  const known = (names: Iterable<RegExpMatchArray>): number | undefined =>
    [...names].map(([, name = "METRE"]) => UNITS[name.toUpperCase()]).find(Boolean);
  if (format === "iges") {
    const global = [...openingOf(bytes).matchAll(/^(.{72})G/gm)].map(([, text]) => text.trim()).join("");
    return known(global.matchAll(/,\s*\d+\s*,\s*\dH([A-Z]{1,4})\s*,/gi)) ?? 1;
  }
  let prefixed: number | undefined;
  // In overlapping slices, as a model may be longer than a string.
  for (let at = 0; at < bytes.length; at += 2 ** 24) {
    const text = new TextDecoder().decode(bytes.slice(at, at + 2 ** 24 + 256));
    const converted = known(text.matchAll(/CONVERSION_BASED_UNIT\s*\(\s*'(\w+)'/g));
    if (converted) return converted;
    prefixed ??= known(text.matchAll(/SI_UNIT\s*\(\s*(?:\.(\w+)\.|\$)\s*,\s*\.METRE\./g));
  }
  return prefixed ?? 1;
}
