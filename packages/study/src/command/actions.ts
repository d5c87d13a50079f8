// What the subcommands do, once their arguments are read.
import { boundingBox, type Group, readMesh } from "@proj/mesh";
import { formatBytes, requireMemory } from "@proj/runtime";
import type { App } from "../app/app";
import type { SolveOptions } from "../app/call";
import { formatNumber } from "../results/summary";
import { readInput } from "./files";
import { defaultFolder, openProblem, solveFile } from "./problem-file";
import { formatRows, type Terminal, withProgressBar } from "./terminal";

export interface Flags {
  readonly out?: string;
  readonly set?: readonly string[];
  readonly threads?: number;
  readonly quiet?: boolean;
}

function printWarnings(terminal: Terminal, warnings: readonly string[]): void {
  for (const warning of warnings) terminal.err(`warning: ${warning}\n`);
}

/** Returns whether every run converged. */
export async function solve(app: App, terminal: Terminal, path: string, flags: Flags): Promise<boolean> {
  const { out = defaultFolder(path), set, threads, quiet } = flags;
  const run = (onProgress?: SolveOptions["onProgress"]) => solveFile(app, path, { out, set, threads, onProgress });
  const { result, summary } = await (quiet ? run() : withProgressBar(terminal, run));
  if (!quiet) terminal.out(`${summary}\nResults are in ${out}\n`);
  printWarnings(terminal, result.warnings);
  return result.runs.every(({ converged }) => converged);
}

export async function check(app: App, terminal: Terminal, path: string, { set }: Flags): Promise<void> {
  const { kind, regions, unknowns, resolution, memory, details, warnings } = await withProgressBar(
    terminal,
    (onProgress) => app.check(...openProblem(path, { set, onProgress })),
  );
  terminal.out(
    formatRows([
      ["kind", kind],
      ...Object.entries(regions).map(([name, text], i) => [i === 0 ? "regions" : "", `${name}: ${text}`] as const),
      ["unknowns", unknowns],
      ["resolution", resolution],
      ...Object.entries(details ?? {}),
      ["memory", `about ${formatBytes(memory)}`],
    ]),
  );
  printWarnings(terminal, warnings);
  requireMemory(memory, "Solving this problem");
}

export function describeMesh(terminal: Terminal, path: string, asJson: boolean): void {
  const mesh = readMesh(readInput(path), { name: path });
  const { dimension, cells, measure, groups } = mesh.summary;
  const { format, warnings } = mesh;
  if (asJson) {
    terminal.out(`${JSON.stringify({ dimension, cells, measure, groups, warnings }, undefined, 2)}\n`);
    return;
  }
  const { min, max } = boundingBox(mesh);
  const corner = (point: readonly number[]): string => `[${point.map((value) => formatNumber(value)).join(", ")}]`;
  const names = (list: readonly Group[]): string =>
    list.map(({ name, tag }) => `${name} (tag ${tag})`).join(", ") || "none";
  terminal.out(
    formatRows([
      ["format", format],
      ["dimension", dimension],
      ["cells", cells],
      ["measure", `${formatNumber(measure)}, in the file's units`],
      ["extent", `${corner(min)} to ${corner(max)}`],
      ["regions", names(mesh.regions)],
      ["boundaries", names(mesh.boundaries)],
    ]),
  );
  printWarnings(terminal, warnings);
}
