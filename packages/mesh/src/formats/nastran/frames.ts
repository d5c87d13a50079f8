// The coordinate systems in which grid points may be given.
import { cross, minus, unit, type Vector } from "../../geometry/vectors";
import type { Card } from "./cards";

type ToBasic = (point: Vector) => Vector;

const DEGREE = Math.PI / 180;

/** By the last letter of the entry's name. */
const CARTESIAN: Readonly<Record<string, ToBasic>> = {
  R: (point) => point,
  C: ([r, theta, z]) => [r * Math.cos(theta * DEGREE), r * Math.sin(theta * DEGREE), z],
  S: ([r, theta, phi]) => CARTESIAN.C([r * Math.sin(theta * DEGREE), phi, r * Math.cos(theta * DEGREE)]),
};

/** `cards` are the entries CORD2R, CORD2C and CORD2S by their numbers, and `user` is the entry that asks. */
export function frameOf(id: number, cards: ReadonlyMap<number, Card>, user: Card, depth = 0): ToBasic {
  if (id === 0) return CARTESIAN.R;
  const card = cards.get(id);
  if (!card || depth > 64) {
    return user.fail(
      `No CORD2 entry defines the coordinate system ${id}.`,
      "Export the grid points in the basic system.",
    );
  }
  const outer = frameOf(card.integer(1), cards, card, depth + 1);
  const [origin, onZ, inXZ] = [2, 5, 8].map((at) => outer([0, 1, 2].map((k) => card.real(at + k))));
  const z = unit(minus(onZ, origin));
  const y = unit(cross(z, minus(inXZ, origin)));
  const x = cross(y, z);
  if (!x.every(Number.isFinite)) card.fail(`The points of the coordinate system ${id} lie on one line.`);
  return (point) => {
    const [a, b, c] = CARTESIAN[card.name[5]](point);
    return origin.map((start, k) => start + a * x[k] + b * y[k] + c * z[k]);
  };
}
