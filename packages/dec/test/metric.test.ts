import {
  type Cochain,
  cochain,
  type Degree,
  d,
  deRham,
  deRhamMap,
  hodgeStar,
  laplacian,
  onVertices,
  pairing,
  partialDerivative,
  pointwise,
  vertexOperators,
} from "@proj/dec";
import { cellQuadrature, interiorDofs, stiffness } from "@proj/fem";
import {
  cg,
  image,
  linearCombination,
  product,
  type SparseMatrix,
  submatrix,
  transpose,
  vectors,
  zeros,
} from "@proj/linalg";
import { boundaryMesh, cellMeasures, sphere } from "@proj/mesh";
import { describe, expect, test } from "vitest";
import { largest, largestEntry, MESHES, noise, SPHERE, total, unitBox } from "./support";

function expectEqual(A: SparseMatrix, B: SparseMatrix): void {
  // biome-ignore format: A - B
  expect(largestEntry(linearCombination([[1, A], [-1, B]]))).toBeLessThan(1e-13 * largestEntry(B));
}

describe.each(MESHES)("on %s", (_, mesh) => {
  const measures = cellMeasures(mesh);
  const weight = { re: noise(mesh.cellCount).map((x) => 2 + x), im: noise(mesh.cellCount).reverse() };

  test("the stars are exact for constant forms", () => {
    using complex = deRham(mesh);
    const integral = [weight.re, weight.im].map((w) => total(measures.map((measure, cell) => measure * w[cell])));
    function expectSquare<K extends Degree>(form: Cochain<K>, square: number): void {
      const [[re, im]] = pairing(form, hodgeStar(complex, form.degree, weight).of(form));
      expect(Math.hypot(re - square * integral[0], im - square * integral[1])).toBeLessThan(1e-11);
    }
    expectSquare(
      deRhamMap(
        complex,
        0,
        pointwise(() => 3),
      ),
      9,
    );
    expectSquare(cochain(complex, mesh.dimension, measures), 1);
    if (mesh !== SPHERE) {
      const constant = [1, -2, 3].slice(0, mesh.dimension);
      expectSquare(
        deRhamMap(
          complex,
          1,
          pointwise(() => constant),
        ),
        mesh.dimension === 2 ? 5 : 14,
      );
    }
    if (mesh.dimension === 3)
      expectSquare(
        d(
          deRhamMap(
            complex,
            1,
            pointwise((x, y, z) => [2 * z, 3 * x, y]),
          ),
        ),
        14,
      );
  });

  test("d^T star d is the Laplacian, and the stiffness of the Whitney forms at every degree", () => {
    using complex = deRham(mesh);
    for (const k of ([0, 1, 2] as const).slice(0, mesh.dimension)) {
      const star = hodgeStar(complex, complex.d(k).range.degree, weight);
      const direct = k === 0 ? laplacian(complex, weight) : stiffness(complex.space(k), weight);
      expectEqual(direct, product(transpose(complex.d(k)), product(star, complex.d(k))));
    }
  });

  test("C = Q d0, where Q tests a component of the Whitney 1-form against the hat functions", () => {
    using complex = deRham(mesh);
    const axes = mesh.spaceDimension;
    const u = cochain(complex, 0, noise(mesh.vertexCount));
    const [onNodes, onEdges] = ([0, 1] as const).map((k) => cellQuadrature(complex.space(k), 2));
    const points = mesh.cellCount * onEdges.pointsPerCell;
    const field = new Float64Array(axes * points);
    onEdges.interpolate(0, mesh.cellCount, d(u), field);
    const weighted = field.map((x, p) => x * weight.re[Math.floor((p % points) / onEdges.pointsPerCell)]);
    const loads = zeros({ rows: mesh.vertexCount, lanes: axes, field: "real" });
    onNodes.addLoads(0, mesh.cellCount, weighted, loads);
    for (let axis = 0; axis < axes; axis++) {
      const direct = partialDerivative(complex, axis, weight.re).of(u).data;
      expect(largest(direct.map((x, i) => x - loads.data[i * axes + axis]))).toBeLessThan(1e-13 * largest(direct));
    }
  });

  test("operators made together equal those made alone", () => {
    using complex = deRham(mesh);
    const { M, C } = vertexOperators(complex, { M: onVertices.star(weight), C: onVertices.partialDerivative(1, 2) });
    expectEqual(M, hodgeStar(complex, 0, weight));
    expectEqual(C, partialDerivative(complex, 1, 2));
    expect(M.pattern).toBe(C.pattern);
  });
});

test.each([2, 3])("the first Dirichlet eigenvalue of the unit box in %iD converges at second order", (dimension) => {
  const [coarse, fine] = [6, 12].map((cells) => {
    using complex = deRham(unitBox(dimension, cells));
    const inside = interiorDofs(complex.space(0));
    const [L, M] = [laplacian(complex), hodgeStar(complex, 0)].map((A) => submatrix(A, inside));
    let u = vectors(new Float64Array(inside.length).fill(1));
    for (let step = 0; step < 12; step++) u = cg(L, image(M, u)).solution;
    const [energy, square] = [L, M].map((A) => total(image(A, u).data.map((x, i) => x * u.data[i])));
    return energy / square - dimension * Math.PI ** 2;
  });
  expect(Math.log2(coarse / fine)).toBeCloseTo(2, 1);
});

test("a spherical harmonic of degree 2 has the eigenvalue 6, at second order", () => {
  const [coarse, fine] = [8, 16].map((cells) => {
    using complex = deRham(boundaryMesh(sphere({ radii: [1], cells })).mesh);
    const u = deRhamMap(
      complex,
      0,
      pointwise((x, y) => x * y),
    );
    return pairing(d(u), hodgeStar(complex, 1).of(d(u)))[0][0] / pairing(u, hodgeStar(complex, 0).of(u))[0][0] - 6;
  });
  expect(Math.log2(coarse / fine)).toBeCloseTo(2, 1);
});
