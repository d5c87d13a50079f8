// A parsed problem, as rows of a table.
import { formatNumber } from "@proj/report";
import { PluginPart } from "../app/plugins";
import { Expression } from "../expression/expression";

export type Row = [key: string, value: string];

const MOST = { entries: 6, branches: 12, rows: 400, characters: 400 };

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

/** Undefined if it takes more than a line. */
function inline(value: unknown): string | undefined {
  if (typeof value === "number") return formatNumber(value, 8);
  if (value instanceof Expression) return value.text;
  if (value instanceof PluginPart) return `${value.name} (a plug-in)`;
  if (typeof value !== "object" || value === null) return String(value);
  if (!isList(value)) return undefined;
  const { length } = value;
  if (length === 1) return inline(value[0]);
  const isLong = length > MOST.entries;
  const texts = (isLong ? [value[0], value[1], value[length - 1]] : Array.from(value)).map(inline);
  if (texts.includes(undefined)) return undefined;
  return isLong ? `[${texts[0]}, ${texts[1]}, …, ${texts[2]}], ${length} values` : `[${texts.join(", ")}]`;
}

function* rowsOf(value: unknown, key: string): Generator<Row> {
  // Where a part was written is no part of the problem.
  if (key.endsWith(".key") && typeof value === "string") return;
  if (value === undefined || typeof value === "function" || (isList(value) && value.length === 0)) return;
  const text = inline(value);
  if (text !== undefined) yield [key, text.length > MOST.characters ? `${text.slice(0, MOST.characters)}…` : text];
  else if (isList(value)) {
    const shown = value.length > MOST.branches ? 2 : value.length;
    for (let i = 0; i < shown; i++) yield* rowsOf(value[i], value.length > 1 ? `${key}[${i}]` : key);
    if (shown < value.length) yield [`${key}[…]`, `${value.length - shown} more`];
  } else if (Object.getPrototypeOf(value) === Object.prototype) {
    for (const [name, child] of Object.entries(value as object)) yield* rowsOf(child, key ? `${key}.${name}` : name);
  }
}

/** Each key with its value in SI units, defaults included. */
export function understood(problem: object): Row[] {
  const rows: Row[] = [];
  for (const row of rowsOf(problem, "")) {
    if (rows.length === MOST.rows) return [...rows, ["…", "further keys are left out"]];
    rows.push(row);
  }
  return rows;
}
