// Tables of results, and their places in the docs.
import { readFileSync, writeFileSync } from "node:fs";

export interface Section {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** The thresholds that were missed. */
  readonly failures: readonly string[];
}

function markdown({ title, header, rows }: Section): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  return [`**${title}**`, "", line(header), line(header.map(() => "---")), ...rows.map(line), ""].join("\n");
}

/**
 * Runs the parts named on the command line, or all, and rewrites what lies between `<!-- NAME -->` and `<!-- end -->`
 * in a page of the docs. The exit status is 1 if a threshold was missed.
 */
export async function regenerate(page: string, parts: Record<string, () => Promise<Section[]>>): Promise<void> {
  const path = new URL(`../../../docs/${page}`, import.meta.url);
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
  const unknown = names.find((name) => !(name in parts));
  if (unknown) throw new Error(`There is no part "${unknown}". Choose from: ${Object.keys(parts).join(", ")}.`);
  const failures: string[] = [];
  for (const name of names) {
    const sections = await parts[name]();
    const text = sections.map(markdown).join("\n");
    console.log(text);
    const place = new RegExp(`(?<=<!-- ${name} -->\n).*?(?=<!-- end -->)`, "s");
    const old = readFileSync(path, "utf8");
    if (!place.test(old)) throw new Error(`docs/${page} has no place for "${name}".`);
    writeFileSync(
      path,
      old.replace(place, () => text),
    );
    failures.push(...sections.flatMap((section) => section.failures));
  }
  console.log(failures.length > 0 ? `Missed:\n${failures.join("\n")}` : "Every threshold is met.");
  process.exitCode = failures.length > 0 ? 1 : 0;
}
