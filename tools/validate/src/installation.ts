import { execSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Section } from "./report";

const EXAMPLES = { "dec-sie": "coated-sphere", "periodic-control": "plate" };

/** Installs the last commit from its git URL into an empty folder, and solves an example with each command. */
export async function installation(): Promise<Section[]> {
  const cwd = mkdtempSync(join(tmpdir(), "proj-git-"));
  // As in a user's shell, without the settings that pnpm passes to its scripts.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm|pnpm)_/i.test(name)));
  const run = (command: string): unknown => execSync(command, { cwd, env, stdio: ["ignore", "ignore", "inherit"] });
  try {
    run(`npm install "git+${new URL("../../..", import.meta.url).href.replace(/\/$/, "")}"`);
    const rows = Object.entries(EXAMPLES).map(([app, example]) => {
      run(`npx --no ${app} init ${example}`);
      run(`npx --no ${app} solve ${example}/problem.yaml --out ${example}/out`);
      return [
        app,
        example,
        JSON.parse(readFileSync(join(cwd, example, "out/result.json"), "utf8")).runs[0].converged ? "yes" : "no",
      ];
    });
    const failures = rows
      .filter((row) => row[2] === "no")
      .map(([app]) => `${app} did not converge when installed from git`);
    return [{ title: "Installed from a git URL", header: ["Command", "Example", "Solved"], rows, failures }];
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
