// The boundary element package against closed forms and published constants.
import { sphericalBessel } from "@proj/analytic";
import {
  adjointDoubleLayer,
  assembleTogether,
  burtonMiller,
  calderonPreconditioner,
  combination,
  doubleLayer,
  hypersingular,
  potential,
  project,
  type SurfaceData,
  singleLayer,
  solve,
  withoutRim,
} from "@proj/bem";
import { lagrange, piecewiseConstant, type Space } from "@proj/fem";
import { type Complex, complex, entry, gmres, type Scalar } from "@proj/linalg";
import { boundaryMesh, box, createMesh, curve, disk, type Mesh, sphere } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import type { Section } from "./report";

const { abs, add, div, exp, mul, sub } = complex;
const small = (x: number): string => x.toExponential(1);
const spaceOf = (mesh: Mesh, degree: number): Space =>
  degree === 0 ? piecewiseConstant(mesh) : lagrange(mesh, { degree });
const ball = (cells: number, degree = 1): Mesh =>
  boundaryMesh(curve(sphere({ radii: [1], cells }), Math.max(1, degree))).mesh;
const cube = (cells: number): Mesh => boundaryMesh(box({ min: [0, 0, 0], max: [1, 1, 1], cells })).mesh;

function moved({ vertices, vertexCount, spaceDimension: n, cells }: Mesh, move: (x: number[]) => number[]): Mesh {
  const points = Array.from({ length: vertexCount }, (_, v) => move([...vertices.subarray(n * v, n * v + n)]));
  return createMesh({ dimension: 2, spaceDimension: 3, vertices: points.flat(), cells });
}

/** Each row ends with whether it met its threshold. */
const section = (title: string, header: string[], rows: [cells: string[], met: boolean][]): Section => ({
  title,
  header,
  rows: rows.map(([cells]) => cells),
  failures: rows.filter(([, met]) => !met).map(([cells]) => `${title}: ${cells.join(", ")}`),
});

const slope = (f: Complex[], n: number, k: Scalar): Complex => sub(mul(div(n, k), f[n]), f[n + 1]);

/** Of V, K, K' and W on the unit sphere, for the harmonics of order n. */
function eigenvaluesOf(k: Complex, n: number): Scalar[] {
  if (abs(k) === 0) return [1, -0.5, -0.5, n * (n + 1)].map((x) => x / (2 * n + 1));
  const { j, h } = sphericalBessel(k, n + 1);
  const [ik, dj, dh] = [mul([0, 1], k), mul(k, slope(j, n, k)), mul(k, slope(h, n, k))];
  const double = sub(mul(ik, mul(dj, h[n])), 0.5);
  return [mul(ik, mul(j[n], h[n])), double, double, mul(mul(-1, ik), mul(dj, dh))];
}

function eigenvalues(): Section {
  const kernels: [string, Complex][] = [
    ["Laplace", [0, 0]],
    ["Helmholtz, k = 2", [2, 0]],
    ["modified, kappa = 2", [0, 2]],
  ];
  const elements = [
    [0, 6, 1.7],
    [1, 6, 1.7],
    [2, 2, 3],
    [3, 2, 3],
    [4, 2, 4],
  ];
  const rows = kernels.flatMap(([name, wavenumber]) =>
    elements.map(([degree, cells, leastRate]): [string[], boolean] => {
      const [coarse, fine] = [cells, 2 * cells].map((across) => {
        using scope = new Scope();
        const space = scope.own(spaceOf(ball(across, degree), degree));
        const kinds = [singleLayer, doubleLayer, adjointDoubleLayer, hypersingular].slice(0, degree ? 4 : 3);
        const operators = kinds.map((make) => scope.own(make(space, { wavenumber })));
        assembleTogether(operators);
        const f = project(space, ([x, y, z]) => (x * y) / (x * x + y * y + z * z));
        return operators.map((A, i) =>
          abs(sub(div(A.apply(f).dot(f)[0], f.dot(f)[0]), eigenvaluesOf(wavenumber, 2)[i])),
        );
      });
      const rate = Math.log2(Math.max(...coarse) / Math.max(...fine));
      const errors = [0, 1, 2, 3].map((i) => (i < fine.length ? small(fine[i]) : ""));
      return [[name, `${degree}`, `${48 * cells ** 2}`, ...errors, rate.toFixed(1)], rate >= leastRate];
    }),
  );
  return section(
    "Errors of the eigenvalues of order 2 on the unit sphere",
    ["Equation", "Degree", "Triangles", "V", "K", "K'", "W", "Rate"],
    rows,
  );
}

function constants(): Section {
  using scope = new Scope();
  const graded = moved(cube(14), (x) => x.map((c) => -Math.cos(Math.PI * c) / 2));
  const screen = moved(disk({ radii: [1], size: 0.08 }), ([x, y]) => {
    const r = Math.hypot(x, y);
    return [x, y, 0].map((c) => r && (c * Math.sin((Math.PI * r) / 2)) / r);
  });
  const rows: [string[], boolean][] = [];
  const compare = (name: string, degree: number, mesh: Mesh, found: number, exact: number, bound: number): void => {
    const error = Math.abs(found / exact - 1);
    rows.push([
      [name, `${degree}`, `${mesh.cellCount}`, found.toFixed(6), exact.toPrecision(6), small(error)],
      error < bound,
    ]);
  };
  const energies = (space: Space, data: SurfaceData[]): number[] => {
    const f = project(scope.own(space), data);
    return solve(scope.own(singleLayer(space, { wavenumber: 0 })), f)
      .solution.dot(f)
      .map(([re]) => re);
  };
  for (const degree of [0, 1]) {
    const [capacitance, polarisability] = energies(spaceOf(graded, degree), [() => 1, ([x]) => x]);
    compare("Cube: capacitance / (4 pi eps0)", degree, graded, capacitance / (4 * Math.PI), 0.660678, 3e-4);
    compare("Cube: polarisability / volume", degree, graded, polarisability, 3.6443, 1.5e-3);
    compare("Disk: capacitance / (eps0 R)", degree, screen, energies(spaceOf(screen, degree), [() => 1])[0], 8, 2e-3);
  }
  const hats = scope.own(lagrange(screen));
  const one = project(hats, () => 1);
  const jump = solve(scope.own(hypersingular(scope.own(withoutRim(hats)), { wavenumber: 0 })), one).solution;
  compare("Disk: added mass / (density R^3)", 1, screen, jump.dot(one)[0][0], 8 / 3, 5e-3);
  return section(
    "Constants of the cube and the disk",
    ["Quantity", "Degree", "Triangles", "Found", "Known", "Error"],
    rows,
  );
}

function counts(): Section {
  const cases = [
    ["singleLayer", 1, 0],
    ["singleLayer", 1, 2],
    ["hypersingular", 1, 2],
    ["singleLayer", 0, 0],
  ] as const;
  const rows = cases.map(([target, degree, wavenumber]): [string[], boolean] => {
    const sizes = degree ? [4, 8, 16] : [2, 4, 8];
    const steps = sizes.map((cells) => {
      using space = spaceOf(cube(cells), degree);
      using A = combination(space, { [target]: 1 }, { wavenumber });
      using preconditioner = calderonPreconditioner(space, target, { wavenumber });
      const f = project(space, ([x, y, z]) => [Math.exp(x - 2 * y * z), 0]);
      return [gmres(A.weakForm(), f.projections()), solve(A, f, { preconditioner })].map(
        ({ report }) => report.iterations,
      );
    });
    const [plain, preconditioned] = [0, 1].map((i) => steps.map((each) => each[i]).join(" / "));
    return [
      [target, `${degree}`, `${wavenumber}`, sizes.map((n) => 12 * n * n).join(" / "), plain, preconditioned],
      steps[2][1] <= steps[1][1] + 2,
    ];
  });
  return section(
    "GMRES steps to 1e-8 on the unit cube",
    ["Operator", "Degree", "k", "Triangles", "Plain", "Calderon"],
    rows,
  );
}

/** The far field of a rigid body in the wave exp(i k d.x), in the direction d. */
function forwardAmplitude(
  space: Space,
  k: number,
  d: number[],
  combined: boolean,
): { amplitude: Complex; steps: number } {
  const { onTrace, eta } = combined
    ? burtonMiller(space, { wavenumber: k })
    : { onTrace: combination(space, { identity: 0.5, doubleLayer: -1 }, { wavenumber: k }), eta: 0 };
  using A = onTrace;
  const along = (x: Float64Array): number => k * (d[0] * x[0] + d[1] * x[1] + d[2] * x[2]);
  const { solution, report } = solve(
    A,
    project(space, (x, n) => mul(exp([0, along(x)]), add(1, mul(eta, [0, along(n)])))),
  );
  using scattered = potential({ double: solution }, { wavenumber: k });
  return { amplitude: entry(scattered.farField(Float64Array.from(d)), 0), steps: report.iterations };
}

function resonance(): Section {
  using space = lagrange(ball(8));
  // The polyhedron resonates at 3.16065.
  const results = [3.1, 3.16, 3.1606, 3.16065, 3.1607, 3.161, 3.2].map((k) => {
    const { j, h } = sphericalBessel(k, 20);
    let exact = complex.of(0);
    for (let n = 0; n < 20; n++) exact = add(exact, mul([0, (2 * n + 1) / k], div(slope(j, n, k), slope(h, n, k))));
    const [plain, combined] = [false, true].map((which) => forwardAmplitude(space, k, [0, 0, 1], which));
    return {
      k,
      steps: combined.steps,
      errors: [plain, combined].map(({ amplitude }) => abs(sub(div(amplitude, exact), 1))),
    };
  });
  const rows = results.map(({ k, steps, errors }): [string[], boolean] => [
    [`${k}`, ...errors.map(small), `${steps}`],
    errors[1] < Math.min(0.03, 1.1 * results[0].errors[1]) && steps <= results[0].steps + 2,
  ]);
  return section(
    "A rigid sphere of 768 flat triangles across its interior resonance",
    ["k", "Error with 1/2 - K", "With Burton-Miller", "Its steps"],
    rows,
  );
}

function invariance(): Section {
  const body = moved(ball(6), ([x, y, z]) => [x + 0.2 * y * z, 0.6 * y, z + 0.3 * x * x]);
  const turn = ([x, y, z]: number[]): number[] => [0.6 * x - 0.8 * z, y, 0.8 * x + 0.6 * z];
  const d = [0.6, 0.48, 0.64];
  const amplitude = (mesh: Mesh, direction = d, unit = 1): Complex => {
    using space = lagrange(mesh);
    return div(forwardAmplitude(space, 2 / unit, direction, true).amplitude, unit);
  };
  const { vertices, cells, vertexCount } = body;
  const renumbered = createMesh({
    dimension: 2,
    spaceDimension: 3,
    vertices: vertices.map((_, k) => vertices[vertices.length - 3 - k + 2 * (k % 3)]),
    cells: cells.map((_, k) => vertexCount - 1 - cells[cells.length - 3 - k + (k % 3) + ((k + 1) % 3)]),
  });
  const cases: [string, Complex][] = [
    ["Rotation", amplitude(moved(body, turn), turn(d))],
    ["Translation by 1e4 radii", amplitude(moved(body, (x) => x.map((c) => c + 1e4)))],
    ["Renumbering", amplitude(renumbered)],
    [
      "A unit of 1e-9",
      amplitude(
        moved(body, (x) => x.map((c) => 1e-9 * c)),
        d,
        1e-9,
      ),
    ],
  ];
  const original = amplitude(body);
  const rows = cases.map(([name, found]): [string[], boolean] => {
    const change = abs(sub(div(found, original), 1));
    return [[name, small(change)], change < 1e-5];
  });
  return section("The forward amplitude of a rigid body without symmetry", ["Change", "Relative effect"], rows);
}

function potentials(): Section {
  const cells = 58;
  const mesh = cube(cells);
  using constant = piecewiseConstant(mesh);
  using linear = lagrange(mesh);
  const u = (x: ArrayLike<number>): number => 1 + x[0] + 2 * x[1] + 3 * x[2];
  const densities = {
    single: project(constant, (_, n) => u(n) - 1, { degree: 1 }),
    double: project(linear, u, { degree: 2 }).times(-1),
  };
  using field = potential(densities, { wavenumber: 0 });
  const row = (name: string, points: number[][], bound: number, side?: "interior"): [string[], boolean] => {
    const { values, gradients } = field.at(Float64Array.from(points.flat()), { side });
    const errors = [0, 0];
    points.forEach((x, p) => {
      const inside = Number(x.every((c) => c >= 0 && c <= 1));
      errors[0] = Math.max(errors[0], abs(sub(entry(values, p), inside * u(x))) / 7);
      for (let c = 0; c < 3; c++)
        errors[1] = Math.max(errors[1], abs(sub(entry(gradients, 3 * p + c), inside * (c + 1))) / 3);
    });
    return [[name, ...errors.map(small)], Math.max(...errors) < bound];
  };
  const beside = (d: number): number[][] => [
    [0.3, 0.61, d],
    [d, 0.47, d],
    [d, d, d],
    [0.5, 0.5, d],
  ];
  const plane = Array.from({ length: 1e4 }, (_, p) => [(p % 100) / 33.3 - 1, Math.floor(p / 100) / 33.3 - 1, 0.4]);
  return section(
    `Green's formula for a linear function on a cube of ${mesh.cellCount} triangles`,
    ["Points", "Error of the value", "Of the gradient"],
    [
      ...[1, 1e-4, 1e-8].map((d) =>
        row(
          `${d} cell sizes either side of a face, an edge and two vertices`,
          [...beside(d / cells), ...beside(-d / cells)],
          1e-6,
        ),
      ),
      row("On them, from inside", beside(0), 1e-6, "interior"),
      row("10,000 on a plane through the cube", plane, 1e-5),
    ],
  );
}

export async function boundary(): Promise<Section[]> {
  return [eigenvalues(), constants(), counts(), resonance(), invariance(), potentials()];
}
