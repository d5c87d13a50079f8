// Materials that depend on the frequency. Their parameters mean the same under either time convention.
import { type Complex, complex } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { type Context, columnSchema, formatNumber, type Limits, oneOrMany, quantity, tableKeys } from "@proj/study";
import * as z from "zod";
import { PLANCK_CONSTANT, SPEED_OF_LIGHT } from "../constants";

/** Frequencies and dampings are in Hz, that is omega / (2 pi). */
export interface Dispersion {
  readonly drude: readonly { plasmaFrequency: number; damping: number; strength: number }[];
  readonly lorentz: readonly { frequency: number; damping: number; strength: number; plasmaFrequency?: number }[];
  readonly debye: readonly { strength: number; time: number }[];
  readonly table?: IndexTable;
}

interface IndexTable {
  readonly file: string;
  readonly decimal?: "point" | "comma";
  readonly columns?: Partial<Record<"wavelength" | "n" | "k", string | number>>;
}

function tableSchema(): z.ZodType<IndexTable> {
  const file = z.string().min(1);
  const columns = z.strictObject({
    wavelength: columnSchema("The column of the wavelength in vacuum."),
    n: columnSchema("The column of the refractive index."),
    k: columnSchema("The column of the extinction coefficient."),
  });
  return z.union([
    file.transform((name) => ({ file: name })),
    z.strictObject({ file, decimal: tableKeys().decimal, columns: columns.optional() }),
  ]);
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
    table: tableSchema().optional().describe("A file with the columns wavelength (in vacuum), n and k."),
  };
}

/** (n + i k)^2 - 1, with n and k joined by lines over the wavelength. */
function tabulated(
  { file, ...options }: IndexTable,
  key: string,
  { loadTable }: Context,
): (frequency: number) => Complex {
  const { columns, placeOf } = loadTable(file, key, { wavelength: "length", n: "number", k: "number" }, options);
  const { wavelength, n, k } = columns;
  const last = wavelength.length - 1;
  const sense = Math.sign(wavelength[last] - wavelength[0]);
  wavelength.forEach((each, row) => {
    if (!(each > 0) || (row > 0 && !(sense * (each - wavelength[row - 1]) > 0))) {
      const remedy = "Give positive wavelengths in rising or falling order, each once.";
      throw new InputError("This wavelength is out of order.", remedy, placeOf(row));
    }
    if (n[row] < 0)
      throw new InputError("The index n is negative.", "Give the columns wavelength, n, k.", placeOf(row));
  });
  const [least, most] = [wavelength[0], wavelength[last]].sort((a, b) => a - b);
  return (frequency) => {
    const wanted = SPEED_OF_LIGHT / frequency;
    if (wanted < least * (1 - 1e-12) || wanted > most * (1 + 1e-12)) {
      const [here, from, to] = [wanted, least, most].map((length) => formatNumber(length));
      throw new InputError(
        `The wavelength ${here} m (${formatNumber(frequency)} Hz) lies outside the table "${file}", which runs from ${from} to ${to} m.`,
        'Stay within the table, or extend it. If its wavelengths are not in metres, name their unit in a header: "wavelength (nm), n, k".',
        key,
      );
    }
    let row = 0;
    while (row < last - 1 && sense * (wanted - wavelength[row + 1]) > 0) row++;
    const next = Math.min(row + 1, last);
    const share = next > row ? (wanted - wavelength[row]) / (wavelength[next] - wavelength[row]) : 0;
    const [re, im] = [n, k].map(
      (column) => column[row] + Math.min(1, Math.max(0, share)) * (column[next] - column[row]),
    );
    return [re * re - im * im - 1, 2 * re * im];
  };
}

/** What the dispersion adds to the permittivity at a frequency, under exp(-i omega t). `key` is the material's. */
export function susceptibilityOf(
  { drude, lorentz, debye, table }: Dispersion,
  key: string,
  context: Context,
): (frequency: number) => Complex {
  const measured = table === undefined ? undefined : tabulated(table, `${key}.table`, context);
  const { div } = complex;
  return (f) => {
    const sum = [
      ...drude.map(({ plasmaFrequency, damping, strength }) =>
        div(-strength * plasmaFrequency ** 2, [f * f, damping * f]),
      ),
      ...lorentz.map(({ frequency, damping, strength, plasmaFrequency = frequency }) =>
        div(strength * plasmaFrequency ** 2, [frequency ** 2 - f * f, -damping * f]),
      ),
      ...debye.map(({ strength, time }) => div(strength, [1, -2 * Math.PI * f * time])),
    ].reduce(complex.add, measured?.(f) ?? [0, 0]);
    if (sum.every(Number.isFinite)) return sum;
    throw new InputError(
      `At ${formatNumber(f)} Hz the permittivity is infinite: that is the frequency of an oscillator with no damping.`,
      "Give it some damping, or solve at another frequency.",
      `${key}.lorentz`,
    );
  };
}
