import { fromTriplets, type SparseMatrix } from "@proj/linalg";
import { faceTopology, referenceCell } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { lumpedMass } from "../assembly/assemble";
import { type RealCoefficient, requireCoefficient } from "../assembly/forms";
import { extremes } from "../diffusion/diffusivity";
import { faceQuadrature } from "../fields/face-quadrature";
import { dataDegree } from "../fields/sample";
import { piecewiseConstant } from "../spaces/broken";
import type { AnySpace } from "../spaces/space";
import { sampleBoundary } from "./boundary-data";
import { divergenceFunctionals } from "./divergence";
import { inCell, Moduli } from "./moduli";
import { type PenaltyOptions, requireBoundary } from "./penalty";
import { InteriorPenalty, type LoopPart, type ProblemData, requireBroken } from "./scheme";

export interface LameParameters {
  readonly lambda: RealCoefficient;
  readonly mu: RealCoefficient;
}

export interface PlaneStrainOptions extends LameParameters, PenaltyOptions {
  /** For each of `faceTopology(mesh).boundary`, 1 where the displacement is given. By default it is everywhere. */
  readonly fixed?: Uint8Array;
}

/** From Young's modulus and Poisson's ratio, for a solid or for plane strain. */
export function lameParameters({ young, poisson }: { young: number; poisson: number }): { lambda: number; mu: number } {
  if (!(young > 0 && young < Infinity))
    throw new InputError(`Young's modulus cannot be ${young}.`, "Give a positive number.", "young");
  if (!(poisson > -1 && poisson < 0.5)) {
    throw new InputError(`Poisson's ratio cannot be ${poisson}.`, "Give a number above -1 and below 0.5.", "poisson");
  }
  return { lambda: (young * poisson) / ((1 + poisson) * (1 - 2 * poisson)), mu: young / (2 * (1 + poisson)) };
}

/** Those of 2 mu strain : strain. */
function shearModuli(mu: RealCoefficient): Moduli {
  const twice = typeof mu === "number" ? 2 * mu : mu.map((each) => 2 * each);
  // biome-ignore format: a matrix
  return new Moduli([[twice, 0, 0, 0], [0, mu, mu, 0], [0, mu, mu, 0], [0, 0, 0, twice]], 2);
}

/**
 * -div(2 mu strain(u) - p I) = f with p = -lambda div u, by interior penalties for the shear and constant pressures.
 * `matrix` has a pressure for each side of each face, eliminated there. The broken norm has no term in lambda.
 */
export class PlaneStrain extends InteriorPenalty {
  /** The greatest Poisson ratio of any cell. */
  readonly poisson: number;
  private readonly lambda: RealCoefficient;
  private readonly areas: Float64Array;
  /** As [face][side][dof of the face], and for each side of each face the factor of the square of that functional. */
  private readonly functionals: Float64Array;
  private readonly stiffnesses: Float64Array;

  constructor(space: AnySpace, options: PlaneStrainOptions) {
    const { lambda, mu, fixed } = options;
    const penaltyScale = (first: number, second: number): number => inCell(mu, first) + inCell(mu, second);
    super({ space, moduli: shearModuli(mu), boundary: requireBoundary(space, { fixed }), penaltyScale }, 0, options);
    using constants = piecewiseConstant(space.mesh);
    const { cells } = faceTopology(space.mesh);
    const sides = referenceCell(space.mesh).sides.length;
    this.lambda = lambda;
    this.areas = lumpedMass(constants);
    const ratio = (cell: number): number => inCell(lambda, cell) / (2 * (inCell(lambda, cell) + inCell(mu, cell)));
    this.poisson = this.areas.reduce((most, _, cell) => Math.max(most, ratio(cell)), 0);
    this.stiffnesses = Float64Array.from(cells, (cell) =>
      cell < 0 ? 0 : (sides * inCell(lambda, cell)) / this.areas[cell],
    );
    this.functionals = this.scope.f64(cells.length * 2 * space.element.size);
    divergenceFunctionals(space, this.boundary.fixed, this.functionals);
  }

  override loads(data: ProblemData): Float64Array {
    const loads = super.loads(data);
    const { dofs, n } = this.quadrature.numbering;
    this.outflows(data).forEach((outflow, face) => {
      const pressure = this.stiffnesses[2 * face] * outflow;
      for (let i = 0; i < n && pressure !== 0; i++)
        loads[dofs[face * n + i]] += pressure * this.functionals[2 * face * n + i];
    });
    return loads;
  }

  /** The pressure in each cell, which is the mean of those at its faces. `data` is that of the loads. */
  pressures(u: Float64Array, data: ProblemData = {}): Float64Array {
    if (u.length !== this.space.size) {
      throw new InputError(`There are ${u.length} coefficients for ${this.space.size} dofs.`, "Give a displacement.");
    }
    const sums = this.cellOutflows(data).map((outflow) => -outflow);
    this.forEachFactor((cell, dof, factor) => {
      sums[cell] += factor * u[dof];
    });
    return sums.map((sum, cell) => (inCell(this.lambda, cell) * sum) / this.areas[cell]);
  }

  /** The symmetric indefinite system in the displacements and, after them, one pressure for each cell. */
  mixed(data: ProblemData): { matrix: SparseMatrix; loads: Float64Array } {
    if (extremes(this.lambda)[0] === 0)
      throw new InputError("The mixed form divides by lambda, which is 0.", "Use `matrix`.");
    using scope = new Scope();
    using shear = this.assemble([this.penaltyPart(scope)]);
    const { rows: dofs, pattern } = shear;
    const [rowIndex, columnIndex, values]: number[][] = [[], [], []];
    const add = (row: number, column: number, value: number): void => {
      rowIndex.push(row);
      columnIndex.push(column);
      values.push(value);
    };
    for (let row = 0; row < dofs; row++) {
      for (let k = pattern.rowStart[row]; k < pattern.rowStart[row + 1]; k++)
        add(row, pattern.columnIndex[k], shear.values[k]);
    }
    this.forEachFactor((cell, dof, factor) => {
      add(dofs + cell, dof, factor);
      add(dof, dofs + cell, factor);
    });
    for (const [cell, area] of this.areas.entries()) add(dofs + cell, dofs + cell, -area / inCell(this.lambda, cell));
    const loads = new Float64Array(dofs + this.areas.length);
    loads.set(super.loads(data));
    loads.set(this.cellOutflows(data), dofs);
    return {
      matrix: fromTriplets({ rows: loads.length, columns: loads.length, rowIndex, columnIndex, values }),
      loads,
    };
  }

  protected override faceParts(scope: Scope): LoopPart[] {
    const part = this.penaltyPart(scope);
    const faces = part.items.faces && { ...part.items.faces, operands: 2, factors: this.functionals };
    const sum = [0, 1].map((side) => ({
      test: side,
      trial: side,
      count: 1,
      coefficient: this.stiffnesses.filter((_, slot) => slot % 2 === side),
    }));
    return [part, { items: { ...part.items, kind: "functionals", faces }, sum }];
  }

  private forEachFactor(visit: (cell: number, dof: number, factor: number) => void): void {
    const { dofs, n } = this.quadrature.numbering;
    faceTopology(this.space.mesh).cells.forEach((cell, slot) => {
      for (let i = 0; i < n && cell >= 0; i++) visit(cell, dofs[(slot >> 1) * n + i], this.functionals[slot * n + i]);
    });
  }

  /** For each face, the integral of the given displacement along the normal. */
  private outflows({ value, degree = dataDegree(this.space) }: ProblemData): Float64Array {
    const { count, boundary, normals } = faceTopology(this.space.mesh);
    using rule = faceQuadrature(this.space, degree, boundary);
    const given = sampleBoundary(rule, value, (face) => this.boundary.fixed[face] !== 0);
    const outflows = new Float64Array(count);
    for (const [p, weight] of rule.points().subarray(-rule.pointCount).entries()) {
      const face = boundary[Math.floor(p / rule.pointsPerFace)];
      outflows[face] += weight * (given[p] * normals[2 * face] + given[rule.pointCount + p] * normals[2 * face + 1]);
    }
    return outflows;
  }

  private cellOutflows(data: ProblemData): Float64Array {
    const { cells } = faceTopology(this.space.mesh);
    const sums = new Float64Array(this.areas.length);
    for (const [face, outflow] of this.outflows(data).entries()) sums[cells[2 * face]] += outflow;
    return sums;
  }
}

/** Plane strain without locking. A classical penalty alpha stands for (mu + mu') alpha / h between cells of mu and mu'. */
export function planeStrain(space: AnySpace, options: PlaneStrainOptions): PlaneStrain {
  const remedy = "Give `vectorSpace` of `rotatedBilinear(mesh)` or of `discontinuous(mesh)`, on a plane mesh.";
  requireBroken(space, "gradient", remedy);
  if (space.mesh.dimension !== 2 || space.element.size > 8) {
    throw new InputError("Plane strain with constant pressures needs a plane element of the lowest order.", remedy);
  }
  for (const name of ["lambda", "mu"] as const) {
    requireCoefficient(options[name], space.mesh.cellCount);
    const bad = extremes(options[name]).find(
      (value) => !(value < Infinity && (name === "mu" ? value > 0 : value >= 0)),
    );
    if (bad !== undefined) {
      throw new InputError(
        `The parameter ${name} cannot be ${bad}.`,
        "Give a finite mu above 0, and a finite lambda of 0 or more.",
        name,
      );
    }
  }
  return new PlaneStrain(space, options);
}
