import { InputError } from "@proj/runtime";
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit, type YAMLError } from "yaml";
import { LIMITS } from "../limits";
import { doubtfulDecimal, rejoinDecimals } from "./decimal-commas";
import type { KeyPath } from "./key-path";
import { requireModestYaml } from "./yaml-guards";

export interface ParsedYaml {
  readonly value: unknown;
  /** The line of the last key of `path` that the text has. */
  lineOf(path: KeyPath): number | undefined;
}

const QUOTE = 'Put an expression in quotes if it contains ": " or a comma, and align the keys of one level.';

function explain({ code, message }: YAMLError): [problem: string, remedy: string] {
  if (code === "TAB_AS_INDENT") {
    return ["This line is indented with a tab, which YAML does not allow.", "Indent with spaces."];
  }
  if (code === "MULTIPLE_DOCS") return ["A second YAML document starts here.", "Keep one problem in a file."];
  if (code === "TAG_RESOLVE_FAILED")
    return ["A problem is plain data and takes no YAML tag.", 'Remove the word that starts with "!".'];
  const remedy = /[[\]{}"']$|quote/.test(message)
    ? "Close every bracket and quote, and see that the file is whole."
    : QUOTE;
  return [`This is not valid YAML or JSON: ${message.replace(/\.$/, "")}.`, remedy];
}

/** Reads YAML, and so JSON, as data only. `place` says where a line is, for messages. */
export function parseYaml(text: string, place: (line?: number) => string): ParsedYaml {
  requireModestYaml(text, place);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    lineCounter,
    schema: "core",
    resolveKnownTags: false,
    merge: true,
    stringKeys: true,
    prettyErrors: false,
    // Its check takes quadratic time.
    uniqueKeys: false,
  });
  const fault = document.errors[0] ?? document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  if (fault) {
    const { line } = lineCounter.linePos(Math.min(fault.pos[0], text.trimEnd().length));
    throw new InputError(...explain(fault), place(line));
  }

  const placeOf = (node: unknown): string => place(lineCounter.linePos((isNode(node) && node.range?.[0]) || 0).line);
  visit(document, {
    Map(_, map) {
      if (map.flow) rejoinDecimals(map, text);
      const seen = new Set<string>();
      for (const { key } of map.items) {
        const name = String(key);
        if (seen.has(name))
          throw new InputError(`The key "${name}" is given twice.`, "Remove one of the two.", placeOf(key));
        if (isScalar(key) && key.source !== "<<") seen.add(name);
      }
    },
    Seq(_, list) {
      const number = list.flow && doubtfulDecimal(list, text);
      if (!number) return;
      const remedy = `Within [ ], write "${number.replace(",", ".")}" or "${number.replace(",", ", ")}".`;
      throw new InputError(`"${number}" may be one number or two.`, remedy, placeOf(list));
    },
  });

  const lineOf = (path: KeyPath): number | undefined => {
    let node: unknown = document.contents;
    let offset: number | undefined;
    for (const key of path) {
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && item.key.value === `${key}`)
        : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      const start = pair?.key ?? node;
      if (isNode(start)) offset = start.range?.[0];
    }
    return offset === undefined ? undefined : lineCounter.linePos(offset).line;
  };

  try {
    return { value: document.toJS({ maxAliasCount: LIMITS.aliases }), lineOf };
  } catch (error) {
    const problem = `The aliases cannot be expanded: ${(error as Error).message}.`;
    throw new InputError(problem, "Write the values out.", place());
  }
}
