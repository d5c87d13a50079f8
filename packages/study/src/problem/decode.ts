import { InputError } from "@proj/runtime";

/** UTF-16 shows in its byte-order mark, or in the zero half of a first character from ASCII. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}

/** The text of a file in UTF-8 or UTF-16, without a byte-order mark and with "\n" at the ends of its lines. */
export function decodeText(contents: Uint8Array | string, name: string): string {
  const decoded = typeof contents === "string" ? contents : new TextDecoder(encodingOf(contents)).decode(contents);
  const text = decoded
    .replace(/^\uFEFF+/, "")
    .replace(/\r\n?/g, "\n")
    .replace(/[\u00A0\u2009\u202F]/g, " ");
  if (text.includes("\0")) {
    throw new InputError(
      "This is not a text file in UTF-8 or UTF-16.",
      "Give a YAML or JSON file, saved as UTF-8.",
      name,
    );
  }
  // A legacy code page cannot be told from its bytes, but it does no harm in a comment.
  const line = text.split("\n").findIndex((each) => each.replace(/(^|\s)#.*/, "").includes("\uFFFD"));
  if (line >= 0) {
    throw new InputError("This line has bytes that are not UTF-8.", "Save the file as UTF-8.", `${name}:${line + 1}`);
  }
  return text;
}
