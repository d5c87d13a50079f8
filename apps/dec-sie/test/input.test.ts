import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { app, check, solve } from "@proj/dec-sie";
import { boundaryMesh, box, type Mesh, refine, sphere, totalMeasure, translate } from "@proj/mesh";
import { createRuntime, InputError, MemoryError } from "@proj/runtime";
import { runCommand } from "@proj/study/node";
import { expect, onTestFinished, test } from "vitest";
import { BASE, joined, moved } from "./problems";

const material = (all: unknown) => ({ materials: { all } });
const wave = (planeWave: object) => ({ source: { planeWave } });
const dipole = (position: number[]) => ({ source: { dipole: { position, moment: [1, 0, 0] } } });
const cube = (from: number): Mesh => box({ min: [from, 0, 0], max: [from + 1, 1, 1], cells: 2 });

test.each<[object, RegExp, Mesh?]>([
  [material("pec"), /materials.all.*Perfect conductors.*conductivity/],
  [material({ impedance: 0.5 }), /Impedance surfaces/],
  [material({ permeability: 2 }), /permeability.*Magnetic materials/],
  [material({ conductivity: -1 }), /conductivity.*negative/],
  [material({ permittivity: "4-0.5i" }), /convention: engineering.*allowGain: true/],
  [{ ...material({ permittivity: "4+0.5i" }), convention: "engineering" }, /positive imaginary part/],
  [material({ permittivity: 4, refractiveIndex: 2 }), /Both permittivity and refractiveIndex/],
  [material({ refractiveIndex: "2-0.1i" }), /convention: engineering/],
  [{ materials: { core: {} } }, /no region "core"/],
  [{ materials: {} }, /"layer1" has no material/],
  [{ kind: "eddy-current" }, /kind.*scattering/],
  [
    material({
      permittivity: [
        [2, 1, 0],
        [0, 2, 0],
        [0, 0, 2],
      ],
    }),
    /not symmetric: row 1, column 2/,
  ],
  [
    material({
      permittivity: [
        [2, "1i", 0],
        ["1i", 2, 0],
        [0, 0, 2],
      ],
    }),
    /materials.all.*amplifies/,
  ],
  [material({ permittivity: [2, "x"] }), /materials.all.*amplifies/],
  [material({ permittivity: "2 + 1i*x" }), /must be real.*\[real, imaginary\]/],
  [material({ permittivity: "2 + sqrt(x)" }), /materials.all.permittivity.*not finite/],
  [material({ drude: { plasmaFrequency: "9 m", damping: 0 } }), /plasmaFrequency.*does not fit/],
  [{ source: {} }, /no source/],
  [{ source: [{ planeWave: {} }, dipole([0, 0, 2]).source] }, /cannot act together/],
  [dipole([1, 0, 0]), /dipole.position.*on a surface/],
  [dipole([1e5, 0, 0]), /dipole.position.*in metres/],
  [{ source: { dipole: { position: [0, 0, 2], moment: [0, 0, 0] } } }, /moment.*zero/],
  [{ source: { current: { region: "wire", density: [1, 0, 0] } } }, /current.region.*no region "wire"/],
  [{ ...dipole([0, 0, 2]), outputs: { mueller: true } }, /Only plane waves/],
  [wave({ direction: [0, 0, 1], theta: 10 }), /Both a direction and angles/],
  [wave({ angle: 0, polarization: "TM" }), /cylinder problems/],
  [wave({ direction: [1, 0, 1], polarization: [1, 0, 0] }), /polarization.*not transverse/],
  [wave({ direction: [1, 0, 0] }), /polarization.*missing/],
  [{ background: { permeability: 2 } }, /background.permeability.*Magnetic/],
  [wave({ direction: [0, 0, 0] }), /direction is zero/],
  [{ order: 5 }, /order.*at most 4/],
  [{ accuracy: 0 }, /accuracy.*positive/],
  [{ formulation: "edge" }, /formulation.*potential/],
  [{ frequency: 1e9 }, /Both frequency and wavelength/],
  [{ wavelength: undefined }, /frequency.*missing/],
  [{ wavelength: "500 nm" }, /wavelengths.*mesh.unit/],
  [{ wavelength: "60 mm" }, /each cell of "layer1" spans about 8.2.*mesh.unit/],
  [{ background: { permittivity: "2+1i" } }, /background.permittivity.*lossy/],
  [{ mesh: { shape: "disk", radii: [1], cells: 4 } }, /plane.*tetrahedra/],
  [{}, /surface.*tetrahedra/, boundaryMesh(cube(0)).mesh],
  [{}, /cells of "domain" overlap.*without sharing.*BooleanFragments/, joined(cube(0), cube(1))],
  [{}, /overlap/, joined(sphere({ radii: [1], cells: 4 }), sphere({ radii: [0.3], cells: 2 }))],
])("%j is refused with %s", async (changes, message, mesh) => {
  const attempt = solve({ ...BASE, ...changes }, { mesh });
  await expect(attempt).rejects.toThrow(InputError);
  await expect(attempt).rejects.toThrow(message);
});

const slow = { wavelength: 1000 };

test.each<[object, RegExp[]]>([
  [slow, []],
  [{ ...slow, ...material({ permittivity: "4-0.5i" }), allowGain: true }, []],
  [{ wavelength: [100, 3, 4] }, [/edges per wavelength.*order 1, use edges of 0.107 m/]],
  [{ ...slow, ...material({ conductivity: 1000 }) }, [/skin depth of "layer1", 0.0291 m.*0.0061 m/]],
  [{ ...slow, ...material({ conductivity: 10 }) }, [/skin depth.*even if the far field looks right/]],
  [{ ...slow, ...material({ conductivity: 10 }), order: "auto" }, []],
  [{ ...slow, ...dipole([0, 0, 1.05]) }, [/dipole is 0.05.* m from a surface.*at order 1, use edges of/]],
  [{ ...slow, ...dipole([0, 0, 0.1]), order: 2 }, [/absorbs.*infinite power/]],
  [{ ...slow, ...material({ permittivity: -2 }) }, [/hardly any loss.*sharp resonances/]],
  [{ ...slow, ...material({ permittivity: 1e-3 }) }, [/nearly zero/]],
  [{ ...slow, ...material({ permittivity: [0, 0.1] }) }, []],
  [material({ conductivity: 5.8e7 }), [/skin depth.*no result can be trusted/]],
  [{ wavelength: 1e9, ...material({ permittivity: [1, 1e14] }) }, [/Above 1e12/]],
  [{ wavelength: 13.6, mesh: { ...BASE.mesh, cells: 14 }, ...material({ permittivity: 45 }) }, [/sharp resonances/]],
  [{ ...slow, ...material({ permittivity: [-2, 0.1] }), mesh: { ...BASE.mesh, cells: 6 } }, []],
  [
    {
      ...slow,
      ...material({ permittivity: [-2, 0.1] }),
      mesh: { shape: "box", min: [0, 0, 0], max: [1, 1, 1], cells: 2 },
    },
    [/Round the corners/],
  ],
  [
    {
      ...slow,
      outputs: {
        probes: [
          [0, 0, 0],
          [1, 0, 0],
          [0, 0, 1.001],
        ],
      },
    },
    [/probes\[1\] lies on a surface/, /probes\[2\] lies outside/],
  ],
])("%j has the warnings %s", async (changes, expected) => {
  expect((await check({ ...BASE, ...changes })).warnings).toEqual(
    expected.map((pattern) => expect.stringMatching(pattern)),
  );
});

test("a file's flat cells are told from a smooth body, with the volume that they miss", async () => {
  const warningsFor = async (mesh: Mesh, changes = {}) =>
    (await check({ ...BASE, ...slow, ...changes }, { mesh: moved(mesh, (point) => point) })).warnings;
  const [coarse, fine] = [4, 10].map((cells) => sphere({ radii: [1], cells }));
  const [warning] = await warningsFor(coarse);
  const missed = Number(/flat cells miss about ([\d.]+)%.*second order/.exec(warning)?.[1]) / 100;
  expect(missed / ((4 * Math.PI) / 3 / totalMeasure(coarse) - 1)).toBeCloseTo(1, 0);
  const refined = refine(
    moved(coarse, (point) => point),
    1,
  );
  expect((await check({ ...BASE, ...slow }, { mesh: refined })).warnings).toEqual([warning]);
  expect(await warningsFor(fine)).toEqual([]);
  expect(await warningsFor(fine, { accuracy: 1e-3 })).toEqual([expect.stringMatching(/errorEstimate leaves out/)]);
  expect(await warningsFor(cube(0), { accuracy: 1e-6 })).toEqual([]);
});

test("a narrow gap between metals gets a warning, and one between glasses or a wide one none", async () => {
  const ball = sphere({ radii: [1], cells: 8 });
  const warningsFor = async (gap: number, permittivity: unknown) => {
    const mesh = joined(ball, translate(ball, [2 + gap, 0, 0]));
    return (await check({ ...BASE, ...slow, ...material({ permittivity }) }, { mesh })).warnings;
  };
  expect(await warningsFor(0.02, [-10, 1])).toEqual([
    expect.stringMatching(/narrow gap at \[(0.99|1.0).*use edges of/),
  ]);
  expect(await warningsFor(0.5, [-10, 1])).toEqual([]);
  expect(await warningsFor(0.02, 2.25)).toEqual([]);
});

test.each<[object, RegExp]>([
  [{ ...slow, order: 1 }, /^1, as given; it may leave.*curved surfaces/],
  [{ mesh: { ...BASE.mesh, cells: 20 }, ...slow }, /^1, the lowest/],
  [slow, /^2, .*order 1 would leave.*curved surfaces/],
  [{ wavelength: 2 }, /^3, .*order 2 would leave.*wavelength in "layer1"/],
  [material({ conductivity: 5.8e7 }), /^1, a higher one would gain little.*skin depth/],
])("for %j the order is %s", async (changes, reason) => {
  expect((await check({ ...BASE, order: "auto", ...changes })).details.order).toMatch(reason);
});

test("memory limits the order, and an accuracy beyond it is reported as missed", async () => {
  const problem = { ...BASE, mesh: { ...BASE.mesh, cells: 2 } };
  const bytes = async (order: number): Promise<number> => (await check({ ...problem, order })).memory;
  const runtime = await createRuntime({ memoryLimit: Math.sqrt((await bytes(2)) * (await bytes(3))) / 0.7 });
  onTestFinished(() => runtime.dispose());
  const { runs, warnings } = (await solve({ ...problem, order: "auto", accuracy: 1e-6 })).result;
  expect(runs[0]).toMatchObject({ converged: false, order: 2, errorEstimate: expect.any(Number) });
  expect(warnings).toContainEqual(expect.stringMatching(/accuracy 1e-6 was not reached.*memory/));
});

test("an accuracy that sharp edges put out of reach is given up before the costly steps", async () => {
  const mesh = { shape: "box", min: [0, 0, 0], max: [1, 1, 1], cells: 1 };
  const { runs, warnings } = (await solve({ ...BASE, mesh, accuracy: 1e-12 }, { threads: 1 })).result;
  expect(runs[0]).toMatchObject({ converged: false, order: 4, refinements: 0 });
  expect(warnings).toContainEqual(expect.stringMatching(/steps that it would take do not fit/));
});

test("a probe in a shielded cavity gets a warning, and one in the conductor or outside none", async () => {
  const { result } = await solve({
    ...BASE,
    mesh: { shape: "sphere", radii: [0.5, 1], cells: 4 },
    materials: { layer1: {}, layer2: { permittivity: [1, 1e6] } },
    wavelength: 1e7,
    outputs: {
      probes: [
        [0.1, 0.2, 0.7],
        [0, 0.1, 0.1],
        [0, 0, 2],
      ],
    },
  });
  expect(result.warnings).toEqual([expect.stringMatching(/^At outputs.probes\[1\], the body cancels/)]);
});

test("a failed optical theorem is reported", async () => {
  const { result } = await solve({ ...BASE, ...material({ permittivity: 1.5 }), wavelength: 2 });
  expect(result.warnings).toContainEqual(expect.stringMatching(/optical theorem fails/));
});

test("a problem too large for the memory is refused before any matrix is assembled", async () => {
  const runtime = await createRuntime({ memoryLimit: 2 ** 26 });
  onTestFinished(() => runtime.dispose());
  const phases = new Set<string>();
  const large = { ...BASE, mesh: { ...BASE.mesh, cells: 20 } };
  await expect(solve(large, { onProgress: ({ phase }) => phases.add(phase) })).rejects.toThrow(MemoryError);
  expect([...phases]).toEqual(["mesh", "prepare"]);
  expect((await check(large)).memory).toBeGreaterThan(32 * 2402 ** 2);
});

const manual = readFileSync(new URL("../../../docs/dec-sie.md", import.meta.url), "utf8");

test.each([...manual.matchAll(/```yaml\n((?:source|outputs):.*?)```/gs)].map(([, keys]) => keys))(
  "the manual's %j is accepted",
  async (keys) => {
    const rest = ["kind: scattering", "mesh: {shape: sphere, radii: 10 mm, cells: 2}", "materials: {all: {}}"];
    rest.push("frequency: 1 GHz", keys.startsWith("source") ? "" : "source: {planeWave: {}}");
    expect((await check([...rest, keys.replace("coil", "layer1")].join("\n"))).unknowns).toBeGreaterThan(0);
  },
);

const examples = new URL("../examples/", import.meta.url);

async function command(...args: string[]): Promise<{ status: number; errors: string[] }> {
  const errors: string[] = [];
  const terminal = { out: () => undefined, err: (text: string) => errors.push(text) };
  return { status: await runCommand(app, { examples, version: "0", args, terminal }), errors };
}

test.each(readdirSync(examples))("the example %s passes its check without a warning", async (name) => {
  expect(await command("check", fileURLToPath(new URL(name, examples)))).toEqual({ status: 0, errors: [] });
});

test("a solve that does not converge writes its results, and exits with status 3", async () => {
  const out = mkdtempSync(join(tmpdir(), "dec-sie-"));
  onTestFinished(() => rmSync(out, { recursive: true }));
  const settings = ["solver.maxIterations=2", "mesh.cells=4", "frequency=1 GHz"].flatMap((setting) => [
    "--set",
    setting,
  ]);
  const { status } = await command(
    "solve",
    fileURLToPath(new URL("sphere-spectrum", examples)),
    "--out",
    out,
    ...settings,
  );
  expect(status).toBe(3);
  expect(JSON.parse(readFileSync(join(out, "result.json"), "utf8")).runs[0].converged).toBe(false);
  expect(existsSync(join(out, "cross-sections.csv"))).toBe(true);
});
