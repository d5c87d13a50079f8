import Delaunator from "delaunator";
import { type Mesh, trustedMesh } from "../core/mesh";
import { signedMeasure } from "../geometry/measures";
import { boundaryFacets } from "../topology/boundary";
import { piecesOf } from "./parts";

/** A piece of boundary, at constant speed from t = 0 to 1, with the domain on its left. */
export interface Curve {
  readonly length: number;
  at(t: number): readonly [number, number];
}

/** A plane domain that fills its box but for convex holes, each bounded by one curve. */
export interface Outline {
  readonly min: readonly number[];
  readonly max: readonly number[];
  readonly curves: readonly Curve[];
  /** The largest `spacing`. */
  readonly size: number;
  /** The length wanted of an edge. It may not exceed the width of the domain there. */
  spacing(x: number, y: number): number;
  /** The distance to the boundary; negative outside. */
  depth(x: number, y: number): number;
}

/** Free vertices stay this many spacings from the boundary, so that its segments are Delaunay edges. */
const CLEARANCE = 0.55;
const SMOOTHING_ROUNDS = 5;

/** Delaunay triangles on graded, smoothed points. The first vertices are on the boundary, each on curve `curveOf`. */
export function triangulate(outline: Outline): { mesh: Mesh; curveOf: number[] } {
  const onCurves = outline.curves.map((curve) => divide(curve, outline));
  const curveOf = onCurves.flatMap((points, curve) => points.map(() => curve));
  const vertices = Float64Array.from([...onCurves.flat(2), ...freePoints(outline)]);
  let mesh = connect(vertices, curveOf, outline);
  for (let round = 0; round < SMOOTHING_ROUNDS; round++) {
    smooth(mesh, curveOf.length, outline);
    mesh = connect(vertices, curveOf, outline);
  }
  const boundary = boundaryFacets(mesh);
  if (boundary.count !== curveOf.length || boundary.vertices.some((v) => v >= curveOf.length)) {
    throw new Error("The triangles do not follow the outline.");
  }
  return { mesh, curveOf };
}

const isClear = ({ depth, spacing }: Outline, x: number, y: number): boolean => depth(x, y) > CLEARANCE * spacing(x, y);

/** Marches in small parts of the spacing, and shares the steps out evenly. The curve's end is left to the next one. */
function divide({ length, at }: Curve, { spacing }: Outline): (readonly [number, number])[] {
  const substeps = 16;
  const marks = [0];
  for (let t = 0; t < 1; marks.push(t)) t += spacing(...at(t)) / (substeps * length);
  const last = marks.length - 2;
  const steps = last + (1 - marks[last]) / (marks[last + 1] - marks[last]);
  const count = piecesOf(steps, substeps);
  return Array.from({ length: count }, (_, i) => {
    const step = (i * steps) / count;
    const k = Math.floor(step);
    return at(marks[k] + (step - k) * (marks[k + 1] - marks[k]));
  });
}

/** Staggered rows of rectangles, quartered until they are as small as the spacing; a point in each. */
function freePoints(outline: Outline): number[] {
  const { min, max, size, spacing } = outline;
  const points: number[] = [];
  const fill = (x: number, y: number, width: number, height: number): void => {
    if (Math.max(width, height) <= 1.3 * spacing(x, y)) {
      if (isClear(outline, x, y)) points.push(x, y);
      return;
    }
    for (const k of [0, 1, 2, 3]) {
      fill(x + (k & 1 ? width : -width) / 4, y + (k & 2 ? height : -height) / 4, width / 2, height / 2);
    }
  };
  const [columns, rows] = [piecesOf(max[0] - min[0], size), piecesOf(max[1] - min[1], 0.87 * size)];
  const [width, height] = [(max[0] - min[0]) / columns, (max[1] - min[1]) / rows];
  for (let j = 0; j <= rows; j++) {
    for (let i = 0; i <= columns; i++) fill(min[0] + (i + (j % 2) / 2) * width, min[1] + j * height, width, height);
  }
  return points;
}

function connect(vertices: Float64Array, curveOf: readonly number[], { min, max, depth }: Outline): Mesh {
  const count = vertices.length / 2;
  const extent = Math.max(max[0] - min[0], max[1] - min[1]);
  // Four far corners keep the straight sides off the hull, where rounding would make slivers of them.
  const scaled = new Float64Array(2 * count + 8).map((_, i) => (vertices[i] - min[i % 2]) / extent);
  scaled.set([-2, -2, 3, -2, 3, 3, -2, 3], 2 * count);
  const { triangles } = new Delaunator(scaled);
  const cells = new Int32Array(triangles.length);
  let end = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [triangles[at], triangles[at + 2], triangles[at + 1]];
    if (Math.max(a, b, c) >= count) continue;
    const mean = (k: number): number => (vertices[2 * a + k] + vertices[2 * b + k] + vertices[2 * c + k]) / 3;
    if (Math.max(a, b, c) < curveOf.length && depth(mean(0), mean(1)) < 0) continue;
    cells[end++] = a;
    cells[end++] = b;
    cells[end++] = c;
  }
  return trustedMesh({ dimension: 2, spaceDimension: 2, vertices, cells: cells.slice(0, end) });
}

/** Moves each free vertex to the centre of the triangles around it, weighted by their areas in units of the spacing. */
function smooth(mesh: Mesh, firstFree: number, outline: Outline): void {
  const { vertices: x, cells } = mesh;
  const sums = new Float64Array(3 * mesh.vertexCount);
  for (let cell = 0, at = 0; cell < mesh.cellCount; cell++, at += 3) {
    const [a, b, c] = [2 * cells[at], 2 * cells[at + 1], 2 * cells[at + 2]];
    const [cx, cy] = [(x[a] + x[b] + x[c]) / 3, (x[a + 1] + x[b + 1] + x[c + 1]) / 3];
    const weight = signedMeasure(mesh, cell) / outline.spacing(cx, cy) ** 2;
    for (let k = at; k < at + 3; k++) {
      sums[3 * cells[k]] += weight * cx;
      sums[3 * cells[k] + 1] += weight * cy;
      sums[3 * cells[k] + 2] += weight;
    }
  }
  for (let v = firstFree; v < mesh.vertexCount; v++) {
    const [cx, cy] = [sums[3 * v] / sums[3 * v + 2], sums[3 * v + 1] / sums[3 * v + 2]];
    if (isClear(outline, cx, cy)) x.set([cx, cy], 2 * v);
  }
}
