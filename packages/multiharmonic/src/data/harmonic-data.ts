import {
  type CellwiseLinear,
  cellwiseGradientLoads,
  type PeriodicData,
  SimplexList,
  type Simplices,
  takeSimplices,
} from "@proj/fem";
import { combine, copyLanes, uninitialized, type Vectors, zeros } from "@proj/linalg";
import { InputError, type Progress, partOf, Resource, Scope } from "@proj/runtime";
import { requireSpectrum, type Spectrum } from "../time/series";
import type { SpaceTimeFunction } from "./function";
import { integrateGeneral } from "./general";
import type { IntegratedPiece } from "./piece";
import { integrateProducts } from "./products";

export interface DataPiece {
  readonly f: SpaceTimeFunction;
  /** The ascending simplices on which it holds. Default all. */
  readonly members?: Int32Array;
  /** Multiplies f. Default 1. */
  readonly factor?: number;
}

export interface DataOptions extends Spectrum {
  /** Gives up `project` and a cautious `error` for speed. Smooth data that the mesh resolves is sampled at its vertices. */
  readonly interpolate?: boolean;
  /** The error to aim for, relative to each piece's norm. The default suits linear elements on these simplices. */
  readonly tolerance?: number;
  readonly progress?: Progress;
}

/** A larger relative error is worth a warning. Data that is not square-integrable is left with more. */
const UNRESOLVED = 0.05;

function requireDisjoint(pieces: readonly DataPiece[], count: number): void {
  const taken = new Uint8Array(pieces.length > 1 ? count : 0);
  for (const { members, factor = 1 } of pieces) {
    if (!Number.isFinite(factor))
      throw new InputError(`The factor of a piece cannot be ${factor}.`, "Give a finite number.");
    for (let n = 0; n < (members?.length ?? taken.length); n++) {
      const member = members ? members[n] : n;
      if (!(member >= 0 && member < count) || (members && n > 0 && member <= members[n - 1]))
        throw new InputError(
          `Simplex ${member} is out of place in a piece.`,
          `List simplices below ${count} in ascending order.`,
        );
      if (taken[member])
        throw new InputError(`Simplex ${member} is in two pieces.`, "Give pieces that do not overlap.");
      if (pieces.length > 1) taken[member] = 1;
    }
  }
}

const sum = (values: Iterable<number>): number => [...values].reduce((total, each) => total + each, 0);

/** The harmonics of a periodic function on simplices. Norms are over those and one period. */
export class HarmonicData extends Resource implements PeriodicData {
  readonly spectrum: Spectrum;
  /** Lane k has the integrals of amplitude k times the hat function of each vertex. */
  readonly loads: Vectors;
  /** With all harmonics, also those of the tail. */
  readonly squaredNorm: number;
  readonly tail: number;
  /** An estimate from above. If the data was interpolated, it leaves out `interpolationError`. */
  readonly error: number;
  readonly pieces: readonly { readonly tail: number; readonly error: number }[];
  /** The tail's share of `squaredNorm`. */
  readonly tailShare: number;
  /** The estimated relative error of interpolation, or 0 if the data was integrated. */
  readonly interpolationError: number;
  /** A bound, from the norm, on the mean over time of the integral of |f|: the size against which to judge a balance. */
  readonly absoluteMean: number;
  /** False if the error stayed large, because the data is too fine or is not square-integrable. */
  readonly resolved: boolean;
  private readonly parts: readonly IntegratedPiece[];
  private readonly whole: SimplexList;
  /** Whether the pieces leave no simplex out. */
  private readonly covered: boolean;

  constructor(simplices: Simplices, pieces: readonly DataPiece[], options: DataOptions) {
    super();
    const { period, harmonics, interpolate = false, tolerance, progress } = options;
    const spectrum = { period, harmonics };
    const { scope } = this;
    this.spectrum = spectrum;
    try {
      requireSpectrum(spectrum);
      if (tolerance !== undefined && !(tolerance > 0))
        throw new InputError(`The tolerance cannot be ${tolerance}.`, "Give a positive number.");
      const whole = scope.own(new SimplexList(simplices));
      requireDisjoint(pieces, whole.count);
      const loads = zeros({ rows: whole.vertexCount, lanes: harmonics + 1, field: "complex" }, scope);
      const lists = pieces.map(({ members }) =>
        members ? scope.own(new SimplexList(takeSimplices(whole, members))) : whole,
      );
      this.parts = pieces.map(({ f, members, factor = 1 }, n) => {
        if (!(lists[n].measure > 0) || factor === 0 || f.products?.length === 0) return nothing(harmonics);
        using work = new Scope();
        const task = {
          f,
          factor,
          members: members && scope.copy(members),
          simplices: lists[n],
          spectrum,
          interpolate,
          tolerance,
          loads: n === 0 ? loads : zeros(loads, work),
          scope,
          progress: partOf(progress, n / pieces.length, (n + 1) / pieces.length),
        };
        const part = f.products ? integrateProducts(task, f.products) : integrateGeneral(task);
        if (n > 0) combine(1, task.loads, 1, loads);
        return part;
      });
      const squares = this.parts.map(({ squares, tail }) => sum(squares) + tail ** 2);
      this.squaredNorm = sum(squares);
      if (!Number.isFinite(this.squaredNorm))
        throw new InputError("The data is so large that its square overflows.", "Scale it down.");
      this.whole = whole;
      this.loads = loads;
      this.pieces = this.parts.map(({ tail, error }) => ({ tail, error }));
      this.tail = this.tailBeyond(harmonics);
      this.error = Math.hypot(...this.parts.map(({ error }) => error));
      this.tailShare = this.squaredNorm > 0 ? this.tail ** 2 / this.squaredNorm : 0;
      this.interpolationError = Math.max(0, ...this.parts.map((part) => part.interpolationError));
      this.absoluteMean = sum(squares.map((square, n) => Math.sqrt((lists[n].measure * square) / period)));
      this.resolved = this.error <= UNRESOLVED * Math.sqrt(this.squaredNorm);
      this.covered = sum(lists.map(({ count }, n) => (squares[n] > 0 ? count : 0))) === whole.count;
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** The norm of the harmonics above n. */
  tailBeyond(n: number): number {
    this.requireHarmonic(n);
    return Math.sqrt(sum(this.parts.map(({ squares, tail }) => tail ** 2 + sum(squares.subarray(n + 1)))));
  }

  project(harmonics: readonly number[], scope: Scope): CellwiseLinear {
    for (const k of harmonics) this.requireHarmonic(k);
    const { count, corners } = this.whole;
    const lanes = harmonics.length;
    const values = (this.covered ? uninitialized : zeros)({ rows: count * corners, lanes, field: "complex" }, scope);
    const out = { values, remainders: scope.f64(count * lanes) };
    for (const { project } of this.parts) {
      if (!project) throw new InputError("Interpolated data has no projections.", "Leave out `interpolate`.");
      if (lanes > 0) project(harmonics, out);
    }
    return out;
  }

  private requireHarmonic(k: number): void {
    if (!(Number.isInteger(k) && k >= 0 && k <= this.spectrum.harmonics))
      throw new InputError(`The data has no harmonic ${k}.`, `Ask for one from 0 to ${this.spectrum.harmonics}.`);
  }
}

function nothing(harmonics: number): IntegratedPiece {
  return { squares: new Float64Array(harmonics + 1), tail: 0, error: 0, interpolationError: 0, project: () => {} };
}

/** Integrates a function that is given on disjoint pieces, and is zero elsewhere, adaptively in space and in time. */
export function harmonicData(simplices: Simplices, pieces: readonly DataPiece[], options: DataOptions): HarmonicData {
  return new HarmonicData(simplices, pieces, options);
}

/** Harmonics that are projected at once. */
const LANES = 4;

/** The integrals of a vector field, with data for each axis, against the gradient of each hat function. */
export function gradientLoads(mesh: Simplices, components: readonly HarmonicData[], scope?: Scope): Vectors {
  const [first] = components;
  const differs = ({ spectrum }: HarmonicData): boolean =>
    spectrum.harmonics !== first.spectrum.harmonics || spectrum.period !== first.spectrum.period;
  if (!first || components.some(differs))
    throw new InputError(
      "The components of the field do not share one spectrum.",
      "Give data for each axis, with the same options.",
    );
  const loads = zeros({ ...first.loads, rows: mesh.vertices.length / mesh.spaceDimension }, scope);
  for (let begin = 0; begin < loads.lanes; begin += LANES) {
    using batch = new Scope();
    const harmonics = Array.from({ length: Math.min(LANES, loads.lanes - begin) }, (_, lane) => begin + lane);
    const part = cellwiseGradientLoads(
      mesh,
      components.map((data) => data.project(harmonics, batch)),
      batch,
    );
    copyLanes(
      part,
      loads,
      harmonics.map((k, lane) => ({ from: lane, to: k })),
    );
  }
  return loads;
}
