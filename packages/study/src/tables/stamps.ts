// Dates and clock times, as loggers and spreadsheets write them.
import { InputError } from "@proj/runtime";

export type DateOrder = "day-first" | "month-first";

/** Stands in a line for a date, a clock time or both, which may hold spaces and span two columns. */
export const STAMP = "\uE000";

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const MONTH = `(?:${MONTHS.join("|")})[a-z]{0,6}\\.?`;
const WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?";
const DATE = [
  ...["-", "/", "\\."].map(
    (sign) => `\\d{4}${sign}\\d\\d?${sign}\\d\\d?|\\d\\d?${sign}\\d\\d?${sign}(?:\\d{4}|\\d\\d)`,
  ),
  `\\d\\d?\\.?[- ]${MONTH}[- ](?:\\d{4}|\\d\\d)`,
  `${MONTH} \\d\\d?,? \\d{4}`,
].join("|");

/** A comma in the seconds is a decimal sign only where it cannot separate cells. */
function pattern(decimal: string): RegExp {
  const clock = `\\d+:\\d\\d(?::\\d\\d)?(?:${decimal}\\d+)?(?: ?[ap]\\.?m\\b\\.?)?`;
  // After a space, an offset must not look like the value in the next column.
  const apart = ' [-+](?:\\d\\d:\\d\\d|0\\d{3}|1[0-4](?:00|30|45)(?=[;\\t"]|,.))';
  const zone = `(?: ?(?:Z|UTC|GMT)\\b)?(?:[-+]\\d\\d(?::?\\d\\d)?|${apart})?`;
  const both = `${WEEKDAY}(${DATE})(?:(?:T|[ ,;\\t_]{1,8}|"[ ,;\\t]{1,8}")(${clock})(${zone}))?`;
  return new RegExp(`(?<![\\w.:])(?:${both}|(${clock})(?: ?(?:Z|UTC)\\b)?)(?![\\w:])`, "gi");
}
const [WITH_POINT, WITH_EITHER] = ["\\.", "[.,]"].map(pattern);

export interface Stamp {
  readonly text: string;
  readonly date?: string;
  readonly clock?: string;
  readonly zone?: string;
}

/** The line with `STAMP` in the place of each of its stamps, and the first of them, or a date and a clock time as one. */
export function takeStamps(line: string): { text: string; stamp?: Stamp } {
  const stamps: Stamp[] = [];
  if (!/\d:\d|\d[-/.]\d+[-/.]\d|[a-z]{3}/i.test(line)) return { text: line };
  const text = line.replace(/[;\t]/.test(line) ? WITH_EITHER : WITH_POINT, (whole, date, clock, zone, alone) => {
    stamps.push({ text: whole, date, clock: clock ?? alone, zone });
    return STAMP;
  });
  const [day, time] = [stamps.find(({ clock }) => !clock), stamps.find(({ date }) => !date)];
  const apart = stamps.length === 2 && day && time;
  return { text, stamp: apart ? { ...time, date: day.date, text: `${day.text} ${time.text}` } : stamps[0] };
}

const DAY = 86400;

/** Days since 1970, or NaN if there is no such date. */
function dayOf(date: string, order: DateOrder): number {
  const digits = date.match(/\d+/g) ?? [];
  const [a, b, c] = digits.map(Number);
  const named = MONTHS.findIndex((month) => date.toLowerCase().includes(month)) + 1;
  let [year, month, day] = order === "day-first" ? [c, b, a] : [c, a, b];
  if (named > 0) [year, month, day] = [b, named, a];
  else if (digits[0]?.length === 4) [year, month, day] = [a, b, c];
  const found = new Date(Date.UTC(year < 100 ? year + (year < 70 ? 2000 : 1900) : year, month - 1, day));
  return found.getUTCMonth() === month - 1 && found.getUTCDate() === day ? found.getTime() / (1000 * DAY) : NaN;
}

/** Seconds since midnight, in UTC if a zone is given. "12:34" is hours and minutes, unless it has a fraction. */
function secondsOf({ date, clock = "0:00", zone = "" }: Stamp, minutesFirst: boolean): number {
  const fields = (clock.match(/[\d.,]*\d/g) ?? []).map((field) => Number(field.replace(",", ".")));
  const short = fields.length === 2 && !date && (minutesFirst || /\d[.,]\d/.test(clock));
  const [hours, minutes, seconds = 0] = short ? [0, ...fields] : fields;
  const half = /[ap]/i.exec(clock)?.[0].toLowerCase();
  if ((!short && minutes >= 60) || seconds >= 61 || hours > (half ? 12 : date ? 24 : Infinity)) return NaN;
  const [, sign, ahead = 0, aheadMinutes = 0] = /([-+])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  const offset = (sign === "-" ? -60 : 60) * (60 * Number(ahead) + Number(aheadMinutes));
  return 3600 * (half ? (hours % 12) + (half === "p" ? 12 : 0) : hours) + 60 * minutes + seconds - offset;
}

function elapsed(stamps: readonly Stamp[], order: DateOrder, minutesFirst: boolean): Float64Array {
  const origin = secondsOf(stamps[0], minutesFirst);
  const firstDay = stamps[0].date ? dayOf(stamps[0].date, order) : 0;
  let [day, previous] = [0, origin];
  return Float64Array.from(stamps, (stamp) => {
    const seconds = secondsOf(stamp, minutesFirst);
    if (stamp.date) day = stamps[0].date ? dayOf(stamp.date, order) - firstDay : NaN;
    // A clock that falls by half a day has passed midnight. A smaller fall is disorder, which the caller sees.
    else if (previous - seconds >= DAY / 2) day++;
    previous = seconds;
    return Math.round(1e9 * (seconds - origin)) / 1e9 + DAY * day;
  });
}

export interface StampReading {
  /** The column's title, which may say "mm:ss" or "dd/mm/yyyy". */
  readonly title?: string;
  readonly order?: DateOrder;
  readonly placeOf: (row: number) => string;
}

/** Seconds since the first stamp. */
export function secondsSinceFirst(
  stamps: readonly Stamp[],
  { title = "", order, placeOf }: StampReading,
): Float64Array {
  const minutesFirst = /(?<!h:)\b(mm?|min):s/i.test(title);
  const titled = /\bdd?[-/.]mm?/i.test(title) ? "day-first" : /\bmm?[-/.]dd?/i.test(title) ? "month-first" : undefined;
  // Dates with points are never written month first.
  const known = order ?? titled ?? (stamps[0].date?.includes(".") ? "day-first" : undefined);
  const orders: DateOrder[] = known ? [known] : ["day-first", "month-first"];
  const readings = orders.map((each) => elapsed(stamps, each, minutesFirst));
  const valid = readings.filter((times) => !times.some(Number.isNaN));
  if (valid.length === 0) {
    const row = Math.max(...readings.map((times) => times.findIndex(Number.isNaN)));
    const remedy = "Write every row alike, best as in 2030-12-31 23:59:00.";
    throw new InputError(`"${stamps[row].text}" is not a date or time like the others.`, remedy, placeOf(row));
  }
  const rising = valid.filter((times) => times.every((time, row) => !(time < times[row - 1])));
  const [times, other] = rising.length > 0 ? rising : valid;
  const row = other ? times.findIndex((time, k) => time !== other[k]) : -1;
  if (row < 0) return times;
  const remedy = 'Beside the file\'s name, give "dates: day-first" or "dates: month-first".';
  throw new InputError(`In "${stamps[row].date}" the day or the month may come first.`, remedy, placeOf(row));
}

/** Whether a stamp reads midnight, on its own clock. */
export function isMidnight({ clock = "0:00" }: Stamp): boolean {
  return secondsOf({ text: "", clock }, false) === 0;
}
