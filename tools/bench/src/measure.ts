import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export interface Measured<T> {
  readonly seconds: number;
  /** Of the largest single process, which flatters a peer that runs several. */
  readonly mebibytes: number;
  readonly output: T;
}

/** Times a whole process, with a cap of ten minutes. Needs GNU time. */
export function measureProcess(command: readonly string[], env: NodeJS.ProcessEnv = process.env): Measured<string> {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync("/usr/bin/time", ["-f", "%M", "timeout", "600", ...command], {
    encoding: "utf8",
    env,
  });
  if (status !== 0)
    throw new Error(
      `${command.join(" ")} failed. Are Debian's time and python3-petsc4py installed?\n${error ?? stderr}`,
    );
  return {
    seconds: (performance.now() - start) / 1000,
    mebibytes: Number(stderr.trim().split("\n").pop()) / 1024,
    output: stdout,
  };
}

/** Times the built command of an app on a problem. The output is its first run. */
export function measureCommand<Run>(app: string, problem: object, threads: number): Measured<Run> {
  const folder = mkdtempSync(join(tmpdir(), "proj-bench-"));
  try {
    const [command, file] = [
      fileURLToPath(new URL(`../../../apps/${app}/dist/command.js`, import.meta.url)),
      join(folder, "problem.json"),
    ];
    writeFileSync(file, JSON.stringify(problem));
    const measured = measureProcess([
      process.execPath,
      command,
      "solve",
      file,
      "--out",
      join(folder, "out"),
      "--threads",
      String(threads),
    ]);
    return { ...measured, output: JSON.parse(readFileSync(join(folder, "out/result.json"), "utf8")).runs[0] };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Runs the contenders in turn, several times, and keeps the median run of each. */
export async function alternate<T extends { readonly seconds: number }>(
  contenders: readonly (() => T | Promise<T>)[],
  rounds = 3,
): Promise<T[]> {
  const runs: T[][] = contenders.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [i, contender] of contenders.entries()) runs[i].push(await contender());
  return runs.map((list) => list.sort((a, b) => a.seconds - b.seconds)[Math.floor(rounds / 2)]);
}

/** Collects the targets that were missed. */
export class Targets {
  readonly failures: string[] = [];

  /** The ratio as text for a table. */
  atLeast(name: string, ratio: number, least: number): string {
    if (!(ratio >= least)) this.failures.push(`${name}: ${ratio.toFixed(2)}, below ${least}`);
    return ratio.toFixed(2);
  }

  atMost(name: string, ratio: number, most: number): string {
    if (!(ratio <= most)) this.failures.push(`${name}: ${ratio.toFixed(2)}, above ${most}`);
    return ratio.toFixed(2);
  }
}
