import { InputError } from "@proj/runtime";
import { enlarged } from "../core/arrays";
import { type Mesh, ROUNDING } from "../core/mesh";

/** An edge shorter than this share of its coordinates would leave cells that rounding makes flat. */
const SHORTEST = 64 * ROUNDING;

/** The vertices of a mesh, followed by the midpoints of the edges that have been cut. */
export class Midpoints {
  count: number;
  coordinates: Float64Array;
  parents: Int32Array;
  /** The midpoints with one lower parent form a chain. It starts at that parent's `newest`, and ends with 0. */
  private newest: Int32Array;
  private older: Int32Array;
  private readonly width: number;

  constructor({ vertexCount, vertices, spaceDimension }: Mesh, parents: Int32Array) {
    this.count = vertexCount;
    this.width = spaceDimension;
    this.coordinates = vertices;
    this.parents = parents;
    this.newest = new Int32Array(vertexCount);
    this.older = new Int32Array(vertexCount);
  }

  /** The midpoint of an edge, or 0 if it is whole. */
  find(a: number, b: number): number {
    const high = Math.max(a, b);
    let middle = this.newest[Math.min(a, b)];
    while (middle > 0 && this.parents[2 * middle + 1] !== high) middle = this.older[middle];
    return middle;
  }

  add(a: number, b: number): number {
    if (this.count === this.newest.length) this.grow(2 * this.count);
    const { coordinates, width } = this;
    const middle = this.count++;
    let [length, reach] = [0, 0];
    for (let k = 0; k < width; k++) {
      const p = coordinates[width * a + k];
      const q = coordinates[width * b + k];
      coordinates[width * middle + k] = (p + q) / 2;
      length = Math.max(length, Math.abs(p - q));
      reach = Math.max(reach, Math.abs(p));
    }
    if (length <= SHORTEST * reach) {
      const place = coordinates.subarray(width * a, width * (a + 1)).join(", ");
      throw new InputError(`The cells at (${place}) are as small as rounding allows.`, "Refine less there.");
    }
    const low = Math.min(a, b);
    this.parents[2 * middle] = low;
    this.parents[2 * middle + 1] = Math.max(a, b);
    this.older[middle] = this.newest[low];
    this.newest[low] = middle;
    return middle;
  }

  /** The arrays start full, so those of the mesh are copied before the first write. */
  private grow(capacity: number): void {
    this.coordinates = enlarged(this.coordinates, this.width * capacity);
    this.parents = enlarged(this.parents, 2 * capacity);
    this.newest = enlarged(this.newest, capacity);
    this.older = enlarged(this.older, capacity);
  }
}
