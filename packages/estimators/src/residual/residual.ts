import type { CellwiseLinear, RealCoefficient } from "@proj/fem";
import { requireShape, type Vectors, zeros } from "@proj/linalg";
import { boundaryFacets } from "@proj/mesh";
import { InputError, type Range, Resource, Scope } from "@proj/runtime";
import { visit } from "../generated/residual";
import type { Domain } from "./domain";
import { Pass } from "./passes";

/** A coefficient times a continuous linear function, given at the vertices. */
export interface Term {
  readonly weight: RealCoefficient;
  readonly field: Vectors;
}

/**
 * The functional z -> (f, z) - (q, grad z) + (g, z) on the facets that are not fixed, in each of some complex lanes:
 *
 *     f = drive + capacity * rate + dataFactor * data
 *     q = diffusivity grad(potential) - tracked.weight grad(tracked.field) + vectorData
 *     g = boundaryData - transfer * potential
 */
export interface ResidualParts {
  readonly lanes: number;
  readonly potential?: Vectors;
  readonly drive?: Term;
  readonly rate?: Vectors;
  readonly data?: CellwiseLinear;
  readonly dataFactor?: number;
  readonly tracked?: Term;
  readonly vectorData?: readonly CellwiseLinear[];
  /** On all of `boundaryFacets(mesh)`. */
  readonly boundaryData?: CellwiseLinear;
}

/** The arrays of one pass, by their names in the kernel. */
interface PassArrays {
  readonly indices?: Int32Array;
  readonly input?: Float64Array;
  readonly flux?: Float64Array;
  readonly out?: Float64Array;
  readonly extra?: Float64Array;
}

const bitsOf = (flags: readonly unknown[]): number =>
  flags.reduce<number>((bits, flag, i) => (flag ? bits | (1 << i) : bits), 0);

function requireParts({ mesh }: Domain, parts: ResidualParts): void {
  const { lanes, potential, drive, rate, data, tracked, vectorData = [], boundaryData } = parts;
  for (const field of [potential, drive?.field, rate, tracked?.field])
    if (field) requireShape(field, { rows: mesh.vertexCount, lanes, field: "complex" });
  const requireData = (each: CellwiseLinear | undefined, simplices: number, corners: number): void => {
    if (each) requireShape(each.values, { rows: simplices * corners, lanes, field: "complex" });
    if (each && each.remainders.length !== simplices * lanes)
      throw new InputError("The data's remainders do not fit the mesh.", "Give one for each simplex and lane.");
  };
  for (const each of [data, ...vectorData]) requireData(each, mesh.cellCount, mesh.dimension + 1);
  requireData(boundaryData, boundaryFacets(mesh).count, mesh.dimension);
  if (vectorData.length > 0 && vectorData.length !== mesh.dimension) {
    throw new InputError(
      `A vector of ${vectorData.length} components does not fit a mesh in ${mesh.dimension}D.`,
      "Give one for each axis.",
    );
  }
  if ([drive, tracked].some((term) => typeof term?.weight === "object" && term.weight.length !== mesh.cellCount)) {
    throw new InputError("A region does not fit the mesh.", "Give a value for each cell.");
  }
}

/** What is left of a weak equation when an approximate solution is put in. */
export class Residual extends Resource {
  readonly lanes: number;
  /** The linear part of g at the corners of each boundary facet, and its integrals against the hat functions there. */
  readonly boundaryValues: Vectors;
  readonly boundaryLoads: Vectors;
  private readonly weights: Float64Array[];

  constructor(
    readonly domain: Domain,
    readonly parts: ResidualParts,
  ) {
    super();
    requireParts(domain, parts);
    const { mesh, conditions, boundaryMeasures } = domain;
    const { lanes, potential, boundaryData } = parts;
    this.lanes = lanes;
    const weights = [domain.scale, parts.tracked?.weight ?? 0, parts.drive?.weight ?? 0, domain.diffusion.capacity];
    this.weights = weights.map((weight) =>
      this.scope.hold(typeof weight === "number" ? Float64Array.of(weight) : weight),
    );

    const { count, vertices } = boundaryFacets(mesh);
    const [d, width] = [mesh.dimension, 2 * lanes];
    [this.boundaryValues, this.boundaryLoads] = [0, 1].map(() =>
      zeros({ rows: d * count, lanes, field: "complex" }, this.scope),
    );
    const [values, loads] = [this.boundaryValues.data, this.boundaryLoads.data];
    for (let facet = 0; facet < count; facet++) {
      for (let column = 0; column < width && !conditions.fixed[facet]; column++) {
        let sum = 0;
        for (let row = d * facet; row < d * (facet + 1); row++) {
          const i = row * width + column;
          values[i] =
            (boundaryData?.values.data[i] ?? 0) -
            conditions.transfer[facet] * (potential?.data[vertices[row] * width + column] ?? 0);
          sum += values[i];
        }
        for (let row = d * facet; row < d * (facet + 1); row++)
          loads[row * width + column] =
            (boundaryMeasures[facet] * (sum + values[row * width + column])) / (d * (d + 1));
      }
    }
  }

  /** The real part of the residual of a continuous linear function, and |f|^2 + |q|^2, for each lane. */
  integrate(test?: Vectors): { paired: number[]; squared: number[] } {
    const { mesh } = this.domain;
    if (test) requireShape(test, { rows: mesh.vertexCount, lanes: this.lanes, field: "complex" });
    const [paired, squared] = this.overCells(Pass.Integrate, { input: test?.data });
    const width = 2 * this.lanes;
    const { vertices } = boundaryFacets(mesh);
    const loads = this.boundaryLoads.data;
    for (let i = 0; test && i < loads.length; i++)
      paired[i % this.lanes] += loads[i] * test.data[vertices[Math.floor(i / width)] * width + (i % width)];
    return { paired, squared };
  }

  overCells(pass: Pass, arrays: PassArrays): number[][] {
    return this.run(pass, { count: this.domain.mesh.cellCount, grain: 1024 }, arrays);
  }

  /** Runs a pass of the kernel, and returns its three rows of sums by lane. */
  run(pass: Pass, range: Range, arrays: PassArrays): number[][] {
    using scope = new Scope();
    const { domain, parts, lanes, weights } = this;
    const { mesh, space, largestStar } = domain;
    const width = 2 * lanes;
    const [none, noIndices] = [scope.f64(0), scope.i32(0)];
    const [x, y, z] = parts.vectorData ?? [];
    const optional = [
      parts.potential,
      parts.tracked?.field,
      parts.drive?.field,
      parts.rate,
      parts.data?.values,
      x?.values,
      y?.values,
      z?.values,
    ].map((field) => field?.data);
    const [potential, tracked, first, second, data, dataX, dataY, dataZ] = optional.map((array) => array ?? none);
    const [remainders, remaindersX, remaindersY, remaindersZ] = [parts.data, x, y, z].map(
      (each) => each?.remainders ?? none,
    );
    const [scale, trackedWeight, firstWeight, secondWeight] = weights;
    const partials = scope.f64(Math.ceil(range.count / range.grain) * 4 * width);
    const starFacets = mesh.dimension * largestStar + 1;
    // biome-ignore format: a line for each group of arguments
    visit(range, {
      pass, dimension: mesh.dimension, width, vertexCount: mesh.vertexCount, blockRows: domain.colouring.blockRows, grain: range.grain,
      vertices: space.geometry.nodes, cells: space.cellDofs, tensors: domain.tensors, tensorOf: domain.tensorOf ?? noIndices,
      facetOf: domain.facetOf, behind: domain.behind, starStart: domain.starStart, starSlots: domain.starSlots,
      boundaryVertices: boundaryFacets(mesh).vertices, boundaryLoads: this.boundaryLoads.data,
      varies: bitsOf(weights.map(({ length }) => length > 1)), scale, trackedWeight, firstWeight, secondWeight,
      given: bitsOf([domain.tensorOf, ...optional, arrays.input]), potential, tracked, first, second, data, dataX, dataY, dataZ,
      dataFactor: parts.dataFactor ?? 1, remainders, remaindersX, remaindersY, remaindersZ,
      indices: arrays.indices ?? noIndices, input: arrays.input ?? none, flux: arrays.flux ?? none, out: arrays.out ?? none, extra: arrays.extra ?? none,
      partials, scratch: 1024 + 96 * width + (pass === Pass.Equilibrate ? 8 * starFacets * (starFacets + width + 12) : 0),
    });
    const sums = [0, 1, 2].map(() => Array<number>(lanes).fill(0));
    for (let chunk = 0; chunk < partials.length; chunk += 4 * width) {
      for (let i = 0; i < 3 * width; i++) sums[Math.floor(i / width)][i % lanes] += partials[chunk + i];
    }
    return sums;
  }
}
