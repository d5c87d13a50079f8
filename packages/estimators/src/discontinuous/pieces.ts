// The reference cell cut into parts^d congruent pieces, and functions that are polynomials on each.
import { type AnySpace, type Element, interpolationRule, type QuadratureRule, tabulate } from "@proj/fem";
import { referenceCell } from "@proj/mesh";

type Point = readonly number[];

/** A point has the coordinates `rows` (point - origin) in a piece, and so lies at origin + the edges times those. */
interface Piece {
  readonly origin: Point;
  readonly edges: readonly Point[];
  readonly rows: readonly Point[];
}

const dot = (a: Point, b: ArrayLike<number>): number => a.reduce((sum, value, k) => sum + value * b[k], 0);

const placed = ({ origin, edges }: Piece, local: ArrayLike<number>): Point =>
  origin.map((x, a) => edges.reduce((sum, edge, k) => sum + edge[a] * local[k], x));

/** Simplices are cut as by Freudenthal: in the sums of the last coordinates, each piece is a path through a small cube. */
function pieceAt(point: Point, parts: number, isCube: boolean): Piece {
  const axes = [...point.keys()];
  const cell = (x: number): number => Math.min(parts - 1, Math.floor(x));
  if (isCube) {
    const diagonal = (value: number): Point[] => axes.map((k) => axes.map((a) => (a === k ? value : 0)));
    return { origin: point.map((x) => cell(parts * x) / parts), edges: diagonal(1 / parts), rows: diagonal(parts) };
  }
  const sums = axes.map((k) => parts * point.slice(k).reduce((sum, x) => sum + x));
  const base = sums.map(cell);
  const order = axes.toSorted((a, b) => sums[b] - base[b] - (sums[a] - base[a]));
  const fromSums = (s: Point): Point => s.map((value, k) => (value - (s[k + 1] ?? 0)) / parts);
  return {
    origin: fromSums(base),
    edges: axes.map((k) => fromSums(axes.map((a) => Number(order.indexOf(a) <= k)))),
    rows: axes.map((k) => axes.map((a) => parts * (Number(a >= order[k]) - Number(a >= (order[k + 1] ?? Infinity))))),
  };
}

/** Found from points of which each piece holds one. */
function allPieces(dimension: number, parts: number, isCube: boolean): Piece[] {
  const shifts = isCube
    ? [[0.5, 0.5, 0.5]]
    : [0, 1, 2, 3, 4, 5].map((k) => [0, 1, 2].map((a) => (1 + ((k + (k < 3 ? a : 2 * a)) % 3)) / 4));
  const pieces = new Map<string, Piece>();
  for (let cube = 0; cube < parts ** dimension; cube++) {
    for (const shift of shifts) {
      const s = shift.slice(0, dimension).map((x, a) => ((Math.floor(cube / parts ** a) % parts) + x) / parts);
      const point = isCube ? s : s.map((value, k) => value - (s[k + 1] ?? 0));
      if (point.some((x) => x < 0)) continue;
      const piece = pieceAt(point, parts, isCube);
      pieces.set(JSON.stringify(piece), piece);
    }
  }
  return [...pieces.values()];
}

/** A rule on each piece. */
export function piecewiseRule({ mesh }: AnySpace, rule: QuadratureRule, parts: number): QuadratureRule {
  const { shape, dimension: d } = referenceCell(mesh);
  const pieces = allPieces(d, parts, shape === "cube");
  const points = pieces.flatMap((piece) =>
    Array.from(rule.weights, (_, q) => placed(piece, rule.points.subarray(d * q, d * (q + 1)))).flat(),
  );
  const count = pieces.length * rule.count;
  const weights = new Float64Array(count).map((_, q) => rule.weights[q % rule.count] / pieces.length);
  return { count, points: Float64Array.from(points), weights };
}

/** For each function of a nodal space, its interpolant on the pieces, with zeros at the nodes on the cell's boundary. */
export function innerElement(space: AnySpace, parts: number): Element {
  const { element } = space;
  const { dimension: d, size: n } = element;
  const isCube = referenceCell(element).shape === "cube";
  const nodes = interpolationRule(space).points;
  const isInside = (x: Point): boolean =>
    x.every((t) => t > 1e-9) && (isCube ? Math.max(...x) : x.reduce((sum, t) => sum + t)) < 1 - 1e-9;
  const tables = new Map<string, Float64Array>();
  /** Row j has the values of all functions at the piece's node j. */
  const nodalValues = (piece: Piece): Float64Array => {
    const key = JSON.stringify(piece);
    if (!tables.has(key)) {
      const places = Array.from({ length: n }, (_, j) => placed(piece, nodes.subarray(d * j, d * (j + 1))));
      const { values } = tabulate(element, { count: n, points: Float64Array.from(places.flat()) });
      tables.set(
        key,
        values.map((value, k) => (isInside(places[Math.floor(k / n)]) ? value : 0)),
      );
    }
    return tables.get(key) as Float64Array;
  };
  const [shapes, slopes] = [new Float64Array(n), new Float64Array(d * n)];

  function evaluate(point: Float64Array, values: Float64Array, derivatives: Float64Array): void {
    const piece = pieceAt([...point], parts, isCube);
    const offset = piece.origin.map((x, a) => point[a] - x);
    element.evaluate(
      Float64Array.from(piece.rows, (row) => dot(row, offset)),
      shapes,
      slopes,
    );
    const table = nodalValues(piece);
    values.fill(0);
    derivatives.fill(0);
    for (let j = 0; j < n; j++) {
      for (let i = 0; i < n; i++) values[i] += table[j * n + i] * shapes[j];
      for (let a = 0; a < d; a++) {
        let slope = 0;
        for (let k = 0; k < d; k++) slope += piece.rows[k][a] * slopes[k * n + j];
        for (let i = 0; i < n; i++) derivatives[a * n + i] += table[j * n + i] * slope;
      }
    }
  }

  return { ...element, family: `inner ${element.family}`, functionals: undefined, evaluate };
}
