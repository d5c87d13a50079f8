// The numbers in a table's cells, with either decimal sign.
import { InputError } from "@proj/runtime";
import { MAY_BE_THOUSANDS } from "../units/typed";
import type { Separator } from "./cells";
import { STAMP } from "./stamps";

export type DecimalSign = "point" | "comma";

const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** Digits with any signs among them, and perhaps a unit. */
const WRITTEN = /^([-+]?[.,]?\d(?:[\d.,]|['’ _](?=\d{3}))*(?:[edED][-+]?\d+)?) ?([\p{L}°%℃][^\s]{0,11})?$/u;
const GROUPED = {
  point: /^[-+]?[1-9]\d{0,2}([,'’ _]\d{3})+(\.\d*)?$/,
  comma: /^[-+]?[1-9]\d{0,2}([.'’ _]\d{3})+(,\d*)?$/,
};

export function isNumber(cell: string): boolean {
  return WRITTEN.test(cell);
}

function refusal(cell: string, column: string): [problem: string, remedy: string] {
  if (cell === "") return [`The ${column} is missing.`, "Fill in the cell, or remove the row."];
  if (/^[-+]?(nan|inf|infinity|∞|[\d.,]+e\+?\d{3,})$/i.test(cell)) {
    return [`The ${column} "${cell}" is not finite.`, "Correct it, or remove the row."];
  }
  if (cell === STAMP) {
    return [`The ${column} is a date or a clock time.`, "Check the order of the columns, and write every row alike."];
  }
  const remedy = 'Write a plain number, with its unit in the header, or start the line with "#" to make it a comment.';
  return [`The ${column} "${cell.replaceAll(STAMP, "...").slice(0, 60)}" is not a number.`, remedy];
}

/** The number in a cell, and the unit after it if there is one. */
export function numberIn(
  cell: string,
  sign: DecimalSign,
  column: string,
  where: () => string,
): { value: number; unit?: string } {
  const [, digits = "", unit] = WRITTEN.exec(cell) ?? [];
  const bare = GROUPED[sign].test(digits) ? digits.replace(sign === "point" ? /[,'’ _]/g : /[.'’ _]/g, "") : digits;
  const plain = (sign === "comma" ? bare.replace(".", "?").replace(",", ".") : bare).replace(/d/i, "e");
  const value = PLAIN.test(plain) ? Number(plain) : NaN;
  if (Number.isFinite(value)) return { value, unit };
  throw new InputError(...refusal(cell, column), where());
}

/** The decimal sign of these columns. Refuses them if a comma or a point might separate thousands. */
export function decimalSignOf(
  columns: readonly (readonly string[])[],
  separator: Separator,
  placeOf: (row: number) => string,
): DecimalSign {
  const digits = columns.map((cells) => cells.map((cell) => WRITTEN.exec(cell)?.[1] ?? ""));
  const [commas, points] = [",", "."].map((sign) => digits.flat().filter((cell) => cell.includes(sign)));
  const refuse = (cell: string, problem: string): never => {
    const row = Math.max(...digits.map((cells) => cells.indexOf(cell)));
    const remedy = 'Beside the file\'s name, give "decimal: comma" or "decimal: point".';
    throw new InputError(problem, remedy, placeOf(row));
  };
  // A number with both signs, or with one of them twice, shows which is for thousands.
  for (const sign of ["point", "comma"] as const) {
    if ([...commas, ...points].some((cell) => /[.,].*[.,]/.test(cell) && GROUPED[sign].test(cell))) return sign;
  }
  if (commas.length > 0 && points.length > 0) {
    refuse(commas[0], `"${commas[0]}" has a comma, but "${points[0]}" a point.`);
  }
  // Semicolons go with points for thousands, which would be missing from the small numbers of a column.
  const uneven = digits.some((cells) => new Set(cells.map((cell) => cell.includes("."))).size > 1);
  // Tabs say nothing of the language, so there it takes a number just short of a thousand.
  const hundreds =
    separator === "\t" &&
    digits.some((cells) => cells.some((cell) => /^-?\d{3}$/.test(cell)) && cells.some((cell) => cell.includes(".")));
  const doubtful = (separator === ";" && uneven) || hundreds ? points : commas;
  if (doubtful.length > 0 && doubtful.every((cell) => MAY_BE_THOUSANDS.test(cell))) {
    refuse(doubtful[0], `The sign in "${doubtful[0]}" may mark decimals or thousands.`);
  }
  return commas.length > 0 ? "comma" : "point";
}
