import { Graph, VARIABLES } from "../src/expression/graph";
import { compileProgram } from "../src/expression/program";
import { runProgram } from "../src/expression/sample";
import { parseExpression } from "../src/expression/syntax";

/** The kernel's values, finite or not, for rows of coordinates. */
export function rawValues(text: string, rows: readonly number[][], times: readonly number[] = [0]): Float64Array {
  const count = rows[0].length;
  const out = new Float64Array(count * times.length);
  const points = { count, dimension: rows.length, coordinates: Float64Array.from(rows.flat()) };
  runProgram(compileProgram(parseExpression(text, new Graph(), VARIABLES)), points, Float64Array.from(times), out);
  return out;
}

/** Uniform in (0, 1), by the minimal standard generator. */
export function randomNumbers(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}
