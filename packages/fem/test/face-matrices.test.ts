import { symmetricEigen } from "@proj/linalg";
import { expect, test } from "vitest";
import {
  discontinuous,
  type InteriorPenalty,
  interiorPenalty,
  planeStrain,
  rotatedBilinear,
  semidefiniteThreshold,
  vectorSpace,
} from "../src/index";
import { CELLS, square } from "./cells";
import { PRINTED } from "./printed-faces";
import { dense, expectClose, noise } from "./support";

/** The matrix of the face of cell 0 that it shares with this cell. Elasticity lists all x-components first. */
function faceMatrix(method: InteriorPenalty, neighbour: number): Float64Array {
  const { size, cells, values } = method.faceMatrices();
  method.dispose();
  const face = cells.findIndex((cell, slot) => slot % 2 === 1 && cell === neighbour && cells[slot - 1] === 0) >> 1;
  const place = (i: number) => (size === 8 ? i : (i & 3) | ((i & 4) << 1) | ((i & 8) >> 1));
  return new Float64Array(size * size).map(
    (_, k) => values[(face * size + place(Math.floor(k / size))) * size + place(k % size)],
  );
}

const permuted = (matrix: ArrayLike<number>, order: number[]) =>
  order.flatMap((i) => order.map((j) => matrix[(i - 1) * order.length + j - 1]));

function kernelSize(matrix: Float64Array): number {
  return symmetricEigen(matrix).values.filter((value) => Math.abs(value) < 1e-10).length;
}

const pair = (plus: number, minus: number) => Float64Array.of(plus, minus, minus, 1);
const unchecked = { checkPenalty: false };

test("the face matrices of diffusion are the printed ones", () => {
  using space = rotatedBilinear(square(2));
  const printed = PRINTED.kPlus.map(
    (_, k) => (2 * PRINTED.kPlus[k] + 0.3 * PRINTED.kMinus[k]) / 8 + (30 * PRINTED.penalty[k]) / 240,
  );
  const [horizontal, vertical] = [2, 1].map((cell) =>
    faceMatrix(interiorPenalty(space, { diffusivity: pair(2, 0.3), penalty: 30 }), cell),
  );
  expectClose(horizontal, printed);
  expectClose(vertical, permuted(printed, [2, 1, 4, 3, 6, 5, 8, 7]));
  expect(kernelSize(horizontal)).toBe(1);
});

test("the face matrices of elasticity are the printed ones", () => {
  using scalar = rotatedBilinear(square(2));
  using space = vectorSpace(scalar);
  const { muPlus, muMinus, lambdaPlus, lambdaMinus, penalty } = PRINTED;
  const printed = muPlus.map((_, k) => {
    const [i, j] = [k >> 4, k & 15];
    const jumps = i >> 3 === j >> 3 ? penalty[8 * (i & 7) + (j & 7)] : 0;
    return (2 * muPlus[k] + 0.5 * muMinus[k] + 7 * lambdaPlus[k] + 3 * lambdaMinus[k]) / 16 + (20 * 2.5 * jumps) / 240;
  });
  const [horizontal, vertical] = [2, 1].map((cell) =>
    faceMatrix(planeStrain(space, { mu: pair(2, 0.5), lambda: pair(7, 3), penalty: 20 }), cell),
  );
  expectClose(horizontal, printed);
  expectClose(vertical, permuted(printed, [10, 9, 12, 11, 14, 13, 16, 15, 2, 1, 4, 3, 6, 5, 8, 7]));
  expect(kernelSize(horizontal)).toBe(3);
});

test("face matrices are semidefinite from the penalties known in closed form", () => {
  using scalar = rotatedBilinear(square(2));
  using vector = vectorSpace(scalar);
  const threshold = (make: (penalty: number) => InteriorPenalty, neighbour: number) => {
    const [constant, atOne] = [0, 1].map((penalty) => faceMatrix(make(penalty), neighbour));
    return semidefiniteThreshold(
      constant,
      atOne.map((entry, k) => entry - constant[k]),
      Math.sqrt(constant.length),
    );
  };
  const diffusion = (penalty: number) => interiorPenalty(scalar, { penalty, ...unchecked });
  const elasticity = (penalty: number) => planeStrain(vector, { mu: 1, lambda: 5, penalty, ...unchecked });
  expect(threshold(diffusion, 2)).toBeCloseTo((Math.sqrt(469) - 13) / 2, 6);
  expect(threshold(diffusion, -1)).toBeCloseTo(Math.sqrt(469) - 13, 6);
  expect(threshold(elasticity, 2)).toBeCloseTo((Math.sqrt(5689) - 37) / 8, 6);
  expect(semidefiniteThreshold(Float64Array.of(1, 0, 0, -1), Float64Array.of(1, 0, 0, 0), 2)).toBe(Infinity);
});

test.each(["triangles", "quadrilaterals"] as const)("face matrices on %s add up to the whole", (kind) => {
  using scalar = discontinuous(CELLS[kind](2));
  using vector = vectorSpace(scalar);
  const varied = noise(scalar.mesh.cellCount).map((x) => 2 + x);
  const fixed = Uint8Array.of(1, 0, 0, 1, 1, 0, 1, 0);
  for (using method of [
    interiorPenalty(scalar, { reaction: varied, boundary: { fixed } }),
    planeStrain(vector, { mu: varied, lambda: 9, fixed }),
  ]) {
    using A = method.matrix();
    const { size, cells, values } = method.faceMatrices();
    const n = size / 2;
    const sum = new Float64Array(A.rows ** 2);
    values.forEach((value, k) => {
      const dof = (i: number) => n * cells[2 * Math.floor(k / size ** 2) + Math.floor(i / n)] + (i % n);
      if (value !== 0) sum[dof(Math.floor(k / size) % size) * A.rows + dof(k % size)] += value;
    });
    expectClose(sum, dense(A));
  }
});
