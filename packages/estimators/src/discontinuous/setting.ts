import {
  type AnySpace,
  type BoundaryFunction,
  cellRule,
  discontinuous,
  type InteriorPenaltyDiffusion,
  interiorPenalty,
  type ProblemData,
  parentCells,
  type QuadratureRule,
  type RealCoefficient,
  transferMatrix,
} from "@proj/fem";
import { image, vectors } from "@proj/linalg";
import { type AnyMesh, faceTopology, referenceCell } from "@proj/mesh";
import { Resource, type Scope } from "@proj/runtime";
import { takeCells } from "../constants/body";
import { Conductor } from "./conductor";

/** A function of a finite element space. */
export interface DiscreteField {
  readonly space: AnySpace;
  readonly values: Float64Array;
}

/** The field in a space that holds it, or else its interpolant there. */
export function transferred(field: DiscreteField, space: AnySpace): DiscreteField {
  using matrix = transferMatrix(field.space, space);
  return { space, values: image(matrix, vectors(field.values)).data };
}

/** For each boundary face of a refinement, the one that it lies in. No two sides of a convex cell face the same way. */
function parentFaces(coarse: AnyMesh, fine: AnyMesh, parents: Int32Array): Int32Array {
  const [above, below] = [faceTopology(coarse), faceTopology(fine)];
  const [d, sides] = [coarse.dimension, referenceCell(coarse).sides.length];
  const indexOf = new Map(Array.from(above.boundary, (face, k) => [face, k]));
  return below.boundary.map((face) => {
    const normal = below.normals.subarray(d * face, d * (face + 1));
    const alignment = (other: number): number =>
      normal.reduce((sum, n, a) => sum + n * above.normals[d * other + a], 0);
    const first = sides * parents[below.cells[2 * face]];
    const outer = above.ofCell.slice(first, first + sides).filter((other) => indexOf.has(other));
    return indexOf.get(outer.reduce((best, other) => (alignment(other) > alignment(best) ? other : best))) as number;
  });
}

/** A diffusion problem and its discontinuous approximation, on one mesh. */
export class Setting extends Resource {
  readonly mesh: AnyMesh;
  readonly solution: DiscreteField;
  /** That of the approximation. */
  readonly degree: number;
  readonly conductor: Conductor;
  private readonly rules = new Map<number, QuadratureRule>();
  private readonly sources = new Map<QuadratureRule, Float64Array>();

  constructor(
    readonly method: InteriorPenaltyDiffusion,
    readonly data: ProblemData,
    values: Float64Array,
    /** For each cell, the cell of the first mesh that holds it, if this is a refinement. */
    readonly parents?: Int32Array,
  ) {
    super();
    const { space } = method;
    this.mesh = space.mesh;
    this.degree = space.element.degree;
    this.solution = { space, values: this.scope.hold(values) };
    this.conductor = new Conductor(this.mesh, method.diffusivity);
  }

  /** The same on a refinement of the mesh. Its method has the penalties of the finer cells. */
  on(mesh: AnyMesh, owner: Scope): Setting {
    if (mesh === this.mesh) return this;
    const { diffusivity, reaction, boundary, penalty } = this.method;
    const space = owner.own(discontinuous(mesh, { degree: this.degree }));
    const { values } = transferred(this.solution, space);
    const parents = parentCells(this.solution.space, space);
    const faces = parentFaces(this.mesh, mesh, parents);
    const method = interiorPenalty(space, {
      diffusivity: takeCells(diffusivity, parents),
      reaction: takeCells(reaction, parents) as RealCoefficient,
      boundary: {
        fixed: Uint8Array.from(faces, (face) => boundary.fixed[face]),
        transfer: Float64Array.from(faces, (face) => boundary.transfer[face]),
      },
      penalty,
      checkPenalty: false,
    });
    const onParent = (f?: BoundaryFunction): BoundaryFunction | undefined =>
      f && ((x, y, z, face) => f(x, y, z, faces[face]));
    const data = { ...this.data, value: onParent(this.data.value), flux: onParent(this.data.flux) };
    return owner.own(new Setting(owner.own(method), data, values, parents));
  }

  /** Of a rule for the data and for products of functions of these spaces. */
  ruleDegree(...spaces: readonly AnySpace[]): number {
    return Math.max(this.data.degree ?? 2 * this.degree + 4, ...spaces.map(({ element }) => 2 * element.degree + 2));
  }

  rule(...spaces: readonly AnySpace[]): QuadratureRule {
    const degree = this.ruleDegree(...spaces);
    if (!this.rules.has(degree)) this.rules.set(degree, cellRule(this.mesh, degree));
    return this.rules.get(degree) as QuadratureRule;
  }

  /** Room for the source at all points of a rule that `rule` gave, so that it is sampled once. NaN until then. */
  keptSource(rule: QuadratureRule): Float64Array | undefined {
    if (!this.sources.has(rule) && [...this.rules.values()].includes(rule))
      this.sources.set(rule, this.scope.f64(this.mesh.cellCount * rule.count).fill(Number.NaN));
    return this.sources.get(rule);
  }
}
