import { fromTriplets, type SparseMatrix } from "@proj/linalg";
import { type AnyMesh, isCubeMesh, referenceCell } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { applyFunctionals } from "../elements/dual";
import { referenceComponents, tabulate } from "../elements/element";
import { functionalsOf } from "../elements/functionals";
import { locateIn } from "../fields/evaluate";
import { dofShares } from "../fields/interpolant";
import { CellMap } from "./cell-map";
import type { AnySpace, Space } from "./space";

/** In reference coordinates: children that agree to this share a local matrix, and none may stick out by more. */
const RESOLUTION = 2 ** -26;
/** Local entries are of order 1, and those below this are rounded zeros. */
const NEGLIGIBLE = 1e-12;

const notNested = (): InputError =>
  new InputError(
    "The meshes are not nested.",
    "Give a space on the same mesh, or on one refined from it without curving.",
  );

/** For each cell of a refined mesh, the cell of the coarser space that holds it. */
export function parentCells(coarse: AnySpace, fine: AnySpace): Int32Array {
  let mesh: AnyMesh = fine.mesh;
  let parents = new Int32Array(mesh.cellCount).map((_, cell) => cell);
  while (mesh !== coarse.mesh && isCubeMesh(mesh) && mesh.parent) {
    const { ofCell } = mesh.parent;
    parents = parents.map((cell) => ofCell[cell]);
    mesh = mesh.parent.mesh;
  }
  if (mesh === coarse.mesh) return parents;
  if (isCubeMesh(mesh)) throw notNested();
  const d = mesh.dimension;
  const centre = new CellMap(fine.geometry, new Float64Array(d).fill(1 / (d + 1)));
  const centres = new Float64Array(d * mesh.cellCount);
  for (let cell = 0; cell < mesh.cellCount; cell++) centres.set(centre.at(cell).point, d * cell);
  const { cell } = locateIn(coarse as Space, centres);
  if (cell.includes(-1)) throw notNested();
  return cell;
}

/** A function that gives the corners of a fine cell in the reference coordinates of its parent, by Newton's method. */
function cornerFinder(coarse: AnySpace, { mesh }: AnySpace): (cell: number, parent: number) => Float64Array {
  const { shape, dimension: d, corners } = referenceCell(mesh);
  const out = Float64Array.from(corners.flat());
  if (coarse.mesh === mesh) return () => out;
  const map = new CellMap(coarse.geometry, new Float64Array(d));
  const points = corners.map((_, k) => out.subarray(d * k, d * (k + 1)));
  return (cell, parent) => {
    points.forEach((xi, k) => {
      const first = d * mesh.cells[corners.length * cell + k];
      xi.fill(0.5);
      let slack = RESOLUTION;
      for (let step = 0, change = 1; change > slack && step < (shape === "cube" ? 30 : 1); step++) {
        const { point, adjugate, determinant } = map.moveTo(xi).at(parent);
        // Far from the origin, the rounding of the vertices outweighs the resolution.
        let rounding = 0;
        for (let b = 0; b < d; b++) {
          for (let a = 0; a < d; a++)
            rounding += Math.abs((adjugate[3 * b + a] * mesh.vertices[first + a]) / determinant);
        }
        slack = RESOLUTION + 8 * Number.EPSILON * rounding;
        change = 0;
        for (let b = 0; b < d; b++) {
          let move = 0;
          for (let a = 0; a < d; a++)
            move += (adjugate[3 * b + a] * (mesh.vertices[first + a] - point[a])) / determinant;
          xi[b] += move;
          change += Math.abs(move);
        }
      }
      const reach = xi.reduce((most, x) => (shape === "cube" ? Math.max(most, x) : most + x));
      if (!(reach <= 1 + slack) || xi.some((x) => x < -slack)) throw notNested();
    });
    return out;
  };
}

/** The dofs, on a child with these corners, of each function of the parent. */
function localTransfer(from: AnySpace, to: AnySpace, corners: Float64Array): Float64Array {
  const functionals = functionalsOf(to.element);
  const { count } = functionals;
  const { dimension: d, size: n } = from.element;
  const { element } = to.geometry;
  const cellNodes = new Int32Array(element.size).map((_, k) => k);
  const child = new CellMap({ element, nodes: corners, cellNodes }, functionals.points);
  const points = new Float64Array(d * count);
  for (let p = 0; p < count; p++) points.set(child.at(0, p).point, d * p);
  const { values } = tabulate(from.element, { count, points });
  for (let p = 0; p < count && to.element.vector === "normal"; p++) {
    const pull = child.at(0, p).adjugate;
    for (let x = 2 * p * n, y = x + n; x < (2 * p + 1) * n; x++, y++) {
      [values[x], values[y]] = [pull[0] * values[x] + pull[1] * values[y], pull[3] * values[x] + pull[4] * values[y]];
    }
  }
  return applyFunctionals(functionals, values, n);
}

/**
 * The matrix that takes a function of one space to its `interpolant` in another, on the same mesh or on a refinement of
 * it. It is exact where the second space holds the first, and takes means where the first is discontinuous.
 */
export function transferMatrix(from: AnySpace, to: AnySpace): SparseMatrix {
  const kindOf = ({ element }: AnySpace): string =>
    `${referenceCell(element).corners} ${element.formDegree} ${element.vector === "normal"} ${referenceComponents(element).value}`;
  if (kindOf(from) !== kindOf(to)) {
    throw new InputError(
      `Functions of a ${from.element.family} space are not mapped as those of a ${to.element.family} space.`,
      "Evaluate them at `interpolationRule`, and pass the values to `interpolant`.",
    );
  }
  if ([from, to].some(({ geometry, mesh }) => geometry.element.degree > 1 || mesh.dimension < mesh.spaceDimension)) {
    throw new InputError("A transfer matrix needs flat cells that are no surface.", "Use `prolongations`.");
  }
  const [m, n] = [to.element.size, from.element.size];
  const cornersOf = cornerFinder(from, to);
  const known = new Map<string, { places: number[]; entries: Float64Array }>();
  const parents = parentCells(from, to);
  const locals = Array.from(parents, (parent, cell) => {
    const corners = cornersOf(cell, parent);
    const key = from.mesh === to.mesh ? "" : corners.map((x) => Math.round(x / RESOLUTION)).join();
    let local = known.get(key);
    if (!local) {
      const entries = localTransfer(from, to, corners);
      local = { entries, places: [...entries.keys()].filter((k) => Math.abs(entries[k]) > NEGLIGIBLE) };
      known.set(key, local);
    }
    return local;
  });
  const total = locals.reduce((sum, { places }) => sum + places.length, 0);
  const [rowIndex, columnIndex, values] = [new Int32Array(total), new Int32Array(total), new Float64Array(total)];
  const shares = dofShares(to);
  let at = 0;
  locals.forEach(({ places, entries }, cell) => {
    for (const k of places) {
      const i = m * cell + Math.floor(k / n);
      const j = n * parents[cell] + (k % n);
      rowIndex[at] = to.cellDofs[i];
      columnIndex[at] = from.cellDofs[j];
      values[at++] = entries[k] * shares[to.cellDofs[i]] * (to.cellSigns?.[i] ?? 1) * (from.cellSigns?.[j] ?? 1);
    }
  });
  return fromTriplets({ rows: to.size, columns: from.size, rowIndex, columnIndex, values });
}
