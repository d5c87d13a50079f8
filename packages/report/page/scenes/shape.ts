import { BufferAttribute, BufferGeometry } from "three";
import { unpack } from "../../src/fields/packing";
import type { Part, Scene } from "../../src/fields/scene";

/** How a scene's points become those of the cube from -1 to 1, in which all is drawn. */
export interface Frame {
  readonly centre: readonly number[];
  readonly size: number;
}

/** A part, with three corners of its own for each triangle. */
export class Shape {
  readonly triangles: ArrayLike<number>;
  readonly position: BufferAttribute;
  /** A corner's barycentric coordinates; that of a side which is no edge stays 1. */
  readonly edge: BufferAttribute;
  private border?: number[];

  constructor({ origin, triangles, edges }: Part, positions: ArrayLike<number>, { centre, size }: Frame) {
    this.triangles = unpack(triangles);
    const drawn = edges && unpack(edges);
    const [position, edge] = [0, 1].map(() => new Float32Array(3 * this.triangles.length));
    for (let corner = 0; corner < this.triangles.length; corner++) {
      for (let k = 0; k < 3; k++) {
        position[3 * corner + k] = (positions[3 * this.triangles[corner] + k] + (origin[k] - centre[k])) / size;
        edge[3 * corner + k] = Number(k === corner % 3 || !((drawn?.[Math.floor(corner / 3)] ?? 0) & (1 << k)));
      }
    }
    this.position = new BufferAttribute(position, 3);
    this.edge = new BufferAttribute(edge, 3);
  }

  /** With room for the colour level of each corner. */
  geometry(): BufferGeometry {
    const level = new BufferAttribute(new Float32Array(this.triangles.length), 1);
    return new BufferGeometry()
      .setAttribute("position", this.position)
      .setAttribute("edge", this.edge)
      .setAttribute("level", level);
  }

  /** Pairs of corners: the sides that only one triangle has. */
  outline(): number[] {
    if (this.border) return this.border;
    const { triangles } = this;
    const next = (corner: number): number => corner + (corner % 3 === 2 ? -2 : 1);
    const open = new Map<number, number>();
    for (let corner = 0; corner < triangles.length; corner++) {
      const [a, b] = [triangles[corner], triangles[next(corner)]];
      const key = Math.min(a, b) * triangles.length + Math.max(a, b);
      if (!open.delete(key)) open.set(key, corner);
    }
    this.border = [...open.values()].flatMap((corner) => [corner, next(corner)]);
    return this.border;
  }
}

export function shapesOf({ parts }: Scene): { shapes: Shape[]; frame: Frame } {
  const positions = parts.map((part) => unpack(part.positions));
  const [min, max] = [Array(3).fill(Infinity), Array(3).fill(-Infinity)];
  parts.forEach(({ origin }, p) => {
    for (let i = 0; i < positions[p].length; i++) {
      min[i % 3] = Math.min(min[i % 3], origin[i % 3] + positions[p][i]);
      max[i % 3] = Math.max(max[i % 3], origin[i % 3] + positions[p][i]);
    }
  });
  const frame = {
    centre: min.map((low, axis) => (low + max[axis]) / 2),
    size: Math.max(...max.map((high, axis) => high - min[axis])) / 2 || 1,
  };
  return { shapes: parts.map((part, p) => new Shape(part, positions[p], frame)), frame };
}
