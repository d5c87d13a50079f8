// The operators of hat functions on flat triangles, by a plain loop with the kernels' quadrature. It checks them, and
// is what their speed is measured against, so it too visits each pair once and allocates nothing for a distant one.
// It has no special cut for slivers.
import type { Mesh } from "@proj/mesh";
import { CONE_RULE, FAR_RULE, NEAR_RULE } from "../src/layout";
import { pairQuadrature, pairRules } from "../src/quadrature/pair-rules";

const MARGIN = 1.000001;

/** Matrices by rows, with real and imaginary parts interleaved. K' is the transpose of K. */
export interface PlainOperators {
  readonly singleLayer: Float64Array;
  readonly doubleLayer: Float64Array;
  readonly hypersingular: Float64Array;
}

type Vector = number[];

/** A face of a triangle or part of one. A corner is xi, eta, x, y, z. */
interface Piece {
  readonly corners: Vector[];
  readonly middle: Vector;
  readonly radius: number;
  readonly share: number;
}

interface Triangle {
  readonly nodes: Vector;
  readonly whole: Piece;
  readonly diameter: number;
  readonly jacobian: number;
  readonly normal: Vector;
  readonly curls: Vector[];
  /** The points of the far rule, as `place` gives them. */
  readonly farPoints: Float64Array;
}

const distance = (p: Vector, q: Vector): number =>
  Math.sqrt((p[2] - q[2]) ** 2 + (p[3] - q[3]) ** 2 + (p[4] - q[4]) ** 2);
const dot = (u: Vector, v: Vector): number => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];

function piece(corners: Vector[], share = 1): Piece {
  const middle = corners[0].map((_, c) => corners.reduce((sum, corner) => sum + corner[c], 0) / corners.length);
  return { corners, middle, share, radius: Math.max(...corners.map((corner) => distance(corner, middle))) };
}

function halves({ corners, share }: Piece): Piece[] {
  const length = (i: number): number => distance(corners[i], corners[(i + 1) % 3]) ** 2;
  let edge = 0;
  for (let i = 1; i < 2 * corners.length - 3; i++) if (length(i) > MARGIN * length(edge)) edge = i;
  const ends = [edge, (edge + 1) % 3];
  const midpoint = corners[edge].map((x, c) => (x + corners[ends[1]][c]) / 2);
  return ends.map((end) => piece(corners.with(end, midpoint), share / 2));
}

/** The points of a rule on a face, each as xi, eta, x, y, z and its weight. */
function place(corners: Vector[], share: number, rule: Float64Array): Float64Array {
  const [a, b = a, c = a] = corners;
  const points = new Float64Array(1.5 * rule.length);
  for (let q = 0; 4 * q < rule.length; q++) {
    for (let e = 0; e < 5; e++)
      points[6 * q + e] = a[e] + rule[4 * q] * (b[e] - a[e]) + rule[4 * q + 1] * (c[e] - a[e]);
    points[6 * q + 5] = share * rule[4 * q + 3];
  }
  return points;
}

function triangle(mesh: Mesh, cell: number, farRule: Float64Array): Triangle {
  const nodes = [...mesh.cells.subarray(3 * cell, 3 * cell + 3)];
  const corners = nodes.map((v, i) => [Number(i === 1), Number(i === 2), ...mesh.vertices.subarray(3 * v, 3 * v + 3)]);
  const edges = [0, 1, 2].map((i) => [2, 3, 4].map((c) => corners[(i + 1) % 3][c] - corners[(i + 2) % 3][c]));
  const [, u, v] = edges;
  const cross = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  const jacobian = Math.hypot(...cross);
  return {
    nodes,
    whole: piece(corners),
    diameter: Math.max(...edges.map((edge) => Math.hypot(...edge))),
    jacobian,
    normal: cross.map((x) => x / jacobian),
    curls: edges.map((edge) => edge.map((x) => x / jacobian)),
    farPoints: place(corners, 1, farRule),
  };
}

/** Adds to `sums`, as [i][j][V, K, K'][re, im], the integrals over the cone with these bases and apexes. */
function addCone(
  k: number,
  s: Triangle,
  t: Triangle,
  a: Float64Array,
  b: Float64Array,
  apexS: Float64Array,
  apexT: Float64Array,
  cone: Float64Array,
  sums: Float64Array,
): void {
  const scale = (s.jacobian * t.jacobian) / (4 * Math.PI);
  const [m, n] = [s.normal, t.normal];
  for (let c = 0; 4 * c < cone.length; c++) {
    const rho = cone[4 * c + 2];
    for (let p = 0; p < a.length; p += 6) {
      const u1 = (1 - rho) * apexS[6 * c] + rho * a[p];
      const u2 = (1 - rho) * apexS[6 * c + 1] + rho * a[p + 1];
      for (let q = 0; q < b.length; q += 6) {
        const v1 = (1 - rho) * apexT[6 * c] + rho * b[q];
        const v2 = (1 - rho) * apexT[6 * c + 1] + rho * b[q + 1];
        const dx = rho * (a[p + 2] - b[q + 2]);
        const dy = rho * (a[p + 3] - b[q + 3]);
        const dz = rho * (a[p + 4] - b[q + 4]);
        const r2 = dx * dx + dy * dy + dz * dz;
        const r = Math.sqrt(r2);
        const size = (scale * cone[4 * c + 3] * a[p + 5] * b[q + 5]) / r;
        const gRe = size * Math.cos(k * r);
        const gIm = size * Math.sin(k * r);
        const hRe = (gRe + k * r * gIm) / r2;
        const hIm = (gIm - k * r * gRe) / r2;
        const double = dx * n[0] + dy * n[1] + dz * n[2];
        const adjoint = -(dx * m[0] + dy * m[1] + dz * m[2]);
        for (let i = 0, e = 0; i < 3; i++) {
          const u = i === 0 ? 1 - u1 - u2 : i === 1 ? u1 : u2;
          for (let j = 0; j < 3; j++, e += 6) {
            const product = u * (j === 0 ? 1 - v1 - v2 : j === 1 ? v1 : v2);
            sums[e] += product * gRe;
            sums[e + 1] += product * gIm;
            sums[e + 2] += product * (double * hRe);
            sums[e + 3] += product * (double * hIm);
            sums[e + 4] += product * (adjoint * hRe);
            sums[e + 5] += product * (adjoint * hIm);
          }
        }
      }
    }
  }
}

export function plainAssembly(mesh: Mesh, wavenumber: number): PlainOperators {
  const quadrature = pairQuadrature(1);
  const rules = pairRules(1, quadrature).map((rule) => Float64Array.from(rule.flat()));
  const triangles = Array.from({ length: mesh.cellCount }, (_, cell) => triangle(mesh, cell, rules[FAR_RULE]));
  const size = mesh.vertexCount;
  const [V, K, W] = [0, 1, 2].map(() => new Float64Array(2 * size * size));
  const sums = new Float64Array(54);

  function addClose(s: Triangle, t: Triangle): void {
    const shared = s.nodes.filter((node) => t.nodes.includes(node));
    const cone = rules[CONE_RULE + shared.length];
    const [apexS, apexT] = [s, t].map(({ nodes, whole }) =>
      place(shared.length ? shared.map((node) => whole.corners[nodes.indexOf(node)]) : whole.corners, 1, cone),
    );
    const points = ({ corners, share }: Piece): Float64Array =>
      place(corners, share, rules[shared.length ? corners.length - 1 : NEAR_RULE]);
    const subdivide = (a: Piece, b: Piece, depth: number): void => {
      const larger = Math.max(a.radius, b.radius);
      const apart =
        MARGIN * distance(a.middle, b.middle) >= Math.min(a.radius, b.radius) + quadrature.separation * larger;
      if (apart || depth === quadrature.bisections)
        addCone(wavenumber, s, t, points(a), points(b), apexS, apexT, cone, sums);
      else if (MARGIN * a.radius >= larger) for (const half of halves(a)) subdivide(half, b, depth + 1);
      else for (const half of halves(b)) subdivide(a, half, depth + 1);
    };
    for (let deal = 0; deal < 1 << shared.length; deal++) {
      const [a, b] = [s, t].map(({ nodes, whole }, side) =>
        whole.corners.filter((_, i) => !shared.includes(nodes[i]) || ((deal >> shared.indexOf(nodes[i])) & 1) === side),
      );
      if (a.length > 0 && b.length > 0) subdivide(piece(a), piece(b), 0);
    }
  }

  function addPair(s: Triangle, t: Triangle): void {
    sums.fill(0);
    const reach = quadrature.farRatio * Math.max(s.diameter, t.diameter);
    if (MARGIN * distance(s.whole.middle, t.whole.middle) ** 2 < reach * reach) addClose(s, t);
    else addCone(wavenumber, s, t, s.farPoints, t.farPoints, s.farPoints, t.farPoints, rules[CONE_RULE], sums);
    const aligned = wavenumber * wavenumber * dot(s.normal, t.normal);
    const share = s === t ? 0.5 : 1;
    for (let part = 0; part < 2; part++) {
      let integral = 0;
      for (let e = part; e < 54; e += 6) integral += sums[e];
      for (let i = 0; i < 3; i++) {
        for (let j = 0; j < 3; j++) {
          const e = 6 * (3 * i + j) + part;
          const direct = 2 * (s.nodes[i] * size + t.nodes[j]) + part;
          const mirrored = 2 * (t.nodes[j] * size + s.nodes[i]) + part;
          const hypersingular = share * (dot(s.curls[i], t.curls[j]) * integral - aligned * sums[e]);
          V[direct] += share * sums[e];
          V[mirrored] += share * sums[e];
          K[direct] += share * sums[e + 2];
          K[mirrored] += share * sums[e + 4];
          W[direct] += hypersingular;
          W[mirrored] += hypersingular;
        }
      }
    }
  }

  for (let s = 0; s < triangles.length; s++) for (let t = 0; t <= s; t++) addPair(triangles[s], triangles[t]);
  return { singleLayer: V, doubleLayer: K, hypersingular: W };
}
