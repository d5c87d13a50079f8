// Measured optical constants: n and k against the wavelength in vacuum.
import type { Complex } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { type Context, columnSchema, formatNumber, readTable, type TableFile, tableKeys } from "@proj/study";
import * as z from "zod";
import { SPEED_OF_LIGHT } from "../constants";

const METRES = { nm: 1e-9, um: 1e-6, µm: 1e-6, μm: 1e-6, mm: 1e-3, cm: 1e-2, m: 1 } as const;
type Unit = keyof typeof METRES;

export interface IndexTable {
  readonly file: string;
  /** Of wavelengths for which the file names none. */
  readonly unit?: Unit;
  readonly decimal?: "point" | "comma";
  readonly columns?: Partial<Record<"wavelength" | "n" | "k", string | number>>;
}

export function indexTableSchema(): z.ZodType<IndexTable> {
  const file = z.string().min(1);
  const unit = z.enum(Object.keys(METRES) as Unit[]).describe("Of the wavelengths, if the file names none.");
  const columns = z.strictObject({
    wavelength: columnSchema("The column of the wavelength in vacuum."),
    n: columnSchema("The column of the refractive index."),
    k: columnSchema("The column of the extinction coefficient."),
  });
  return z.union([
    file.transform((name) => ({ file: name })),
    z.strictObject({ file, unit: unit.optional(), decimal: tableKeys().decimal, columns: columns.optional() }),
  ]);
}

/** n or k. The wavelengths are in metres. */
interface Curve {
  readonly wavelengths: Float64Array;
  readonly values: Float64Array;
}
type Curves = Partial<Record<"n" | "k", Curve>>;

/** Numbers without a unit are in the measure's own. */
const measuresOf = <Name extends string>(unit: Unit, names: readonly Name[]) => ({
  wavelength: { noun: "a length", unit, example: "500 nm" },
  ...(Object.fromEntries(names.map((name) => [name, "number"])) as Record<Name, "number">),
});

function curvesOf<Name extends string>(
  { columns, placeOf }: TableFile<Name | "wavelength">,
  unit: Unit,
  names: readonly Name[],
): Curves {
  const wavelengths = columns.wavelength.map((each) => each * METRES[unit]);
  const sense = Math.sign(wavelengths[wavelengths.length - 1] - wavelengths[0]);
  const wrong = wavelengths.findIndex((each, row) => !(each > 0) || sense * (each - wavelengths[row - 1]) <= 0);
  if (wrong >= 0) {
    const remedy = "Give positive wavelengths in rising or falling order, each once.";
    throw new InputError("This wavelength is out of order.", remedy, placeOf(wrong));
  }
  const curves: Curves = Object.fromEntries(names.map((name) => [name, { wavelengths, values: columns[name] }]));
  const negative = curves.n?.values.findIndex((n) => n < 0) ?? -1;
  if (negative < 0) return curves;
  throw new InputError("The index n is negative.", "Give the columns wavelength, n, k.", placeOf(negative));
}

/** Some lines of a file, which hold the columns wavelength and `names`. */
interface Block {
  readonly names: readonly string[];
  readonly from: number;
  readonly to: number;
}

/** The files of refractiveindex.info: its YAML, and its CSV with a table of n above one of k. None for any other. */
function blocksOf(lines: readonly string[], { file }: IndexTable, key: string): Block[] {
  const endOf = (from: number, isEnd: RegExp): number => {
    const end = lines.findIndex((line, i) => i >= from && isEnd.test(line));
    return end < 0 ? lines.length : end;
  };
  return lines.flatMap((line, i): Block[] => {
    const title = /^wl[,;\t]([nk])\s*$/.exec(line)?.[1];
    if (title) return [{ names: [title], from: i + 1, to: endOf(i + 1, /^wl\b/) }];
    const type = /^\s*- type: (tabulated (?:nk|n|k)|formula \d+)\s*$/.exec(line)?.[1];
    if (!type) return [];
    if (type.startsWith("formula")) {
      throw new InputError(
        `"${file}" gives a formula, not a table.`,
        "Download the material as CSV, or write Sellmeier's terms as lorentz oscillators with no damping.",
        key,
      );
    }
    const from = endOf(i, /^\s*data:/) + 1;
    return [{ names: [...type.split(" ")[1]], from, to: endOf(from, /^[^#]*:/) }];
  });
}

/** Bytes. A larger file goes straight to the table reader, which has its own limits. */
const MOST_SNIFFED = 2 ** 23;

function readCurves(table: IndexTable, key: string, { readFile, loadTable, warn }: Context): Curves {
  const { file, unit, ...options } = table;
  const bytes = readFile(file, key);
  const lines = new TextDecoder().decode(bytes.length < MOST_SNIFFED ? bytes : undefined).split(/\r\n?|\n/);
  const blocks = blocksOf(lines, table, key);
  const readBlock = ({ names, from, to }: Block): Curves => {
    const text = "\n".repeat(from) + lines.slice(from, to).join("\n");
    const measures = measuresOf(unit ?? "um", names);
    try {
      return curvesOf(readTable(text, file, measures, { decimal: options.decimal }), unit ?? "um", names);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${error.where}: ${error.problem}`, error.remedy, key) : error;
    }
  };
  if (blocks.length > 0) return Object.assign({}, ...blocks.map(readBlock));

  const load = <Name extends "n" | "k">(...names: Name[]): Curves =>
    curvesOf(loadTable<Name | "wavelength">(file, key, measuresOf(unit ?? "m", names), options), unit ?? "m", names);
  try {
    return load("n", "k");
  } catch (error) {
    if (options.columns || !(error instanceof InputError)) throw error;
    // A transparent material has no column k. If that is not the cause, the first complaint stands.
    try {
      const curves = load("n");
      if (!lines.some((line) => /\bn\b/.test(line)))
        warn(
          `${file} has two columns. They are taken for the wavelength and n, with k = 0. If that is meant, title the second "n".`,
        );
      return curves;
    } catch {
      throw error;
    }
  }
}

/** Joined by lines over the wavelength. */
function valueAt({ wavelengths, values }: Curve, wanted: number): number {
  const last = wavelengths.length - 1;
  if (last === 0) return values[0];
  const sense = Math.sign(wavelengths[last] - wavelengths[0]);
  let row = 0;
  while (row < last - 1 && sense * (wanted - wavelengths[row + 1]) > 0) row++;
  const share = (wanted - wavelengths[row]) / (wavelengths[row + 1] - wavelengths[row]);
  return values[row] + Math.min(1, Math.max(0, share)) * (values[row + 1] - values[row]);
}

/** n + i k at a frequency. `key` is the table's. */
export function tabulatedIndex(table: IndexTable, key: string, context: Context): (frequency: number) => Complex {
  const { n, k } = readCurves(table, key, context);
  if (!n) throw new InputError(`"${table.file}" has no index n.`, "Give the columns wavelength, n, k.", key);
  const ends = [n, k ?? n].map(({ wavelengths }) => [wavelengths[0], wavelengths[wavelengths.length - 1]]);
  const least = Math.max(...ends.map((pair) => Math.min(...pair)));
  const most = Math.min(...ends.map((pair) => Math.max(...pair)));
  return (frequency) => {
    const wanted = SPEED_OF_LIGHT / frequency;
    if (wanted >= least * (1 - 1e-12) && wanted <= most * (1 + 1e-12))
      return [valueAt(n, wanted), k ? valueAt(k, wanted) : 0];
    const [here, from, to] = [wanted, least, most].map((length) => formatNumber(length));
    throw new InputError(
      `The wavelength ${here} m (${formatNumber(frequency)} Hz) lies outside the table "${table.file}", which runs from ${from} to ${to} m.`,
      'Stay within the table, or extend it. If its unit was mistaken, name it in a header, "wavelength (nm), n, k", or as table: {file, unit: nm}.',
      key,
    );
  };
}
