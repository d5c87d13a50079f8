import { expect, test } from "vitest";
import { readTable } from "../src/index";
import { toy } from "./toy-app";

const HEAD = "kind: average\nmesh: {shape: box, min: [0, 0], max: [1, 1], cells: 1}\n";
const PROBLEM = `${HEAD}field: 1\n`;

test.each([
  ["size", () => " ".repeat(2 ** 23 + 1), /limit for its kind is 8/],
  ["brackets", () => `${PROBLEM}time: ${"[".repeat(5e6)}`, /^problem:4: Nesting/],
  ["dashes", () => `${PROBLEM}time:\n ${"- ".repeat(1e6)}1`, /^problem:5: Nesting/],
  ["moderate nesting", () => `${PROBLEM}time:\n ${"- ".repeat(1000)}1`, /nested too deeply|not valid YAML/],
  ["aliases", () => `${PROBLEM}time: [&a 1${", *a".repeat(5e5)}]`, /more than 1000 aliases/],
  ["values", () => `${PROBLEM}time: [${"1,".repeat(4e6)}]`, /more than 1000000 values/],
  ["expanded values", () => `${PROBLEM}time: [&a [${"1, ".repeat(2000)}]${", *a".repeat(900)}]`, /written out/],
  ["an expression's length", () => `${HEAD}field: ${"x+".repeat(1e5)}1`, /limit is 20000/],
  ["an expression's depth", () => `${HEAD}field: ${"(".repeat(5000)}1`, /beyond 200 levels/],
  ["a number's length", () => `${PROBLEM}time: 1 ${"(".repeat(1e5)}s`, /limit is 500/],
  ["points", () => `${PROBLEM}time: {from: 0, to: 1, points: 1e9}`, /at most 1000000/],
])("a problem past the limit on %s is refused", (_, text, message) =>
  expect(toy.solve(text())).rejects.toThrow(message),
);

test("an expression just within the limits is evaluated", async () => {
  const { result } = await toy.solve(`${HEAD}field: ${"x+".repeat(9000)}1`);
  expect(result.runs[0].mean).toBe(4501);
});

test.each([
  ["lines", () => "0,1\n".repeat(2e6 + 1), /more than 2000000 lines/],
  ["a line's length", () => `t,v\n${"1".repeat(1e6)}`, /^a.csv:2: .*limit is 20000/],
  ["size", () => new Uint8Array(2 ** 27 + 1), /limit for its kind/],
])("a table past the limit on %s is refused", (_, text, message) => {
  expect(() => readTable(text(), "a.csv", { time: "time", value: "any" })).toThrow(message);
});
