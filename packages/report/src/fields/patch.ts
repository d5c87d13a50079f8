// Joins the corners of a draft, and thins it out by clustering its vertices on a lattice (Rossignac and Borrel, 1993).
import type { Locations, Mesh } from "@proj/mesh";
import type { Draft } from "./draft";
import type { Triangles } from "./scene";

/** Triangles to draw, which know their places in a mesh. Regions share no vertex, so a field may jump between them. */
export interface Patch extends Triangles {
  /** Of the vertices: evaluate a field here. */
  readonly locations: Locations;
  /** The cell that each triangle lies in or, after thinning, stands for. */
  readonly cells: Int32Array;
  readonly thinned: boolean;
}

export interface PatchOptions {
  /** More triangles than this are thinned out. The default is 40,000. */
  readonly most?: number;
  /** How many times each cell is halved, to follow curved cells and fields of higher degree. The default is 0. */
  readonly splits?: number;
}

/** Steps of the finest lattice, which only joins what coincides. */
const FINEST = 2 ** 16;
/** Even a thin body keeps this many steps across. */
const FEWEST = 16;

/** Vertices on a border or between regions, which a cluster prefers so that outlines stay sharp. */
function rimOf({ positions, width, triangles, cellOf }: Draft, { cellRegion }: Mesh): Int32Array {
  // Around an inner vertex each neighbour comes twice, and cancels.
  const rim = new Int32Array(positions.length / width);
  for (let t = 0; 3 * t < triangles.length; t++) {
    const salt = Math.imul(cellRegion[cellOf(t)] + 1, 0x9e3779b1) | 1;
    for (let k = 0; k < 3; k++) {
      const [next, last] = [triangles[3 * t + ((k + 1) % 3)], triangles[3 * t + ((k + 2) % 3)]];
      rim[triangles[3 * t + k]] ^= Math.imul(next, salt) ^ Math.imul(last, salt);
    }
  }
  return rim;
}

/** For each vertex, the one that stands for all around the same lattice point. */
function leadersOf({ positions, width }: Draft, steps: number, rim?: Int32Array): Int32Array {
  const count = positions.length / width;
  const [min, max] = [Array(width).fill(Infinity), Array(width).fill(-Infinity)];
  for (let i = 0; i < positions.length; i++) {
    min[i % width] = Math.min(min[i % width], positions[i]);
    max[i % width] = Math.max(max[i % width], positions[i]);
  }
  const extent = max.map((x, axis) => x - min[axis]);
  const longest = Math.max(...extent);
  const step = extent.map((x) => Math.max(x / Math.max(FEWEST, Math.round((steps * x) / longest)), longest / FINEST));

  const clusters = new Map<number, number>();
  const clusterOf = new Int32Array(count);
  const [leaders, misfits]: number[][] = [[], []];
  for (let v = 0; v < count; v++) {
    let key = 0;
    let misfit = rim?.[v] ? 0 : 1;
    for (let axis = 0; axis < width; axis++) {
      const place = (positions[width * v + axis] - min[axis]) / step[axis];
      const nearest = Math.round(place);
      key = key * (steps + FEWEST + 1) + nearest;
      misfit += (place - nearest) ** 2;
    }
    let cluster = clusters.get(key);
    if (cluster === undefined) {
      cluster = leaders.length;
      clusters.set(key, cluster);
    }
    clusterOf[v] = cluster;
    if (cluster < leaders.length && misfit >= misfits[cluster]) continue;
    leaders[cluster] = v;
    misfits[cluster] = misfit;
  }
  return clusterOf.map((cluster) => leaders[cluster]);
}

function survivorsOf({ triangles }: Draft, leader: Int32Array): number[] {
  const survivors: number[] = [];
  for (let t = 0; 3 * t < triangles.length; t++) {
    const a = leader[triangles[3 * t]];
    const b = leader[triangles[3 * t + 1]];
    const c = leader[triangles[3 * t + 2]];
    if (a !== b && b !== c && c !== a) survivors.push(t);
  }
  return survivors;
}

function cluster(draft: Draft, mesh: Mesh, most: number): { leader: Int32Array; kept: number[]; thinned: boolean } {
  const thinned = draft.triangles.length > 3 * most;
  const rim = thinned ? rimOf(draft, mesh) : undefined;
  for (let steps = thinned ? Math.ceil(2 * Math.sqrt(most)) : FINEST; ; ) {
    const leader = leadersOf(draft, steps, rim);
    const kept = survivorsOf(draft, leader);
    if (kept.length <= most || steps <= FEWEST) return { leader, kept, thinned };
    steps = Math.floor(0.97 * steps * Math.sqrt(most / kept.length));
  }
}

export function patchOf(draft: Draft, mesh: Mesh, most = 40_000): Patch {
  const { leader, kept, thinned } = cluster(draft, mesh, most);
  const regionAt = (corner: number): number => mesh.cellRegion[draft.cellOf(Math.floor(corner / 3))];
  const cornerAt = new Int32Array(leader.length);
  for (let corner = 0; corner < draft.triangles.length; corner++) cornerAt[draft.triangles[corner]] = corner;

  const numbers = new Map<number, number>();
  const [positions, cells, weights]: number[][] = [[], [], []];
  const triangles = new Int32Array(3 * kept.length).map((_, i) => {
    const corner = 3 * kept[Math.floor(i / 3)] + (i % 3);
    const v = leader[draft.triangles[corner]];
    const key = v + leader.length * regionAt(corner);
    const known = numbers.get(key);
    if (known !== undefined) return known;
    const source = regionAt(cornerAt[v]) === regionAt(corner) ? cornerAt[v] : corner;
    for (let axis = 0; axis < 3; axis++)
      positions.push(axis < draft.width ? draft.positions[draft.width * v + axis] : 0);
    weights.push(...draft.weightsOf(source));
    numbers.set(key, cells.length);
    return cells.push(draft.cellOf(Math.floor(source / 3))) - 1;
  });
  return {
    positions: new Float64Array(positions),
    triangles,
    edges: thinned ? undefined : new Uint8Array(kept.map(draft.edgesOf)),
    locations: { cell: new Int32Array(cells), barycentric: new Float64Array(weights) },
    cells: new Int32Array(kept.map(draft.cellOf)),
    thinned,
  };
}
