import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

export const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
    .find((path) => existsSync(path));

/** Without a browser its tests are skipped, but never in CI. */
export const noBrowser = !executablePath && !process.env.CI;
