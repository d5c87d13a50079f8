// Cuts a header into titles, and finds the unit in a title.
import { InputError } from "@proj/runtime";
import type { Measure } from "../units/dimensions";
import { converter } from "../units/quantity";
import { cellsOf, type Separator } from "./cells";

export type Conversion = (value: number) => number;

/** Such a column keeps its numbers. Degrees Celsius do, since a problem may be stated in them throughout. */
const AS_GIVEN = /^(|-|–|a\.? ?u\.?|p\.? ?u\.?|[°º] ?C|℃|deg ?C|celsius)$/i;
/** kW or mT, which no word resembles. */
const PREFIXED = /^[kMGmuµμ][A-ZΩ]/;
/** In whatever case it is typed. */
const KILO = /^k[WVAJN]\b/i;
/** The voltage at a node or the current in a part, as circuit simulators title them. */
const PROBE = /^[VI]\((?![kmuµμnp]?[AV]\))\w+\)$/;

/** Whether these titles are units, and so may have names above them. */
export function areUnits(titles: readonly string[] = []): boolean {
  return titles.some((title) => /^\S{2,7}$/.test(title) && attempt(title, PREFIXED.test(title) ? "any" : "time"));
}

/** One title for each column, if the line can be cut that way. */
export function titlesOf(line: string, count: number, separator: Separator): string[] | undefined {
  const byCells = (sign: Separator): string[] => {
    const cells = cellsOf(line, sign);
    // A spreadsheet's margin has no titles, and neither has a column of row numbers.
    return cells.slice(Math.max(0, Math.min(cells.findIndex(Boolean), cells.length - count)));
  };
  const likeRows = separator !== " " && line.includes(separator);
  const cuts = likeRows
    ? [byCells(separator)]
    : [
        ...([";", "\t", ","] as const).map((sign) => cellsOf(line, sign).filter(Boolean)),
        line.trim().split(/\s{2,}/),
        line.trim().split(/(?<=[)\]])\s+/),
        line.trim().split(/(?<![\s/]|\sin)\s+(?![\s([/]|in\s|[^([]*[)\]])/),
        cellsOf(line, " "),
      ];
  return cuts.find((cells) => cells.length === count);
}

export function conversion(unit: string, measure: Measure): Conversion {
  if (AS_GIVEN.test(unit)) return (value) => value;
  // Loggers write capitals. Neither of these can then be taken for another unit.
  const lowered = measure === "time" && /^(H|S|MS|[A-Za-z]{3,})$/.test(unit) ? unit.toLowerCase() : unit;
  const convert = converter(
    lowered.replace(KILO, (word) => `k${word.slice(1).toUpperCase()}`),
    measure,
  );
  return convert(1) === 1 ? (value) => value : convert;
}

function attempt(unit: string, measure: Measure): Conversion | undefined {
  try {
    return conversion(unit, measure);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/**
 * The conversion that a title asks for. What stands in brackets must be a unit. In "t/s", "time in h" or "power_kW" the
 * end may be part of the name, so it counts only if it can be read, and `doubt` is told of a near miss.
 */
export function conversionOf(title: string, measure: Measure, doubt: (unit: string) => void): Conversion | undefined {
  if (PROBE.test(title)) return undefined;
  const bracketed = /^[^/([]*(?:\((.*)\)|\[(.*)\])$/.exec(title) ?? /\[(.*)\]|\(([^()]*)\)(?!$)/.exec(title);
  if (bracketed) return conversion((bracketed[1] ?? bracketed[2]).trim().replace(/^in\s+/, ""), measure);

  const isPlain = (unit: string): boolean =>
    measure !== "any" || PREFIXED.test(unit) || KILO.test(unit) || unit === "%";
  const whole = isPlain(title) ? attempt(title, measure) : undefined;
  if (whole) return whole;
  const ending = /[\s_,:-]([^\s_/:-]+(?:\/\S+)?)$/.exec(title)?.[1];
  const stated = /(?:\sin\s|\/)\s*(.+)$/.exec(title)?.[1];
  const ofEnding = ending === undefined ? undefined : attempt(ending, measure);
  if (ending && ofEnding && isPlain(ending)) return ofEnding;
  const ofStated = stated === undefined ? undefined : attempt(stated, measure);
  if (ofStated) return ofStated;
  if (stated) doubt(stated);
  else if (ending && ((ofEnding && ofEnding(1) !== 1) || /^m[wva]$/.test(ending))) doubt(ending);
  return undefined;
}
