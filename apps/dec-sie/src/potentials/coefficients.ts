import type { Coefficient, Space } from "@proj/fem";
import { TENSOR_ENTRIES } from "../media/medium";
import { permittivityOn, type Scene } from "./scene";

/** The permittivity as the forms take it. Tensors are 3 by 3; a scalar fills the diagonal, and only that may be read. */
export interface Coefficients {
  readonly scalar: boolean;
  readonly eps: readonly (readonly Coefficient[])[];
  readonly minusIkChi: readonly (readonly Coefficient[])[];
  /** |eps|, or of a tensor the root mean square of its singular values. */
  readonly size: Coefficient;
}

/** factor (x + shift) */
function affine(x: Float64Array, factor: number, shift = 0): Float64Array {
  const out = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) out[i] = factor * (x[i] + shift);
  return out;
}

export function coefficientsOf(space: Space, scene: Scene): Coefficients {
  const { k } = scene;
  const { valuesPerCell, entries } = permittivityOn(space, scene);
  const scalar = entries.length === 1;
  // That of `volumeRule`.
  const degree = 2 * space.element.degree;
  const part = (values: Float64Array) => (valuesPerCell === 1 ? values : { degree, values });
  const lossless = entries.every(({ im }) => im.every((y) => y === 0));
  const tensor = (list: readonly Coefficient[]): Coefficient[][] =>
    [0, 1, 2].map((c) =>
      [0, 1, 2].map(
        (d) => list[TENSOR_ENTRIES.findIndex(([i, j]) => (i === c && j === d) || (i === d && j === c)) % list.length],
      ),
    );

  const size = new Float64Array(entries[0].re.length);
  entries.forEach(({ re, im }, e) => {
    const weight = scalar ? 1 : e < 3 ? 1 / 3 : 2 / 3;
    for (let i = 0; i < size.length; i++) size[i] += weight * (re[i] * re[i] + im[i] * im[i]);
  });
  for (let i = 0; i < size.length; i++) size[i] = Math.sqrt(size[i]);

  return {
    scalar,
    eps: tensor(entries.map(({ re, im }) => (lossless ? part(re) : { re: part(re), im: part(im) }))),
    minusIkChi: tensor(
      entries.map(({ re, im }, e) => ({
        re: lossless ? 0 : part(affine(im, k)),
        im: part(affine(re, -k, e < 3 ? -1 : 0)),
      })),
    ),
    size: part(size),
  };
}
