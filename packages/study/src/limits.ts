import { formatBytes, InputError } from "@proj/runtime";

/** Far above real use. They keep a damaged or runaway file from taking the machine's time and memory. */
export const LIMITS = {
  problemBytes: 2 ** 23,
  nesting: 32,
  aliases: 1000,
  /** In a problem, once its aliases are expanded. */
  values: 1_000_000,
  quantityLength: 500,
  expressionLength: 20_000,
  expressionDepth: 200,
  listPoints: 1_000_000,
  /** Over all combinations, and the frequencies of each. */
  sweepPoints: 100_000,
  sweepKeys: 32,
  tableBytes: 2 ** 27,
  tableLines: 2_000_000,
  tableLineLength: 20_000,
} as const;

export function requireFileSize(bytes: number, most: number, name: string): void {
  if (bytes <= most) return;
  throw new InputError(
    `The file "${name}" has ${formatBytes(bytes)}, and the limit for its kind is ${formatBytes(most)}.`,
    "Check that it is the right file. Put a long record in a table file, and thin out a table that is longer still.",
  );
}

export function requireLength(text: string, most: number, noun: string, where?: string): void {
  if (text.length <= most) return;
  const problem = `This ${noun} has ${text.length} characters, and the limit is ${most}.`;
  throw new InputError(problem, "Shorten it. Measured data belongs in a table file, one row a line.", where);
}
