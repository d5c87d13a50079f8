import { readFileSync } from "node:fs";
import { mie, type Point } from "@proj/analytic";
import { complex } from "@proj/linalg";
import { readMesh, sphere, translate } from "@proj/mesh";
import { expect, test } from "vitest";
import { directionOf, errorsAgainstMie, measureCase, relativeError } from "./mie-errors";
import { COARSE_BALL, carved, joined, run } from "./problems";
import { type Ball, caseNamed, excesses } from "./sphere-cases";

const unitBall = (cells: number) => sphere({ radii: [1], cells });

test("a layered ball meets its limits on B(8)", async () => {
  const ball = caseNamed("layered");
  const { direct, multigrid } = await measureCase(ball, 0, 400);
  expect([...excesses(ball, 0, direct), ...excesses(ball, 0, multigrid)]).toEqual([]);
});

test.each<Ball & { name: string }>([
  ...["Rayleigh", "high contrast", "plasmonic", "skin depth 0.47"].map(caseNamed),
  { name: "a contrast of 1e-6", k: 0.5, layers: [{ radius: 1, permittivity: [1.000001, 0] }] },
])("$name is within 1% on a coarse curved mesh", async (ball) => {
  const { F } = await errorsAgainstMie(ball, { mesh: sphere({ radii: [1], size: 0.7 }), order: 2 });
  expect(F).toBeLessThan(1);
});

test("the error falls like h^2, and the iterations do not grow", async () => {
  const errorsOn = (cells: number) => errorsAgainstMie(caseNamed("lossy"), { mesh: unitBall(cells) });
  const [coarse, fine] = [await errorsOn(4), await errorsOn(8)];
  expect(coarse.F / fine.F).toBeGreaterThan(3.3);
  expect(fine.iterations).toBeLessThanOrEqual(coarse.iterations + 1);
});

test("a coarse second-order mesh from Gmsh, far from the origin, is within 1% by default", async () => {
  const layered = caseNamed("layered");
  const centre: Point = [120, -45, 300];
  const bytes = readFileSync(new URL("../examples/coated-sphere/coated-sphere.msh", import.meta.url));
  const mesh = translate(readMesh(bytes, { name: "coated-sphere.msh", scale: 1e-3 }), centre);
  const ball = {
    k: 100 * layered.k,
    layers: layered.layers.map((layer) => ({ ...layer, radius: layer.radius / 100 })),
  };
  const { F, RCS, Qsca, Qabs, warnings } = await errorsAgainstMie(ball, { mesh, centre, order: "auto" });
  expect(Math.max(F, RCS, Math.abs(Qsca), Math.abs(Qabs))).toBeLessThan(1);
  expect(warnings).toEqual([]);
});

test("accuracy raises the order until the estimate, and the error, are below it", async () => {
  const found = await run({
    ...COARSE_BALL,
    order: "auto",
    accuracy: 0.008,
    materials: { all: { permittivity: 2.25 } },
  });
  const series = mie({ wavenumber: 1, layers: [{ radius: 1, permittivity: 2.25 }] });
  const error = relativeError(
    found.farField.map(({ F }) => F),
    found.farField.map((each) => series.farField(directionOf(each))),
  );
  expect(found).toMatchObject({ converged: true, order: 3 });
  expect(error).toBeLessThan(found.errorEstimate);
  expect(found.errorEstimate).toBeLessThan(0.008);
});

test("a conducting cube has a polarisability of 3.6443 times its volume, to within the estimate", async () => {
  const k = 1e-5;
  const { farField, errorEstimate, order } = await run({
    mesh: { shape: "box", min: [0, 0, 0], max: [1, 1, 1], cells: 2 },
    materials: { all: { permittivity: [1, 1e7] } },
    wavelength: (2 * Math.PI) / k,
    accuracy: 3e-3,
  });
  const error = Math.abs((4 * Math.PI * farField[0].F[0][0]) / k ** 2 / 3.6443 - 1);
  expect(order).toBe(4);
  expect(errorEstimate).toBeLessThan(3e-3);
  expect(errorEstimate / error).toBeGreaterThan(1);
  expect(errorEstimate / error).toBeLessThan(3);
});

test("the interior resonance of the meshed ball leaves no trace", async () => {
  // There the single layer of B(8) is singular, and a plain coupling is off by 60%.
  const at = (k: number) =>
    errorsAgainstMie({ k, layers: [{ radius: 1, permittivity: [1.5, 0] }] }, { mesh: unitBall(8) });
  const [beside, on] = [await at(3.15), await at(3.16055)];
  expect(on.F / beside.F).toBeCloseTo(1, 1);
  expect(Math.abs(on.iterations - beside.iterations)).toBeLessThanOrEqual(1);
});

test.each<[string, Ball]>([
  ["a permittivity of 1e12", { k: 1e-6, layers: [{ radius: 1, permittivity: [1, 1e12] }] }],
  ["a permittivity near zero", { k: 0.3, layers: [{ radius: 1, permittivity: [0.01, 0] }] }],
])("the far field is right for %s", async (_, ball) => {
  for (const preconditioner of ["direct", "multigrid"] as const) {
    const mesh = sphere({ radii: [1], size: 0.7 });
    expect((await errorsAgainstMie(ball, { mesh, order: 2, preconditioner })).F).toBeLessThan(1);
  }
});

test("two spheres scatter like coupled dipoles", async () => {
  const k = 1e-3;
  const changes = { materials: { all: { permittivity: 2.25 } }, wavelength: (2 * Math.PI) / k };
  const forward = async (...offsets: number[]): Promise<number> => {
    const mesh = offsets.map((x) => translate(unitBall(4), [x, 0, 0])).reduce(joined);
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

test("a cavity and a region of air give the same field, up to the interface", async () => {
  const mesh = sphere({ radii: [0.5, 1], cells: 8 });
  const probes: Point[] = [
    [0.1, 0.05, 0.02],
    [0.42, 0.05, 0.1],
  ];
  const changes = { outputs: { probes } };
  const filled = await run({ ...changes, materials: { layer1: {}, layer2: { permittivity: 4 } } }, mesh);
  const hollow = await run(
    { ...changes, materials: { all: { permittivity: 4 } } },
    carved(mesh, (x) => Math.hypot(...x) > 0.48),
  );
  const exact = mie({
    wavenumber: 1,
    layers: [
      { radius: 0.5, permittivity: 1 },
      { radius: 1, permittivity: 4 },
    ],
  });
  for (const { crossSections, probes: found } of [filled, hollow]) {
    expect(crossSections.scattering / exact.crossSections.scattering).toBeCloseTo(1, 1);
    for (const [p, { E }] of found.entries())
      expect(relativeError([E], [exact.nearField(probes[p]).E])).toBeLessThan(0.04);
  }
});

test("probes in meshed air are accurate beside a strong contrast", async () => {
  const probes: Point[] = [
    [1.1, 0.01, 0.02],
    [0.73, 0.52, 0.6],
    [0.2, 1.2, 0.1],
  ];
  const mesh = { shape: "sphere", radii: [1, 1.5], size: 0.7 };
  const materials = { layer1: { permittivity: [10, 1] }, layer2: {} };
  const found = await run({ mesh, materials, order: 2, wavelength: 4 * Math.PI, outputs: { probes } });
  const exact = mie({ wavenumber: 0.5, layers: [{ radius: 1, permittivity: [10, 1] }] });
  for (const [p, { E }] of found.probes.entries())
    expect(relativeError([E], [exact.nearField(probes[p]).E])).toBeLessThan(0.04);
  expect(found.absorbedPower.layer2).toBe(0);
});
