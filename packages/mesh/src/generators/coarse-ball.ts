import type { Mesh, Simplices } from "../core/mesh";
import { dot } from "../curved/cell-map";
import { longestEdge, signedMeasure } from "../geometry/measures";
import { minus, type Spread, spread, turned } from "./spread";

/** Each shell is tried in this many positions, and if none is good, with this many numbers of vertices. */
const [TURNS, COUNTS] = [32, 5];
/** No layer thinner than this many radii, over the root of its number of vertices, gets good cells. */
const THINNEST = 0.8;
/** The least volume of a cell, over that of the regular one on its longest edge. */
const WORST_SHAPE = 0.06;

type Parts = Pick<Mesh, "vertices" | "cells" | "cellRegion">;

interface Shell extends Spread {
  readonly radius: number;
}

/**
 * A ball of few cells, on shells of evenly spread vertices. Unlike a lattice it can have any number of them. Undefined
 * if the cells would be poor, as in a thin layer.
 */
export function coarseBall(radii: readonly number[], size: number): Parts | undefined {
  const vertices = [0, 0, 0];
  const cells: number[] = [];
  const cellRegion: number[] = [];
  let inner: Shell | undefined;
  for (const [layer, outerRadius] of radii.entries()) {
    const from = radii[layer - 1] ?? 0;
    const steps = Math.ceil((outerRadius - from) / (1.5 * size) - 1e-9) || 1;
    for (let step = steps - 1; step >= 0; step--) {
      const radius = outerRadius - (step * (outerRadius - from)) / steps;
      // An interface is more curved than the outside, so its vertices are closer together.
      const reach = step === 0 ? radii[radii.length - 1] : radius;
      const count = Math.max(12, Math.round(15 * (radius / size) * (reach / size)));
      if (inner && radius - inner.radius < (THINNEST * radius) / Math.sqrt(count)) return undefined;
      let joined = inner ? undefined : cone({ ...spread(count), radius });
      for (let extra = 0; inner && !joined && extra < COUNTS; extra++)
        joined = bestJoin(inner, spread(count + extra), radius);
      if (!joined) return undefined;
      const first = vertices.length / 3 - (inner?.points.length ?? 1);
      cells.push(...joined.cells.map((v) => first + v));
      vertices.push(...coordinates(joined.shell));
      while (4 * cellRegion.length < cells.length) cellRegion.push(layer);
      inner = joined.shell;
    }
  }
  const parts = { vertices: Float64Array.from(vertices), cells: Int32Array.from(cells) };
  arrange(solid(parts.vertices, parts.cells));
  return { ...parts, cellRegion: Int32Array.from(cellRegion) };
}

/** Cells between two shells, with the inner one's vertices numbered first. */
interface Join {
  readonly shell: Shell;
  readonly cells: number[];
}

const coordinates = ({ points, radius }: Shell): number[] => points.flatMap((p) => [...p].map((x) => radius * x));

function solid(vertices: Float64Array, cells: Int32Array): Simplices {
  return { dimension: 3, spaceDimension: 3, vertices, cells };
}

function cone(shell: Shell): Join {
  return { shell, cells: shell.triangles.flatMap((triangle) => [0, ...triangle.map((v) => v + 1)]) };
}

function enclosed(shell: Shell): number {
  const mesh = solid(Float64Array.of(0, 0, 0, ...coordinates(shell)), Int32Array.from(cone(shell).cells));
  return shell.triangles.reduce((sum, _, cell) => sum + Math.abs(signedMeasure(mesh, cell)), 0);
}

function bestJoin(inner: Shell, points: Spread, radius: number): Join | undefined {
  const gap = enclosed({ ...points, radius }) - enclosed(inner);
  let [best, bestShape]: [Join | undefined, number] = [undefined, WORST_SHAPE];
  for (let turn = 1; turn <= TURNS; turn++) {
    const shell = { ...turned(points, turn), radius };
    const cells = overlay(inner, shell);
    const mesh = solid(Float64Array.from([inner, shell].flatMap(coordinates)), Int32Array.from(cells));
    let [volume, shape] = [0, 1];
    for (let cell = 0; 4 * cell < cells.length; cell++) {
      const measure = Math.abs(signedMeasure(mesh, cell));
      volume += measure;
      shape = Math.min(shape, (6 * Math.SQRT2 * measure) / longestEdge(mesh, cell) ** 3);
    }
    // Cells that fold over add up to more than the gap.
    if (shape > bestShape && Math.abs(volume / gap - 1) < 1e-9) [best, bestShape] = [{ shell, cells }, shape];
  }
  return best;
}

/** A cell for each corner of the two Voronoi diagrams laid over each other: a corner of either, or a crossing. */
function overlay(inner: Spread, outer: Spread): number[] {
  const first = inner.points.length;
  const nearest = ({ points }: Spread, to: Float64Array): number =>
    points.reduce((best, p, v) => (dot(p, to) > dot(points[best], to) ? v : best), 0);
  const cells = [
    ...inner.triangles.flatMap((triangle, t) => [...triangle, first + nearest(outer, inner.centres[t])]),
    ...outer.triangles.flatMap((triangle, t) => [nearest(inner, outer.centres[t]), ...triangle.map((v) => first + v)]),
  ];
  const [below, above] = [inner, outer].map(({ points, centres, edges }) =>
    edges.map(([a, b, s, t]) => ({ a, b, across: minus(points[a], points[b]), from: centres[s], to: centres[t] })),
  );
  for (const e of below) {
    for (const f of above) {
      if (dot(e.from, f.across) * dot(e.to, f.across) >= 0 || dot(f.from, e.across) * dot(f.to, e.across) >= 0)
        continue;
      if (dot(e.from, f.from) + dot(e.to, f.to) > 0) cells.push(e.a, e.b, first + f.a, first + f.b);
    }
  }
  return cells;
}

/** Makes each cell positive, with its shortest diagonal between edges 02 and 13, where `refine` cuts a ball's cells. */
function arrange(mesh: Simplices): void {
  const { vertices: x, cells } = mesh;
  const diagonal = ([a, b, c, d]: number[]): number =>
    Math.hypot(...[0, 1, 2].map((k) => x[3 * a + k] + x[3 * c + k] - x[3 * b + k] - x[3 * d + k]));
  for (let at = 0; at < cells.length; at += 4) {
    const [a, b, c, d] = cells.subarray(at, at + 4);
    const [p, q] = signedMeasure(mesh, at / 4) > 0 ? [a, b] : [b, a];
    const rotations = [
      [p, q, c, d],
      [p, c, d, q],
      [p, d, q, c],
    ];
    cells.set(
      rotations.reduce((best, next) => (diagonal(next) < diagonal(best) ? next : best)),
      at,
    );
  }
}
