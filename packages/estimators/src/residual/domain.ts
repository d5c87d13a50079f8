import {
  type BoundaryConditions,
  boundaryMeasures,
  conditionsOf,
  type Diffusion,
  eigenvalueRange,
  isTensor,
  lagrange,
  requireDiffusion,
  type Space,
} from "@proj/fem";
import { accumulateCounts, type BlockColouring, colourBlocks } from "@proj/linalg";
import { boundaryFacets, facets, type Mesh } from "@proj/mesh";
import { Resource } from "@proj/runtime";
import { ENTERING, FIXED, LEAVING } from "./passes";

type Tensor = readonly (readonly number[])[];

/** The length of a `tensorTable`. */
export const TENSOR_ROW = 19;

/** A tensor padded to 3 by 3, its inverse and its least eigenvalue. */
export function tensorTable(tensor: Tensor): number[] {
  const entry = (i: number, j: number): number => tensor[i % 3]?.[j % 3] ?? Number(i % 3 === j % 3);
  const cofactor = (i: number, j: number): number =>
    entry(i + 1, j + 1) * entry(i + 2, j + 2) - entry(i + 1, j + 2) * entry(i + 2, j + 1);
  const determinant = [0, 1, 2].reduce((sum, j) => sum + entry(0, j) * cofactor(0, j), 0);
  const all = (value: typeof entry): number[] => Array.from({ length: 9 }, (_, k) => value(Math.floor(k / 3), k % 3));
  return [...all(entry), ...all((i, j) => cofactor(i, j) / determinant), eigenvalueRange(tensor)[0]];
}

/** A mesh and a diffusion operator on it, with the incidence that fluxes need. */
export class Domain extends Resource {
  readonly space: Space;
  readonly conditions: BoundaryConditions;
  readonly boundaryMeasures: Float64Array;
  readonly facetCount: number;
  /** For each slot `cell * (dimension + 1) + corner`, the facet opposite and what lies behind it. */
  readonly facetOf: Int32Array;
  readonly behind: Int32Array;
  /** The slots of each vertex, ascending. */
  readonly starStart: Int32Array;
  readonly starSlots: Int32Array;
  readonly largestStar: number;
  readonly colouring: BlockColouring;
  /** The diffusivity is `scale` times the cell's tensor. */
  readonly tensors: Float64Array;
  readonly tensorOf: Int32Array | undefined;
  readonly scale: number | Float64Array;

  constructor(
    readonly mesh: Mesh,
    readonly diffusion: Diffusion,
  ) {
    super();
    requireDiffusion(mesh, diffusion);
    const { scope } = this;
    const { diffusivity } = diffusion;
    const { cells, dimension, vertexCount } = mesh;
    this.space = scope.own(lagrange(mesh));
    this.colouring = colourBlocks(this.space.pattern);
    this.conditions = conditionsOf(mesh, diffusion);
    this.boundaryMeasures = boundaryMeasures(mesh);
    const anisotropic = isTensor(diffusivity);
    this.tensors = scope.hold(
      Float64Array.from(
        (anisotropic
          ? diffusivity.tensors
          : [
              [
                [1, 0],
                [0, 1],
              ],
            ]
        ).flatMap(tensorTable),
      ),
    );
    this.tensorOf = anisotropic ? diffusivity.ofCell && scope.hold(diffusivity.ofCell) : undefined;
    this.scale = anisotropic ? 1 : typeof diffusivity === "number" ? diffusivity : scope.hold(diffusivity);

    const { count, ofCell } = facets(mesh);
    this.facetCount = count;
    this.facetOf = scope.hold(ofCell);
    const [behind, starStart, starSlots] = [
      scope.i32(cells.length),
      scope.i32(vertexCount + 1),
      scope.i32(cells.length),
    ];
    const seen = new Uint8Array(count);
    for (let slot = 0; slot < cells.length; slot++) {
      behind[slot] = seen[ofCell[slot]]++ ? ENTERING : LEAVING;
      starStart[cells[slot] + 1]++;
    }
    const { cell, localFacet } = boundaryFacets(mesh);
    for (let i = 0; i < cell.length; i++)
      behind[(dimension + 1) * cell[i] + localFacet[i]] = this.conditions.fixed[i] ? FIXED : i;
    this.largestStar = starStart.reduce((most, size) => Math.max(most, size));
    accumulateCounts(starStart);
    const next = starStart.slice();
    for (let slot = 0; slot < cells.length; slot++) starSlots[next[cells[slot]]++] = slot;
    [this.behind, this.starStart, this.starSlots] = [behind, starStart, starSlots];
  }
}
