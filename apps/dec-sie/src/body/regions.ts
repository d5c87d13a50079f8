import { boundaryFacets, cellMeasures, LOCAL_EDGES, type Mesh } from "@proj/mesh";

/** How finely a region is meshed. Sizes are mean edges, averaged over cells by their volume. */
export interface RegionSurvey {
  readonly name: string;
  readonly cells: number;
  readonly volume: number;
  readonly size: number;
  /** Among the cells that touch the region's surface, where a damped wave lives. */
  readonly surfaceSize: number;
  /** Among the cells of other regions that touch it, or 0. */
  readonly haloSize: number;
}

function meanEdge({ vertices: x, cells }: Mesh, cell: number): number {
  let sum = 0;
  for (const [from, to] of LOCAL_EDGES[3]) {
    const a = 3 * cells[4 * cell + from];
    const b = 3 * cells[4 * cell + to];
    sum += Math.sqrt((x[a] - x[b]) ** 2 + (x[a + 1] - x[b + 1]) ** 2 + (x[a + 2] - x[b + 2]) ** 2);
  }
  return sum / 6;
}

export function surveyRegions(mesh: Mesh): RegionSurvey[] {
  const { cells, cellRegion } = mesh;
  const onSurface = new Uint8Array(mesh.vertexCount);
  for (const vertex of boundaryFacets(mesh).vertices) onSurface[vertex] = 1;
  const lastRegion = new Int32Array(mesh.vertexCount).fill(-1);
  const meeting = new Map<number, Set<number>>();
  cells.forEach((vertex, slot) => {
    const [last, region] = [lastRegion[vertex], cellRegion[slot >> 2]];
    lastRegion[vertex] = region;
    if (last < 0 || last === region) return;
    onSurface[vertex] = 1;
    meeting.set(vertex, (meeting.get(vertex) ?? new Set([last])).add(region));
  });

  const sums = mesh.regions.map(({ name }) => ({
    name,
    cells: 0,
    volume: 0,
    size: 0,
    skin: 0,
    skinSize: 0,
    halo: 0,
    haloSize: 0,
  }));
  cellMeasures(mesh).forEach((volume, cell) => {
    const sum = sums[cellRegion[cell]];
    const weighted = volume * meanEdge(mesh, cell);
    sum.cells++;
    sum.volume += volume;
    sum.size += weighted;
    const at = 4 * cell;
    if (!(onSurface[cells[at]] | onSurface[cells[at + 1]] | onSurface[cells[at + 2]] | onSurface[cells[at + 3]]))
      return;
    sum.skin += volume;
    sum.skinSize += weighted;
    for (const vertex of cells.subarray(at, at + 4)) {
      for (const other of meeting.get(vertex) ?? []) {
        if (other === cellRegion[cell]) continue;
        sums[other].halo += volume;
        sums[other].haloSize += weighted;
      }
    }
  });
  return sums.map(({ skin, skinSize, halo, ...sum }) => ({
    ...sum,
    size: sum.size && sum.size / sum.volume,
    surfaceSize: skinSize && skinSize / skin,
    haloSize: halo && sum.haloSize / halo,
  }));
}
