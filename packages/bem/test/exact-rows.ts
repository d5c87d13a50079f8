// Some rows of Galerkin matrices that are too large to assemble densely, to check their compression with.
import { type AssemblyOptions, type BoundaryOperator, boundaryOperators, type Combination } from "@proj/bem";
import { Space } from "@proj/fem";
import { image, type Vectors, widthOf, zeros } from "@proj/linalg";
import { createMesh } from "@proj/mesh";
import { Scope } from "@proj/runtime";

const FUNCTIONS_AT_ONCE = 1200;

/** The entries of some cells, numbered anew from 0, and their old numbers. */
function renumbered(table: Int32Array, width: number, cells: readonly number[]): [Int32Array, number[]] {
  const entries = cells.flatMap((cell) => [...table.subarray(width * cell, width * (cell + 1))]);
  const old = [...new Set(entries)];
  const numbers = new Map(old.map((entry, number) => [entry, number]));
  return [Int32Array.from(entries, (entry) => numbers.get(entry) as number), old];
}

function restricted({ mesh, element, geometry, cellDofs }: Space, cells: readonly number[]): [Space, number[]] {
  const pointsOf = (all: Float64Array, some: number[]) =>
    Float64Array.from(some.flatMap((p) => [...all.subarray(3 * p, 3 * p + 3)]));
  const [corners, vertices] = renumbered(mesh.cells, 3, cells);
  const [cellNodes, nodes] = renumbered(geometry.cellNodes, geometry.element.size, cells);
  const [ownDofs, dofs] = renumbered(cellDofs, element.size, cells);
  const space = new Space({
    mesh: createMesh({ dimension: 2, spaceDimension: 3, vertices: pointsOf(mesh.vertices, vertices), cells: corners }),
    element,
    size: dofs.length,
    cellDofs: ownDofs,
    geometry: { element: geometry.element, nodes: pointsOf(geometry.nodes, nodes), cellNodes },
  });
  return [space, dofs];
}

function rowsOf({ data, ...shape }: Vectors, rows: readonly number[]): Vectors {
  const some = zeros({ ...shape, rows: rows.length });
  const width = widthOf(some);
  for (const [r, row] of rows.entries()) some.data.set(data.subarray(width * row, width * (row + 1)), width * r);
  return some;
}

/**
 * These rows of the product of each combination with x. Dense assembly runs on the cells of the rows together with one
 * share of the others at a time. A share is scattered, so that few of its own pairs are dear.
 */
export function exactRows(
  space: Space,
  combinations: readonly Combination[],
  options: AssemblyOptions,
  x: Vectors,
  rows: readonly number[],
): Vectors[] {
  const { size } = space.element;
  const all = Array.from({ length: space.mesh.cellCount }, (_, cell) => cell);
  const isOwn = all.map((cell) =>
    space.cellDofs.subarray(size * cell, size * (cell + 1)).some((i) => rows.includes(i)),
  );
  const shares = Math.ceil((all.length * Math.max(3, size)) / FUNCTIONS_AT_ONCE);
  const sums = combinations.map(() => zeros({ rows: rows.length, lanes: x.lanes, field: x.field }));
  for (let share = -1; share < shares; share++) {
    using scope = new Scope();
    const [part, dofs] = restricted(
      space,
      all.filter((cell) => isOwn[cell] || cell % shares === share),
    );
    const places = rows.map((row) => dofs.indexOf(row));
    // Every share counts the rows' own cells, which the round without a share makes up for.
    const factor = share < 0 ? 1 - shares : 1;
    boundaryOperators(scope.own(part), combinations, { ...options, storage: "dense" }).forEach((A, c) => {
      const { data } = rowsOf(image(scope.own(A), rowsOf(x, dofs)), places);
      for (let k = 0; k < data.length; k++) sums[c].data[k] += factor * data[k];
    });
  }
  return sums;
}

/** For each lane, the 2-norm of the error in these rows of A x over that of the exact ones. */
export function rowErrors(A: BoundaryOperator, x: Vectors, rows: readonly number[], exact: Vectors): number[] {
  return laneErrors(rowsOf(image(A, x), rows), exact);
}

export function laneErrors({ data, lanes }: Vectors, exact: Vectors): number[] {
  const [errors, sizes] = [new Float64Array(lanes), new Float64Array(lanes)];
  exact.data.forEach((value, k) => {
    errors[k % lanes] += (data[k] - value) ** 2;
    sizes[k % lanes] += value ** 2;
  });
  return Array.from(errors, (error, lane) => Math.sqrt(error / sizes[lane]));
}

/** Seeded random entries from -1/2 to 1/2. */
export function noise(shape: Pick<Vectors, "rows" | "lanes" | "field">): Vectors {
  const x = zeros(shape);
  for (let k = 0, state = 20011; k < x.data.length; k++) {
    state = (48271 * state) % 2147483647;
    x.data[k] = state / 2147483647 - 0.5;
  }
  return x;
}

/** Three lanes: noise, a smooth function of the place, and the same with the sign of the normal along z. */
export function probes({ mesh, element, size, cellDofs }: Space, field: Vectors["field"]): Vectors {
  const x = noise({ rows: size, lanes: 3, field });
  const width = widthOf(x);
  const { vertices: v, cells } = mesh;
  for (const [k, dof] of cellDofs.entries()) {
    const [cell, corner] = [Math.floor(k / element.size), k % element.size];
    const [a, b, c] = [0, 1, 2].map((i) => 3 * cells[3 * cell + ((corner + i) % 3)]);
    const upward = (v[b] - v[a]) * (v[c + 1] - v[a + 1]) - (v[b + 1] - v[a + 1]) * (v[c] - v[a]);
    for (let part = 0; part < width; part += 3) {
      const smooth = Math.cos(v[a] + 2 * v[a + 1] + 0.5 * v[a + 2] - part);
      x.data.set([smooth, Math.sign(upward) * smooth], width * dof + part + 1);
    }
  }
  return x;
}
