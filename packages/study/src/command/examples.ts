import { constants, copyFileSync, existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { nearestName } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { decodeText } from "../problem/decode";
import { makeFolder, onDisk, readInput } from "./files";
import { PROBLEM_FILE } from "./problem-file";

function exampleNames(folder: string): string[] {
  const entries = existsSync(folder) ? readdirSync(folder) : [];
  return entries.filter((name) => existsSync(join(folder, name, PROBLEM_FILE))).sort();
}

/** Each example's name, and the first comment of its problem file that is not meant for an editor. */
export function listExamples(folder: string): [name: string, description: string][] {
  return exampleNames(folder).map((name) => {
    const text = decodeText(readInput(join(folder, name, PROBLEM_FILE)), name);
    return [name, /^#(?! *yaml-language-server) *(.*)/m.exec(text)?.[1] ?? ""];
  });
}

/** Copies an example into `target`, unless that would overwrite a file. Returns the new problem file. */
export function copyExample(folder: string, name: string, target: string): string {
  const names = exampleNames(folder);
  if (!names.includes(name)) {
    const nearest = nearestName(name, names);
    const remedy = `${nearest ? `Did you mean "${nearest}"? ` : ""}The examples are ${names.join(", ")}.`;
    throw new InputError(`There is no example "${name}".`, remedy);
  }
  const source = join(folder, name);
  // Someone may have solved the example where it is installed.
  const files = readdirSync(source, { recursive: true, encoding: "utf8" }).filter(
    (file) => !file.startsWith(`results${sep}`) && statSync(join(source, file)).isFile(),
  );
  const remedy = (): string => "Name another folder after the example, or move what is there.";
  const taken = files.map((file) => join(target, file)).find(existsSync);
  if (taken) throw new InputError(`"${taken}" exists already, so nothing was copied.`, remedy());
  onDisk(`The example cannot be copied to "${target}"`, remedy, () => {
    for (const file of files) {
      makeFolder(dirname(join(target, file)));
      copyFileSync(join(source, file), join(target, file), constants.COPYFILE_EXCL);
    }
  });
  return join(target, PROBLEM_FILE);
}
