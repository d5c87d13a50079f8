// What compressed operators will take, from their block tree and a model of the ranks.
import { waveOf } from "../green/green";
import type { Block } from "../hmatrix/block-tree";
import { type Cluster, type ClusterTree, distance } from "../hmatrix/cluster-tree";
import { NEAR_BATCH } from "../hmatrix/compress";
import { predictedBytes, typicalRank } from "../hmatrix/predict";
import { PIECE_BYTES } from "../hmatrix/store";
import { NORMAL } from "../layout";
import type { Panels, Side } from "../surface/panels";
import { toleranceOf } from "./accuracy";
import { isZero } from "./factors";
import type { Plan } from "./plan";

/** Triangles that are parallel to the one numbered `cell`, and lie from `low` to `high` along its normal. */
type Slab = { readonly cell: number; readonly low: number; readonly high: number } | undefined;

function joinSlabs(panels: Panels, a: Slab, b: Slab): Slab {
  if (!a || !b) return undefined;
  const normal = (cell: number, c: number): number => panels.tables.panels[cell * panels.stride + NORMAL + c];
  let cosine = 0;
  for (let c = 0; c < 3; c++) cosine += normal(a.cell, c) * normal(b.cell, c);
  if (Math.abs(cosine) < 1 - 1e-9) return undefined;
  const ends = [cosine * b.low, cosine * b.high];
  return { cell: a.cell, low: Math.min(a.low, ...ends), high: Math.max(a.high, ...ends) };
}

/** The slab of each cluster that has one. */
function slabsOf(panels: Panels, { cellDofs }: Side, { root, order }: ClusterTree): Map<Cluster, Slab> {
  const ofDof: Slab[] = [];
  for (const [k, dof] of cellDofs.entries()) ofDof[dof] ??= flatCell(panels, Math.floor(k / panels.tables.functions));
  const slabs = new Map<Cluster, Slab>();
  function visit(cluster: Cluster): Slab {
    const { children, begin, end } = cluster;
    const parts =
      children.length > 0 ? children.map(visit) : Array.from(order.subarray(begin, end), (dof) => ofDof[dof]);
    const slab = parts.reduce((a, b) => joinSlabs(panels, a, b));
    slabs.set(cluster, slab);
    return slab;
  }
  visit(root);
  return slabs;
}

function flatCell(panels: Panels, cell: number): Slab {
  let level = 0;
  for (let c = 0; c < 3; c++) level += panels.centre(cell, c) * panels.tables.panels[cell * panels.stride + NORMAL + c];
  return { cell, low: level, high: level };
}

/** The ranks of V, K, K' and W over the typical one, between curved pieces, parallel ones, and those in one plane. */
const CURVED = [0.95, 1.15, 1.15, 1.2];
const PARALLEL = [0.7, 0.6, 0.6, 0.7];
const COPLANAR = [0.7, 0, 0, 0.7];
/** The same on a thin body, whose clusters hold both of its faces. */
const THIN = [1.3, 2, 2, 1.9];

/** The storage of the operators, and the most that is in use while they are assembled. */
export function compressedBytes(plan: Plan): { bytes: number; peakBytes: number } {
  const { panels, partition, green } = plan;
  const rowSlabs = slabsOf(panels, panels.test, partition.rows);
  const columnSlabs =
    partition.rows === partition.columns ? rowSlabs : slabsOf(panels, panels.trial, partition.columns);
  const { wavenumber, damping } = waveOf(green);
  const rankOf = (block: Block, layers: readonly boolean[], tolerance: number): number => {
    const slab = joinSlabs(panels, rowSlabs.get(block.rows), columnSlabs.get(block.columns));
    const coplanar = slab && slab.high - slab.low <= 1e-7 * block.rows.diameter;
    const shares = coplanar ? COPLANAR : plan.thinness < 0.2 ? THIN : slab ? PARALLEL : CURVED;
    const decay = Math.exp(-damping * distance(block.rows, block.columns));
    return (
      Math.max(...shares.map((share, t) => (layers[t] ? share : 0))) *
      typicalRank(block, Math.max(tolerance, (0.001 * tolerance) / decay), wavenumber)
    );
  };
  const stored = plan.sums.filter(({ transposeOf }) => transposeOf === undefined);
  let [bytes, work] = [0, 0];
  for (const sum of stored) {
    const { field, symmetric, layers } = sum;
    const present = layers.map((factor) => !isZero(factor));
    const own = predictedBytes({ ...plan, field, symmetric }, (block) =>
      rankOf(block, present, toleranceOf(sum, plan)),
    );
    const precision = { singleNear: false, singleFar: false };
    const full = predictedBytes({ partition, precision, field, symmetric }, () => 0);
    bytes += own;
    work += Math.min(own / 2, PIECE_BYTES) + Math.min(full / 2, (16 * NEAR_BATCH) / stored.length);
  }
  const { cellCount } = panels.space.mesh;
  return { bytes, peakBytes: bytes + work + 130 * panels.tables.functions ** 2 * cellCount };
}
