// What must be refused before the YAML parser spends time on it.
import { InputError } from "@proj/runtime";
import { LIMITS } from "../limits";

/** The exact limit applies to the parsed value. This one is wide, since it also counts brackets within text. */
const RUNAWAY_NESTING = 8 * LIMITS.nesting;

export function requireModestYaml(text: string, place: (line?: number) => string): void {
  if (text.split(/[,\n]/, LIMITS.values + 1).length > LIMITS.values) {
    throw new InputError(
      `The problem has more than ${LIMITS.values} values.`,
      "Put long records in table files.",
      place(),
    );
  }
  let [depth, aliases] = [0, 0];
  text.split("\n").forEach((line, i) => {
    const tooDeep = (): InputError =>
      new InputError(
        `Nesting goes beyond ${LIMITS.nesting} levels.`,
        "Close the brackets, or nest less.",
        place(i + 1),
      );
    if (/^\s*#/.test(line)) return;
    if (/^[-?: ]{2048}/.test(line) && /\S/.test(line)) throw tooDeep();
    for (const [sign] of line.matchAll(/[[\]{}]|(?<=(?:^|[-:,[]) ?)\*\w/g)) {
      if (sign.length > 1) aliases++;
      else depth = Math.max(0, depth + ("[{".includes(sign) ? 1 : -1));
      if (depth > RUNAWAY_NESTING) throw tooDeep();
      if (aliases <= LIMITS.aliases) continue;
      throw new InputError(`There are more than ${LIMITS.aliases} aliases.`, "Write the values out.", place(i + 1));
    }
  });
}
