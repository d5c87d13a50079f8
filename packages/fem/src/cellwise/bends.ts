// A switch on one simplex, taken as the quadratic through its values at the corners and at the midpoints of the edges.
import { shareBelow } from "./patches";
import { edgesOf, type FitRule, fitRule, type Nodes, switchNodes } from "./tables";

/** A rule on the zero set, for each number of corners. */
const sectionRule = (corners: number): Pick<FitRule, "hats" | "weights"> =>
  corners > 2 ? fitRule(corners - 1, 0) : { hats: Float64Array.of(1), weights: Float64Array.of(1) };

/** It is loaded with one simplex after another. */
export class BentSwitch {
  readonly nodes: Nodes;
  /** At the corners. */
  readonly values: number[];
  low = 0;
  high = 0;
  /** The most that a midpoint lies below and above its edge's chord. */
  sag = 0;
  bulge = 0;
  /** The most that the switch differs from the quadratic at the other nodes. */
  misfit = 0;
  private readonly edges: [number, number][];
  private readonly bends: Float64Array;
  private readonly section: ReturnType<typeof sectionRule>;
  private readonly hats = new Float64Array(4);
  private readonly system = new Float64Array(20);

  constructor(private readonly corners: number) {
    this.nodes = switchNodes(corners);
    this.section = sectionRule(corners);
    this.edges = edgesOf(corners);
    this.values = Array.from({ length: corners }, () => 0.5);
    this.bends = new Float64Array(this.edges.length);
  }

  load(samples: Float64Array, first: number): void {
    const { corners, values, edges, bends, nodes } = this;
    this.low = Infinity;
    this.high = -Infinity;
    this.sag = this.bulge = this.misfit = 0;
    for (let k = 0; k < corners; k++) {
      values[k] = samples[first + k];
      this.low = Math.min(this.low, values[k]);
      this.high = Math.max(this.high, values[k]);
    }
    for (let e = 0; e < edges.length; e++) {
      bends[e] = samples[first + corners + e] - (values[edges[e][0]] + values[edges[e][1]]) / 2;
      this.sag = Math.max(this.sag, -bends[e]);
      this.bulge = Math.max(this.bulge, bends[e]);
    }
    for (let q = corners + edges.length; q < nodes.points; q++) {
      let model = this.bendAt(nodes.hats, 4 * q);
      for (let k = 0; k < corners; k++) model += nodes.hats[4 * q + k] * values[k];
      this.misfit = Math.max(this.misfit, Math.abs(samples[first + q] - model));
    }
  }

  /** Whether the quadratic stays `margin` away from zero, as its Bernstein coefficients show. */
  clears(margin: number): boolean {
    const { values, edges, bends } = this;
    const sign = Math.sign(this.low + this.high);
    let least = Math.min(sign * this.low, sign * this.high);
    for (let e = 0; e < edges.length; e++)
      least = Math.min(least, sign * ((values[edges[e][0]] + values[edges[e][1]]) / 2 + 2 * bends[e]));
    return least > margin;
  }

  /** How far the interpolant is from vanishing on a whole face. */
  clearance(): number {
    if (this.corners === 2) return this.high - this.low;
    return this.values.map(Math.abs).sort((a, b) => a - b)[this.corners - 2];
  }

  /** The share of the simplex where the linear interpolant is between two levels. */
  shareBetween(from: number, to: number): number {
    const sorted = this.values.slice().sort((a, b) => a - b);
    return shareBelow(to, sorted) - shareBelow(from, sorted);
  }

  /**
   * The corner values of the linear function that fits the quadratic best on the interpolant's zero set. Its own zero set
   * crosses the true one so that the slivers on the two sides cancel, also in their first moments.
   */
  balanced(): number[] {
    const { corners, values, hats, system, section } = this;
    const crossings: number[][] = [];
    for (let j = 0; j < corners; j++) {
      for (let k = 0; k < corners && values[j] < 0; k++) {
        if (values[k] < 0) continue;
        const point = [0, 0, 0, 0];
        point[k] = values[j] / (values[j] - values[k]);
        point[j] = 1 - point[k];
        crossings.push(point);
      }
    }
    system.fill(0);
    // Four crossings make a quadrilateral, whose halves are the first three and the last three.
    for (let first = 0; first + corners - 1 <= crossings.length; first++) {
      const size = crossings.length === 4 ? areaOf(crossings[first], crossings[first + 1], crossings[first + 2]) : 1;
      for (let q = 0; q < section.weights.length; q++) {
        const weight = size * section.weights[q];
        for (let k = 0; k < corners; k++) {
          hats[k] = 0;
          for (let c = 0; c < corners - 1; c++) hats[k] += section.hats[4 * q + c] * crossings[first + c][k];
        }
        const bend = this.bendAt(hats, 0);
        for (let j = 0; j < corners; j++) {
          for (let k = 0; k < corners; k++) system[5 * j + k] += weight * hats[j] * hats[k];
          system[5 * j + 4] += weight * hats[j] * bend;
        }
      }
    }
    solveDamped(system, corners);
    return values.map((value, k) => value + system[5 * k + 4]);
  }

  /** The quadratic less the linear interpolant. */
  private bendAt(hats: Float64Array, first: number): number {
    const { edges, bends } = this;
    let sum = 0;
    for (let e = 0; e < edges.length; e++) sum += 4 * bends[e] * hats[first + edges[e][0]] * hats[first + edges[e][1]];
    return sum;
  }
}

/** Up to a factor that is the same within one plane. */
function areaOf(a: number[], b: number[], c: number[]): number {
  const minor = (j: number, k: number): number => (b[j] - a[j]) * (c[k] - a[k]) - (b[k] - a[k]) * (c[j] - a[j]);
  return Math.sqrt(minor(1, 2) ** 2 + minor(2, 3) ** 2 + minor(3, 1) ** 2);
}

/** Solves singular normal equations, in rows of five, for about the shortest solution. It replaces the last column. */
function solveDamped(system: Float64Array, size: number): void {
  const damping = 1e-9 * (system[0] + system[6] + system[12] + system[18]) + Number.MIN_VALUE;
  for (let j = 0; j < size; j++) system[6 * j] += damping;
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < size; i++) {
      const factor = i === j ? 0 : system[5 * i + j] / system[6 * j];
      for (let k = j; k < 5; k++) system[5 * i + k] -= factor * system[5 * j + k];
    }
  }
  for (let j = 0; j < size; j++) system[5 * j + 4] /= system[6 * j];
}
