import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { join, sep } from "node:path";

/**
 * For `npm install -g git+URL`, npm prepares a temporary clone with a second npm, which inherits -g and so puts a link to
 * that clone where the package is to go. The first then unpacks through the link, and deletes the clone: it reports
 * success and leaves nothing. So the link is turned back into the empty folder that it replaced.
 * @param {string} root the package being prepared
 * @param {string} name its name
 * @param {NodeJS.ProcessEnv} env
 */
export function undoGlobalLink(root, name, env) {
  const { npm_config_cache: cache, npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: inSecondNpm } = env;
  if (inSecondNpm || !cache || !prefix || !existsSync(cache)) return;
  const clone = realpathSync(root);
  // A link to a checkout of the user's own is meant.
  if (!clone.startsWith(realpathSync(cache) + sep)) return;
  const link = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", name);
  if (!(existsSync(link) && lstatSync(link).isSymbolicLink() && realpathSync(link) === clone)) return;
  unlinkSync(link);
  mkdirSync(link);
}
