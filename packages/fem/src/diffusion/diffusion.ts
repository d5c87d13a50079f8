import { fromTriplets, linearCombination, SparseMatrix } from "@proj/linalg";
import { boundaryFacets, connectedComponents, type Mesh } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { assemble, stiffness } from "../assembly/assemble";
import { type Product, type RealCoefficient, requireCoefficient } from "../assembly/forms";
import { isBarycentric } from "../elements/element";
import type { Space } from "../spaces/space";
import { type Diffusivity, extremes, isTensor, requireDiffusivity, tensorPart } from "./diffusivity";

/** The kind of condition on each of `boundaryFacets(mesh)`. */
export interface BoundaryConditions {
  /** 1 where the value is given. */
  readonly fixed: Uint8Array;
  /** Elsewhere, the alpha >= 0 in (diffusivity grad y) . n + alpha y = the inward flux given. */
  readonly transfer: Float64Array;
}

/**
 * The operator capacity d/dt - div(diffusivity grad). Its energy a(y, z) is the integral of
 * (diffusivity grad y) . grad z, plus that of alpha y z over the facets that are not fixed.
 */
export interface Diffusion {
  readonly diffusivity: Diffusivity;
  /** Not negative. */
  readonly capacity: RealCoefficient;
  /** By default the whole boundary is fixed. */
  readonly boundary?: BoundaryConditions;
}

export function conditionsOf(mesh: Mesh, { boundary }: Pick<Diffusion, "boundary">): BoundaryConditions {
  const { count } = boundaryFacets(mesh);
  return boundary ?? { fixed: new Uint8Array(count).fill(1), transfer: new Float64Array(count) };
}

export function requireDiffusion(mesh: Mesh, { diffusivity, capacity, boundary }: Diffusion): void {
  if (mesh.dimension !== mesh.spaceDimension) {
    throw new InputError("The mesh is a surface in space.", "Give triangles in the xy-plane, or tetrahedra.", "mesh");
  }
  requireDiffusivity(mesh, diffusivity);
  requireCoefficient(capacity, mesh.cellCount);
  const [least] = extremes(capacity);
  if (!(least >= 0)) throw new InputError(`The capacity cannot be ${least}.`, "Give zero or more.");
  const { count } = boundaryFacets(mesh);
  if (
    boundary &&
    (boundary.fixed.length !== count ||
      boundary.transfer.length !== count ||
      !boundary.transfer.every((alpha) => alpha >= 0 && alpha < Infinity))
  ) {
    throw new InputError(
      "The boundary conditions do not fit the mesh.",
      `Give a flag and a transfer of zero or more for each of the ${count} boundary facets.`,
    );
  }
}

/** The length or the area of each of `boundaryFacets(mesh)`. */
export function boundaryMeasures(mesh: Mesh): Float64Array {
  const { dimension: d, vertices: x } = mesh;
  const { count, vertices } = boundaryFacets(mesh);
  return new Float64Array(count).map((_, facet) => {
    const side = (corner: number, axis: number): number =>
      x[d * vertices[d * facet + corner] + axis] - x[d * vertices[d * facet] + axis];
    const normal = (p: number, q: number): number => side(1, p) * side(2, q) - side(1, q) * side(2, p);
    return d === 2 ? Math.hypot(side(1, 0), side(1, 1)) : Math.hypot(normal(0, 1), normal(1, 2), normal(2, 0)) / 2;
  });
}

/** The vertices of the fixed facets, facet by facet, as `boundaryDofs` and `interiorDofs` take them. */
export function fixedFacets(mesh: Mesh, { boundary }: Pick<Diffusion, "boundary">): Int32Array {
  const { vertices } = boundaryFacets(mesh);
  return boundary ? vertices.filter((_, i) => boundary.fixed[Math.floor(i / mesh.dimension)]) : vertices;
}

/** The numbers of the `connectedComponents` that have no fixed value and no transfer. Constants on them have no energy. */
export function floatingComponents(mesh: Mesh, { boundary }: Pick<Diffusion, "boundary">): number[] {
  if (!boundary) return [];
  const { count, ofCell } = connectedComponents(mesh);
  const floating = new Set(Array(count).keys());
  boundaryFacets(mesh).cell.forEach((cell, facet) => {
    if (boundary.fixed[facet] || boundary.transfer[facet] > 0) floating.delete(ofCell[cell]);
  });
  return [...floating];
}

function transferMatrix({ mesh, size }: Space, { fixed, transfer }: BoundaryConditions): SparseMatrix {
  const d = mesh.dimension;
  const { vertices } = boundaryFacets(mesh);
  const [rowIndex, columnIndex, values]: number[][] = [[], [], []];
  boundaryMeasures(mesh).forEach((measure, facet) => {
    for (let k = 0; k < d * d && !fixed[facet] && transfer[facet] > 0; k++) {
      const [i, j] = [Math.floor(k / d), k % d];
      rowIndex.push(vertices[d * facet + i]);
      columnIndex.push(vertices[d * facet + j]);
      values.push((transfer[facet] * measure * (i === j ? 2 : 1)) / (d * (d + 1)));
    }
  });
  return fromTriplets({ rows: size, columns: size, rowIndex, columnIndex, values });
}

/** The matrix of the energy a(y, z) on all dofs, with the pattern `space.pattern`. */
export function energyMatrix(space: Space, { diffusivity, boundary }: Omit<Diffusion, "capacity">): SparseMatrix {
  if (!isBarycentric(space.element) || space.size !== space.mesh.vertexCount)
    throw new InputError("The energy of a diffusion operator needs one dof at each vertex.", "Give `lagrange(mesh)`.");
  if (!isTensor(diffusivity) && !boundary) return stiffness(space, diffusivity);
  using scope = new Scope();
  const axes = Array.from({ length: space.mesh.dimension }, (_, axis) => axis);
  const terms = !isTensor(diffusivity)
    ? [stiffness(space, diffusivity)]
    : assemble(
        space,
        axes
          .flatMap((i) =>
            axes.map(
              (j): Product => ({
                test: { of: "derivative", component: i },
                trial: { of: "derivative", component: j },
                coefficient: tensorPart(space.mesh, diffusivity, (t) => diffusivity.tensors[t][i][j]),
              }),
            ),
          )
          .filter(({ coefficient }) => coefficient !== 0),
      );
  if (boundary) terms.push(transferMatrix(space, boundary));
  const sum = scope.own(linearCombination(terms.map((term) => [1, scope.own(term)])));
  return new SparseMatrix(space.pattern, sum.values);
}
