// What the subcommands do, once their arguments are read.
import { formatBytes, requireMemory } from "@proj/runtime";
import type { App } from "../app/app";
import { loadPlugins } from "./load-plugins";
import { openProblem } from "./problem-file";
import { formatRows, type Terminal, withProgressBar } from "./terminal";

export interface Flags {
  readonly set?: readonly string[];
  readonly threads?: number;
  readonly plugin?: readonly string[];
}

export function printWarnings(terminal: Terminal, warnings: readonly string[]): void {
  for (const warning of warnings) terminal.err(`warning: ${warning}\n`);
}

export async function check(app: App, terminal: Terminal, path: string, { set, plugin }: Flags): Promise<void> {
  const plugins = (await loadPlugins(plugin)).map((loaded) => loaded.plugin);
  const { kind, regions, unknowns, resolution, memory, details, warnings } = await withProgressBar(
    terminal,
    (onProgress) => app.check(...openProblem(path, { set, plugins, onProgress })),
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
