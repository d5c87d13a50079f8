import { boundaryOperators } from "@proj/bem";
import {
  blockTriangular,
  type CouplingInterface,
  couple,
  couplingInterface,
  residualWeights,
  robinExterior,
  solveInPasses,
} from "@proj/coupling";
import { lagrange, lumpedMass, mass, stiffness } from "@proj/fem";
import {
  type Complex,
  complex,
  entry,
  image,
  ldlt,
  linearCombination,
  lu,
  norms,
  type Operator,
  scale,
  vectors,
  zeros,
} from "@proj/linalg";
import { sphere } from "@proj/mesh";
import { memoryUsage, Scope } from "@proj/runtime";
import { expect, test } from "vitest";

const ballOf = (cells: number, scope: Scope): CouplingInterface =>
  scope.own(couplingInterface(scope.own(lagrange(sphere({ radii: [1], cells })))));

/**
 * Components 1 and 2 obey -lap u - k^2 u = f, with f = 1 and i in the unit ball and 0 outside. Component 0 is driven
 * through a link, with f = -u_1 in the ball.
 */
function radiate(cells: number, k: number): { errors: number[]; iterations: number } {
  using scope = new Scope();
  const boundary = ballOf(cells, scope);
  const { volume } = boundary;
  const [L, M] = [stiffness(volume), mass(volume)].map((matrix) => scope.own(matrix));
  const A = scope.own(
    linearCombination([
      [1, L],
      [-k * k, M],
    ]),
  );
  const exterior = scope.own(robinExterior(boundary, { wavenumber: k }));
  const system = couple({
    interior: {
      blocks: [
        { components: 1, matrix: A },
        { components: 2, matrix: A },
      ],
      links: [{ equation: 0, unknown: 1, matrix: M }],
    },
    exterior,
  });
  const solver = scope.own(
    ldlt(
      scope.own(
        linearCombination([
          [1, A],
          [exterior.beta, boundary.robin],
        ]),
      ),
    ),
  );

  const [first, rest] = [1, 2].map((lanes) => zeros({ rows: volume.size, lanes, field: "complex" }));
  lumpedMass(volume).forEach((load, row) => {
    rest.data.set([load, 0, 0, load], 4 * row);
  });
  const { solution, lanes } = solveInPasses(system, system.rightHandSide([first, rest]), {
    preconditioner: blockTriangular(system, [solver, solver]),
    weights: residualWeights(system, { blocks: [L.diagonal(), L.diagonal()], laplacian: L.diagonal() }),
    passes: 1,
  });

  // At the centre u is the integral of G over the ball, and far away that of a plane wave.
  const atCentre = complex.div(complex.sub(complex.mul(complex.exp([0, k]), [1, -k]), 1), k * k);
  const far = (Math.sin(k) - k * Math.cos(k)) / k ** 3;
  // Inside, u_1 = (u_1(0) + 1 / k^2) j_0(k r) - 1 / k^2; and this is the integral of j_0(k r)^2 r^2.
  const overlap = (1 - Math.sin(2 * k) / (2 * k)) / (2 * k * k);
  const centre =
    [...Array(volume.size).keys()].find((v) => volume.mesh.vertices.subarray(3 * v, 3 * v + 3).every((x) => x === 0)) ??
    -1;
  const pattern = scope.own(system.outside(solution)).farField(Float64Array.of(0, 0, 1));
  const pairs: [Complex, Complex][] = [
    [entry(system.inside(solution), centre, 1), atCentre],
    [entry(pattern, 0, 1), [far, 0]],
    [entry(pattern, 0, 2), [0, far]],
    [entry(pattern, 0, 0), complex.sub(far / k ** 2, complex.mul(complex.add(atCentre, 1 / k ** 2), overlap))],
  ];
  return {
    errors: pairs.map(([found, exact]) => complex.abs(complex.sub(complex.div(found, exact), 1))),
    iterations: lanes[0].passes[0],
  };
}

test("a radiating ball converges at second order, in iterations that do not grow", () => {
  const before = memoryUsage().used;
  const [coarse, fine] = [6, 12].map((cells) => radiate(cells, 1));
  fine.errors.forEach((error, i) => {
    expect(error).toBeLessThan(0.02);
    // The first is the value at a node, whose error has a further factor log h.
    expect(coarse.errors[i] / error).toBeGreaterThan(i === 0 ? 3 : 3.5);
  });
  expect(fine.iterations).toBeLessThanOrEqual(coarse.iterations + 2);
  expect(memoryUsage().used).toBe(before);
});

test("at the polyhedron's interior resonance V is singular, but the Robin-combined operator is not", () => {
  using scope = new Scope();
  const boundary = ballOf(8, scope);
  const wavenumber = 3.1606545;
  const V = scope.own(boundaryOperators(boundary.trace.space, [{ singleLayer: 1 }], { wavenumber })[0]);
  const { onFlux } = scope.own(robinExterior(boundary, { wavenumber }));
  const growth = (operator: Operator): number => {
    const start = vectors(
      new Float64Array(2 * operator.rows).map((_, i) => 1 + Math.sin(i * i)),
      { field: "complex" },
    );
    let x = start;
    for (let step = 0; step < 20; step++) {
      scale(1 / norms(x)[0], x);
      x = image(operator, x);
    }
    return norms(x)[0];
  };
  const [plain, combined] = [V, onFlux].map((A) => growth(A) * growth(scope.own(lu(scope.own(A.toDense())))));
  expect(plain).toBeGreaterThan(1e4);
  expect(combined).toBeLessThan(30);
});

test("parts that do not fit together are refused", () => {
  using scope = new Scope();
  const boundary = ballOf(2, scope);
  const exterior = scope.own(robinExterior(boundary, { wavenumber: 0 }));
  const blocks = [{ components: 1, matrix: boundary.robin }];
  expect(() => couple({ interior: { blocks: [{ components: 1, matrix: boundary.load }] }, exterior })).toThrow(
    /interior matrix/,
  );
  expect(() =>
    couple({ interior: { blocks, links: [{ equation: 0, unknown: 1, matrix: boundary.robin }] }, exterior }),
  ).toThrow(/link/);
  expect(() => blockTriangular(couple({ interior: { blocks }, exterior }), [])).toThrow(/0 solvers for 1 blocks/);
});
