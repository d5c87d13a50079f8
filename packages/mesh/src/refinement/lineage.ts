// Goes between a hierarchy of steps and one table of each vertex's parents, in which a root is its own parent twice.
import type { Mesh, RefinementStep } from "../core/mesh";

/** The table of a mesh's ancestry, as far down as each level's vertices are among those of the finer one. */
export function parentsIn({ vertexCount, ancestry }: Mesh): Int32Array {
  const table = new Int32Array(2 * vertexCount).map((_, i) => i >> 1);
  let fine = new Int32Array(vertexCount).map((_, vertex) => vertex);
  for (const { coarseVertexCount, parents } of ancestry) {
    const coarse = new Int32Array(coarseVertexCount).fill(-1);
    for (let v = 0; v < fine.length; v++) if (parents[2 * v] === parents[2 * v + 1]) coarse[parents[2 * v]] = fine[v];
    if (coarse.includes(-1)) break;
    for (let i = 0; i < parents.length; i++) {
      if (parents[i] !== parents[i ^ 1]) table[2 * fine[i >> 1] + (i & 1)] = coarse[parents[i]];
    }
    fine = coarse;
  }
  return table;
}

/**
 * Steps that each drop every childless vertex, save the roots and those before `firstFree`, and keep the order of the
 * rest. They end before one that would drop none, or less than `leastShare` of its vertices.
 */
export function peel(table: Int32Array, firstFree: number, leastShare: number): RefinementStep[] {
  const count = table.length / 2;
  const children = new Int32Array(count);
  for (let i = 0; i < table.length; i++) children[table[i]]++;
  for (let vertex = 0; vertex < firstFree; vertex++) children[vertex]++;

  const steps: RefinementStep[] = [];
  const coarseNumber = new Int32Array(count);
  for (let level = new Int32Array(count).map((_, vertex) => vertex); ; ) {
    const kept = new Int32Array(level.length);
    let coarseVertexCount = 0;
    for (let i = 0; i < level.length; i++) {
      coarseNumber[level[i]] = children[level[i]] > 0 ? coarseVertexCount : -1;
      if (children[level[i]] > 0) kept[coarseVertexCount++] = level[i];
    }
    if (level.length - coarseVertexCount < Math.max(1, leastShare * level.length)) return steps;
    const parents = new Int32Array(2 * level.length);
    for (let i = 0; i < parents.length; i++) {
      const vertex = level[i >> 1];
      const source = coarseNumber[vertex] < 0 ? table[2 * vertex + (i & 1)] : vertex;
      parents[i] = coarseNumber[source];
      if (source !== vertex) children[source]--;
    }
    steps.push({ coarseVertexCount, parents });
    level = kept.subarray(0, coarseVertexCount);
  }
}

/** Interpolates linearly from the coarsest level of `steps` to the finest. Each vertex has `width` values in a row. */
export function prolong(steps: readonly RefinementStep[], values: Float64Array, width: number = 1): Float64Array {
  return steps.reduceRight((coarse, { coarseVertexCount, parents }) => {
    if (coarse.length !== width * coarseVertexCount) {
      throw new RangeError(`${coarse.length} values are not ${width} for each of ${coarseVertexCount} vertices.`);
    }
    const fine = new Float64Array((width * parents.length) / 2);
    for (let i = 0, at = 0; i < parents.length; i += 2) {
      for (let k = 0; k < width; k++)
        fine[at++] = (coarse[width * parents[i] + k] + coarse[width * parents[i + 1] + k]) / 2;
    }
    return fine;
  }, values);
}
