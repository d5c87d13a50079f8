// Which columns of a table file are the wanted ones.
import { InputError } from "@proj/runtime";
import { listed } from "../problem/outline";
import type { Measure } from "../units/dimensions";
import { Header } from "./header";
import { isValue, type Layout } from "./layout";
import { STAMP } from "./stamps";

/** A capital T alone is a temperature. */
const TIME_TITLE = /^(t|[Tt]ime|TIME|[Tt]imestamp|[Ee]lapsed)(?!\p{L})/u;
const TIME_WORD = /(?<!\p{L})(time|zeit|temps|tiempo|tempo|seconds|minutes|hours)(?!\p{L})/iu;
const COUNTER = /^(|#|n|nr|no|id|index|sample|record|row|scan|step)\.?$/i;
const BETWEEN_COMMAS = "Between commas, write decimal points and no thousands separators.";

/** The header for the width of most rows, or for a greater one, as last cells may be empty. */
function headerOf(layout: Layout, name: string): Header {
  const widths = Int32Array.from(layout.rows, ({ cells }) => cells.length).sort();
  const [usual, greatest] = [widths[widths.length >> 1], widths[widths.length - 1]];
  const titled = layout.separator === " " ? 0 : (layout.above.at(-1)?.text.split(layout.separator).length ?? 0);
  for (let width = usual; width <= Math.max(greatest, titled) && width < usual + 100; width++) {
    const header = new Header(layout, width, name);
    if (header.titles) return header;
  }
  return new Header(layout, usual, name);
}

/** A row with more cells than the others, or with fewer where spaces hide which is missing, has its columns shifted. */
function requireWidth({ rows, separator }: Layout, width: number, remedy: () => string, name: string): void {
  const odd = rows.find(
    ({ cells }) => cells.length > width || (separator === " " && width > 2 && cells.length < width),
  );
  if (!odd) return;
  const problem = `"${odd.line.text.trim().slice(0, 60)}" has ${odd.cells.length} cells, not ${width}.`;
  throw new InputError(problem, remedy(), `${name}:${odd.line.number}`);
}

/** The columns that hold a number or a time in some row. */
function filledColumns({ rows }: Layout): number[] {
  const filled: boolean[] = [];
  for (const { cells } of rows) for (let k = 0; k < cells.length; k++) filled[k] ||= isValue(cells[k]);
  return filled.flatMap((is, k) => (is ? [k] : []));
}

function timeColumn({ rows }: Layout, header: Header): number {
  const stamped = rows[0].cells.indexOf(STAMP);
  const titles = header.titles ?? [];
  const titled = [TIME_TITLE, TIME_WORD].map((pattern) => titles.findIndex((title) => pattern.test(title)));
  return [stamped, ...titled].find((column) => column >= 0) ?? -1;
}

/** Without picks, the file has just the wanted columns of numbers: in order, unless their titles say otherwise. */
function inOrder(layout: Layout, name: string, measures: Readonly<Record<string, Measure>>): Choice {
  const names = Object.keys(measures);
  const filled = filledColumns(layout);
  const hasOthers = layout.separator !== " " && layout.rows.some(({ cells }) => cells.length > names.length);
  const wide = hasOthers && filled.length === names.length ? headerOf(layout, name) : undefined;
  const header = wide?.titles ? wide : new Header(layout, names.length, name);
  const choose = `Give the columns ${listed(names, "and")} alone, or pick them, for a signal as in "column: power".`;
  requireWidth(layout, header.width, () => `${choose} ${headerOf(layout, name).describe()} ${BETWEEN_COMMAS}`, name);
  const others = header === wide ? wide.titles?.filter((title, k) => title && !filled.includes(k)) : undefined;
  if (others?.length) header.warnings.push(`${name}: The text under ${listed(others, "and")} is ignored.`);

  const places = header === wide ? filled : names.map((_, k) => k);
  const named = names.map((column) => header.indexOf(column));
  if (!named.includes(-1)) return { header, indices: named };
  const swapped = names.length === 2 && measures[names[0]] === "time" && timeColumn(layout, header) === places[1];
  return { header, indices: swapped && header.titles ? places.reverse() : places };
}

interface Choice {
  readonly header: Header;
  readonly indices: readonly number[];
}

/** `picks` has a title, a number or nothing for each key of `measures`. */
export function chooseColumns(
  layout: Layout,
  name: string,
  measures: Readonly<Record<string, Measure>>,
  picks: readonly (string | number | undefined)[],
): Choice {
  if (picks.every((pick) => pick === undefined)) return inOrder(layout, name, measures);
  const names = Object.keys(measures);
  const header = headerOf(layout, name);
  requireWidth(layout, header.width, () => BETWEEN_COMMAS, name);
  const indices = picks.map((pick, k) => {
    if (pick !== undefined) return header.find(pick);
    const shown = measures[names[k]] === "time" ? timeColumn(layout, header) : header.indexOf(names[k]);
    if (shown >= 0) return shown;
    if (!COUNTER.test(header.titles?.[k] ?? "?")) return k;
    const problem = `No column is titled ${names[k]}, and column ${k + 1} seems to count the rows.`;
    throw new InputError(problem, `Name it, for a signal as in "timeColumn: 2". ${header.describe()}`, name);
  });
  if (new Set(indices).size === indices.length) return { header, indices };
  throw new InputError(`Two of ${listed(names, "and")} are one column.`, `Name each. ${header.describe()}`, name);
}
