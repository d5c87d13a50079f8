import { TILE } from "../../kernels/lib/machine";
import { evaluate } from "../generated/expression";
import type { Program } from "./program";

/** `coordinates` is planar: `count` x's, then the y's, then the z's if `dimension` is 3. In the plane z is 0. */
export interface Points {
  readonly count: number;
  readonly dimension: number;
  readonly coordinates: Float64Array;
}

/** About a tenth of a millisecond of work, which repays handing it to another thread. */
const VALUES_PER_TASK = 2 ** 15;

/** Sets out[j count + i] to the value at point i and time j. Returns whether every value is finite. */
export function runProgram(program: Program, points: Points, times: Float64Array, out: Float64Array): boolean {
  const { count, dimension, coordinates } = points;
  const timeCount = times.length;
  if (coordinates.length < count * dimension || out.length < count * timeCount) {
    throw new RangeError(`The arrays are too short for ${count} points in ${dimension}D and ${timeCount} times.`);
  }
  if (count * timeCount === 0) return true;

  const pointsPerTask = TILE * Math.ceil(VALUES_PER_TASK / (TILE * Math.min(TILE, timeCount)));
  const tasks = Math.ceil(count / pointsPerTask) * Math.ceil(timeCount / TILE);
  const { bytes, ...instructions } = program;
  const notFinite = new Uint8Array(tasks);
  evaluate(
    { count: tasks, grain: 1 },
    {
      ...instructions,
      codeEnd: program.code.length,
      count,
      dimension,
      coordinates,
      timeCount,
      times,
      pointsPerTask,
      registers: bytes,
      out,
      notFinite,
    },
  );
  return !notFinite.includes(1);
}
