// A sum of products g(x) h(t) is integrated factor by factor.
import { CellwiseRule, loadSink, type SpatialFunction, squareSink, storeSink } from "@proj/fem";
import { multiplyDense, widthOf, zeros } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { parsevalWeight } from "../time/series";
import { analyseFactors } from "./factors";
import type { SpaceTimeFunction } from "./function";
import { asSwitch, enclosureAt, START, switchesOf } from "./hints";
import { combineTable, emptyTable, type IntegratedPiece, type PieceTask, spatialAim } from "./piece";

type Products = NonNullable<SpaceTimeFunction["products"]>;

/** The root of the rounding in a sum of squares whose terms cancel. */
const CANCELLATION = 2e-8;

function pairsOf(count: number): [number, number][] {
  const pairs: [number, number][] = [];
  for (let i = 0; i < count; i++) for (let j = i + 1; j < count; j++) pairs.push([i, j]);
  return pairs;
}

/** The scaled factors, and then the sum of each pair. The squares of those give the square of any combination. */
function withPairs(factors: readonly SpaceTimeFunction[], scales: Float64Array): SpatialFunction {
  const pairs = pairsOf(factors.length);
  const enclosures = factors.map((g, i) => enclosureAt(g, 0, scales[i] * Math.sqrt(factors.length)));
  return {
    columns: factors.length + pairs.length,
    switches: switchesOf(factors)?.map(asSwitch),
    enclosures: enclosures.every((each) => each !== undefined) ? enclosures : undefined,
    sample(points, out) {
      const { count } = points;
      factors.forEach((g, i) => {
        const plane = out.subarray(i * count, (i + 1) * count);
        const scale = scales[i];
        g.sample(points, START, plane);
        for (let n = 0; n < count && scale !== 1; n++) plane[n] *= scale;
      });
      pairs.forEach(([i, j], pair) => {
        const first = (factors.length + pair) * count;
        for (let n = 0; n < count; n++) out[first + n] = out[i * count + n] + out[j * count + n];
      });
    },
  };
}

/** The weights on the squares of `withPairs` that give the sum of form(i, j) g_i g_j. */
function pairWeights(count: number, form: (i: number, j: number) => number): number[] {
  const weights = Array.from({ length: count }, (_, i) => form(i, i));
  for (const [i, j] of pairsOf(count)) {
    const cross = form(i, j);
    weights.push(cross);
    weights[i] -= cross;
    weights[j] -= cross;
  }
  return weights;
}

export function integrateProducts(task: PieceTask, products: Products): IntegratedPiece {
  using scope = new Scope();
  const { simplices, spectrum, factor, loads, progress } = task;
  const count = products.length;
  const lanes = spectrum.harmonics + 1;
  const time = analyseFactors(
    products.map((product) => product.time),
    spectrum,
  );
  // Scaled by its partner in time, each factor in space counts as much as it matters.
  const largest = Math.max(...time.norms);
  const scales = time.norms.map((norm) => (norm > 0 ? norm / largest : 1));
  const amplitude = (i: number, column: number): number => (factor * time.amplitudes[column * count + i]) / scales[i];

  const g = withPairs(
    products.map((product) => product.space),
    scales,
  );
  const ownLoads = zeros({ rows: simplices.vertexCount, lanes: count, field: "real" }, scope);
  const ownSquares = new Float64Array(g.columns);
  const table = task.interpolate ? undefined : emptyTable(simplices, count, g.columns, task.scope);
  const sinks = [loadSink(simplices, ownLoads), squareSink(simplices, ownSquares)];
  if (table) sinks.push(storeSink(simplices, table));
  const rule = new CellwiseRule(simplices, g, sinks, { ...spatialAim(task), progress });

  const mixing = (columns: readonly number[]): Float64Array =>
    Float64Array.from(products.flatMap((_, i) => columns.map((column) => amplitude(i, column))));
  const columns = widthOf(loads);
  const b = mixing(Array.from({ length: columns }, (_, column) => column));
  multiplyDense({ rows: loads.rows, inner: count, columns, a: ownLoads.data, b, c: loads.data });

  const weightsOf = (k: number): number[] =>
    pairWeights(count, (i, j) => amplitude(i, k) * amplitude(j, k) + amplitude(i, lanes + k) * amplitude(j, lanes + k));
  const integral = (weights: number[]): number =>
    Math.max(
      0,
      weights.reduce((sum, w, n) => sum + w * ownSquares[n], 0),
    );
  const tailWeights = pairWeights(count, (i, j) => (factor ** 2 * time.tailProduct(i, j)) / (scales[i] * scales[j]));
  const timeError = time.errors.reduce(
    (sum, error, i) =>
      sum +
      ((error + (count > 1 ? CANCELLATION * time.norms[i] : 0)) * Math.sqrt(Math.max(0, ownSquares[i]))) / scales[i],
    0,
  );
  return {
    squares: new Float64Array(lanes).map((_, k) => parsevalWeight(spectrum, k) * integral(weightsOf(k))),
    tail: Math.sqrt(integral(tailWeights)),
    error: Math.abs(factor) * (largest * rule.error + timeError),
    interpolationError: 0,
    project:
      table &&
      ((harmonics, out) => {
        const weights = harmonics.map(weightsOf);
        const remainders = Float64Array.from(weights[0].flatMap((_, n) => weights.map((each) => each[n])));
        const values = mixing([...harmonics, ...harmonics.map((k) => lanes + k)]);
        const picks = weights[0].map((_, n) => n);
        const mixtures = {
          values: { picks: picks.slice(0, count), matrix: values },
          remainders: { picks, matrix: remainders },
        };
        combineTable(task, table, mixtures, out);
      }),
  };
}
