import { InputError } from "@proj/runtime";
import * as z from "zod";
import { defineApp, integer, meshSchema, outputsSchema, partName, quantity, quantityList } from "../src/index";

/** The amplitude of damped oscillators at 1 Hz, 2 Hz, ... */
export function response(frequency: number, damping: number, modes = 1): [number, number] {
  let [re, im] = [0, 0];
  for (let n = 1; n <= modes; n++) {
    const [a, b] = [n ** 2 - frequency ** 2, damping * frequency];
    [re, im] = [re + a / (a ** 2 + b ** 2), im + b / (a ** 2 + b ** 2)];
  }
  return [re, im];
}

/** How often each step has been taken in this process. */
export const counts = { solves: 0, setups: 0, disposals: 0 };

/** A solver that is quick, or as slow as asked, and has a closed form. Its gain may come from a file or a plug-in. */
export const resonator = defineApp({
  name: "resonator",
  description: "Damped oscillators",
  schema: z.discriminatedUnion("kind", [
    z.strictObject({
      kind: z.literal("response"),
      mesh: meshSchema().optional(),
      frequency: quantityList("frequency", { positive: true }).default([1.5]),
      damping: quantity("number", { positive: true }).default(0.1),
      modes: integer({ min: 1 }).default(1),
      gain: z.strictObject({ file: z.string().optional(), table: z.string().optional() }).default({}),
      amplifier: partName<"none", [], { gain(): number }>(["none"], { noun: "amplifier", methods: ["gain"] }).default(
        "none",
      ),
      /** Blocks the thread for so many seconds. */
      pause: quantity("time").default(0),
      mishap: z.enum(["none", "stall", "bug", "exit"]).default("none"),
      outputs: outputsSchema({}),
    }),
  ]),
  spectrum: { keys: ["frequency"], answers: ["amplitude", "power"] },

  check: () => ({ regions: {}, unknowns: 1, resolution: "exact", memory: 0 }),

  *solve({ mesh, frequency: frequencies, damping, modes, gain: files, amplifier, pause, mishap }, context) {
    const { keep, loadMesh, monitor, readFile, warn } = context;
    const { gain } = keep("gain", [mesh && loadMesh(mesh), files.file, files.table], () => {
      counts.setups++;
      const [key, path] = Object.entries(files)[0] ?? [];
      const value = path ? Number(new TextDecoder().decode(readFile(path, `gain.${key}`))) : 1;
      if (Number.isNaN(value)) throw new InputError("The gain is no number.", "Give one.", `gain.${key}`);
      if (value > 5) warn("The gain is high.");
      return { gain: value, dispose: () => counts.disposals++ };
    });
    if (mishap === "bug") throw new TypeError("a bug");
    if (mishap === "exit") process.exit(9);
    counts.solves++;
    monitor.phase("solve", () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * pause));
    const part = context.part ?? 0;
    const frequency = frequencies[part];
    const factor = gain * (amplifier === "none" ? 1 : amplifier.make().gain());
    const amplitude = response(frequency, damping, modes).map((each) => factor * each);
    const power = amplitude[0] ** 2 + amplitude[1] ** 2;
    yield {
      parameters: { frequency },
      report: {
        converged: mishap !== "stall",
        unknowns: 1,
        iterations: 1,
        amplitude,
        power,
        residual: frequency * 1e-9,
      },
      tables: [{ name: "response", columns: ["re (m)", "im (m)", "power (W)"], rows: [[...amplitude, power]] }],
      fields: () => [{ name: `trace-${part}.txt`, contents: () => `${`${power}\n`.repeat(2000)}end\n` }],
    };
  },

  summarize: (run) => [`power ${run.power}`],
});
