import { box } from "@proj/mesh";
import { CancelledError, InputError } from "@proj/runtime";
import { expect, test } from "vitest";
import { toy } from "./toy-app";

const HEAD = "kind: average\nmesh: {shape: box, min: [0, 0], max: [2 µm, 1], cells: 2}\n";
const PROBLEM = `${HEAD}field: 1e6*x\n`;
const DATA = {
  kind: "average",
  mesh: { shape: "box", min: [0, 0], max: Float64Array.of(2e-6, 1), cells: 2 },
  field: "1e6*x",
};

const utf16 = (text: string): Buffer => Buffer.from(text, "utf16le");

test.each([
  ["data", DATA],
  [
    "JSON with tabs",
    JSON.stringify({ $schema: "s.json", ...DATA, mesh: { ...DATA.mesh, max: [2e-6, 1] } }, undefined, "\t"),
  ],
  ["a byte-order mark and CRLF", Buffer.from(`\uFEFF${PROBLEM.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", utf16(`\uFEFF${PROBLEM}`)],
  ["big-endian UTF-16 with no mark", utf16(PROBLEM).swap16()],
  ["a code page in a comment", Buffer.concat([Buffer.from("# 20 °C\n", "latin1"), Buffer.from(PROBLEM)])],
  ["a code page", Buffer.from(PROBLEM, "latin1")],
  ["a decimal comma", `${HEAD}field: 1,0`],
  ["a decimal comma within braces", `${PROBLEM}time: {from: 0,5 s, to: 1,5, points: 2}`],
  ["empty sections", `${PROBLEM}solver:\noutputs:\n`],
])("reads %s", async (_, input) => {
  expect((await toy.solve(input)).result.runs[0].mean).toBeCloseTo(1, 14);
});

const aliasBomb = Array.from({ length: 12 }, (_, i) => `k${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]\n`).join("");

test.each([
  [`${HEAD}feild: x`, /^p.yaml:3: feild: The key "feild" is unknown. Did you mean "field"\?/],
  [HEAD, /^p.yaml: field: This key is missing. Give a number or an expression/],
  [`${HEAD}field:`, /^p.yaml:3: field: This key has no value/],
  [PROBLEM.replace("average", "avrage"), /^p.yaml:1: kind: .*Did you mean "average"/],
  [PROBLEM.replace("kind", "knid"), /Did you mean "kind"/],
  [PROBLEM.replace("cells", "cels"), /^p.yaml:2: mesh.cels: .*Did you mean "cells"/],
  [PROBLEM.replace("box", "bx"), /mesh.shape: .*Did you mean "box"/],
  [PROBLEM.replace(", cells: 2", ""), /mesh.cells: This key is missing. Give a whole number or a list/],
  [PROBLEM.replace("cells: 2", "cells: 2.5"), /mesh.cells: 2.5 is not a whole number/],
  [PROBLEM.replace("cells: 2", "cells: 1e6"), /^p.yaml:2: mesh: A mesh of .* needs about/],
  [PROBLEM.replace("[0, 0]", "[0]"), /mesh.min: This list has 1 entry. Give at least 2/],
  [PROBLEM.replace("µm", "GHz"), /mesh.max\[0\]: The unit "GHz" is for a frequency.*Give a length/],
  ["kind: average\nfield: 1\nmesh: a.msh", /mesh: "a.msh" is not valid here. Give {file, unit}/],
  ["kind: average\nfield: 1\nmesh: {file: a.msh, unit: kg}", /mesh.unit: .*Give a length/],
  ["kind: average\nfield: 1\nmesh: {file: a.msh, cells: 3}", /mesh: "cells" does not go with file/],
  ["kind: average\nfield: 1\nmesh: {file: a.msh}", /^p.yaml:3: mesh.file: The file "a.msh" was not supplied/],
  [`${PROBLEM}materials:\n  all:\n    wieght: 2`, /^p.yaml:6: materials.all.wieght: .*Did you mean "weight"/],
  [`${PROBLEM}materials:\n  a.b:\n    weight: -2`, /^p.yaml:6: materials.a.b.weight: It must be positive/],
  [`${PROBLEM}materials: {all: viod}`, /Did you mean "void"\? Give "void", {weight, permittivity} or {impedance}/],
  [`${PROBLEM}materials: {all: {impedance: [1, x]}}`, /materials.all.impedance\[1\]: "x" is not a number/],
  [`${PROBLEM}materials:\n  domian: void`, /^p.yaml:[45]: materials.*Did you mean "domain"/],
  [`${PROBLEM}time:\n  - 1\n  - 2 m`, /^p.yaml:6: time\[1\]: /],
  [`${PROBLEM}time: {from: 0, to: 1, point: 3}`, /Did you mean "points"/],
  [`${PROBLEM}solver: {tolerance: min(1, 0.1)}`, /^p.yaml:4: solver: A comma cuts "0.1\)" off/],
  [`${PROBLEM}time: .inf`, /time: Infinity is not valid/],
  [`${PROBLEM}solver: {tolerance: 1e8}`, /solver.tolerance: .*below 1/],
  [`${PROBLEM}outputs: {fields: no}`, /outputs.fields: "no" is not valid here. Give true or false/],
  [`${HEAD}field: 1 + sinn(x)`, /^p.yaml:3: field: The function "sinn" is unknown, at column 5/],
  [`${HEAD}field: log(x - t)`, /^p.yaml:3: field: .* not finite \(-Infinity\) at x = 0, y = 0, t = 0/],
  [`${HEAD}field: x > 0 ? 1 : 0`, /^p.yaml:3: .*in quotes/],
  [`${PROBLEM}field: 2`, /^p.yaml:4: The key "field" is given twice/],
  [`${PROBLEM}solver:\n\tmethod: auto`, /^p.yaml:5: .*Indent with spaces/],
  [HEAD.slice(0, 40), /^p.yaml:2: .*file is whole/],
  [`${PROBLEM}time: [2,4 s]`, /^p.yaml:4: "2,4 s" may be one number or two/],
  [`${PROBLEM}time: [1,5, 2,5]`, /^p.yaml:4: "1,5" may be one number or two/],
  ["# nothing", /^p.yaml: The problem is empty/],
  [`${HEAD}field: !!js/function "f"`, /^p.yaml:3: .*no YAML tag/],
  [`${HEAD}field: constructor(1)`, /"constructor" is unknown/],
  [`${PROBLEM}materials: {__proto__: void}`, /^p.yaml:4: .*cannot be called/],
  [`${PROBLEM}time: &a [*a]`, /contains itself/],
  [`${PROBLEM}k0: &a0 [1]\n${aliasBomb}`, /aliases cannot be expanded/],
])("refuses bad input %#", async (input, message) => {
  const error = await toy.solve(input, { name: "p.yaml" }).catch((caught) => caught);
  expect(error.message).toMatch(message);
  expect(error).toBeInstanceOf(InputError);
});

test("changes keys without touching the caller's data or any prototype", async () => {
  const { result } = await toy.solve(DATA, {
    set: ["mesh.max[0]=4 um", "mesh.cells=[1, 2]", "time=1 min", "solver.method=minres"],
  });
  expect(result.runs).toMatchObject([{ mean: 2, unknowns: 6, parameters: { time: 60 } }]);
  expect(DATA.mesh.max[0]).toBe(2e-6);
  for (const key of ["__proto__.polluted", "constructor.prototype.polluted", "field.x", "mesh.min.7"]) {
    await expect(toy.solve(DATA, { set: [`${key}=1`] })).rejects.toThrow(/^--set /);
  }
  expect((await toy.solve(DATA, { set: ["field=x < 1 ? 7 : 0"] })).result.runs[0].mean).toBe(7);
  expect({}).not.toHaveProperty("polluted");
  await expect(toy.solve(DATA, { set: ["field=null"] })).rejects.toThrow(/missing/);
});

test("takes a mesh directly, builds fields lazily, and can be cancelled between runs", async () => {
  const mesh = box({ min: [0, 0, 0], max: [1, 1, 4], cells: 1 });
  const problem = { kind: "average", field: "z", mishap: "fields" };
  const { result, fields } = await toy.solve(problem, { mesh });
  expect(result.runs[0].mean).toBe(2);
  expect(() => fields[0].contents()).toThrow("writer");
  expect((await toy.solve({ ...problem, outputs: { fields: false } }, { mesh })).fields).toEqual([]);

  const controller = new AbortController();
  const onProgress = (): unknown => setTimeout(() => controller.abort());
  const solving = toy.solve({ ...problem, time: [0, 1, 2] }, { mesh, signal: controller.signal, onProgress });
  await expect(solving).rejects.toThrow(CancelledError);
});

test.each([
  ["{shape: L, cells: 2}", 8],
  ["{shape: L, min: [0, 0, 0], max: [2 cm, 2 cm, 1 cm], size: 1 cm}", 16],
])("the mesh %s has %i vertices", async (mesh, vertices) => {
  expect((await toy.check(`kind: average\nmesh: ${mesh}\nfield: 1`)).unknowns).toBe(vertices);
});
