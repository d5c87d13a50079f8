// Finds the units in the header of a table file.
import { InputError } from "@proj/runtime";
import type { Measure } from "../units/dimensions";
import { converter } from "../units/quantity";
import { cellsOf } from "./cells";

export type Conversion = (value: number) => number;

/** Such a column keeps its numbers. Degrees Celsius do, since a problem may be stated in them throughout. */
const AS_GIVEN = /^(|-|–|a\.? ?u\.?|p\.? ?u\.?|[°º] ?C|℃|deg ?C|celsius)$/i;
/** kW or mT, which no word resembles. */
const PREFIXED = /^[kMGmuµμ][A-ZΩ]/;

/** One title for each column, if the line can be cut that way. */
export function titlesOf(line: string, count: number): string[] | undefined {
  const cuts = [
    ...([";", "\t", ","] as const).map((separator) => cellsOf(line, separator).filter((cell) => cell !== "")),
    line.split(/\s{2,}/),
    line.split(/(?<=[)\]])\s+/),
    line.split(/(?<![\s/]|\sin)\s+(?![\s([/]|in\s|[^([]*[)\]])/),
    cellsOf(line, " "),
  ];
  return cuts.find((cells) => cells.length === count);
}

function conversion(unit: string, measure: Measure): Conversion {
  if (AS_GIVEN.test(unit)) return (value) => value;
  const convert = converter(unit, measure);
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
  const bracketed = /^[^/([]*(?:\((.*)\)|\[(.*)\])$/.exec(title) ?? /\[(.*)\]|\(([^()]*)\)(?!$)/.exec(title);
  if (bracketed) return conversion((bracketed[1] ?? bracketed[2]).trim().replace(/^in\s+/, ""), measure);

  const isPlain = (unit: string): boolean => measure !== "any" || PREFIXED.test(unit) || unit === "%";
  const whole = isPlain(title) ? attempt(title, measure) : undefined;
  if (whole) return whole;
  const ending = /[\s_,]([^\s_/]+(?:\/\S+)?)$/.exec(title)?.[1];
  const stated = /(?:\sin\s|\/)\s*(.+)$/.exec(title)?.[1];
  const ofEnding = ending === undefined ? undefined : attempt(ending, measure);
  if (ending && ofEnding && isPlain(ending)) return ofEnding;
  const ofStated = stated === undefined ? undefined : attempt(stated, measure);
  if (ofStated) return ofStated;
  if (stated) doubt(stated);
  else if (ending && ofEnding && ofEnding(1) !== 1) doubt(ending);
  return undefined;
}
