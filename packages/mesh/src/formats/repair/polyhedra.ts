// Every face is cut from its lowest corner, so neighbours agree without knowing of each other (Dompierre et al., 1999).
// "Lowest" is along an oblique axis and not by number, so that a renumbered file is cut in the same way.
import { signedMeasure } from "../../geometry/measures";
import { cross, dot, heightOf, minus, pointAt, type Vector } from "../../geometry/vectors";
import type { CellShape } from "../cell-types";

/** The corners of each face, anticlockwise seen from outside. */
// biome-ignore format: a row for each shape
const FACES: Partial<Record<CellShape, readonly (readonly number[])[]>> = {
  pyramid: [[0, 3, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
  prism: [[0, 2, 1], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]],
  hexahedron: [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]],
};

/** A cut whose smallest piece has less than this share of the cell is held against one from the centre. */
const SLIVER = 0.01;
/** The cosine of the angle between the halves of a face. */
const SHARP_FOLD = 0.3;

export const facesOf = (shape: CellShape): readonly (readonly number[])[] => FACES[shape] ?? [];

/** Cuts the cells of one mesh. Pieces are lists of places among a cell's corners, and the place after them is its centre. */
export class PolyhedronCutter {
  private readonly heights: Float64Array;
  private readonly local = { dimension: 3, spaceDimension: 3, vertices: new Float64Array(27) } as const;

  constructor(private readonly points: Float64Array) {
    this.heights = new Float64Array(points.length / 3).map((_, point) => heightOf(points, 3, point));
  }

  /** Triangles of a face whose corners are these places in `nodes`. A face may be collapsed to fewer corners. */
  cutFace(nodes: Int32Array, face: readonly number[], triangles: number[] = []): number[] {
    const first = this.fanCorner(nodes, face);
    for (let k = 2; k < face.length; k++) {
      const a = face[first];
      const b = face[(first + k - 1) % face.length];
      const c = face[(first + k) % face.length];
      if (nodes[a] !== nodes[b] && nodes[b] !== nodes[c] && nodes[c] !== nodes[a]) triangles.push(a, b, c);
    }
    return triangles;
  }

  /** Tetrahedra of the cell's own sense, or undefined if it is flat or tangled. */
  cut(nodes: Int32Array, shape: CellShape): Int32Array | undefined {
    const cells = this.bestCone(nodes, shape);
    // Formats disagree on the sense of a prism, so neither counts as inverted.
    if (cells && shape === "prism" && signedMeasure({ ...this.local, cells }, 0) < 0) {
      for (let at = 0; at < cells.length; at += 4) cells.subarray(at, at + 2).reverse();
    }
    return cells;
  }

  private bestCone(nodes: Int32Array, shape: CellShape): Int32Array | undefined {
    const { vertices } = this.local;
    const centre = nodes.length;
    vertices.fill(0);
    for (let i = 0; i < 3 * centre; i++) {
      vertices[i] = this.points[3 * nodes[Math.floor(i / 3)] + (i % 3)];
      vertices[3 * centre + (i % 3)] += vertices[i] / centre;
    }
    const apex = this.lowest(nodes, [...nodes.keys()]);
    const fromCorner = this.cone(nodes, shape, apex);
    const fitsApex = (face: readonly number[]): boolean =>
      !face.includes(apex) || this.fanCorner(nodes, face) === this.lowest(nodes, face);
    const least = facesOf(shape).every(fitsApex) ? this.leastShare(fromCorner) : 0;
    if (least >= SLIVER) return fromCorner;
    const fromCentre = this.cone(nodes, shape, centre);
    const leastFromCentre = this.leastShare(fromCentre);
    if (least > Math.max(leastFromCentre, 0)) return fromCorner;
    return leastFromCentre > 0 ? fromCentre : undefined;
  }

  /** Joins the apex to the triangles of every face that does not hold it. */
  private cone(nodes: Int32Array, shape: CellShape, apex: number): Int32Array {
    const triangles: number[] = [];
    for (const face of facesOf(shape)) {
      if (face.every((corner) => nodes[corner] !== nodes[apex])) this.cutFace(nodes, face, triangles);
    }
    const pieces = new Int32Array((4 * triangles.length) / 3).fill(apex);
    for (let i = 0; i < triangles.length; i++) pieces[i + Math.floor(i / 3) + 1] = triangles[i];
    return pieces;
  }

  private leastShare(cells: Int32Array): number {
    const pieces = { ...this.local, cells };
    let [least, most, total] = [Infinity, -Infinity, 0];
    for (let piece = 0; 4 * piece < cells.length; piece++) {
      const volume = signedMeasure(pieces, piece);
      least = Math.min(least, volume);
      most = Math.max(most, volume);
      total += volume;
    }
    return total === 0 ? 0 : (total > 0 ? least : most) / total;
  }

  /** Where a face is cut from: its lowest corner, or the next if that spares a quadrilateral a sharp fold. */
  private fanCorner(nodes: Int32Array, face: readonly number[]): number {
    const first = this.lowest(nodes, face);
    if (face.length !== 4) return first;
    const fold = this.foldCosine(nodes, face, first);
    return fold < SHARP_FOLD && this.foldCosine(nodes, face, first + 1) > fold ? (first + 1) % 4 : first;
  }

  private foldCosine(nodes: Int32Array, face: readonly number[], from: number): number {
    const corner = (step: number): Vector => pointAt(this.points, nodes[face[(from + step) % 4]]);
    const [a, diagonal] = [corner(0), minus(corner(2), corner(0))];
    const [u, v] = [cross(minus(corner(1), a), diagonal), cross(diagonal, minus(corner(3), a))];
    return dot(u, v) / Math.sqrt(dot(u, u) * dot(v, v));
  }

  /** The index into `places` of the lowest of them. */
  private lowest(nodes: Int32Array, places: readonly number[]): number {
    let best = 0;
    for (let k = 1; k < places.length; k++) {
      const [node, rival] = [nodes[places[k]], nodes[places[best]]];
      if ((this.heights[node] - this.heights[rival] || node - rival) < 0) best = k;
    }
    return best;
  }
}
