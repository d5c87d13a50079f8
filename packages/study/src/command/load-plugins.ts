import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "@proj/runtime";
import { asPlugin, type Plugin } from "../app/plugins";
import { sha256 } from "../saving/inputs";
import { readInput } from "./files";

export interface LoadedPlugin {
  readonly file: string;
  /** Of that one file, and not of what it imports. */
  readonly hash: string;
  readonly plugin: Plugin;
}

export async function loadPlugins(files: readonly string[] = []): Promise<LoadedPlugin[]> {
  const loaded = new Map<string, LoadedPlugin>();
  for (const file of files) {
    const hash = sha256(readInput(file, "Give the path of a JavaScript module after --plugin."));
    const module = await import(`${pathToFileURL(resolve(file))}?${hash}`).catch((error) => {
      const cause = `${error?.message ?? error}`.split("\n")[0].replace(/\.$/, "");
      const remedy = 'It must be a JavaScript module: name it .mjs, or give its package "type": "module".';
      throw new InputError(`The plug-in "${file}" cannot be loaded: ${cause}.`, remedy);
    });
    loaded.set(hash, { file, hash, plugin: asPlugin(module.default, file) });
  }
  return [...loaded.values()];
}
