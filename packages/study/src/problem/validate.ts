import { nearestName } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import type * as z from "zod";
import { childOf, formatPath, type KeyPath } from "./key-path";
import { describeSchemas, findUnknownKey, type JsonSchema, jsonSchemaOf, listed, schemasAt, wordsOf } from "./outline";

type Issue = z.core.$ZodIssue;
type Explanation = [problem: string, remedy: string];

/** How far a value is from an alternative of a union. Being of another type is farthest. */
function distance(issues: readonly Issue[]): number {
  const weights = issues.map((issue) => {
    if (issue.code === "unrecognized_keys") return 100 * issue.keys.length;
    if (issue.path.length > 0) return 1;
    if (issue.code === "invalid_union") return Math.min(...issue.errors.map(distance));
    return issue.code === "invalid_type" || issue.code === "invalid_value" ? Infinity : 1;
  });
  return weights.reduce((sum, weight) => sum + weight, 0);
}

/** The issue to report: within a union, that of the alternative which was most likely meant. */
function principal(issues: readonly Issue[]): Issue {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  if (issue.code !== "invalid_union") return issue;
  const [nearest] = issue.errors.filter((each) => distance(each) < Infinity).sort((a, b) => distance(a) - distance(b));
  if (!nearest) return issue;
  const inner = principal(nearest);
  return { ...inner, path: [...issue.path, ...inner.path] };
}

function show(value: unknown): string {
  const text = typeof value === "number" ? String(value) : (JSON.stringify(value) ?? typeof value);
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

function suggest(word: unknown, known: readonly string[]): string {
  const nearest = typeof word === "string" ? nearestName(word, known) : undefined;
  return nearest === undefined || nearest === word ? "" : `Did you mean "${nearest}"? `;
}

function explainLimit(issue: z.core.$ZodIssueTooSmall | z.core.$ZodIssueTooBig, value: unknown): Explanation {
  const small = issue.code === "too_small";
  const relations = small ? ["more than", "at least"] : ["less than", "at most"];
  const limit = `${issue.exact ? "exactly" : relations[Number(issue.inclusive !== false)]} ${small ? issue.minimum : issue.maximum}`;
  if (Array.isArray(value))
    return [`This list has ${value.length === 1 ? "1 entry" : `${value.length} entries`}.`, `Give ${limit}.`];
  if (typeof value === "string")
    return [`${show(value)} is too ${small ? "short" : "long"}.`, `Give ${limit} characters.`];
  return [`${show(value)} is too ${small ? "small" : "large"}.`, `Give ${limit}.`];
}

function explain(issue: Issue, value: unknown, schemas: readonly JsonSchema[]): Explanation {
  const give = `Give ${describeSchemas(schemas)}.`;
  if (issue.code === "custom") return [issue.message, issue.params?.remedy ?? ""];
  if (issue.code === "too_small" || issue.code === "too_big") return explainLimit(issue, value);
  if (issue.code === "unrecognized_keys") {
    const others = Object.keys(value as object).filter((key) => !issue.keys.includes(key));
    return [`"${issue.keys[0]}" does not go with ${listed(others, "and") || "the rest"}.`, give];
  }
  if (value === undefined) return ["This key is missing.", give];
  if (value === null) return ["This key has no value.", give];
  return [`${show(value)} is not valid here.`, suggest(value, wordsOf(schemas)) + give];
}

function refusal(root: JsonSchema, data: Record<string, unknown>, issues: readonly Issue[]): InputError {
  // A misspelt key also leaves another one missing, but the spelling is the cause.
  const unknown = findUnknownKey([root], data);
  if (unknown) {
    const key = unknown.path.at(-1);
    // In {value: max(x, 0)} or {value: 2,5}, YAML takes what follows the comma for a key.
    if (unknown.path.reduce<unknown>(childOf, data) === null && !/^\p{L}+$/u.test(`${key}`)) {
      const advice = "Put quotes around an expression with a comma, and write numbers with a decimal point.";
      return new InputError(
        `A comma cuts "${key}" off from the value before it.`,
        advice,
        formatPath(unknown.path.slice(0, -1)),
      );
    }
    const isProblem = unknown.path.length === 1 && unknown.known.includes("kind");
    const known = [...unknown.known, ...(isProblem ? ["sweep", "interpolate"] : [])];
    const remedy = `${suggest(key, known)}The keys here are ${listed(known, "and")}.`;
    return new InputError(`The key "${key}" is unknown.`, remedy, formatPath(unknown.path));
  }
  const issue = principal(issues);
  const path = issue.path as KeyPath;
  const value = path.reduce<unknown>(childOf, data);
  return new InputError(...explain(issue, value, schemasAt(root, data, path)), formatPath(path));
}

/** The parsed problem, or an `InputError` for its first fault, with the key path as `where`. */
export function validate<Problem>(schema: z.ZodType<Problem>, data: Record<string, unknown>): Problem {
  // One parse does not repay compiling the schema.
  const parsed = schema.safeParse(data, { jitless: true });
  if (!parsed.success) throw refusal(jsonSchemaOf(schema), data, parsed.error.issues);
  return parsed.data;
}
