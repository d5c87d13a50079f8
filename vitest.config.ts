import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL(".", import.meta.url)).replaceAll("\\", "/");

const subfolders = (folder: string): string[] => readdirSync(root + folder).map((name) => `${folder}/${name}`);
const files = ["packages", "apps", "tools"]
  .flatMap(subfolders)
  .filter((folder) => existsSync(`${root}${folder}/test`))
  .flatMap((folder) => subfolders(`${folder}/test`))
  .filter((file) => file.endsWith(".test.ts"));

/** A file that mocks, or that sets or reads the state of the runtime, needs a process of its own. */
const needsOwnProcess = (file: string): boolean =>
  /\bvi\.|memoryLimit|memoryUsage|createRuntime|threadCount/.test(readFileSync(root + file, "utf8"));

export default defineConfig({
  // Node 20 has no `using`, so it is compiled down.
  esbuild: { target: "es2022" },
  resolve: {
    // Tests import the sources, so an edit needs no build.
    alias: [
      { find: /^@proj\/(dec-sie|periodic-control)$/, replacement: `${root}apps/$1/src/index.ts` },
      { find: /^@proj\/(dec-sie|periodic-control)\/node$/, replacement: `${root}apps/$1/src/node.ts` },
      { find: /^@proj\/([\w-]+)$/, replacement: `${root}packages/$1/src/index.ts` },
      { find: /^@proj\/([\w-]+)\/node$/, replacement: `${root}packages/$1/src/node.ts` },
    ],
  },
  test: {
    // The others share one, which spares each the loading and compiling of the packages.
    projects: [true, false].map((isolate) => ({
      extends: true,
      test: { name: isolate ? "own" : "shared", isolate, include: files.filter((f) => needsOwnProcess(f) === isolate) },
    })),
    tags: [{ name: "large", description: "Left out of npm test, and run by pnpm validate." }],
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
