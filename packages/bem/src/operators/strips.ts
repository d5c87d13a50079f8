// Assembly goes patch by patch. The pool integrates the strip of one patch with all patches before it, and then adds
// it to the matrices twice: as rows and, mirrored, as columns. No two tasks write to one place, and sums keep one order.
// With two spaces, the rows and the columns come from separate strips, in which the spaces change places.
import { complex, type Scalar } from "@proj/linalg";
import { totalMeasure } from "@proj/mesh";
import { InputError, type Progress, partOf, Scope } from "@proj/runtime";
import * as kernels from "../generated/operators";
import { type GreensFunction, waveOf } from "../green/green";
import { COLUMN, ENTRY } from "../layout";
import { type PairQuadrature, pairScratch, ruleTables } from "../quadrature/pair-rules";
import type { Panels, Side } from "../surface/panels";
import { type Patches, partition } from "../surface/patches";
import type { DenseOperator } from "./dense-operator";

export interface Target {
  readonly operator: DenseOperator;
  /** The factors of V, K, K' and W. */
  readonly factors: readonly Scalar[];
}

/** Lists of the four factors, as the kernel `combination` takes them. */
export const factorTable = (lists: readonly (readonly Scalar[])[]): Float64Array =>
  Float64Array.from(lists.flatMap((factors) => factors.map(complex.of).flatMap(([re, im]) => [re, re, -im, im])));

interface Strip {
  readonly nodes: Int32Array;
  /** The slots that the strip covers. */
  readonly used: number;
  readonly direct?: Float64Array;
  readonly mirrored?: Float64Array;
}

/** A block gets only its own part of the strip, as that is copied if the block lies in another memory. */
function addStrip(
  { blocks, columns }: DenseOperator,
  patches: Patches,
  { nodes, used, direct, mirrored }: Strip,
): void {
  const { slotNode, rankStart, rankSlot } = patches;
  const [height, slots] = [nodes.length, slotNode.length];
  for (const { firstRow, matrix } of blocks) {
    const endRow = firstRow + matrix.rows;
    const { values, imaginary = values } = matrix;
    const common = { used, columns, complex: matrix.field === "complex", values, imaginary };
    const [from, to] = [firstRow, endRow].map((row) => nodes.findLastIndex((node) => node < row) + 1);
    if (direct && from < to) {
      const own = { nodes: nodes.subarray(from, to), direct: direct.subarray(2 * from * slots, 2 * to * slots) };
      kernels.addDirect({ count: to - from, grain: 8 }, { ...common, ...own, slots, slotNode, firstRow });
    }
    if (!mirrored) continue;
    const ranks = {
      rankStart: rankStart.subarray(firstRow, endRow + 1),
      mirrored: mirrored.subarray(2 * height * rankStart[firstRow], 2 * height * rankStart[endRow]),
    };
    kernels.addMirrored({ count: matrix.rows, grain: 128 }, { ...common, ...ranks, nodes, height, rankSlot });
  }
}

/** A few slivers, as most real meshes have, are too small to matter. Beyond this share of the surface, the result is wrong. */
const MOST_UNRESOLVED = 0.005;

export function requireResolved(unresolved: Float64Array, suspects: Int32Array, area: number): void {
  if (unresolved.reduce((sum, part) => sum + part) <= MOST_UNRESOLVED * area) return;
  const worst = unresolved.reduce((best, part, patch) => (part > unresolved[best] ? patch : best), 0);
  throw new InputError(
    `Boundary triangles such as number ${suspects[worst]} lie on others, or closer to them than can be integrated: a millionth of their length if they are flat and of degree 0 or 1, and otherwise about a hundredth.`,
    "Let bodies in contact share the nodes of their common face, or use shorter triangles along a narrow gap or thin part.",
  );
}

/** The strips whose rows belong to one side of the panels, and whose slots to the other. */
function addStripsOf(
  [rowSide, slotSide]: readonly Side[],
  panels: Panels,
  green: GreensFunction,
  quadrature: PairQuadrature,
  targets: readonly Target[],
  progress?: Progress,
): void {
  using scope = new Scope();
  const patches = partition(panels, slotSide, scope);
  const rows = rowSide === slotSide ? patches : partition(panels, rowSide, scope);
  const { count, slotStart, slotNode } = patches;
  const widest = Math.max(patches.widest, rows.widest);
  const { functions, degree } = panels.tables;
  const slots = slotNode.length;
  const [direct, mirrored] = [0, 1].map(() =>
    scope.array(Float64Array, 2 * targets.length * widest * slots, { zero: false }),
  );
  const [unresolved, suspects] = [scope.f64(count), scope.i32(count)];
  const area = totalMeasure(panels.space.mesh);
  const common = {
    ...panels.tables,
    ...patches,
    ...quadrature,
    flat: panels.flat,
    fast: panels.flat && quadrature.farDegree === 2,
    ...ruleTables(degree, quadrature, scope),
    ...waveOf(green),
    basis: rowSide.basis,
    trialBasis: slotSide.basis,
    oneBasis: panels.oneBasis,
    rowNodes: rows.localNodes,
    slots,
    combinations: targets.length,
    factors: scope.hold(factorTable(targets.map(({ factors }) => factors))),
    direct,
    mirrored,
    unresolved,
    suspects,
    scratch: pairScratch(functions, quadrature) + 68 * COLUMN + ENTRY * widest ** 2,
  };
  for (let patch = 0; patch < count; patch++) {
    progress?.((patch / count) ** 2);
    const nodes = rows.slotNode.subarray(rows.slotStart[patch], rows.slotStart[patch + 1]);
    kernels.integrateStrip({ count: patch + 1, grain: 1 }, { ...common, patch, height: nodes.length });
    requireResolved(unresolved, suspects, area);
    const length = 2 * nodes.length * slots;
    targets.forEach(({ operator }, t) => {
      const own = (buffer: Float64Array): Float64Array => buffer.subarray(t * length, (t + 1) * length);
      addStrip(operator, patches, {
        nodes,
        used: slotStart[patch + 1],
        direct: rowSide === panels.test ? own(direct) : undefined,
        mirrored: rowSide === panels.trial ? own(mirrored) : undefined,
      });
    });
  }
}

/** Adds its combination to each target, for a built-in Green's function. */
export function addStrips(
  panels: Panels,
  green: GreensFunction,
  quadrature: PairQuadrature,
  targets: readonly Target[],
  progress?: Progress,
): void {
  const { test, trial } = panels;
  const half = test === trial ? 1 : 0.5;
  addStripsOf([test, trial], panels, green, quadrature, targets, partOf(progress, 0, half));
  if (test !== trial) addStripsOf([trial, test], panels, green, quadrature, targets, partOf(progress, half, 1));
}
