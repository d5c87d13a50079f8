// Regenerates `src/generated/` of the packages and apps named on the command line, or of all.
import { existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { generate } from "./generate.mjs";

const roots = ["packages", "apps"].map((root) => new URL(`../../../${root}/`, import.meta.url));
const names = process.argv.length > 2 ? process.argv.slice(2) : roots.flatMap((root) => readdirSync(root));
for (const name of names) {
  const folder = roots.map((root) => new URL(name, root)).find((each) => existsSync(each));
  if (!folder) throw new Error(`There is no package or app "${name}".`);
  await generate(fileURLToPath(folder));
}
