import type { BufferGeometry, Camera } from "three";

/** What a painter draws. The geometries have the attributes `position`, `edge` and `level`. */
export interface Picture {
  readonly geometries: readonly BufferGeometry[];
  readonly camera: Camera;
  /** Red, green, blue and opacity for each level. */
  readonly colours: Uint8Array;
  /** Without depth or shading: each geometry covers those before it. */
  readonly flat: boolean;
  readonly edges: boolean;
}

/** The level of a corner that has no value, and the grey that shows it. */
export const NO_LEVEL = -1e4;
export const NO_VALUE_GREY = 0.86;
/** How bright a triangle is when seen edge-on, and how dark an edge is. */
export const AMBIENT = 0.72;
export const EDGE_DARKNESS = 0.5;
