import { createRuntime, memoryUsage, Scope } from "@proj/runtime";
import { expect, test } from "vitest";
import { run } from "./problems";

test("a solve that starts above 2 GiB and spills into a second memory gives the same bits", async () => {
  await createRuntime({ memoryLimit: Infinity });
  const solved = async (preconditioner: string) => {
    const outputs = { probes: [[0, 0, 2]] };
    const { crossSections, farField, probes } = await run({ solver: { preconditioner }, outputs });
    return { crossSections, farField, probes };
  };
  const expected = [await solved("direct"), await solved("multigrid")];

  // Pages that are never touched cost nothing. Arrays fill three quarters of a memory, and 1 MiB of that is left.
  using ballast = new Scope();
  ballast.array(Float64Array, (3 * 2 ** 30 - 2 ** 20) / 8, { zero: false });
  expect(memoryUsage().memories).toBe(1);
  expect([await solved("direct"), await solved("multigrid")]).toEqual(expected);
  expect(memoryUsage().memories).toBe(2);
});
