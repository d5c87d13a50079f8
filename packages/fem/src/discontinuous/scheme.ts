import { SparseMatrix, type SparsePattern } from "@proj/linalg";
import { faceTopology, referenceCell } from "@proj/mesh";
import { InputError, Resource, Scope } from "@proj/runtime";
import { forms, type RealCoefficient } from "../assembly/forms";
import { assembleItems, cellItems, type Items, localMatrices } from "../assembly/loop";
import { type Sum, sumsOf } from "../assembly/terms";
import type { BoundaryConditions } from "../diffusion/diffusion";
import { squaredErrors } from "../fields/errors";
import { type FaceQuadrature, faceQuadrature } from "../fields/face-quadrature";
import { dataDegree, loadVector, type PointFunction } from "../fields/sample";
import { cellPattern } from "../spaces/pattern";
import type { AnySpace } from "../spaces/space";
import { isBroken } from "../spaces/vector";
import { type BoundaryFunction, sampleBoundary } from "./boundary-data";
import { cellThreshold, jumpsAndFluxes } from "./face-terms";
import { inCell } from "./moduli";
import { type FaceLaw, faceWeights, type PenaltyOptions } from "./penalty";

/** What drives a problem. Whatever is left out is 0. */
export interface ProblemData {
  readonly source?: PointFunction;
  /** The solution on the fixed faces. */
  readonly value?: BoundaryFunction;
  /** On the other boundary faces: (A grad u) . n + transfer u, or the traction. */
  readonly flux?: BoundaryFunction;
  /** Of the rules. The default is 4 more than twice the degree of the space. */
  readonly degree?: number;
}

export interface ExactSolution {
  readonly value: PointFunction;
  /** For a vector, the gradient of each component, one by one. */
  readonly gradient: PointFunction;
}

/** A matrix for each of `faceTopology(mesh)`. They add up to the whole matrix. */
export interface FaceMatrices {
  readonly count: number;
  /** Rows in each: the dofs of the first cell, then those of the second. On the boundary the latter are all zero. */
  readonly size: number;
  /** Two a face; -1 for none. */
  readonly cells: Int32Array;
  /** As [face][row][column]. */
  readonly values: Float64Array;
}

/** Terms on all cells or on all faces. */
export interface LoopPart {
  readonly items: Items;
  readonly sum: Sum;
}

export function requireBroken(space: AnySpace, vector: "gradient" | undefined, remedy: string): void {
  const { element } = space;
  if (isBroken(space) && element.formDegree === 0 && element.degree > 0 && element.vector === vector) return;
  throw new InputError(`The method cannot use this ${element.family} space.`, remedy);
}

/**
 * A symmetric interior-penalty method on a broken space, which must outlive it. With E the energy of the cells,
 * a(u, v) = E(u, v) + the integrals over the faces of penalty [u] [v] - {flux u} [v] - [u] {flux v}.
 * The broken norm is the root of a(v, v) without the two terms that hold fluxes.
 */
export class InteriorPenalty extends Resource {
  readonly space: AnySpace;
  readonly boundary: BoundaryConditions;
  /** For each face, the factor of the squared jump: the penalty, or the transfer on a boundary that is not fixed. */
  readonly penalties: Float64Array;
  /** For each side of each face, the share of its flux in the mean. */
  readonly shares: Float64Array;
  protected readonly quadrature: FaceQuadrature;
  private builtPattern: SparsePattern | undefined;

  constructor(
    private readonly law: FaceLaw,
    readonly reaction: RealCoefficient,
    { penalty, checkPenalty = true }: PenaltyOptions,
  ) {
    super();
    const { space, boundary } = law;
    const { penalties, shares, needs } = faceWeights(law, penalty);
    this.space = space;
    this.boundary = boundary;
    this.penalties = penalties;
    this.shares = shares;
    this.quadrature = this.scope.own(faceQuadrature(space, 2 * space.element.degree));
    if (penalty === undefined || !checkPenalty || needs.every((need, face) => need === 0 || need < penalties[face]))
      return;
    const threshold = this.penaltyThreshold();
    if (penalty > threshold) return;
    this.dispose();
    throw new InputError(
      `The penalty ${penalty} is not above its threshold, ${Number(threshold.toPrecision(4))} for this mesh, degree and coefficient, so the matrix may be indefinite.`,
      "Give about twice the threshold, or no penalty for a safe default.",
      "penalty",
    );
  }

  /** The blocks of each cell and of its neighbours. Built on first use, and shared by all matrices of the method. */
  get pattern(): SparsePattern {
    const { dofs, spans, n } = this.quadrature.numbering;
    this.builtPattern ??= cellPattern({ size: this.space.size, cellDofs: dofs, spans, n }, this.scope);
    return this.builtPattern;
  }

  /** The least classical `penalty` above which every cell is stable by itself, and therefore the whole. */
  penaltyThreshold(): number {
    return cellThreshold(this.law, this.quadrature, this.pattern);
  }

  /** The matrix of a(u, v). */
  matrix(): SparseMatrix {
    using scope = new Scope();
    return this.assemble(this.faceParts(scope));
  }

  /** The matrix of the inner product of the broken norm. */
  normMatrix(): SparseMatrix {
    using scope = new Scope();
    const { items, sum } = this.penaltyPart(scope);
    return this.assemble([{ items, sum: sum.slice(0, 1) }]);
  }

  /** The terms of each face, with an equal share of the energy of each of its cells: a quarter on quadrilaterals. */
  faceMatrices(): FaceMatrices {
    using scope = new Scope();
    const { count, cells } = faceTopology(this.space.mesh);
    const n = this.space.element.size;
    const share = 1 / referenceCell(this.space.mesh).sides.length;
    const [values, ...others] = this.faceParts(scope).map(({ items, sum }) => localMatrices(items, sum));
    for (const other of others) for (let k = 0; k < values.length; k++) values[k] += other[k];
    const { items, sum } = this.cellPart();
    const ofCells = localMatrices(items, sum);
    for (let slot = 0; slot < 2 * count; slot++) {
      for (let i = 0; i < n && cells[slot] >= 0; i++) {
        const first = ((slot * n + i) * 2 + (slot & 1)) * n;
        for (let j = 0; j < n; j++) values[first + j] += share * ofCells[(cells[slot] * n + i) * n + j];
      }
    }
    return { count, size: 2 * n, cells, values };
  }

  /** The right-hand side. */
  loads({ source, value, flux, degree = dataDegree(this.space) }: ProblemData): Float64Array {
    using scope = new Scope();
    const { space, boundary, penalties } = this;
    const loads = source ? loadVector(space, source, degree) : new Float64Array(space.size);
    using rule = faceQuadrature(space, degree, faceTopology(space.mesh).boundary);
    const given = sampleBoundary(rule, value, (face) => boundary.fixed[face] !== 0);
    const data = new Float64Array(2 * given.length);
    data.set(sampleBoundary(rule, flux, (face) => !boundary.fixed[face]));
    given.forEach((g, k) => {
      data[k] += penalties[rule.faces[Math.floor((k % rule.pointCount) / rule.pointsPerFace)]] * g;
      data[given.length + k] = -g;
    });
    rule.addLoads(data, jumpsAndFluxes(this.law, this.shares, rule.faces, scope), loads);
    return loads;
  }

  /** The jumps of u and its mean fluxes at the points of a rule. Beyond a boundary with a penalty, u is `outside`. */
  onFaces(
    rule: FaceQuadrature,
    u: Float64Array,
    outside?: BoundaryFunction,
  ): { jumps: Float64Array; fluxes: Float64Array } {
    using scope = new Scope();
    const { boundary } = faceTopology(this.space.mesh);
    const both = rule.evaluate(u, jumpsAndFluxes(this.law, this.shares, rule.faces, scope));
    const beyond = sampleBoundary(rule, outside, (face) => this.penalties[boundary[face]] > 0);
    return { jumps: beyond.map((value, k) => both[k] - value), fluxes: both.subarray(beyond.length) };
  }

  /** Each cell's share of the squared broken norm of u, less any exact solution. It has half of each inner face. */
  squaredErrors(u: Float64Array, exact?: ExactSolution, degree?: number): Float64Array {
    const { space, law, reaction, penalties } = this;
    degree ??= exact ? dataDegree(space) : 2 * space.element.degree;
    const energy = (gradient: Float64Array, cell: number): number => law.moduli.energy(gradient, cell);
    const squares = squaredErrors(space, u, exact?.gradient, { of: "derivative", square: energy, degree });
    if (reaction !== 0) {
      squaredErrors(space, u, exact?.value, { degree }).forEach((square, cell) => {
        squares[cell] += inCell(reaction, cell) * square;
      });
    }
    using rule = faceQuadrature(space, degree);
    const { cells } = faceTopology(space.mesh);
    const weights = rule.points().subarray(-rule.pointCount);
    this.onFaces(rule, u, exact?.value).jumps.forEach((jump, k) => {
      const face = Math.floor((k % rule.pointCount) / rule.pointsPerFace);
      const half = (penalties[face] * weights[k % rule.pointCount] * jump * jump) / 2;
      squares[cells[2 * face]] += half;
      squares[Math.max(cells[2 * face], cells[2 * face + 1])] += half;
    });
    return squares;
  }

  /** The broken norm of u, less any exact solution. */
  norm(u: Float64Array, exact?: ExactSolution, degree?: number): number {
    return Math.sqrt(this.squaredErrors(u, exact, degree).reduce((sum, square) => sum + square));
  }

  protected faceParts(scope: Scope): LoopPart[] {
    return [this.penaltyPart(scope)];
  }

  protected penaltyPart(scope: Scope): LoopPart {
    const { law, quadrature, shares, penalties } = this;
    const count = law.moduli.components;
    const [jump, flux] = [0, count];
    const sum = [
      { test: jump, trial: jump, count, coefficient: penalties },
      { test: jump, trial: flux, count, coefficient: -1 },
      { test: flux, trial: jump, count, coefficient: -1 },
    ];
    return { items: quadrature.items(jumpsAndFluxes(law, shares, quadrature.faces, scope)), sum };
  }

  protected assemble(faceParts: readonly LoopPart[]): SparseMatrix {
    using scope = new Scope();
    const { pattern } = this;
    const out = scope.array(Float64Array, pattern.columnIndex.length, { zero: false });
    for (const [k, { items, sum }] of [this.cellPart(), ...faceParts].entries())
      assembleItems(items, [sum], { pattern, out, add: k > 0 });
    return new SparseMatrix(pattern, out);
  }

  private cellPart(): LoopPart {
    const sums = sumsOf(this.space, forms.sum(forms.stiffness(this.law.moduli.matrix), forms.mass(this.reaction)));
    return { items: cellItems(this.space, sums), sum: sums[0] };
  }
}
