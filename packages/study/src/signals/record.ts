// Checks a record of times and values, and makes one period of it.
import { InputError } from "@proj/runtime";
import { Signal } from "./signal";

export interface SignalRecord {
  /** In seconds, never falling. A repeated time is a jump. */
  readonly times: ArrayLike<number>;
  readonly values: ArrayLike<number>;
  /** The time of the record that becomes t = 0. With it, rows outside one period from there are left out. */
  readonly start?: number;
  /** Whether to add the first value again, one period after the first row. */
  readonly close?: boolean;
}

/** The share of the period by which the ends may miss. It allows for times printed to six digits. */
const SLACK = 1e-5;

const seconds = (time: number): string => `${Number(time.toPrecision(12))} s`;

/** `placeOf` gives the `where` of an error in a row. */
export function periodicSignal(
  record: SignalRecord,
  period: number,
  placeOf: (row: number) => string = (row) => `times[${row}]`,
): Signal {
  if (!(period > 0 && period < Infinity)) throw new InputError(`The period is ${period}.`, "Give a positive time.");
  requireOrderedRows(record, placeOf);
  const slack = SLACK * period;
  const times = Array.from(record.times, (time) => time - (record.start ?? 0));
  const values = Array.from(record.values);
  const last = times.length - 1;
  if (record.close && times[last] < times[0] + period) {
    times.push(times[0] + period);
    values.push(values[0]);
  }
  const [from, to] = [times[0], times[times.length - 1]];
  const refuse = (row: number, remedy: string): never => {
    const [covered, needed] = [record.times[0], record.start ?? 0].map(seconds);
    const span = `The signal runs from ${covered} to ${seconds(record.times[last])}`;
    const problem = `${span}, but the period from ${needed} to ${seconds((record.start ?? 0) + period)}.`;
    throw new InputError(problem, remedy, placeOf(row));
  };
  const begin = `start: ${seconds(record.times[0])}`;
  if (from > slack) refuse(0, `Add a row for the start of the period, or give the signal "${begin}".`);
  if (to < period - slack) {
    const ways = 'Add a row for the end of the period, or give the signal "close: true" to return to its first value';
    refuse(last, `${ways}. If the times are not seconds, name their unit in a header, as in "time (h)".`);
  }
  if (record.start === undefined && (from < -slack || to > period + slack)) {
    refuse(from < -slack ? 0 : last, `Correct the period, or give the signal "${begin}" to use one period from there.`);
  }
  // Rows that are meant for the ends go exactly there, and a jump at an end keeps both its rows.
  const snapped = times.map((time) => {
    if (time === from && from >= -slack) return 0;
    return time === to && to <= period + slack ? period : time;
  });
  return onePeriod(snapped, values, period);
}

function requireOrderedRows({ times, values }: SignalRecord, placeOf: (row: number) => string): void {
  if (times.length !== values.length || times.length === 0) {
    const problem = `The signal has ${times.length} times and ${values.length} values.`;
    throw new InputError(problem, "Give a value for each time, from the start of the period to its end.");
  }
  for (let row = 0; row < times.length; row++) {
    if (!Number.isFinite(times[row]) || !Number.isFinite(values[row])) {
      const problem = `The time ${times[row]} with the value ${values[row]} is not finite.`;
      throw new InputError(problem, "Correct the row, or remove it.", placeOf(row));
    }
    if (times[row] < times[row - 1]) {
      const problem = `The time goes backwards, from ${seconds(times[row - 1])} to ${seconds(times[row])}.`;
      throw new InputError(problem, "Sort the rows by time, which is the first column.", placeOf(row));
    }
    if (times[row] === times[row - 2] && values[row - 1] !== values[row] && values[row - 1] !== values[row - 2]) {
      const remedy = "Give a jump as two rows, or write the times with more digits.";
      throw new InputError(`The time ${seconds(times[row])} has three values.`, remedy, placeOf(row));
    }
  }
}

function onePeriod(times: readonly number[], values: readonly number[], period: number): Signal {
  const first = times.findIndex((time) => time > 0);
  const end = times.findIndex((time) => time >= period);
  const towards = (row: number, other: number, time: number): number =>
    values[row] + (values[other] - values[row]) * ((time - times[row]) / (times[other] - times[row]));
  return new Signal(
    Float64Array.from([0, ...times.slice(first, end), period]),
    Float64Array.from([towards(first - 1, first, 0), ...values.slice(first, end), towards(end, end - 1, period)]),
  );
}
