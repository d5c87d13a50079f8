// Integrals over faces. Data is planar, as [face][point].
import { type AnySpace, type FaceOperands, type FaceQuadrature, faceQuadrature, sampleBoundary } from "@proj/fem";
import type { SparseMatrix } from "@proj/linalg";
import { faceTopology } from "@proj/mesh";
import { Resource, type Scope } from "@proj/runtime";
import { valueIn } from "../constants/body";
import { type CellTensor, entryOf } from "./conductor";
import type { DiscreteField, Setting } from "./setting";

/** One operand. `factor` gives that of a component of the value or, after those, of the derivative. */
function operand(
  { space, faces }: FaceQuadrature,
  factor: (face: number, side: number, component: number) => number,
): FaceOperands {
  // A scalar and its gradient have as many components as a vector and its divergence.
  const components = space.mesh.dimension + 1;
  const factors = new Float64Array(2 * faces.length * components);
  for (let slot = 0, k = 0; slot < 2 * faces.length; slot++)
    for (let c = 0; c < components; c++) factors[k++] = factor(faces[slot >> 1], slot & 1, c);
  return { operands: 1, factors };
}

/** The normal component of a tensor times a vector, or one term of it, weighted as in the method's mean flux. */
function meanNormal({ mesh, method }: Setting, tensor: CellTensor): (face: number, side: number, b: number) => number {
  const { cells, normals } = faceTopology(mesh);
  const d = mesh.dimension;
  return (face, side, b) => {
    const share = method.shares[2 * face + side];
    let sum = 0;
    for (let a = 0; a < d && share > 0; a++)
      sum += normals[d * face + a] * valueIn(entryOf(tensor, a, b), cells[2 * face + side]);
    return share * sum;
  };
}

/** The jumps of the approximation. On a fixed face that is its distance from the data, and on a free one there is none. */
export function jumpsOf({ mesh, method, data, solution }: Setting, rule: FaceQuadrature): Float64Array {
  const { cells } = faceTopology(mesh);
  const isFree = (face: number): boolean => cells[2 * face + 1] < 0 && method.shares[2 * face] === 0;
  const jump = operand(rule, (face, side, c) =>
    c > 0 || isFree(face) || cells[2 * face + side] < 0 ? 0 : 1 - 2 * side,
  );
  const jumps = rule.evaluate(solution.values, jump);
  const given = sampleBoundary(rule, data.value, (face) => method.boundary.fixed[face] !== 0);
  for (let p = 0; p < jumps.length; p++) jumps[p] -= given[p];
  return jumps;
}

/** Each cell's share of the integrals of penalty [u]^2. */
export function jumpSquares(setting: Setting): Float64Array {
  const { mesh, method } = setting;
  using rule = faceQuadrature(method.space, setting.data.value ? setting.ruleDegree() : 2 * setting.degree);
  const { cells, count } = faceTopology(mesh);
  const [jumps, weights] = [jumpsOf(setting, rule), rule.points().subarray(-rule.pointCount)];
  const squares = new Float64Array(mesh.cellCount);
  for (let face = 0, p = 0; face < count; face++) {
    let square = 0;
    for (const last = p + rule.pointsPerFace; p < last; p++) square += weights[p] * jumps[p] ** 2;
    squares[cells[2 * face]] += (method.penalties[face] * square) / 2;
    squares[Math.max(cells[2 * face], cells[2 * face + 1])] += (method.penalties[face] * square) / 2;
  }
  return squares;
}

/** Subtracts the integrals of [u] {A grad N_i . n} from the loads or, with an axis, those of [u] {N_i n} along it. */
export function subtractJumps(setting: Setting, space: AnySpace, loads: Float64Array, axis?: number): void {
  const degree = setting.ruleDegree(space);
  using own = faceQuadrature(setting.solution.space, degree);
  using rule = faceQuadrature(space, degree);
  const mean = meanNormal(setting, axis === undefined ? setting.conductor.tensor : 1);
  const tested = operand(rule, (face, side, c) => {
    if (axis !== undefined) return c === 0 ? -mean(face, side, axis) : 0;
    return c > 0 ? -mean(face, side, c - 1) : 0;
  });
  rule.addLoads(jumpsOf(setting, own), tested, loads);
}

/** The boundary faces of one kind. There must be some. */
export class BoundaryPart extends Resource {
  /** The flux that is given, or on fixed faces the value. */
  readonly given: Float64Array;
  readonly transfer: Float64Array;
  private readonly weights: Float64Array;
  private readonly faces: Int32Array;
  private readonly rules = new Map<AnySpace, FaceQuadrature>();

  constructor(
    private readonly setting: Setting,
    members: Int32Array,
    fixed: boolean,
    private readonly degree: number,
  ) {
    super();
    const { mesh, method, data } = setting;
    this.faces = members.map((k) => faceTopology(mesh).boundary[k]);
    const rule = this.rule(method.space);
    this.weights = rule.points().subarray(-rule.pointCount);
    this.given = sampleBoundary(rule, fixed ? data.value : data.flux, () => true);
    this.transfer = this.given.map((_, p) => method.boundary.transfer[members[Math.floor(p / rule.pointsPerFace)]]);
  }

  value({ space, values }: DiscreteField): Float64Array {
    return this.rule(space).evaluate(values, this.trace(space, "value"));
  }

  normal({ space, values }: DiscreteField): Float64Array {
    return this.rule(space).evaluate(values, this.trace(space, "normal"));
  }

  /** What the normal flux should be, if the field is the solution: g - transfer u. */
  wanted(field: DiscreteField): Float64Array {
    return this.value(field).map((u, p) => this.given[p] - this.transfer[p] * u);
  }

  /** Adds the integral of `density` over each face to the entry of its cell. */
  integrate(sums: Float64Array, density: (point: number) => number): void {
    const { cells } = faceTopology(this.setting.mesh);
    const points = this.weights.length / this.faces.length;
    this.weights.forEach((weight, p) => {
      sums[cells[2 * this.faces[Math.floor(p / points)]]] += weight * density(p);
    });
  }

  addLoads(space: AnySpace, of: "value" | "normal", x: Float64Array, loads: Float64Array): void {
    this.rule(space).addLoads(x, this.trace(space, of), loads);
  }

  /** The integrals of the products of normal components, or of values times the transfer. */
  matrix(space: AnySpace, of: "value" | "normal"): SparseMatrix {
    const { operands, factors } = this.trace(space, of);
    const [points, perFace] = [this.weights.length, factors.length].map((length) => length / this.faces.length);
    const weighted = (factor: number, k: number): number =>
      factor * Math.sqrt(this.transfer[points * Math.floor(k / perFace)]);
    return this.rule(space).boundaryMatrix({ operands, factors: of === "value" ? factors.map(weighted) : factors });
  }

  private trace(space: AnySpace, of: "value" | "normal"): FaceOperands {
    const { normals } = faceTopology(space.mesh);
    const d = space.mesh.dimension;
    return operand(this.rule(space), (face, side, c) =>
      side > 0 || c === d ? 0 : of === "value" ? Number(c === 0) : normals[d * face + c],
    );
  }

  private rule(space: AnySpace): FaceQuadrature {
    if (!this.rules.has(space)) this.rules.set(space, this.scope.own(faceQuadrature(space, this.degree, this.faces)));
    return this.rules.get(space) as FaceQuadrature;
  }
}

/** The fixed or the free faces, if there are any, with a rule of this degree. */
export function boundaryPart(
  setting: Setting,
  kind: "fixed" | "free",
  degree: number,
  owner: Scope,
): BoundaryPart | undefined {
  const { fixed } = setting.method.boundary;
  const members = Int32Array.from(fixed.keys()).filter((k) => Boolean(fixed[k]) === (kind === "fixed"));
  return members.length > 0 ? owner.own(new BoundaryPart(setting, members, kind === "fixed", degree)) : undefined;
}
