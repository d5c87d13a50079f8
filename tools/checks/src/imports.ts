// Which package may import which, and that no files import each other in a circle.
import { posix } from "node:path";
import ts from "typescript";

/** What each package may import, together with whatever those may. */
const MAY_IMPORT: Record<string, readonly string[]> = {
  runtime: [],
  linalg: ["runtime"],
  analytic: ["linalg"],
  mesh: ["runtime"],
  fem: ["mesh", "linalg"],
  dec: ["fem"],
  bem: ["fem", "analytic"],
  multigrid: ["linalg"],
  "precond-amli": ["multigrid", "fem"],
  coupling: ["dec", "bem"],
  multiharmonic: ["fem"],
  estimators: ["bem"],
  report: ["mesh"],
  study: ["report", "linalg"],
  cluster: ["study"],
};

export interface Workspace {
  /** The text of each source file, by its path from the root, such as `packages/mesh/src/index.ts`. */
  readonly sources: ReadonlyMap<string, string>;
  /** The names of the dependencies and peers of each package, by its folder. */
  readonly dependencies: ReadonlyMap<string, readonly string[]>;
}

const reachable = (name: string): string[] => (MAY_IMPORT[name] ?? []).flatMap((next) => [next, ...reachable(next)]);
const importsOf = (text: string): string[] => ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName);
const withoutTypeImports = (text: string): string => text.replace(/^import type [^;]*;/gm, "");
const folderOf = (path: string): string => path.split("/").slice(0, 2).join("/");
const packageOf = (specifier: string): string => specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");

function resolve(from: string, specifier: string, { sources }: Workspace): string | undefined {
  const base = posix.join(posix.dirname(from), specifier);
  return specifier.startsWith(".") ? [`${base}.ts`, `${base}/index.ts`].find((path) => sources.has(path)) : undefined;
}

function packageFaults(path: string, specifier: string, workspace: Workspace): string[] {
  const folder = folderOf(path);
  const [kind, name] = folder.split("/");
  if (specifier.startsWith("node:")) return [];
  if (specifier.startsWith(".")) {
    return folderOf(posix.join(posix.dirname(path), specifier)) === folder
      ? []
      : [`${path} reaches into another package with ${specifier}`];
  }
  const imported = packageOf(specifier);
  const allowed = kind === "apps" ? Object.keys(MAY_IMPORT) : reachable(name);
  if (imported.startsWith("@proj/") && !allowed.includes(imported.slice("@proj/".length)))
    return [`${path} may not import ${imported}`];
  return workspace.dependencies.get(folder)?.includes(imported)
    ? []
    : [`${path} imports ${imported}, which its package.json lacks`];
}

/** Walks the files that `path` imports, depth first. `visit` gets the chain of imports that leads to each. */
function walk(chain: string[], workspace: Workspace, seen: Set<string>, visit: (chain: string[]) => void): void {
  const path = chain[chain.length - 1];
  visit(chain);
  if (seen.has(path)) return;
  seen.add(path);
  for (const specifier of importsOf(workspace.sources.get(path) ?? "")) {
    const next = resolve(path, specifier, workspace);
    if (next) walk([...chain, next], workspace, seen, visit);
  }
}

export function importFaults(workspace: Workspace): string[] {
  const faults = new Set<string>();
  const seen = new Set<string>();
  for (const [path, text] of workspace.sources) {
    for (const fault of importsOf(text).flatMap((specifier) => packageFaults(path, specifier, workspace)))
      faults.add(fault);
    walk([path], workspace, seen, (chain) => {
      const first = chain.indexOf(chain[chain.length - 1]);
      if (first < chain.length - 1) faults.add(`cycle: ${chain.slice(first).join(" -> ")}`);
    });
    if (!/^[^/]+\/[^/]+\/src\/index\.ts$/.test(path)) continue;
    walk([path], workspace, new Set(), (chain) => {
      const file = chain[chain.length - 1];
      const forNode = importsOf(withoutTypeImports(workspace.sources.get(file) ?? "")).find((specifier) =>
        /^node:|\/node$/.test(specifier),
      );
      if (forNode) faults.add(`${file} imports ${forNode}, so ${path} would not bundle for a browser`);
    });
  }
  return [...faults];
}
