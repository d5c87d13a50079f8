import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import {
  CancelFlag,
  CancelledError,
  createRuntime,
  KernelError,
  MemoryError,
  Monitor,
  memoryUsage,
  parallelKernel,
  requireMemory,
  Scope,
  serialKernel,
} from "@proj/runtime";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { bindings } from "../../../tools/build/src/bindings.mjs";
import { compileKernels } from "../../../tools/build/src/compile.mjs";

const path = fileURLToPath(new URL("probe.kernels.ts", import.meta.url));
const binary = await compileKernels(path);
const wasm = { base64: Buffer.from(binary).toString("base64") };
const add = parallelKernel(wasm, "add", { x: "in", y: "in", out: "out" });
const total = serialKernel(wasm, "total", { count: "value", x: "in" });
const meet = parallelKernel(wasm, "meet", { trap: "value", seen: "out", scratch: "scratch" });
const MIB = 2 ** 20;

// Small memories, so that the tests span several.
await createRuntime({ threads: 2, heapBytes: 16 * MIB });

test("the build reads each parameter's role from the kernel's signature", () => {
  expect(bindings(readFileSync(path, "utf8"), binary, "runtime")).toContain(
    '"meet", {"trap":"value","seen":"out","scratch":"scratch"}',
  );
});

test("a worker takes chunks, with scratch space of its own", () => {
  const seen = new Int32Array(2);
  meet({ count: 2, grain: 1 }, { trap: false, seen, scratch: 100 });
  expect(Math.abs(seen[1] - seen[0])).toBe(128);
});

test("a trap on a worker reaches the caller, and the pool goes on working", () => {
  expect(() => meet({ count: 2, grain: 1 }, { trap: true, seen: new Int32Array(2), scratch: 8 })).toThrow(KernelError);
  const seen = new Int32Array(2);
  meet({ count: 2, grain: 1 }, { trap: false, seen, scratch: 8 });
  expect(seen[0]).not.toBe(seen[1]);
});

test("every chunk of many short jobs runs exactly once", () => {
  using scope = new Scope();
  const [ones, sum] = [scope.f64(64).fill(1), scope.f64(64)];
  for (let job = 0; job < 20_000; job++) add({ count: 64, grain: 1 + (job % 7) }, { x: ones, y: sum, out: sum });
  expect([...new Set(sum)]).toEqual([20_000]);
});

test("kernels take ordinary arrays and arrays from different memories, in place too", () => {
  using scope = new Scope();
  const count = 200_000;
  const arrays = Array.from({ length: 20 }, (_, i) => scope.f64(count).fill(i));
  expect(memoryUsage().memories).toBeGreaterThan(2);
  const ordinary = new Float64Array(count).fill(0.5);
  add({ count, grain: 1000 }, { x: arrays[1], y: ordinary, out: arrays[19] });
  add({ count, grain: 1000 }, { x: arrays[19], y: ordinary, out: ordinary });
  expect(total({ count, x: ordinary })).toBe(2 * count);
  expect(total({ count: 10, x: arrays[10].subarray(count - 10) })).toBe(100);
});

test("arrays never overlap, start as zero, and reuse freed space", () => {
  const step = fc.record({ length: fc.nat(20_000), owner: fc.nat(3), release: fc.boolean() });
  const before = memoryUsage();
  const holds = fc.property(fc.array(step, { maxLength: 40 }), (steps) => {
    const owners = [0, 1, 2, 3].map(() => ({ scope: new Scope(), arrays: [] }));
    for (const [mark, { length, owner, release }] of steps.entries()) {
      const array = owners[owner].scope.i32(length);
      expect(array.every((value) => value === 0)).toBe(true);
      owners[owner].arrays.push([array.fill(mark + 1), mark + 1]);
      if (!release) continue;
      owners[3 - owner].scope.dispose();
      owners[3 - owner].arrays = [];
    }
    for (const { arrays } of owners)
      for (const [array, mark] of arrays) expect(array.every((value) => value === mark)).toBe(true);
    for (const { scope } of owners) scope.dispose();
  });
  fc.assert(holds, { seed: 3, numRuns: 40 });
  expect(memoryUsage()).toEqual(before);
});

test("a held array outlives its first owner, and a released one is refused", () => {
  const [first, second] = [new Scope(), new Scope()];
  const x = second.hold(first.f64(8).fill(1).subarray(4));
  first.dispose();
  expect(total({ count: 4, x })).toBe(4);
  second.dispose();
  expect(() => total({ count: 4, x })).toThrow(/disposed/);
});

test("the collector frees an abandoned array, but not while a view of it lives", async () => {
  setFlagsFromString("--expose-gc");
  const collect = async () => {
    for (let round = 0; round < 5; round++) {
      runInNewContext("gc")();
      await sleep(10);
    }
    return memoryUsage().used;
  };
  const before = await collect();
  const views = [(() => new Scope().u8(MIB).subarray(5, 9))()];
  expect(await collect()).toBe(before + MIB);
  views.pop();
  expect(await collect()).toBe(before);
});

test("what cannot fit is refused with its size", () => {
  expect(() => requireMemory(2 ** 50, "This mesh")).toThrow(/This mesh needs about 1 PiB/);
  expect(() => new Scope().f64(2 ** 30)).toThrow(MemoryError);
});

test("a flag cancels a running job, and phases are timed apart", () => {
  const signal = new CancelFlag();
  const elsewhere = new CancelFlag(signal.buffer);
  const monitor = new Monitor({
    signal,
    onProgress: ({ phase }) => phase === "inner" && fractions++ > 0 && elsewhere.abort(),
  });
  let fractions = 0;
  const x = new Float64Array(10_000);
  const work = (progress) => add({ count: x.length, grain: 1, progress }, { x, y: x, out: x });
  expect(() => monitor.phase("outer", () => monitor.phase("inner", work))).toThrow(CancelledError);
  expect(Object.keys(monitor.timings)).toEqual(["inner", "outer"]);
});

test("with shares of unequal size, each chunk runs once and progress never falls", async () => {
  await createRuntime({ threads: 5 });
  onTestFinished(() => createRuntime({ threads: 2 }).then(() => undefined));
  for (let count = 1; count < 200; count++) {
    const [ones, sum] = [new Float64Array(count).fill(1), new Float64Array(count)];
    const fractions = [0];
    add({ count, grain: 3, progress: (fraction) => fractions.push(fraction) }, { x: ones, y: sum, out: sum });
    expect(sum).toEqual(ones);
    expect([...fractions, 1]).toEqual([...fractions, 1].sort((a, b) => a - b));
  }
});
