import { SparseMatrix } from "@proj/linalg";
import { faceTopology, referenceCell } from "@proj/mesh";
import { InputError, Resource, Scope } from "@proj/runtime";
import { assembleItems, type FaceData, faceBytes, type Items } from "../assembly/loop";
import { expandFaces, testFaces } from "../generated/faces";
import { faceRule, pointsOnFace } from "../quadrature/cell";
import type { QuadratureRule } from "../quadrature/gauss";
import { componentsOf, MappedElement } from "../spaces/mapped";
import { checkedSpans } from "../spaces/runs";
import type { AnySpace } from "../spaces/space";

const GRAIN = 512;

/**
 * Linear combinations of the traces from both cells of each face, such as jumps and mean fluxes. The factors are laid
 * out as [face][side][operand][component], the components being those of the value and then those of the derivative.
 */
export type FaceOperands = Pick<FaceData, "operands" | "factors">;

/** For each side of each face its cell and first point, among reference points for each way in which a face can lie. */
function placeFaces(
  { mesh }: AnySpace,
  faces: Int32Array,
  rule: QuadratureRule,
): { sides: Int32Array; points: Float64Array } {
  const { cells, vertices } = faceTopology(mesh);
  const { corners, dimension: d } = referenceCell(mesh);
  const firstPoint = new Int32Array(corners.length ** d).fill(-1);
  const points: number[] = [];
  const local = new Int32Array(d);
  const sides = new Int32Array(4 * faces.length);
  for (let slot = 0; slot < 2 * faces.length; slot++) {
    const face = faces[slot >> 1];
    const cell = Math.max(cells[2 * face], cells[2 * face + (slot & 1)]);
    let way = 0;
    for (let k = 0; k < d; k++) {
      local[k] = 0;
      while (mesh.cells[corners.length * cell + local[k]] !== vertices[d * face + k]) local[k]++;
      way = way * corners.length + local[k];
    }
    if (firstPoint[way] < 0) {
      firstPoint[way] = points.length / d;
      points.push(
        ...pointsOnFace(
          rule,
          [...local].map((corner) => corners[corner]),
        ),
      );
    }
    sides[2 * slot] = cell;
    sides[2 * slot + 1] = firstPoint[way];
  }
  return { sides, points: Float64Array.from(points) };
}

/**
 * A rule on faces of `faceTopology(mesh)`. Data on it is planar, as [component][face][point]. The one cell of a face on
 * the boundary stands on both of its sides.
 */
export class FaceQuadrature extends Resource {
  readonly pointsPerFace: number;
  readonly pointCount: number;
  /** For kernels: the faces with the dofs of their first and second cells. */
  readonly numbering: Omit<Items, "faces">;
  private readonly rule: QuadratureRule;

  private readonly sides: Int32Array;
  private readonly measures: Float64Array;

  constructor(
    readonly space: AnySpace,
    degree: number,
    readonly faces: Int32Array = new Int32Array(faceTopology(space.mesh).count).map((_, face) => face),
  ) {
    super();
    const { mesh, element, geometry, cellDofs } = space;
    const { count, measures } = faceTopology(mesh);
    if (geometry.element.degree > 1)
      throw new InputError("Rules on faces need flat cells.", "Make the space without `geometry`.");
    if (faces.some((face) => face < 0 || face >= count)) {
      throw new InputError("A face is not one of the mesh's.", `Give numbers from 0 to ${count - 1}.`);
    }
    const rule = faceRule(mesh.dimension, degree);
    const { sides, points } = placeFaces(space, faces, rule);
    const weights = new Float64Array(points.length / mesh.dimension).map((_, p) => rule.weights[p % rule.count]);
    const mapped = new MappedElement(space, { count: weights.length, points, weights }, rule.count);
    const [n, { scope }] = [element.size, this];
    const dofs = scope.i32(2 * n * faces.length);
    for (let slot = 0; slot < 2 * faces.length; slot++)
      for (let i = 0; i < n; i++) dofs[slot * n + i] = cellDofs[sides[2 * slot] * n + i];
    const spans = checkedSpans(dofs, { cells: faces.length, perCell: 2 * n, limit: space.size, what: "dofs" }, scope);
    this.rule = rule;
    this.pointsPerFace = rule.count;
    this.pointCount = rule.count * faces.length;
    this.sides = scope.hold(sides);
    this.measures = scope.f64(faces.length);
    for (let k = 0; k < faces.length; k++) this.measures[k] = measures[faces[k]];
    this.numbering = { kind: "faces", mapped, count: faces.length, n: 2 * n, points: rule.count, dofs, spans };
    // So the space may be disposed of first.
    for (const array of [geometry.nodes, geometry.cellNodes, space.cellSigns]) if (array) scope.hold(array);
  }

  /** A plane for each axis, and then one of the weights times the measure of the face. */
  points(): Float64Array {
    const { dimension: d, vertices: x } = this.space.mesh;
    const { vertices } = faceTopology(this.space.mesh);
    const { rule, faces, pointCount } = this;
    const out = new Float64Array((d + 1) * pointCount);
    for (let k = 0, p = 0; k < faces.length; k++) {
      for (let q = 0; q < rule.count; q++, p++) {
        for (let c = 0; c < d; c++) {
          for (let a = 0; a < d; a++)
            out[a * pointCount + p] += rule.points[q * d + c] * x[d * vertices[d * faces[k] + c] + a];
        }
        out[d * pointCount + p] = rule.weights[q] * this.measures[k];
      }
    }
    return out;
  }

  /** A function's value and then its derivative, as the first or the second cell of each face has them. */
  traces(u: Float64Array, side: 0 | 1): Float64Array {
    const { value, derivative } = componentsOf(this.space);
    const operands = value + derivative;
    const factors = new Float64Array(2 * this.faces.length * operands ** 2);
    for (let slot = side; slot < 2 * this.faces.length; slot += 2) {
      for (let c = 0; c < operands; c++) factors[(slot * operands + c) * operands + c] = 1;
    }
    return this.evaluate(u, { operands, factors });
  }

  /** A plane for each operand of a function. */
  evaluate(field: Float64Array, operands: FaceOperands): Float64Array {
    if (field.length !== this.space.size) {
      throw new InputError(
        `There are ${field.length} coefficients for ${this.space.size} dofs.`,
        "Give a function of this space.",
      );
    }
    const items = this.items(operands);
    const { mapped, count, n, dofs, faces } = items;
    const out = new Float64Array(operands.operands * this.pointCount);
    mapped.run(faceBytes(items) + 16 * n, (cells) =>
      expandFaces({ count, grain: GRAIN }, { ...cells, ...faces, plane: this.pointCount, dofs, field, out }),
    );
    return out;
  }

  /** Adds to entry i of `loads` the integrals of each plane of `data` times that operand of N_i. */
  addLoads(data: Float64Array, operands: FaceOperands, loads: Float64Array): void {
    if (data.length !== operands.operands * this.pointCount || loads.length !== this.space.size) {
      throw new InputError(
        "The data or the loads do not fit the rule.",
        "Give a plane for each operand, and a load for each dof.",
      );
    }
    const items = this.items(operands);
    const { mapped, count, dofs, faces } = items;
    const out = new Float64Array(dofs.length);
    mapped.run(faceBytes(items), (cells) =>
      testFaces({ count, grain: GRAIN }, { ...cells, ...faces, plane: this.pointCount, data, out }),
    );
    for (let k = 0; k < dofs.length; k++) loads[dofs[k]] += out[k];
  }

  /** On boundary faces: the integrals of the operands of N_i times those of N_j, with the pattern of the space. */
  boundaryMatrix(operands: FaceOperands): SparseMatrix {
    const { cells } = faceTopology(this.space.mesh);
    if (this.faces.some((face) => cells[2 * face + 1] >= 0))
      throw new InputError("The rule has faces inside the mesh.", "Give it some of `faceTopology(mesh).boundary`.");
    using scope = new Scope();
    const { pattern } = this.space;
    const out = scope.f64(pattern.columnIndex.length);
    const sum = [{ test: 0, trial: 0, count: operands.operands, coefficient: 1 }];
    assembleItems(this.items(operands), [sum], { pattern, out, add: true });
    return new SparseMatrix(pattern, out);
  }

  /** The faces as the assembly loop visits them. */
  items({ operands, factors }: FaceOperands): Items & { readonly faces: FaceData } {
    const { value, derivative } = componentsOf(this.space);
    const length = 2 * this.faces.length * operands * (value + derivative);
    if (factors.length !== length)
      throw new InputError(`The operands have ${factors.length} factors.`, `Give ${length}.`);
    return { ...this.numbering, faces: { sides: this.sides, measures: this.measures, operands, factors } };
  }
}

/** The rule of this degree on all faces, or on those listed. */
export function faceQuadrature(space: AnySpace, degree: number, faces?: Int32Array): FaceQuadrature {
  return new FaceQuadrature(space, degree, faces);
}
