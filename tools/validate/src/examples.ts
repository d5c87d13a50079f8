import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Section } from "./report";

/** Copies, checks and solves every shipped example with the built commands. */
export async function examples(): Promise<Section[]> {
  const cwd = mkdtempSync(join(tmpdir(), "proj-examples-"));
  const failures: string[] = [];
  try {
    const rows = ["dec-sie", "periodic-control"].map((app) => {
      const folder = fileURLToPath(new URL(`../../../apps/${app}`, import.meta.url));
      const succeeds = (...args: string[]): boolean =>
        spawnSync(process.execPath, [join(folder, "dist/command.js"), ...args], { cwd }).status === 0;
      const names = readdirSync(join(folder, "examples"));
      const failed = names.filter((name) => {
        const [copy, problem] = [`${app}-${name}`, `${app}-${name}/problem.yaml`];
        return !(succeeds("init", name, copy) && succeeds("check", problem) && succeeds("solve", problem));
      });
      failures.push(...failed.map((name) => `The example ${name} of ${app} failed`));
      return [app, String(names.length), String(names.length - failed.length)];
    });
    return [{ title: "The shipped examples", header: ["Command", "Examples", "Solved with status 0"], rows, failures }];
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
