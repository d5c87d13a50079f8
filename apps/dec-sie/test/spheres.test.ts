import { readFileSync } from "node:fs";
import { mie, type Point } from "@proj/analytic";
import { complex } from "@proj/linalg";
import { readMesh, sphere, translate } from "@proj/mesh";
import { expect, test } from "vitest";
import { errorsAgainstMie, measureCase, relativeError } from "./mie-errors";
import { carved, joined, run } from "./problems";
import { type Ball, CASES, caseNamed, excesses } from "./sphere-cases";

const unitBall = (cells: number) => sphere({ radii: [1], cells });

test.each(CASES)("$name meets its limits on B(8)", async (ball) => {
  const { direct, multigrid } = await measureCase(ball, 0, 400);
  expect([...excesses(ball, 0, direct), ...excesses(ball, 0, multigrid)]).toEqual([]);
});

test("the error falls like h^2, and the iterations do not grow", async () => {
  const errorsOn = (cells: number) => errorsAgainstMie(caseNamed("lossy"), { mesh: unitBall(cells) });
  const [coarse, fine] = [await errorsOn(4), await errorsOn(8)];
  expect(coarse.F / fine.F).toBeGreaterThan(3.3);
  expect(fine.iterations).toBeLessThanOrEqual(coarse.iterations + 1);
});

test("a two-layer ball meshed by Gmsh in millimetres, far from the origin, meets the limits of B(12)", async () => {
  const layered = caseNamed("layered");
  const centre: Point = [120, -45, 300];
  const bytes = readFileSync(new URL("../examples/coated-sphere/coated-sphere.msh", import.meta.url));
  const mesh = translate(readMesh(bytes, { name: "coated-sphere.msh", scale: 1e-3 }), centre);
  const ball = {
    k: 100 * layered.k,
    layers: layered.layers.map((layer) => ({ ...layer, radius: layer.radius / 100 })),
  };
  const errors = await errorsAgainstMie(ball, { mesh, centre, samples: 400 });
  const measured = { ...errors, direct: errors.iterations };
  // The finer mesh has no limits of its own for the other measures.
  expect([...excesses(layered, 1, measured), ...excesses(layered, 0, measured)]).toEqual([]);
});

test("nothing happens at the interior resonance of the polyhedron", async () => {
  const ball = caseNamed("interior resonance");
  const errors = await errorsAgainstMie({ ...ball, k: 3.1606545 }, { mesh: unitBall(8), samples: 400 });
  expect(excesses(ball, 0, { ...errors, direct: errors.iterations })).toEqual([]);
});

test.each<[string, Ball]>([
  ["a contrast of 1e-6", { k: 0.5, layers: [{ radius: 1, permittivity: [1.000001, 0] }] }],
  ["a permittivity of 1e12", { k: 1e-6, layers: [{ radius: 1, permittivity: [1, 1e12] }] }],
  ["a permittivity near zero", { k: 0.3, layers: [{ radius: 1, permittivity: [0.01, 0] }] }],
])("the far field is right for %s", async (_, ball) => {
  for (const preconditioner of ["direct", "multigrid"] as const) {
    // The polyhedron lacks 3.1% of the volume.
    expect((await errorsAgainstMie(ball, { mesh: unitBall(6), preconditioner })).F).toBeLessThan(3.6);
  }
});

test("two spheres scatter like coupled dipoles", async () => {
  const k = 1e-3;
  const changes = { materials: { all: { permittivity: 2.25 } }, wavelength: (2 * Math.PI) / k };
  const forward = async (...offsets: number[]): Promise<number> => {
    const mesh = offsets.map((x) => translate(unitBall(6), [x, 0, 0])).reduce(joined);
    return (await run(changes, mesh)).farField[0].F[0][0] / k ** 2;
  };
  const alone = await forward(0);
  // Each dipole lies on the other's axis, 4 away.
  expect(Math.abs((await forward(-2, 2)) / ((2 * alone) / (1 - (2 * alone) / 4 ** 3)) - 1)).toBeLessThan(1e-4);
});

test("probes give E and H inside, outside and just off the boundary", async () => {
  const { k, layers } = caseNamed("lossy");
  const probes: Point[] = [
    [1.5, 0, 0],
    [0.9, 0.5, 1.1],
    [0.21, 0.13, -0.17],
    [0.61, 0.49, 0.65],
  ];
  const found = await run(
    { materials: { all: { permittivity: layers[0].permittivity } }, outputs: { probes } },
    unitBall(8),
  );
  found.probes.forEach(({ E, H }, p) => {
    const exact = mie({ wavenumber: k, layers }).nearField(probes[p]);
    const limit = p < 2 ? 0.012 : 0.07;
    expect(relativeError([E], [exact.E])).toBeLessThan(limit);
    expect(relativeError([H.map((z) => complex.mul(376.730313668, z))], [exact.Z0H])).toBeLessThan(limit);
  });
});

test("a cavity and a region of air give the same field", async () => {
  const mesh = sphere({ radii: [0.5, 1], cells: 8 });
  const outputs = { probes: [[0.1, 0.05, 0.02]] };
  const filled = await run({ materials: { layer1: {}, layer2: { permittivity: 4 } }, outputs }, mesh);
  const hollow = await run(
    { materials: { all: { permittivity: 4 } }, outputs },
    carved(mesh, (x) => Math.hypot(...x) > 0.48),
  );
  const exact = mie({
    wavenumber: 1,
    layers: [
      { radius: 0.5, permittivity: 1 },
      { radius: 1, permittivity: 4 },
    ],
  });
  for (const { crossSections, probes } of [filled, hollow]) {
    expect(crossSections.scattering / exact.crossSections.scattering).toBeCloseTo(1, 1);
    expect(relativeError([probes[0].E], [exact.nearField([0.1, 0.05, 0.02]).E])).toBeLessThan(0.04);
  }
});
