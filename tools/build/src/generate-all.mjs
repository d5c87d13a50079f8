// Regenerates `src/generated/` of the packages named on the command line, or of all.
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { generate } from "./generate.mjs";

const packages = new URL("../../../packages/", import.meta.url);
const names = process.argv.length > 2 ? process.argv.slice(2) : readdirSync(packages);
for (const name of names) await generate(fileURLToPath(new URL(name, packages)));
