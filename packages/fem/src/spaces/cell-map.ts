import { tabulate } from "../elements/element";
import type { Geometry } from "./geometry";

/** The map of a plane or solid cell at one of a list of reference points. `at` fills the fields. */
export class CellMap {
  readonly point: Float64Array;
  /** The determinant of the Jacobian, and the Jacobian's inverse times that, in rows of three. */
  determinant = 0;
  readonly adjugate: Float64Array = new Float64Array(9);
  private readonly jacobian = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  private readonly values: Float64Array;
  private readonly slopes: Float64Array;

  constructor(
    private readonly geometry: Geometry,
    points: Float64Array,
  ) {
    const { element } = geometry;
    ({ values: this.values, derivatives: this.slopes } = tabulate(element, {
      count: points.length / element.dimension,
      points,
    }));
    this.point = new Float64Array(element.dimension);
  }

  /** Puts another reference point in place of the first. */
  moveTo(reference: Float64Array): this {
    const { element } = this.geometry;
    const n = element.size;
    element.evaluate(reference, this.values.subarray(0, n), this.slopes.subarray(0, element.dimension * n));
    return this;
  }

  at(cell: number, p = 0): this {
    const { element, nodes, cellNodes } = this.geometry;
    const { dimension: d, size: n } = element;
    const { jacobian: J, adjugate, point, values, slopes } = this;
    for (let a = 0; a < d; a++) {
      const origin = nodes[d * cellNodes[n * cell] + a];
      point[a] = origin;
      for (let b = 0; b < d; b++) J[3 * a + b] = 0;
      for (let k = 1; k < n; k++) {
        const offset = nodes[d * cellNodes[n * cell + k] + a] - origin;
        point[a] += values[p * n + k] * offset;
        for (let b = 0; b < d; b++) J[3 * a + b] += slopes[(p * d + b) * n + k] * offset;
      }
    }
    this.determinant = 0;
    for (let a = 0; a < d; a++) {
      const s = 3 * ((a + 1) % 3);
      const t = 3 * ((a + 2) % 3);
      for (let b = 0; b < d; b++) {
        adjugate[3 * b + a] = J[s + ((b + 1) % 3)] * J[t + ((b + 2) % 3)] - J[s + ((b + 2) % 3)] * J[t + ((b + 1) % 3)];
      }
      this.determinant += adjugate[a] * J[3 * a];
    }
    return this;
  }
}
