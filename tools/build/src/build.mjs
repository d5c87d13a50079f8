#!/usr/bin/env node
// Builds the package in the current folder: its generated modules, its library entries and its command.
import { existsSync } from "node:fs";
import { build as bundle } from "esbuild";
import { build } from "tsup";
import { generate } from "./generate.mjs";

await generate(process.cwd());

await build({
  entry: ["src/index.ts", "src/node.ts"].filter((file) => existsSync(file)),
  format: "esm",
  target: "es2022",
  removeNodeProtocol: false,
  // Declarations take most of the time, and running a command needs none.
  dts: process.env.PROJ_TYPES !== "no",
  clean: true,
  silent: true,
});

// A command is one self-contained file: it starts faster, and an install from git needs no other package.
if (existsSync("src/command.ts")) {
  await bundle({
    entryPoints: ["src/command.ts"],
    outfile: "dist/command.js",
    bundle: true,
    platform: "node",
    format: "esm",
    target: "node20",
    // Dependencies written as CommonJS call `require` for Node's own modules.
    banner: {
      js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
    },
  });
}
