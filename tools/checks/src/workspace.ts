import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Workspace } from "./imports";

export const root: string = fileURLToPath(new URL("../../..", import.meta.url));

/** The folders of the packages and apps, such as `packages/mesh`. */
export function productFolders(): string[] {
  return ["packages", "apps"]
    .flatMap((kind) => readdirSync(join(root, kind)).map((name) => `${kind}/${name}`))
    .filter((folder) => existsSync(join(root, folder, "package.json")));
}

export function readWorkspace(): Workspace {
  const sources = new Map<string, string>();
  const dependencies = new Map<string, string[]>();
  for (const folder of productFolders()) {
    const manifest = JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
    dependencies.set(folder, Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }));
    for (const file of readdirSync(join(root, folder, "src"), { recursive: true, encoding: "utf8" })) {
      const path = `${folder}/src/${file.replaceAll("\\", "/")}`;
      if (path.endsWith(".ts")) sources.set(path, readFileSync(join(root, path), "utf8"));
    }
  }
  return { sources, dependencies };
}
