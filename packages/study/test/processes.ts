// Real commands in processes of their own, for tests that kill them.
import { type ChildProcess, spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../../../", import.meta.url));

/** One file, as the build makes of a command, but from the sources. */
export async function bundle(entry: URL, outfile: string): Promise<string> {
  await createRequire(join(root, "tools/build/"))("esbuild").build({
    entryPoints: [fileURLToPath(entry)],
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
    target: "node20",
    // The tests start it some sixty times.
    minifyWhitespace: true,
    tsconfig: join(root, "tsconfig.json"),
    banner: { js: 'import { createRequire as __r } from "node:module"; const require = __r(import.meta.url);' },
  });
  return outfile;
}

export interface Started {
  readonly child: ChildProcess;
  /** Standard output and error so far. */
  text(): string;
  readonly ended: Promise<{ status: number | null; text: string }>;
  kill(signal?: NodeJS.Signals): Promise<unknown>;
}

const running = new Set<Started>();

export function start(program: string, args: readonly string[], options = {}): Started {
  const child = spawn(program, args, options);
  let text = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      text += chunk;
    });
  }
  const ended: Started["ended"] = new Promise((resolve) => child.on("close", (status) => resolve({ status, text })));
  const kill = (signal: NodeJS.Signals = "SIGKILL"): Promise<unknown> => {
    child.kill(signal);
    return ended;
  };
  const started = { child, text: () => text, ended, kill };
  running.add(started);
  void ended.then(() => running.delete(started));
  return started;
}

export const killAll = (): Promise<unknown> => Promise.all([...running].map(({ kill }) => kill()));

export async function until(holds: () => unknown, milliseconds = 10): Promise<void> {
  for (const end = performance.now() + 100_000; !(await holds()); ) {
    if (performance.now() > end) throw new Error(`This never held: ${holds}`);
    await new Promise((resume) => setTimeout(resume, milliseconds));
  }
}

/** The file names of the points that a folder of results has saved. */
export function savedPoints(out: string): string[] {
  try {
    return readdirSync(join(out, ".saved-points")).filter((name) => /^[0-9a-f]{40}\.json$/.test(name));
  } catch {
    return [];
  }
}

export const resultIn = (out: string) => JSON.parse(readFileSync(join(out, "result.json"), "utf8"));

/** Every visible file, less what differs from one command to the next. */
export function contentsOf(out: string): Record<string, string> {
  const steady = (key: string, value: unknown): unknown => (key === "timings" || key === "reused" ? undefined : value);
  const entries = readdirSync(out, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const names = entries
    .map((entry) => relative(out, join(entry.parentPath, entry.name)))
    .filter((name) => !name.startsWith("."));
  const read = (name: string): string =>
    name === "result.json" ? JSON.stringify(resultIn(out), steady) : readFileSync(join(out, name), "utf8");
  return Object.fromEntries(names.sort().map((name) => [name, read(name)]));
}
