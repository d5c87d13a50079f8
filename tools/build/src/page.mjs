// Turns a package's `page/` into text, to be inlined in HTML files.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { buildSync } from "esbuild";

/**
 * The libraries travel inside every page, and so must their licences.
 * @param {string[]} inputs
 */
function licences(inputs) {
  /** @type {Map<string, string[]>} */
  const holders = new Map();
  for (const folder of new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []))) {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${folder} has no licence file.`);
    const text = readFileSync(join(folder, file), "utf8").trim();
    holders.set(text, [...(holders.get(text) ?? []), basename(folder)]);
  }
  const notices = [...holders].map(([text, names]) => `${names.join(", ")}:\n${text}`).join("\n\n");
  // One wider character would double the memory of the whole script.
  return `/*\n${notices.replaceAll("©", "(c)").replace(/[^\n -~]|\*\//g, " ")}\n*/\n`;
}

/** @param {string} folder */
export function bundlePage(folder) {
  const { outputFiles, metafile } = buildSync({
    entryPoints: [join(folder, "main.ts"), join(folder, "style.css")],
    outdir: "page",
    bundle: true,
    format: "iife",
    target: "es2022",
    minify: true,
    legalComments: "none",
    metafile: true,
    write: false,
  });
  const [script, style] = [".js", ".css"].map((end) => outputFiles.find(({ path }) => path.endsWith(end))?.text ?? "");
  if (/<!--|<\/script/i.test(script)) throw new Error("The page's script would end its own element.");
  const used = Object.values(metafile.outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .map(([path]) => resolve(path).replaceAll("\\", "/"));
  return Object.entries({ script: script + licences(used), style })
    .map(([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};\n`)
    .join("");
}
