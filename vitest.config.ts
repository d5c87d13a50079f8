import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL(".", import.meta.url)).replaceAll("\\", "/");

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
    include: ["{packages,apps,tools}/*/test/**/*.test.ts"],
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
