import { InputError } from "@proj/runtime";
import { requireRoomForMesh } from "../core/capacity";
import { coordinates } from "../core/create";
import { type Group, WHOLE_DOMAIN } from "../core/mesh";
import { orientationOf, trustedCubes } from "./create";
import type { CubeMesh } from "./mesh";

export interface GridOptions {
  /** One coordinate gives intervals, and two give quadrilaterals. */
  readonly min: readonly number[];
  readonly max: readonly number[];
  /** The number of cells along every axis, or along each. */
  readonly cells: number | readonly number[];
  /** Moves each vertex. It must keep the orientation, and leave the cells convex. */
  readonly map?: (x: number, y: number) => readonly number[];
  /** The name of the region at the centre of each cell, before `map`. Tags count from 1 in the order of appearance. */
  readonly region?: (x: number, y: number) => string;
}

function checkedCounts({ min, max, cells }: GridOptions): number[] {
  if (
    ![1, 2].includes(min.length) ||
    max.length !== min.length ||
    !min.every((low, a) => low < max[a] && Number.isFinite(max[a] - low))
  ) {
    throw new InputError(
      `There is no grid from [${min.join(", ")}] to [${max.join(", ")}].`,
      "Give one or two finite coordinates in both, each greater in max than in min.",
    );
  }
  const counts = typeof cells === "number" ? min.map(() => cells) : [...cells];
  if (counts.length === min.length && counts.every((n) => Number.isInteger(n) && n >= 1)) return counts;
  throw new InputError(
    `The grid cannot have ${cells} cells a side.`,
    `Give a whole number from 1 on, or ${min.length} of them.`,
  );
}

/** A logically rectangular mesh, numbered with x varying fastest. Its boundaries are `xmin`, `xmax`, `ymin`, `ymax`. */
export function grid(options: GridOptions): CubeMesh {
  const { min, max, map, region } = options;
  const counts = checkedCounts(options);
  const dimension = counts.length as 1 | 2;
  const [nx, ny = 0] = counts;
  const [cellCount, vertexCount] = [nx * Math.max(ny, 1), (nx + 1) * (ny + 1)];
  requireRoomForMesh(2, 2 * cellCount, vertexCount);
  const place = (axis: number, i: number): number =>
    i === counts[axis] ? max[axis] : axis < dimension ? min[axis] + ((max[axis] - min[axis]) * i) / counts[axis] : 0;

  const vertices = new Float64Array(dimension * vertexCount);
  for (let v = 0; v < vertexCount; v++) {
    const x = place(0, v % (nx + 1));
    const y = place(1, Math.floor(v / (nx + 1)));
    const point = map?.(x, y) ?? [x, y];
    for (let a = 0; a < dimension; a++) vertices[dimension * v + a] = point[a];
  }
  const offsets = dimension === 1 ? [0, 1] : [0, 1, nx + 2, nx + 1];
  const parts = {
    dimension,
    vertices: coordinates(vertices, dimension, "map"),
    cells: new Int32Array(offsets.length * cellCount),
  };
  const cellRegion = new Int32Array(cellCount);
  const regions = new Map<string, Group>();
  for (let cell = 0; cell < cellCount; cell++) {
    const j = Math.floor(cell / nx);
    for (let k = 0; k < offsets.length; k++) parts.cells[offsets.length * cell + k] = cell + j + offsets[k];
    if (orientationOf(parts, cell) < 1) {
      throw new InputError(
        `Cell ${cell} is flat, mirrored or not convex.`,
        "Give a map that distorts less and keeps the orientation.",
        "map",
      );
    }
    const name = region?.(place(0, (cell % nx) + 0.5), place(1, j + 0.5)) ?? WHOLE_DOMAIN.name;
    const group = regions.get(name) ?? { name, tag: regions.size + 1 };
    regions.set(name, group);
    cellRegion[cell] = group.tag - 1;
  }

  const line = (from: number, step: number, count: number): Int32Array =>
    dimension === 1 ? Int32Array.of(from) : new Int32Array(2 * count).map((_, k) => from + step * ((k + 1) >> 1));
  const sides = {
    xmin: line(ny * (nx + 1), -(nx + 1), ny),
    xmax: line(nx, nx + 1, ny),
    ...(dimension === 2 && { ymin: line(0, 1, nx), ymax: line(vertexCount - 1, -1, nx) }),
  };
  const boundaries = Object.entries(sides).map(([name, facets], side) => ({ name, tag: side + 1, facets }));
  return trustedCubes({ ...parts, regions: [...regions.values()], cellRegion, boundaries, grid: counts });
}
