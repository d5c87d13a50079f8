// Lower bounds of the least eigenvalue by comparison with a uniform material in a box or a ball.
import { eigenvalueRange, extremes, isTensor } from "@proj/fem";
import { boundaryFacets, boundingBox, type Mesh, totalMeasure } from "@proj/mesh";
import type { Body } from "./body";
import { type Tensor, whitening } from "./shape";

export interface ClosedForm {
  readonly least: number;
  /** Whether it is known to be within a fifth of the eigenvalue. */
  readonly tight: boolean;
}

/** A tensor that lies below the diffusivity of every cell, and above it once multiplied by `contrast`. */
interface Minorant {
  readonly tensor: Tensor;
  readonly contrast: number;
}

const LOW_CONTRAST = 1.25;
/** The first zero of the Bessel function J_0, rounded down. */
const BESSEL_ZERO = 2.404825557695772;

function minorant({ diffusivity }: Body, model: Tensor): Minorant {
  const W = whitening(model);
  const relative = (A: Tensor): number[][] =>
    W.map((p) => W.map((q) => A.reduce((sum, row, i) => sum + p[i] * row.reduce((s, a, j) => s + a * q[j], 0), 0)));
  const [least, greatest] = extremes(
    isTensor(diffusivity)
      ? Float64Array.from(diffusivity.tensors.flatMap((A) => eigenvalueRange(relative(A))))
      : diffusivity,
  );
  return { tensor: model.map((row) => row.map((value) => least * value)), contrast: greatest / least };
}

/** Minorants that are diagonal, and one shaped like the first tensor. */
function minorants(body: Body): { diagonal: Minorant[]; full: Minorant } {
  const { mesh, diffusivity } = body;
  const axes = [0, 1, 2].slice(0, mesh.dimension);
  const identity = axes.map((i) => axes.map((j) => Number(i === j)));
  const first = isTensor(diffusivity) ? diffusivity.tensors[diffusivity.ofCell?.[0] ?? 0] : identity;
  const diagonal = first.map((row, i) => row.map((value, j) => (i === j ? value : 0)));
  return { diagonal: [identity, diagonal].map((model) => minorant(body, model)), full: minorant(body, first) };
}

function widthAlong(mesh: Mesh, direction: readonly number[]): number {
  const { dimension: d, vertices: x } = mesh;
  let [low, high] = [Infinity, -Infinity];
  for (const vertex of boundaryFacets(mesh).vertices) {
    let value = 0;
    for (let axis = 0; axis < d; axis++) value += direction[axis] * (x[d * vertex + axis] - x[axis]);
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return high - low;
}

/** With the whole boundary fixed: the best enclosing box in coordinates that whiten the tensor, or the ball of equal size. */
function enclosure(mesh: Mesh, { tensor, contrast }: Minorant): ClosedForm {
  const d = mesh.dimension;
  const measure = whitening(tensor).reduce((product, row, i) => product * row[i], totalMeasure(mesh));
  const ball =
    d === 2 ? (Math.PI * BESSEL_ZERO ** 2) / measure : Math.PI ** 2 * Math.cbrt((4 * Math.PI) / 3 / measure) ** 2;
  // The whitened axes depend on which comes first.
  const boxes = tensor.map((_, shift) => {
    const turned = tensor.map((row, i) => row.map((_, j) => tensor[(i + shift) % d][(j + shift) % d]));
    return whitening(turned).map((row) =>
      widthAlong(
        mesh,
        row.map((_, j) => row[(j + d - shift) % d]),
      ),
    );
  });
  const values = boxes.map((widths) => Math.PI ** 2 * widths.reduce((sum, width) => sum + 1 / width ** 2, 0));
  return { least: Math.max(ball, ...values), tight: contrast <= LOW_CONTRAST && isNearlyBall(mesh, tensor) };
}

/** Whether the tensor is isotropic and all facets lie close to one sphere about the middle of the mesh. */
function isNearlyBall(mesh: Mesh, tensor: Tensor): boolean {
  const { dimension: d, vertices: x } = mesh;
  const { min, max } = boundingBox(mesh);
  const { count, vertices } = boundaryFacets(mesh);
  const [least, greatest] = eigenvalueRange(tensor);
  const [inner, outer] = extremes(
    new Float64Array(count).map((_, facet) => {
      let square = 0;
      for (let axis = 0; axis < d; axis++) {
        let offset = -(min[axis] + max[axis]) / 2;
        for (let i = 0; i < d; i++) offset += x[d * vertices[d * facet + i] + axis] / d;
        square += offset ** 2;
      }
      return square;
    }),
  );
  return count > 8 * d && greatest * outer <= 1.1 * least * inner;
}

/** If the mesh is a box, the range of the transfer on each side 2 axis + end; a fixed facet has an infinite one. */
function sidesOfBox({ mesh, boundary }: Body): [least: number, greatest: number][] | undefined {
  const { dimension: d, vertices: x } = mesh;
  const { min, max } = boundingBox(mesh);
  const { count, vertices } = boundaryFacets(mesh);
  const sides = Array.from({ length: 2 * d }, (): [number, number] => [Infinity, 0]);
  for (let facet = 0; facet < count; facet++) {
    const side = sides.find((_, at) => {
      const axis = at >> 1;
      const plane = (at & 1 ? max : min)[axis];
      for (let i = d * facet; i < d * facet + d; i++) {
        if (Math.abs(x[d * vertices[i] + axis] - plane) > 1e-14 * (max[axis] - min[axis])) return false;
      }
      return true;
    });
    if (!side) return undefined;
    const transfer = boundary.fixed[facet] ? Infinity : boundary.transfer[facet];
    side[0] = Math.min(side[0], transfer);
    side[1] = Math.max(side[1], transfer);
  }
  return sides;
}

/** The least k with k = atan(a / k) + atan(b / k), from below: the wave number of a unit rod with Biot numbers a, b. */
function rodWaveNumber(a: number, b: number): number {
  if (a === Infinity && b === Infinity) return Math.PI;
  let [low, high] = [0, Math.min(Math.PI, Math.sqrt(a + b))];
  for (let step = 0; step < 44; step++) {
    const k = (low + high) / 2;
    if (k < Math.atan(a / k) + Math.atan(b / k)) low = k;
    else high = k;
  }
  return low;
}

/** The best bound that needs no solve, or zero. `floating` says that constants are left out. */
export function closedForm(body: Body, floating: boolean): ClosedForm {
  const { mesh, boundary } = body;
  const { diagonal, full } = minorants(body);
  const bounds: ClosedForm[] = [{ least: 0, tight: false }];
  if (boundary.fixed.every(Boolean)) bounds.push(...[...diagonal, full].map((each) => enclosure(mesh, each)));
  const sides = sidesOfBox(body);
  const { min, max } = boundingBox(mesh);
  for (const { tensor, contrast } of sides ? diagonal : []) {
    const rods = tensor.map((row, axis) => {
      const length = max[axis] - min[axis];
      const [a, b] = [0, 1].map((end) => ((sides?.[2 * axis + end][0] ?? 0) * length) / row[axis]);
      return (row[axis] * (floating ? Math.PI : rodWaveNumber(a, b)) ** 2) / length ** 2;
    });
    bounds.push({
      least: floating ? Math.min(...rods) : rods.reduce((sum, rod) => sum + rod),
      tight: contrast <= LOW_CONTRAST && !sides?.some(([least, greatest]) => greatest > LOW_CONTRAST * least),
    });
  }
  return { least: Math.max(...bounds.map(({ least }) => least)), tight: bounds.some(({ tight }) => tight) };
}
