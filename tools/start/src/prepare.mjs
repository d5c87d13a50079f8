// Installs with pnpm and builds, then runs the given pnpm command. It needs only Node and npm, in any shell.
// With --no-types before the command, the build leaves out the declaration files.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { undoGlobalLink } from "./global-link.mjs";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const { name, packageManager } = JSON.parse(readFileSync(`${root}/package.json`, "utf8"));
const types = process.argv[2] !== "--no-types";
const command = process.argv.slice(types ? 2 : 3);

// What npm was asked to do with our package (install it globally, say) is not meant for the workspace's own install,
// and what pnpm passes to its scripts is not meant for npx.
const MEANT_FOR_NPM =
  /^npm_config_(global|location|local_prefix|omit|include|production|force|save.*|dry_run|overrides|verify.deps.before.run|npm.globalconfig|_jsr.registry|allow_.*)$/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !MEANT_FOR_NPM.test(key)));

/** @param {string[]} args */
function pnpm(...args) {
  const { status } = spawnSync(["npx", "--yes", packageManager, ...args].join(" "), {
    cwd: root,
    env: { ...env, TURBO_TELEMETRY_DISABLED: "1", ...(!types && { PROJ_TYPES: "no" }) },
    shell: true,
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}

undoGlobalLink(root, name, process.env);

// As the `prepare` script this also runs after each `pnpm install`, which needs no second one.
if (command.length > 0 || !process.env.npm_config_user_agent?.startsWith("pnpm/")) {
  console.error("Installing and building. The first time, this takes a minute or two.");
  pnpm(
    "install",
    "--frozen-lockfile",
    "--ignore-scripts",
    "--prod=false",
    "--config.confirmModulesPurge=false",
    "--loglevel=error",
  );
  pnpm("run", "--silent", "build");
  if (command.length > 0) pnpm("exec", ...command.map((word) => JSON.stringify(word)));
}
