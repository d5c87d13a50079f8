// Materials that depend on the frequency. Their parameters mean the same under either time convention.
import { type Complex, complex } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { type Context, formatNumber, type Limits, oneOrMany, quantity } from "@proj/study";
import * as z from "zod";
import { PLANCK_CONSTANT } from "../constants";
import { type IndexTable, indexTableSchema, tabulatedIndex } from "./index-table";

/** Frequencies and dampings are in Hz, that is omega / (2 pi). */
export interface Dispersion {
  readonly drude: readonly { plasmaFrequency: number; damping: number; strength: number }[];
  readonly lorentz: readonly { frequency: number; damping: number; strength: number; plasmaFrequency?: number }[];
  readonly debye: readonly { strength: number; time: number }[];
  readonly table?: IndexTable;
}

function rate(limits: Limits): z.ZodType<number> {
  const angular = quantity({ noun: "an angular frequency", unit: "rad/s", example: "1e15 rad/s" }, limits);
  const energy = quantity({ noun: "a photon energy", unit: "J", example: "2 eV" }, limits);
  return z.union([
    quantity("frequency", limits),
    angular.transform((omega) => omega / (2 * Math.PI)),
    energy.transform((joules) => joules / PLANCK_CONSTANT),
  ]);
}

export function dispersionKeys(): { [Key in keyof Dispersion]-?: z.ZodType<Dispersion[Key]> } {
  const [frequency, damping] = [rate({ positive: true }), rate({ min: 0 })];
  const strength = quantity();
  return {
    drude: oneOrMany(z.strictObject({ plasmaFrequency: frequency, damping, strength: strength.default(1) }))
      .default([])
      .describe("Adds -strength plasmaFrequency^2 / (f^2 + i damping f)."),
    lorentz: oneOrMany(z.strictObject({ frequency, damping, strength, plasmaFrequency: frequency.optional() }))
      .default([])
      .describe("Adds strength (plasmaFrequency or else frequency)^2 / (frequency^2 - f^2 - i damping f)."),
    debye: oneOrMany(z.strictObject({ strength, time: quantity("time", { positive: true }) }))
      .default([])
      .describe("Adds strength / (1 - i omega time)."),
    table: indexTableSchema().optional().describe("A file with the columns wavelength (in vacuum), n and k."),
  };
}

/** What the dispersion adds to the permittivity at a frequency, under exp(-i omega t). `key` is the material's. */
export function susceptibilityOf(
  { drude, lorentz, debye, table }: Dispersion,
  key: string,
  context: Context,
): (frequency: number) => Complex {
  const indexAt = table && tabulatedIndex(table, `${key}.table`, context);
  const { div, mul, sub } = complex;
  return (f) => {
    const index = indexAt?.(f);
    const sum = [
      ...drude.map(({ plasmaFrequency, damping, strength }) =>
        div(-strength * plasmaFrequency ** 2, [f * f, damping * f]),
      ),
      ...lorentz.map(({ frequency, damping, strength, plasmaFrequency = frequency }) =>
        div(strength * plasmaFrequency ** 2, [frequency ** 2 - f * f, -damping * f]),
      ),
      ...debye.map(({ strength, time }) => div(strength, [1, -2 * Math.PI * f * time])),
    ].reduce(complex.add, index ? sub(mul(index, index), 1) : [0, 0]);
    if (sum.every(Number.isFinite)) return sum;
    throw new InputError(
      `At ${formatNumber(f)} Hz the permittivity is infinite: that is the frequency of an oscillator with no damping.`,
      "Give it some damping, or solve at another frequency.",
      `${key}.lorentz`,
    );
  };
}
